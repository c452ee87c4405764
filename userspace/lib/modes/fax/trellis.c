// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A hidden Markov model whose state is the subcarrier's phase and frequency.
 * The frequency either stays, or changes to any other; the forward-backward
 * algorithm then gives its mean at each sample. How often each frequency comes
 * and how long it stays are learnt from the last few lines, so on a chart the
 * paper comes out clean while a line one pixel thick, which turns the phase by
 * 80 degrees, is kept. Eight stretches of signal run side by side in a vector.
 */
#include "modes/fax/trellis.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/signal.h"
#include "dsp/wide.h"

#define PHASES 20
#define STEP_HZ ((float)FM_DETAIL_HZ / PHASES) /* turns the phase by one state a sample */
#define GREYS 7 /* from a step beyond black to a step beyond white */
#define WHITE 5

#define LANES 8
#define STRETCH (TRELLIS_SPAN / LANES)
#define LENGTH (STRETCH + 2 * TRELLIS_MARGIN)

#define MEMORY 0.85f /* of the counts, from one span to the next */
#define PRIOR_COUNT 0.2f
#define MIN_STAY 0.05f
#define MAX_STAY 0.99f

/* These keep clicks of static from ruling a state out, and numbers from going subnormal. */
#define MIN_FIT 1e-6f
#define MIN_CHANCE 1e-12f

typedef float lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(sizeof(float))));

struct moment {
	lanes fit[PHASES]; /* of the sample to each phase */
	lanes changing[PHASES]; /* the chance of leaving this phase, at the sample before, anew */
	lanes forward[GREYS][PHASES];
};

struct trellis {
	float cosine[PHASES];
	float sine[PHASES];
	uint8_t before[GREYS][PHASES]; /* the phase from which a grey leads to this one */

	lanes time_in[GREYS];
	lanes entries[GREYS];
	float stay[GREYS];
	float enter[GREYS];

	struct moment moment[LENGTH];
};

struct trellis *trellis_create(void)
{
	struct trellis *trellis = calloc(1, sizeof(*trellis));

	for (int phase = 0; trellis && phase < PHASES; phase++) {
		trellis->cosine[phase] = cos(2 * M_PI * phase / PHASES);
		trellis->sine[phase] = sin(2 * M_PI * phase / PHASES);
		for (int grey = 0; grey < GREYS; grey++)
			trellis->before[grey][phase] = (phase + PHASES + WHITE - grey) % PHASES;
	}
	return trellis;
}

static float recall(lanes *counts)
{
	float sum = 0;

	for (int lane = 0; lane < LANES; lane++)
		sum += (*counts)[lane];
	*counts *= MEMORY;
	return sum;
}

static void learn(struct trellis *trellis)
{
	float all = 0;

	for (int grey = 0; grey < GREYS; grey++) {
		float entries = recall(&trellis->entries[grey]) + PRIOR_COUNT;
		float stay = 1 - entries / (recall(&trellis->time_in[grey]) + 2 * PRIOR_COUNT);

		trellis->stay[grey] = CLAMP(stay, MIN_STAY, MAX_STAY);
		trellis->enter[grey] = entries;
		all += entries;
	}
	for (int grey = 0; grey < GREYS; grey++)
		trellis->enter[grey] /= all;
}

/* The likelihood is exp(-x), for which (1 + x / 16) ^ -16 stands. */
static void fit_phases(const struct trellis *trellis, const float complex *in, lanes *fit)
{
	lanes real, imaginary, size;

	for (int lane = 0; lane < LANES; lane++) {
		real[lane] = crealf(in[lane * STRETCH]) / 16;
		imaginary[lane] = cimagf(in[lane * STRETCH]) / 16;
		size[lane] = sqrtf(real[lane] * real[lane] + imaginary[lane] * imaginary[lane]);
	}
	for (int phase = 0; phase < PHASES; phase++) {
		lanes x = 1 / (1 + size - real * trellis->cosine[phase] -
			       imaginary * trellis->sine[phase]);

		x *= x;
		x *= x;
		x *= x;
		fit[phase] = x * x + MIN_FIT;
	}
}

static void find_scale(const lanes *values, lanes *scale)
{
	lanes sum = { 0 };

	for (int phase = 0; phase < PHASES; phase++)
		sum += values[phase];
	*scale = 1 / sum;
}

