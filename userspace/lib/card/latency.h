/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Follows the round trip through a sound device, and keeps it steady. */
#ifndef FXB_CARD_LATENCY_H
#define FXB_CARD_LATENCY_H

#include "io/device.h"

struct fxb_card;

struct latency {
	double cushion_ms;
	unsigned int calm_steps;
	double in_flight_ms; /* smoothed, as are the next two */
	double round_trip_ms;
	double input_ms;
	double steady_ms; /* the round trip that the core is to go by */
};

/* What is on its way, just after a step's output has been written. */
struct latency_reading {
	struct device_lag in;
	struct device_lag out;
	double input_resampling_ms;
	double output_resampling_ms;
	unsigned int lead_ms; /* of PTT over the audio */
	bool restart; /* the output has just been primed */
	bool at_rest; /* nothing has been sent for a while, or is waiting to be */
	bool sending;
};

void latency_init(struct latency *latency);

/* For a device that has been opened anew. */
void latency_forget(struct latency *latency);

void latency_widen_cushion(struct latency *latency);
bool latency_has_clock(const struct latency *latency);

/* Returns the samples to add to this step's output, or if negative to drop. */
long latency_trim(struct latency *latency, unsigned int rate_hz, bool sending);

/* Returns false for a playback device that holds nothing, and so has no clock to follow. */
bool latency_accept(struct latency *latency, struct latency_reading *reading);

/* Tells @core when it should know. Returns false if the round trip has jumped. */
bool latency_follow(struct latency *latency, const struct latency_reading *reading,
		    struct fxb_card *core);

#endif
