// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Records how fast this processor is, as 1 for the one in docs/performance.md. The work
 * is a receiver's: a mixer, a filter and a decision. It shares no code with the product.
 */
#include <math.h>

#include "support/figure.h"
#include "support/score.h"

#define SAMPLES 4096
#define TAPS 32
#define BLOCKS 10000
#define REFERENCE_S 0.75

static volatile float result;

static void receive_block(int block)
{
	float mixed[SAMPLES + TAPS], filtered[SAMPLES] = { 0 }, level = 0;

	for (int i = 0; i < SAMPLES + TAPS; i++)
		mixed[i] = sinf(0.001f * (float)(i * (block + i % 7)));
	for (int tap = 0; tap < TAPS; tap++)
		for (int i = 0; i < SAMPLES; i++)
			filtered[i] += mixed[i + tap] * (float)(tap + 1);
	for (int i = 0; i < SAMPLES; i++)
		level += (filtered[i] > level ? 0.1f : 0.01f) * (filtered[i] - level);
	result = level;
}

int main(void)
{
	double start_s = cpu_seconds();

	for (int block = 0; block < BLOCKS; block++)
		receive_block(block % 100);
	figure(REFERENCE_S / (cpu_seconds() - start_s), "yardstick");
	return 0;
}
