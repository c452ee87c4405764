// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The highest level that the envelope keeps to for a whole second, in any
 * second that takes in the moment: its morphological opening. No mark lasts so
 * long, and the opening begins and ends exactly where the transmitter does.
 */
#include "modes/morse/leak.h"

#define DELAY_HOPS (LEAK_WINDOW + LEAK_SPAN / 2)

void leak_put(struct leak *leak, float complex tick)
{
	float envelope = 0, trough, highest = 0;

	leak->sum += tick;
	if (++leak->ticks < LEAK_HOP)
		return;
	leak->sizes[leak->hops % LEAK_SPAN] = size_of(leak->sum) / LEAK_HOP;
	leak->sum = 0;
	leak->ticks = 0;

	/* Sizes are added, since the leak need not be in phase with the marks. */
	for (int i = 0; i < LEAK_SPAN; i++)
		envelope += leak->sizes[i] / LEAK_SPAN;
	leak->envelope[leak->hops % LEAK_WINDOW] = trough = envelope;
	for (int i = 0; i < LEAK_WINDOW; i++)
		trough = MIN(trough, leak->envelope[i]);
	leak->troughs[leak->hops % LEAK_WINDOW] = trough;
	for (int i = 0; i < LEAK_WINDOW; i++)
		highest = MAX(highest, leak->troughs[i]);
	leak->floors[leak->hops++ % LEAK_RING] = highest;
}

/* The greater of two, so that its edges do not show as marks. */
float leak_at(const struct leak *leak, int age)
{
	unsigned int newer = leak->hops - 1 - (unsigned int)MAX(age / LEAK_HOP - DELAY_HOPS - 1, 0);

	return MAX(leak->floors[newer % LEAK_RING], leak->floors[(newer - LEAK_SPAN) % LEAK_RING]);
}
