// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each tone has a filter that is nearly matched to a bit, but tapered, since
 * whatever lies beside the signal has not been removed. Where the tones are too
 * close for that, the filters are set further apart, and work on their slopes.
 *
 * The difference of the two is turned into odds by its own peaks on both sides,
 * so either tone may be far weaker than the other, and noise alone gives about 0.
 * How fast each filter's output turns while its tone is on gives the frequency.
 */
#include "modes/teleprinter/search/keying.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fir.h"
#include "dsp/power.h"
#include "modes/teleprinter/params.h"

#define BIT_STEPS 4
#define WINDOW_BITS 1.4
#define MAX_TAPS (2 * CLIP_RATE_HZ / SLOWEST_BAUD)
#define HANN_WIDTH 1.5 /* to noise, in bins */
#define NEAREST_BAUDS 0.9 /* from one filter to the other */
#define APART_BAUDS 1.3 /* at this shift, neither hears the other's tone */

#define EDGE_SHARE 0.05 /* of the power, that changes of tone leave in the weaker filter */
#define DEEPEST_FADE 3e-3 /* in power; what lies below that is taken for noise */
#define OVERSTATED_NOISE 0.4
#define PEAK_BITS 8 /* to either side */
#define PEAK_SIGMAS 1.5f /* that noise adds to a peak */
#define LEAST_PEAK 0.7f /* of what a tone usually has beside the other */
#define CHANCE_TILT 0.3f /* between the tones' peaks, as a share of both */
#define DIFFERENCE_NOISE 0.71f /* its variance, over the noise in one filter */
#define PRESENT 0.4f /* of its peaks; where neither tone reaches this, the odds fall away */
#define MOST_ODDS 30.0f /* more would make too much of bias and echoes */
#define EDGE_ODDS 1.5f
#define IDLE_STEPS (14 * BIT_STEPS)
#define WEAK_BIT_RATIO 25
#define CYCLE_CONTRAST 1.1
#define ON_STEPS (3 * BIT_STEPS / 2) /* to either side */
#define ON_SHARE 0.25 /* of a tone's power */

static size_t step_samples(double baud)
{
	return (size_t)lround(CLIP_RATE_HZ / baud / BIT_STEPS);
}

struct keying *keying_create(const struct clip *clip, double fastest_baud)
{
	size_t most = clip->count / step_samples(fastest_baud) + 1;
	struct keying *keying = malloc(sizeof(*keying) + (2 + 4 * SIDES) * most * sizeof(float));
	float *next;

	if (!keying)
		return NULL;
	next = (float *)keying->room;
	*keying = (struct keying){ clip, .noise = clip->noise, .odds = next, .edges = next + most };
	for (int side = 0; side < SIDES; side++) {
		keying->levels[side] = next + (2 + 4 * side) * most;
		keying->peaks[side] = keying->levels[side] + most;
		keying->filtered[side] = (float complex *)(keying->peaks[side] + most);
	}
	return keying;
}

/* A sine in its middle gives its amplitude. */
static void filter(struct keying *keying, enum side side, double hz, size_t taps)
{
	double complex turn = cexp(-2 * I * M_PI * hz / CLIP_RATE_HZ), phasor = 2.0 / (double)taps;
	double complex taper_turn = cexp(2 * I * M_PI / (double)taps), taper = csqrt(taper_turn);
	size_t step = step_samples(keying->baud);
	float real[MAX_TAPS], imaginary[MAX_TAPS];

	for (size_t i = 0; i < taps; i++) {
		real[i] = (float)((1 - creal(taper)) * creal(phasor));
		imaginary[i] = (float)((1 - creal(taper)) * cimag(phasor));
		phasor *= turn;
		taper *= taper_turn;
	}
	for (; taps < fir_padded(taps); taps++)
		real[taps] = imaginary[taps] = 0;
	fir_complex_run(&(struct fir_complex){ real, imaginary, taps, step }, keying->clip->samples,
			keying->count, keying->filtered[side]);
	for (size_t i = 0; i < keying->count; i++)
		keying->levels[side][i] = size_of(keying->filtered[side][i]);
}

/* The power that noise of 1 in each hertz gives in a filter. */
static double noise_gain(const struct keying *keying)
{
	return 2 * HANN_WIDTH * keying->baud / WINDOW_BITS;
}

