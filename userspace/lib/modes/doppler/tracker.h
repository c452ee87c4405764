/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Follows a beacon's tone through a recording. */
#ifndef FXB_MODES_DOPPLER_TRACKER_H
#define FXB_MODES_DOPPLER_TRACKER_H

#include "modes/doppler/readings.h"

/* Wide enough for the whole shift on 70 cm. */
#define TRACKER_RATE_HZ 48000

struct tracker;

/* NULL if there is no memory. It listens for MAX_PASS_S at the most. */
struct tracker *tracker_create(void);
void tracker_destroy(struct tracker *tracker);

void tracker_feed(struct tracker *tracker, const float *samples, size_t count);

/* Adds about two readings for each second in which the tone was heard. */
void tracker_finish(const struct tracker *tracker, struct readings *readings);

#endif
