/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A column of plain numbers that may be times of day, as logs have them: 1509, 150900, 15.09. */
#ifndef FXB_MODES_DOPPLER_BARE_CLOCK_H
#define FXB_MODES_DOPPLER_BARE_CLOCK_H

#include "modes/doppler/readings.h"

enum clock_form {
	CLOCK_HH_MM, /* with a point */
	CLOCK_HHMM,
	CLOCK_HHMMSS,
};

/* All zero before the first row. */
struct bare_clock {
	enum clock_form form;
	struct readings times; /* of each row so far, as if it were one; the caller frees them */
	bool looked_like; /* the first row is written just as a time of day is */
	bool ruled_out;
	char misfit[24]; /* the cell that did that */
};

/* @cell reads as the number @value. @date is from another column, or is empty. */
void bare_clock_add(struct bare_clock *clock, const char *date, const char *cell, double value);

/* "hours and minutes" */
const char *bare_clock_units(const struct bare_clock *clock);

#endif