/* In one filter. Behind a narrow receiver the clip's own figure is too low. */
static float find_noise(const struct keying *keying, double shift_hz)
{
	double noise = keying->noise * noise_gain(keying);
	double weaker = 0, stronger = 0, squares = 0;

	for (size_t i = 0; i < keying->count; i++) {
		double low = MIN(keying->levels[LOWER][i], keying->levels[UPPER][i]);
		double high = MAX(keying->levels[LOWER][i], keying->levels[UPPER][i]);

		weaker += low * low;
		stronger += high * high;
		squares += high * high * high * high;
	}
	if (shift_hz >= APART_BAUDS * keying->baud)
		noise = fmax(noise, (weaker - EDGE_SHARE * stronger) / (double)keying->count);
	return (float)fmax(noise, DEEPEST_FADE * squares / stronger);
}

static float difference(const struct keying *keying, size_t step)
{
	return keying->levels[UPPER][step] - keying->levels[LOWER][step];
}

/* For each bit, the most that @side leads by near it. It uses the odds as room. */
static void find_peaks(struct keying *keying, enum side side, size_t bits)
{
	float *own = keying->odds + PEAK_BITS, *peaks = keying->peaks[side];
	float sign = side == UPPER ? 1 : -1;

	for (size_t bit = 0; bit < bits + 2 * PEAK_BITS; bit++)
		keying->odds[bit] = 0;
	for (size_t i = 0; i < keying->count; i++)
		own[i / BIT_STEPS] = MAX(own[i / BIT_STEPS], sign * difference(keying, i));
	for (size_t bit = 0; bit < bits; bit++)
		peaks[bit] = own[bit];
	for (size_t near = 0; near <= 2 * PEAK_BITS; near++)
		for (size_t bit = 0; bit < bits; bit++)
			peaks[bit] = MAX(peaks[bit], keying->odds[bit + near]);
}

/* Of the upper tone's peaks to the lower's, where there are both. */
static float usual_tilt(const struct keying *keying, size_t bits)
{
	double sums[SIDES] = { 0 };

	for (size_t bit = 0; bit < bits; bit++)
		for (int side = 0; side < SIDES; side++)
			sums[side] += (double)keying->peaks[LOWER][bit] *
				      keying->peaks[UPPER][bit] * keying->peaks[side][bit];
	return sums[LOWER] > 0 ? (float)(sums[UPPER] / sums[LOWER]) : 1;
}

static void weigh_bit(struct keying *keying, size_t bit, float usual, float noise)
{
	float lower = keying->peaks[LOWER][bit], upper = keying->peaks[UPPER][bit];
	float sigma = sqrtf(noise), up = MAX(MAX(upper, sigma), LEAST_PEAK * lower * usual);
	float down = MAX(MAX(lower, sigma), LEAST_PEAK * upper / usual);
	float swing = (up + down) / 2, tilt = (up - down) / (up + down);
	float middle = swing * tilt * tilt * tilt / (tilt * tilt + CHANCE_TILT * CHANCE_TILT);
	float signal = MAX(swing - PEAK_SIGMAS * sigma, 0);
	float gain = 2 * signal / (DIFFERENCE_NOISE * noise + 2 * signal * swing / MOST_ODDS);
	float up_scale = 1 / (PRESENT * up), down_scale = 1 / (PRESENT * down);

	for (size_t i = bit * BIT_STEPS; i < MIN((bit + 1) * BIT_STEPS, keying->count); i++) {
		float present = MAX(keying->levels[UPPER][i] * up_scale,
				    keying->levels[LOWER][i] * down_scale);
		float odds = gain * (difference(keying, i) - middle) * MIN(present * present, 1);

		keying->odds[i] = CLAMP(odds, -MOST_ODDS, MOST_ODDS);
	}
}

static void weigh(struct keying *keying, float noise)
{
	size_t bits = (keying->count + BIT_STEPS - 1) / BIT_STEPS;
	float usual;

	find_peaks(keying, LOWER, bits);
	find_peaks(keying, UPPER, bits);
	usual = usual_tilt(keying, bits);
	for (size_t bit = 0; bit < bits; bit++)
		weigh_bit(keying, bit, usual, noise);
}

static void find_edges(struct keying *keying)
{
	float crossing = 0, last = 0;
	size_t steady = 0;

	for (size_t i = 1; i < keying->count; i++) {
		float before = keying->odds[i - 1], odds = keying->odds[i];

		if ((before > 0) != (odds > 0)) {
			crossing = (float)i - odds / (odds - before);
			steady = 0;
		}
		if (fabsf(odds) < EDGE_ODDS)
			continue;
		if (odds * last < 0)
			keying->edges[keying->edge_count++] = crossing;
		keying->idles[odds > 0] += ++steady == IDLE_STEPS;
		last = odds;
	}
}

