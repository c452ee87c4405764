/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is left of a tone while the key is up: a transmitter's backwave, or a carrier. */
#ifndef FXB_MODES_MORSE_LEAK_H
#define FXB_MODES_MORSE_LEAK_H

#include "modes/narrow/design.h"

#define LEAK_HOP 4 /* ticks */
#define LEAK_SPAN 3 /* hops, in the envelope */
#define LEAK_WINDOW 60 /* hops: longer than the slowest dash */
#define LEAK_RING 128

/* It starts as zeros. */
struct leak {
	unsigned int ticks, hops;
	float complex sum;
	float sizes[LEAK_SPAN];
	float envelope[LEAK_WINDOW];
	float troughs[LEAK_WINDOW];
	float floors[LEAK_RING];
};

void leak_put(struct leak *leak, float complex tick);

/* The amplitude, @age ticks before the latest. It is known from one second back to three. */
float leak_at(const struct leak *leak, int age);

#endif
