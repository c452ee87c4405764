// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/station.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/link/fcs.h"
#include "core/link/wire.h"

/*
 * Nobody can answer on a busy channel, so waiting counts only while it is quiet.
 * A little counts even so, or a stuck carrier would hold a dead link for ever.
 */
#define BUSY_TIME_DIVISOR 32

/* A carrier longer than seven full frames at 300 Bd is left to the card to judge. */
#define MAX_HOLD_MS 60000

/* Sound cards, and satellites, can return our signal this long after it left. */
#define ECHO_MS 2000
#define ECHO_MEMORY 64 /* frames */

struct fingerprint {
	uint64_t until_ms;
	uint32_t value;
};

TAILQ_HEAD(outgoing_list, outgoing);

struct station {
	struct station_config config;
	TAILQ_HEAD(, station_user) users;
	struct station_user digipeater;
	struct station_user beacon;
	struct station_user refusals;
	struct link_table links;

	struct outgoing_list outbox; /* in the order of their turns */
	unsigned int outbox_count;
	uint64_t turn; /* of the frame last taken from it */
	struct outgoing_list in_flight;
	unsigned int in_flight_count;
	uint32_t next_id;

	uint64_t now_ms;
	uint64_t next_beacon_ms;
	uint64_t carrier_since_ms;
	unsigned int busy_remainder_ms;
	bool carrier;
	bool keyed;

	struct fingerprint sent[ECHO_MEMORY];
	unsigned int sent_count;
};

struct station *station_create(const struct station_config *config)
{
	struct station *station = calloc(1, sizeof(*station));

	if (!station)
		return NULL;
	station->config = *config;
	station->links.config = config->link;
	TAILQ_INIT(&station->users);
	TAILQ_INIT(&station->in_flight);
	TAILQ_INIT(&station->outbox);
	return station;
}

/* Senders take turns, a frame each. Gives an empty frame in its place, or NULL. */
static struct outgoing *outbox_add(struct station *station, struct sender *sender)
{
	struct outgoing *frame = calloc(1, sizeof(*frame)), *ahead;

	if (!frame)
		return NULL;
	frame->sender = sender;
	frame->turn = MAX(station->turn, sender->last_turn) + 1;
	sender->last_turn = frame->turn;
	sender->queued++;
	station->outbox_count++;

	TAILQ_FOREACH_REVERSE(ahead, &station->outbox, outgoing_list, entry)
		if (ahead->turn <= frame->turn)
			break;
	if (ahead)
		TAILQ_INSERT_AFTER(&station->outbox, ahead, frame, entry);
	else
		TAILQ_INSERT_HEAD(&station->outbox, frame, entry);
	return frame;
}

static struct outgoing *outbox_take(struct station *station)
{
	struct outgoing *frame = TAILQ_FIRST(&station->outbox);

	if (!frame)
		return NULL;

	TAILQ_REMOVE(&station->outbox, frame, entry);
	station->outbox_count--;
	station->turn = frame->turn;
	if (frame->sender)
		frame->sender->queued--;
	return frame;
}

static void outgoing_forget_sender(struct outgoing_list *list, const struct sender *sender)
{
	struct outgoing *frame;

	TAILQ_FOREACH(frame, list, entry)
		if (frame->sender == sender)
			frame->sender = NULL;
}

void station_drop_queued(struct station *station)
{
	while (station->outbox_count)
		free(outbox_take(station));
}

void station_free(struct station *station)
{
	if (!station)
		return;
	station_drop_queued(station);
	while (station->in_flight_count)
		station_frame_left(station, TAILQ_FIRST(&station->in_flight)->id, false);
	link_table_clear(&station->links);
	free(station);
}

const struct station_config *station_config(const struct station *station)
{
	return &station->config;
}

struct link_table *station_links(struct station *station)
{
	return &station->links;
}

void station_join(struct station *station, struct station_user *user)
{
	TAILQ_INSERT_TAIL(&station->users, user, entry);
}

void station_leave(struct station *station, struct station_user *user)
{
	TAILQ_REMOVE(&station->users, user, entry);
	outgoing_forget_sender(&station->outbox, &user->sender);
	outgoing_forget_sender(&station->in_flight, &user->sender);
	link_table_disown(&station->links, user);
}

bool station_has_room(const struct station *station, const struct station_user *user)
{
	return station->outbox_count < OUTBOX_MAX_FRAMES &&
	       user->sender.queued < OUTBOX_MAX_PER_SENDER;
}

bool station_send_bytes(struct station *station, struct station_user *user, const uint8_t *data,
			size_t size, uint32_t tag)
{
	struct outgoing *frame;

	if (size < FXB_MIN_FRAME || size > FXB_MAX_FRAME || !station_has_room(station, user))
		return false;

	frame = outbox_add(station, &user->sender);
	if (!frame)
		return false;
	memcpy(frame->data, data, size);
	frame->size = size;
	frame->tag = tag;
	return true;
}

bool station_send(struct station *station, struct station_user *user, const struct frame *frame)
{
	uint8_t data[FXB_MAX_FRAME];

	return station_send_bytes(station, user, data, frame_pack(frame, data), 0);
}

unsigned int station_backlog(const struct station *station)
{
	return station->outbox_count + station->in_flight_count;
}

static uint32_t fingerprint_of(const uint8_t *data, size_t size)
{
	return (uint32_t)fxb_fcs(data, size) << 16 | (uint16_t)(fxb_fcs(data, size / 2) + size);
}

static bool is_echo(const struct station *station, const uint8_t *data, size_t size)
{
	uint32_t value = fingerprint_of(data, size);
	const struct outgoing *frame;

	TAILQ_FOREACH(frame, &station->in_flight, entry)
		if (frame->size == size && !memcmp(frame->data, data, size))
			return true;
	for (size_t i = 0; i < ECHO_MEMORY; i++)
		if (station->sent[i].value == value && station->now_ms < station->sent[i].until_ms)
			return true;
	return false;
}

