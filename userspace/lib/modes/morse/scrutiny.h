/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A second opinion on a reader's letters, since it finds some in whatever comes and goes. */
#ifndef FXB_MODES_MORSE_SCRUTINY_H
#define FXB_MODES_MORSE_SCRUTINY_H

#include "modes/narrow/design.h"

#define SCRUTINY_TICKS (10 * NARROW_RATE_HZ)
#define SCRUTINY_ROOM (SCRUTINY_TICKS + 2 * NARROW_RATE_HZ)

/* It starts as zeros. */
struct scrutiny {
	float complex ticks[SCRUTINY_ROOM];
	float evidence[SCRUTINY_ROOM];
	size_t count;
	size_t settled; /* ticks for which the last opinion still stands */
	bool sham; /* that opinion */
};

void scrutiny_put(struct scrutiny *scrutiny, float complex tick, float evidence);

/* True if the signal, which began @age ticks ago, is clearly not Morse. @noise is a tick's. */
bool scrutiny_is_sham(struct scrutiny *scrutiny, size_t age, double noise);

#endif
