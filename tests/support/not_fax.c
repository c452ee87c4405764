// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/not_fax.h"

#include <math.h>
#include <stdbool.h>

#include "base/util.h"

#define RATE_HZ 12000
#define FORMANTS 3
#define FORMANT_RADIUS 0.975

static void make_static(struct rng *rng, float *samples, size_t count)
{
	float level = 0;

	for (size_t i = 0; i < count; i++) {
		level = rng_below(rng, RATE_HZ) ? level * 0.995f : rng_uniform(rng, 0, 2);
		samples[i] = level > 1e-3f ? level * rng_gauss(rng) : 0;
	}
}

/* A buzz through three resonances. Some speakers drone at one pitch, in strict time. */
static void make_voice(struct rng *rng, float *samples, size_t count)
{
	static const double formant_hz[FORMANTS][2] = { { 300, 800 },
							{ 900, 2200 },
							{ 2300, 2900 } };
	double pitch_hz = 20.0 * (5 + rng_below(rng, 7)), cycle = 0;
	double state[FORMANTS][2] = { 0 }, pole[FORMANTS];
	bool drones = !rng_below(rng, 3);

	for (size_t at = 0; at < count;) {
		size_t length = RATE_HZ * (drones ? 0.25 : rng_uniform(rng, 0.08, 0.45));
		double glide = drones ? 0 : rng_uniform(rng, -0.2, 0.2);
		double loudness = rng_below(rng, 6) ? 0.15 : 0;

		for (int f = 0; f < FORMANTS; f++)
			pole[f] = 2 * FORMANT_RADIUS *
				  cos(2 * M_PI / RATE_HZ *
				      rng_uniform(rng, formant_hz[f][0], formant_hz[f][1]));
		for (size_t i = 0; i < length && at < count; i++, at++) {
			double part = (double)i / length, pulse, sum = 0;

			cycle += pitch_hz * (1 + glide * part) / RATE_HZ;
			pulse = floor(cycle);
			cycle -= pulse;
			for (int f = 0; f < FORMANTS; f++) {
				double next = pulse + pole[f] * state[f][0] -
					      FORMANT_RADIUS * FORMANT_RADIUS * state[f][1];

				state[f][1] = state[f][0];
				state[f][0] = next;
				sum += next;
			}
			samples[at] = 4 * loudness * part * (1 - part) * sum;
		}
	}
}

/* Text, RYRY or idling. At 75 Bd a line of fax is just five characters long. */
static void make_rtty(struct rng *rng, float *samples, size_t count)
{
	static const double bauds[] = { 45.45, 50, 75, 100 }, shifts_hz[] = { 170, 450, 850 };
	double baud = bauds[rng_below(rng, ARRAY_SIZE(bauds))];
	double shift_hz = shifts_hz[rng_below(rng, ARRAY_SIZE(shifts_hz))];
	double center_hz = rng_uniform(rng, 1700, 2200), bit = 0, phase = 0;
	double length = rng_below(rng, 2) ? 7.5 : 7 + rng_below(rng, 2);
	unsigned int traffic = rng_below(rng, 4), code = 0x0a;

	for (size_t i = 0; i < count; i++) {
		bool mark = (0xc0 | code << 1) >> (int)bit & 1;

		phase += (center_hz + (mark ? shift_hz : -shift_hz) / 2) / RATE_HZ;
		phase -= floor(phase);
		samples[i] = 0.7f * sinf(2 * M_PI * phase);
		bit += baud / RATE_HZ;
		if (bit >= length) {
			bit -= length;
			code = traffic == 0 ? code ^ 0x1f :
			       traffic == 1 ? 0x1f :
					      rng_below(rng, 32);
		}
	}
}

void not_fax_make(enum not_fax kind, struct rng *rng, float *samples, size_t count)
{
	if (kind == NOT_FAX_NOISE)
		make_static(rng, samples, count);
	else if (kind == NOT_FAX_VOICE)
		make_voice(rng, samples, count);
	else
		make_rtty(rng, samples, count);
}
