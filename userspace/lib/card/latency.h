/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Follows the round trip through a sound device, and keeps it steady. */
#ifndef FXB_CARD_LATENCY_H
#define FXB_CARD_LATENCY_H

#include "io/device.h"

struct fxb_card;

struct latency {
	double cushion_ms;
	unsigned int calm_steps;
	double in_flight_ms; /* smoothed, as are the next two; set it to 0 to start afresh */
	double round_trip_ms;
	double input_ms;
	double steady_ms; /* the round trip that the core is to go by */

	/* After a step that came late. */
	unsigned int doubtful_steps;
	double before_ms; /* what was in flight */
	unsigned int longer_steps;
};

/* What is on its way, just after a step's output has been written. */
struct latency_reading {
	struct device_lag
		in; /* its total includes resampling, and the lead of PTT over the audio */
	struct device_lag out; /* and this one resampling */
	bool restart; /* the output has just been primed */
	bool at_rest; /* nothing has been sent for a while, or is waiting to be */
	bool sending;
};

void latency_init(struct latency *latency);

void latency_widen_cushion(struct latency *latency);
bool latency_has_clock(const struct latency *latency);

/* Returns the samples to add to this step's output, or if negative to drop. */
long latency_trim(struct latency *latency, unsigned int rate_hz, bool sending);

/* Tells @core when it should know. Returns false if the output has slipped. */
bool latency_follow(struct latency *latency, const struct latency_reading *reading,
		    struct fxb_card *core);

#endif
