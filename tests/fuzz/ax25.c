// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Frames from the air, for everything that reads them. The input is a series of
 * steps: a byte that says what happens, a length, and that many bytes.
 */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "net/frame_text.h"
#include "net/host/agwpe.h"
#include "net/ip/datagram.h"
#include "support/link_user.h"

#define B_TO_A "\x82@@@@@\xe0\x84@@@@@a"
#define ADDRESSES_SIZE (sizeof(B_TO_A) - 1)

enum step {
	HEAR,
	COMMAND,
	RESPONSE,
	TEXT,
	CALL,
	WRITE,
	CLOSE,
	BUSY,
	WAIT,
	SEND,
	PACKET,
	STEP_COUNT
};

struct rig {
	struct station *station;
	struct datagram_port *ip;
	struct link_user user;
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void deliver(void *context, const uint8_t *packet, size_t size)
{
	struct rig *rig = context;

	datagram_send(rig->ip, packet, size);
}

static bool has_address(void *context, in_addr_t address)
{
	(void)context;
	return address & 1;
}

static bool route(void *context, in_addr_t destination, in_addr_t *next_hop, in_addr_t *source)
{
	(void)context;
	*next_hop = destination;
	*source = 1;
	return true;
}

static void check_text(const char *line)
{
	char text[FRAME_TEXT_SIZE];
	uint8_t frame[FXB_MAX_FRAME], again[FXB_MAX_FRAME];
	struct error err;
	int size = frame_from_text(frame, line, &err);

	if (size >= 0 && (frame_from_text(again, frame_to_text(text, frame, size), &err) != size ||
			  memcmp(frame, again, size) != 0))
		abort();
}

static void hear(struct rig *rig, const uint8_t *data, size_t size)
{
	char text[FRAME_TEXT_SIZE];
	struct buffer monitor = { 0 };
	struct frame frame;

	for (const char *c = frame_to_text(text, data, size); *c; c++)
		if (*c < ' ' || *c > '~')
			abort();
	if (frame_unpack(&frame, data, size) == FRAME_VALID)
		agwpe_put_monitor(&monitor, &frame, false);
	buffer_release(&monitor);
	hear_bytes(rig->station, data, size);
}

static void take_step(struct rig *rig, enum step step, const uint8_t *data, size_t size)
{
	uint8_t frame[FXB_MAX_FRAME] = B_TO_A;
	struct link *link = rig->user.link;

	memcpy(frame + ADDRESSES_SIZE, data, size);
	if (step == RESPONSE) {
		frame[CALLSIGN_WIRE_SIZE - 1] ^= 0x80;
		frame[ADDRESSES_SIZE - 1] ^= 0x80;
	}

	if (step == HEAR)
		hear(rig, data, size);
	else if (step == COMMAND || step == RESPONSE)
		hear(rig, frame, ADDRESSES_SIZE + size);
	else if (step == TEXT)
		check_text((const char *)frame + ADDRESSES_SIZE);
	else if (step == CALL && !link)
		link_user_connect(&rig->user, rig->station, "A>B");
	else if (step == WRITE && link)
		link_write(link, PID_TEXT, data, size);
	else if (step == CLOSE && link)
		link_close(link);
	else if (step == BUSY && link)
		link_set_busy(link, !link->busy);
	else if (step == WAIT)
		station_advance(rig->station, 5000 * size * size);
	else if (step == SEND)
		transmitted(rig->station);
	else if (step == PACKET)
		datagram_send(rig->ip, data, size);
}

static void check_link(const struct link *link)
{
	if (link && (link->sent > link->unacknowledged || link->unacknowledged > link->queued ||
		     link->unacknowledged > link->config.window))
		abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct station_config config = { .link = LINK_DEFAULTS,
					 .call = call_of("A"),
					 .digipeat = true };
	struct rig rig;

	config.link.retries = 2;
	config.link.packet_size = 32;
	rig = (struct rig){ .station = station_create(&config) };
	rig.ip = datagram_open(rig.station, &config.call,
			       &(struct ip_host){ &rig, deliver, has_address, route });
	link_user_listen(&rig.user, rig.station, "A");

	for (size_t at = 0; at + 2 <= size; at += 2 + data[at + 1]) {
		take_step(&rig, data[at] % STEP_COUNT, data + at + 2,
			  MIN(data[at + 1], size - at - 2));
		check_link(rig.user.link);
	}
	datagram_close(rig.ip);
	station_free(rig.station);
	buffer_release(&rig.user.received);
	return 0;
}
