/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is known of the station being read, to tell its gaps, its fades and its successor apart. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_STATION_H
#define FXB_MODES_TELEPRINTER_RTTY_STATION_H

#include "modes/teleprinter/levels.h"

/* A frame, as the tones alone show it. */
struct glance {
	float peak; /* power */
	float signal; /* mean powers */
	float noise;
	float level[TONES]; /* of mark where it is on, and of space where mark is not */
};

/* Means over its last frames. All zero is no station. */
struct station {
	float peak;
	float ratio; /* signal over noise */
	float tilt; /* the level of space over that of mark */
	float level[TONES]; /* in a recent character */
	float age_s; /* of that, counting only characters */
	float change; /* in those from one look to the next, as a share */
};

struct glance station_glance(const struct soft_bit *bits, unsigned int count);

/* Are the two too far apart in power to be one station's, unless it fades? */
bool power_steps(float power, float other);

/* Call the first for any frame that is not silence, and then the second for a clear character. */
void station_hear(struct station *station, const struct glance *glance);
void station_read(struct station *station, const struct glance *glance, float length_s);

bool station_fades(const struct station *station);

/* Might the frame be the start of another station, and not more of the same? */
bool station_doubts(const struct station *station, const struct glance *glance);

/* Has its space tone vanished as no fade would have it? Then the carrier was off instead. */
bool station_has_hole(const struct station *station, const struct glance *glance);

#endif
