/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Packet stations with no radio: driven frame by frame, or on a channel that loses frames. */
#ifndef FXB_TESTS_STATIONS_H
#define FXB_TESTS_STATIONS_H

#include "dsp/noise.h"
#include "net/host/session.h"

#define CHANNEL_MAX_STATIONS 4
#define CHANNEL_STEP_MS 100

struct callsign call_of(const char *text);

/* From "SRC>DST,VIA*". */
struct route route_of(const char *text);

/* With the default link parameters. */
struct station *plain_station(void);

void hear_bytes(struct station *station, const void *data, size_t size);
void hear_frame(struct station *station, const char *route, struct frame frame);

/* A UI frame, in its text form. */
void hear_line(struct station *station, const char *line);

/* Puts all that the station has to send on the air. Valid until the next call. */
const char *transmitted(struct station *station);

/* Lets time pass on a quiet channel. */
void wait_ms(struct station *station, unsigned int duration_ms);

/* A card that only remembers its settings. */
struct fake_modem {
	struct modem_control control;
	uint32_t settings[FXB_SET_MANCHESTER + 1];
};

void fake_modem_init(struct fake_modem *modem);

/* Returns session_work()'s result. */
bool feed(struct session *session, const void *data, size_t size);

/* 1200 Bd, half duplex, with no collisions. Unused stations are NULL. */
struct channel {
	struct station *stations[CHANNEL_MAX_STATIONS];
	bool hidden[CHANNEL_MAX_STATIONS][CHANNEL_MAX_STATIONS]; /* [listener][sender] */
	bool echo; /* a sender hears itself */
	double loss;
	double duplication;
	struct rng rng;

	uint64_t now_ms;
	unsigned int frames;
};

/* One station sends all that it has, or a quiet step passes. */
void channel_turn(struct channel *channel);
void channel_free(struct channel *channel);

#endif