static void step_forward(const struct trellis *trellis, const struct moment *last,
			 struct moment *restrict next)
{
	lanes scale;

	for (int phase = 0; phase < PHASES; phase++) {
		lanes changing = { 0 };

#pragma GCC unroll 7
		for (int grey = 0; grey < GREYS; grey++)
			changing += (1 - trellis->stay[grey]) * last->forward[grey][phase];
		next->changing[phase] = changing;
	}
	find_scale(next->changing, &scale);
	for (int phase = 0; phase < PHASES; phase++)
		next->changing[phase] *= scale;

	for (int grey = 0; grey < GREYS; grey++) {
		lanes stay = trellis->stay[grey] * scale;
		float enter = trellis->enter[grey];

		for (int phase = 0; phase < PHASES; phase++) {
			int from = trellis->before[grey][phase];

			next->forward[grey][phase] =
				(stay * last->forward[grey][from] + enter * next->changing[from]) *
					next->fit[phase] +
				MIN_CHANCE;
		}
	}
}

struct belief {
	lanes in[GREYS];
	lanes entering[GREYS];
};

/* Takes @backward from @moment to the one before it. The belief is not normalised. */
static void step_backward(const struct trellis *trellis, const struct moment *moment,
			  lanes backward[restrict GREYS][PHASES], struct belief *belief)
{
	lanes onward[GREYS][PHASES], changed[PHASES] = { 0 }, scale;

	for (int grey = 0; grey < GREYS; grey++) {
		lanes in = { 0 }, entering = { 0 };
		float enter = trellis->enter[grey];

		for (int phase = 0; phase < PHASES; phase++) {
			int from = trellis->before[grey][phase];
			lanes ahead = backward[grey][phase] * moment->fit[phase];

			in += backward[grey][phase] * moment->forward[grey][phase];
			entering += ahead * moment->changing[from];
			changed[from] += enter * ahead;
			onward[grey][from] = ahead;
		}
		belief->in[grey] = in;
		belief->entering[grey] = enter * entering;
	}

	find_scale(changed, &scale);
	for (int grey = 0; grey < GREYS; grey++) {
		lanes stay = trellis->stay[grey] * scale, leave = scale - stay;

		for (int phase = 0; phase < PHASES; phase++)
			backward[grey][phase] =
				stay * onward[grey][phase] + leave * changed[phase] + MIN_CHANCE;
	}
}

static void conclude(struct trellis *trellis, const struct belief *belief, float *hz,
		     float *variance)
{
	lanes all = { 0 }, mean = { 0 }, square = { 0 }, share;

	for (int grey = 0; grey < GREYS; grey++)
		all += belief->in[grey];
	share = 1 / all;
	for (int grey = 0; grey < GREYS; grey++) {
		lanes in = belief->in[grey] * share, entering = belief->entering[grey] * share;
		float grey_hz = (grey - WHITE) * STEP_HZ;

		mean += in * grey_hz;
		square += in * grey_hz * grey_hz;
		trellis->time_in[grey] += in;
		trellis->entries[grey] += entering;
	}
	for (int lane = 0; lane < LANES; lane++) {
		hz[lane * STRETCH] = mean[lane];
		variance[lane * STRETCH] = square[lane] - mean[lane] * mean[lane];
	}
}

WIDE_WHERE_POSSIBLE void trellis_run(struct trellis *trellis, const float complex *in, float *hz,
				     float *variance)
{
	struct moment *moment = trellis->moment;
	lanes backward[GREYS][PHASES];
	struct belief belief;

	learn(trellis);
	for (int grey = 0; grey < GREYS; grey++) {
		for (int phase = 0; phase < PHASES; phase++) {
			backward[grey][phase] = (lanes){ 0 } + 1;
			moment[0].forward[grey][phase] = backward[grey][phase];
		}
	}
	for (int i = 1; i < LENGTH; i++) {
		fit_phases(trellis, in + i - TRELLIS_MARGIN, moment[i].fit);
		step_forward(trellis, &moment[i - 1], &moment[i]);
	}
	for (int i = LENGTH - TRELLIS_MARGIN - 1; i >= 0; i--) {
		step_backward(trellis, &moment[i + TRELLIS_MARGIN], backward, &belief);
		if (i < STRETCH)
			conclude(trellis, &belief, hz + i, variance + i);
	}
}