static void digipeat(struct station *station, const struct reception *reception)
{
	const struct route *route = &reception->frame->route;
	uint8_t data[FXB_MAX_FRAME];

	if (route_complete(route) ||
	    !callsign_equal(&route->via[route->repeated], &station->config.call))
		return;

	/* A copy of the bytes, since a version 2.2 frame has more to it than we unpack. */
	memcpy(data, reception->data, reception->size);
	frame_mark_repeated(data, route->repeated);
	station_send_bytes(station, &station->digipeater, data, reception->size, 0);
}

void station_receive(struct station *station, const struct fxb_rx_frame *report)
{
	struct reception reception = { report, report->data, FXB_ITEMS(report, data), NULL, false };
	struct frame frame, refusal;
	struct station_user *user;

	if (frame_unpack(&frame, reception.data, reception.size) == FRAME_VALID)
		reception.frame = &frame;
	reception.echo = is_echo(station, reception.data, reception.size);

	TAILQ_FOREACH(user, &station->users, entry)
		if (user->heard)
			user->heard(user, &reception);

	if (!reception.frame || reception.echo)
		return;
	if (station->config.digipeat)
		digipeat(station, &reception);
	if (link_table_receive(&station->links, &frame, &refusal))
		station_send(station, &station->refusals, &refusal);
}

void station_set_channel(struct station *station, bool carrier, bool keyed)
{
	if (!station->carrier)
		station->carrier_since_ms = station->now_ms;
	station->carrier = carrier;
	station->keyed = keyed;
}

static unsigned int quiet_part(struct station *station, unsigned int elapsed_ms)
{
	if (!station->carrier && !station->keyed)
		return elapsed_ms;

	elapsed_ms += station->busy_remainder_ms;
	station->busy_remainder_ms = elapsed_ms % BUSY_TIME_DIVISOR;
	return elapsed_ms / BUSY_TIME_DIVISOR;
}

static void identify(struct station *station)
{
	const struct station_config *config = &station->config;
	struct frame frame = frame_ui(&config->beacon_route, PID_TEXT, config->beacon_text,
				      strlen(config->beacon_text));

	/* Beacons do not pile up behind a channel that stays busy. */
	if (!station->beacon.sender.queued)
		station_send(station, &station->beacon, &frame);
	station->next_beacon_ms = station->now_ms + config->beacon_ms;
}

void station_advance(struct station *station, unsigned int elapsed_ms)
{
	unsigned int quiet_ms = quiet_part(station, elapsed_ms);
	struct station_user *user;

	station->now_ms += elapsed_ms;
	link_table_advance(&station->links, elapsed_ms, quiet_ms);
	TAILQ_FOREACH(user, &station->users, entry)
		if (user->advance)
			user->advance(user, quiet_ms);
	if (station->config.beacon_ms && station->now_ms >= station->next_beacon_ms)
		identify(station);
}

/* A frame made while they are still sending would be out of date before it left. */
static bool links_hold_back(const struct station *station)
{
	return station->carrier && !station->keyed &&
	       station->now_ms - station->carrier_since_ms < MAX_HOLD_MS;
}

static struct outgoing *take_link_frame(struct station *station)
{
	struct link *link = link_table_next_sender(&station->links);
	struct outgoing *outgoing;
	struct frame frame;

	if (!link || links_hold_back(station))
		return NULL;

	outgoing = calloc(1, sizeof(*outgoing));
	if (!outgoing || !link_next_frame(link, &frame)) {
		free(outgoing);
		return NULL;
	}
	outgoing->link = link;
	outgoing->size = frame_pack(&frame, outgoing->data);
	return outgoing;
}

const struct outgoing *station_next_frame(struct station *station)
{
	struct outgoing *frame;

	if (station->in_flight_count == STATION_MAX_IN_FLIGHT)
		return NULL;

	/* Links go first: their windows keep them from taking the whole channel. */
	frame = take_link_frame(station);
	if (!frame)
		frame = outbox_take(station);
	if (!frame)
		return NULL;

	frame->id = station->next_id++;
	TAILQ_INSERT_TAIL(&station->in_flight, frame, entry);
	station->in_flight_count++;
	return frame;
}

static void announce_sent(struct station *station, const struct outgoing *frame)
{
	struct station_user *user;

	station->sent[station->sent_count++ % ECHO_MEMORY] = (struct fingerprint){
		.until_ms = station->now_ms + ECHO_MS,
		.value = fingerprint_of(frame->data, frame->size),
	};
	TAILQ_FOREACH(user, &station->users, entry)
		if (user->sent)
			user->sent(user, frame);
}

void station_frame_left(struct station *station, uint32_t id, bool on_air)
{
	struct outgoing *frame;

	TAILQ_FOREACH(frame, &station->in_flight, entry)
		if (frame->id == id)
			break;
	if (!frame)
		return;

	TAILQ_REMOVE(&station->in_flight, frame, entry);
	station->in_flight_count--;
	if (frame->link)
		link_frame_left(frame->link);
	if (on_air)
		announce_sent(station, frame);
	free(frame);
}

void station_shut_down(struct station *station)
{
	station->config.beacon_ms = 0;
	station->config.digipeat = false;
	station->links.listener_count = 0;
	station_drop_queued(station);
	for (unsigned int i = 0; i < station->links.link_count; i++)
		link_abort(station->links.links[i]);
}

bool station_idle(const struct station *station)
{
	return !station_backlog(station) && !link_table_next_sender(&station->links);
}
