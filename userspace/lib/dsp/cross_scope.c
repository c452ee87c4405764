// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * As in the terminal units of old, each axis shows one tuned circuit. A tone
 * leaks a little into the other circuit, a quarter cycle out of step, which
 * opens its line into an ellipse. Mistuning shifts the phases, and so tilts it.
 */
#include "dsp/cross_scope.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define BANDWIDTH_OF_SHIFT 0.35
#define LEAST_BANDWIDTH_HZ 30.0
#define SILENCE 1e-4F
#define DENORMAL_GUARD 1e-20F
#define LIT_PER_WIDTH 5 /* dots: enough for two ellipses */

static void resonator_tune(struct resonator *resonator, double cycles, double bandwidth_cycles)
{
	double damping = tan(M_PI * bandwidth_cycles);

	resonator->gain = damping / (1 + damping);
	resonator->feedback[0] = 2 * cos(2 * M_PI * cycles) / (1 + damping);
	resonator->feedback[1] = (damping - 1) / (1 + damping);
}

static float resonator_step(struct resonator *resonator, float sample)
{
	float *state = resonator->state;
	float inner = sample + DENORMAL_GUARD + resonator->feedback[0] * state[0] +
		      resonator->feedback[1] * state[1];
	float out = resonator->gain * (inner - state[1]);

	state[1] = state[0];
	state[0] = inner;
	return out;
}

void cross_scope_tune(struct cross_scope *scope, double rate_hz, double mark_hz, double space_hz)
{
	double bandwidth_hz =
		fmax(BANDWIDTH_OF_SHIFT * fabs(mark_hz - space_hz), LEAST_BANDWIDTH_HZ);

	resonator_tune(&scope->mark, mark_hz / rate_hz, bandwidth_hz / rate_hz);
	resonator_tune(&scope->space, space_hz / rate_hz, bandwidth_hz / rate_hz);
}

void cross_scope_feed(struct cross_scope *scope, const float *samples, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		scope->x[scope->next] = resonator_step(&scope->mark, samples[i]);
		scope->y[scope->next] = resonator_step(&scope->space, samples[i]);
		scope->next = (scope->next + 1) % CROSS_SCOPE_POINTS;
	}
}

/* As on phosphor, the quick sweeps between the tones stay dark. */
static void keep_brightest(uint8_t *hits, int count, int wanted)
{
	int dots_with[UINT8_MAX + 1] = { 0 };
	int least = UINT8_MAX;

	for (int i = 0; i < count; i++)
		dots_with[hits[i]]++;
	for (int lit = dots_with[least]; least > 1 && lit < wanted;)
		lit += dots_with[--least];
	for (int i = 0; i < count; i++)
		hits[i] = hits[i] >= least;
}

void cross_scope_plot(const struct cross_scope *scope, uint8_t *dots, int size)
{
	float half = (size - 1) / 2.0F;
	float peak = 0;

	memset(dots, 0, (size_t)size * size);
	for (size_t i = 0; i < CROSS_SCOPE_POINTS; i++)
		peak = fmaxf(peak, fmaxf(fabsf(scope->x[i]), fabsf(scope->y[i])));
	if (peak < SILENCE || !size)
		return;

	for (size_t i = 0; i < CROSS_SCOPE_POINTS; i++) {
		long column = lroundf(half * (1 + scope->x[i] / peak));
		long row = lroundf(half * (1 - scope->y[i] / peak));
		uint8_t *hits = &dots[row * size + column];

		*hits += *hits < UINT8_MAX;
	}
	keep_brightest(dots, size * size, LIT_PER_WIDTH * size);
}