/* Steps amid a run of the tone count for far more than those near an edge. */
static void measure_tones(struct keying *keying, const double filter_hz[SIDES], double noise)
{
	double complex turns[SIDES] = { 0 };
	double power[SIDES] = { 0 }, weights[SIDES] = { 0 }, hz[SIDES], quiet = 0;

	for (size_t i = 2; i + 1 < keying->count; i++) {
		double before = keying->odds[i - 2], after = keying->odds[i + 1];
		double weight = before * after * before * after;
		enum side side = after > 0 ? UPPER : LOWER;
		const float complex *filtered = keying->filtered[side] + i;

		if (before * after <= 0)
			continue;
		turns[side] += weight * (filtered[0] * conjf(filtered[-1]));
		power[side] += weight * power_of(filtered[0]);
		weights[side] += weight;
		quiet += weight * power_of(keying->filtered[!side][i]);
	}
	for (int side = 0; side < SIDES; side++) {
		double complex expected = cexp(2 * I * M_PI * filter_hz[side] / keying->step_hz);

		hz[side] = filter_hz[side];
		if (weights[side] == 0)
			continue;
		hz[side] += carg(turns[side] * conj(expected)) / (2 * M_PI) * keying->step_hz;
		keying->power = fmax(keying->power, (power[side] / weights[side] - noise) / 2);
	}
	keying->heard = (struct tone_pair){ (hz[LOWER] + hz[UPPER]) / 2, hz[UPPER] - hz[LOWER] };
	keying->bit_ratio = 2 * keying->power / noise;

	/* What lies beside one tone's hump may be the signal's own sidebands. */
	quiet /= (weights[LOWER] + weights[UPPER]) * noise_gain(keying);
	if (quiet > 0 && quiet < OVERSTATED_NOISE * keying->noise)
		keying->noise = quiet;
}

void keying_read(struct keying *keying, struct tone_pair pair, double baud)
{
	size_t taps = (size_t)(WINDOW_BITS * CLIP_RATE_HZ / baud), step = step_samples(baud);
	double apart_hz = fmax(pair.shift_hz, NEAREST_BAUDS * baud);
	double hz[SIDES] = { pair.center_hz - apart_hz / 2, pair.center_hz + apart_hz / 2 };
	float noise;

	keying->baud = baud;
	keying->step_hz = (double)CLIP_RATE_HZ / (double)step;
	keying->heard = pair;
	keying->count = keying->edge_count = keying->idles[LOWER] = keying->idles[UPPER] = 0;
	keying->power = keying->bit_ratio = 0;
	if (keying->clip->count < fir_padded(taps) + PEAK_BITS * BIT_STEPS * step)
		return;

	keying->count = (keying->clip->count - fir_padded(taps)) / step + 1;
	filter(keying, LOWER, hz[LOWER], taps);
	filter(keying, UPPER, hz[UPPER], taps);
	noise = find_noise(keying, pair.shift_hz);
	weigh(keying, noise);
	find_edges(keying);
	measure_tones(keying, hz, noise);
}

bool keying_is_weak(const struct keying *keying)
{
	return keying->bit_ratio < WEAK_BIT_RATIO;
}

bool keying_is_on(const struct keying *keying, size_t step)
{
	size_t from = step - MIN(step, ON_STEPS), to = MIN(step + ON_STEPS, keying->count);
	float sum = 0;

	for (size_t i = from; i < to; i++)
		sum += power_of(keying->filtered[LOWER][i]) + power_of(keying->filtered[UPPER][i]);
	return sum >= ON_SHARE * 2 * keying->power * (double)(to - from);
}

size_t keying_own_edges(const struct keying *keying)
{
	size_t count = 0;

	for (size_t i = 0; i < keying->edge_count; i++)
		count += keying_is_on(keying, (size_t)keying->edges[i]);
	return count;
}

double keying_gone_s(const struct keying *keying)
{
	size_t gone = 0;

	while (gone < keying->count && !keying_is_on(keying, keying->count - 1 - gone))
		gone += BIT_STEPS;
	return (double)gone / keying->step_hz;
}

static float strength(const struct keying *keying, size_t step)
{
	return MAX(keying->levels[LOWER][step], keying->levels[UPPER][step]);
}

bool keying_has_cycle(const struct keying *keying, double cycle_s)
{
	size_t cycle = (size_t)lround(cycle_s * keying->step_hz);
	double whole = 0, half = 0;

	for (size_t i = cycle; i < keying->count; i++) {
		whole += fabsf(strength(keying, i) - strength(keying, i - cycle));
		half += fabsf(strength(keying, i) - strength(keying, i - cycle / 2));
	}
	return half > CYCLE_CONTRAST * whole;
}
