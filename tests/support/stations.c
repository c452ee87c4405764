// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/stations.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/link/wire.h"
#include "net/frame_text.h"
#include "program/alloc.h"
#include "program/notice.h"

#define TXDELAY_MS 300
#define BAUD 1200

static size_t pack_line(uint8_t data[FXB_MAX_FRAME], const char *line)
{
	struct error err;
	int size = frame_from_text(data, line, &err);

	if (size < 0) {
		notice("%s", err.text);
		abort();
	}
	return size;
}

struct callsign call_of(const char *text)
{
	struct callsign call;
	struct error err;

	if (callsign_parse(&call, text, &err))
		abort();
	return call;
}

struct route route_of(const char *text)
{
	char *line = xasprintf("%s:", text);
	uint8_t data[FXB_MAX_FRAME];
	struct frame frame;

	frame_unpack(&frame, data, pack_line(data, line));
	free(line);
	return frame.route;
}

struct station *plain_station(void)
{
	return station_create(&(struct station_config){ .link = LINK_DEFAULTS });
}

void hear_bytes(struct station *station, const void *data, size_t size)
{
	struct fxb_rx_frame report = {
		.header = fxb_header(FXB_MSG_RX_FRAME, FXB_LENGTH(fxb_rx_frame, data, size)),
	};

	memcpy(report.data, data, size);
	station_receive(station, &report);
}

void hear_frame(struct station *station, const char *route, struct frame frame)
{
	uint8_t data[FXB_MAX_FRAME];

	frame.route = route_of(route);
	hear_bytes(station, data, frame_pack(&frame, data));
}

void hear_line(struct station *station, const char *line)
{
	uint8_t data[FXB_MAX_FRAME];

	hear_bytes(station, data, pack_line(data, line));
}

const char *transmitted(struct station *station)
{
	static char text[4 * FRAME_TEXT_SIZE];
	const struct outgoing *frame;
	char line[FRAME_TEXT_SIZE];

	text[0] = '\0';
	while ((frame = station_next_frame(station))) {
		append(text, sizeof(text), "%s\n", frame_to_text(line, frame->data, frame->size));
		station_frame_left(station, frame->id, true);
	}
	return text;
}

void wait_ms(struct station *station, unsigned int duration_ms)
{
	for (unsigned int ms = 0; ms < duration_ms; ms += CHANNEL_STEP_MS)
		station_advance(station, CHANNEL_STEP_MS);
}

static uint32_t get_setting(void *context, enum fxb_key key)
{
	return ((struct fake_modem *)context)->settings[key];
}

static void set_setting(void *context, enum fxb_key key, uint32_t value)
{
	((struct fake_modem *)context)->settings[key] = value;
}

void fake_modem_init(struct fake_modem *modem)
{
	*modem = (struct fake_modem){ .control = { modem, "fake", get_setting, set_setting } };
}

bool feed(struct session *session, const void *data, size_t size)
{
	buffer_add(&session->in, data, size);
	return session_work(session);
}

/* With @sender outside the table, nobody sends. */
static void pass_time(struct channel *channel, size_t sender, unsigned int duration_ms)
{
	for (size_t i = 0; i < CHANNEL_MAX_STATIONS; i++) {
		bool carrier =
			sender < CHANNEL_MAX_STATIONS && i != sender && !channel->hidden[i][sender];

		if (!channel->stations[i])
			continue;
		station_set_channel(channel->stations[i], carrier, i == sender);
		station_advance(channel->stations[i], duration_ms);
	}
	channel->now_ms += duration_ms;
}

static void radiate(struct channel *channel, size_t sender, const struct outgoing *frame)
{
	pass_time(channel, sender, frame->size * 8 * 1000 / BAUD);
	for (size_t i = 0; i < CHANNEL_MAX_STATIONS; i++) {
		if (!channel->stations[i] || channel->hidden[i][sender] ||
		    (i == sender && !channel->echo) ||
		    rng_uniform(&channel->rng, 0, 1) < channel->loss)
			continue;
		hear_bytes(channel->stations[i], frame->data, frame->size);
		if (rng_uniform(&channel->rng, 0, 1) < channel->duplication)
			hear_bytes(channel->stations[i], frame->data, frame->size);
	}
	channel->frames++;
}

void channel_turn(struct channel *channel)
{
	size_t sender = rng_below(&channel->rng, CHANNEL_MAX_STATIONS);
	struct station *station = channel->stations[sender];
	const struct outgoing *frame = station ? station_next_frame(station) : NULL;

	if (frame)
		pass_time(channel, sender, TXDELAY_MS);
	for (; frame; frame = station_next_frame(station)) {
		radiate(channel, sender, frame);
		station_frame_left(station, frame->id, true);
	}
	pass_time(channel, CHANNEL_MAX_STATIONS, CHANNEL_STEP_MS);
}

void channel_free(struct channel *channel)
{
	for (size_t i = 0; i < CHANNEL_MAX_STATIONS; i++)
		station_free(channel->stations[i]);
}
