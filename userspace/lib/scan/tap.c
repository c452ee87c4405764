// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each hop is the overlap of two frames, cut down to the bins that are wanted and
 * transformed back. A shift by an even number of bins keeps them in phase. Both are
 * made afresh for each hop, so that a frame may have been a draft the time before.
 *
 * A neighbour is replaced by noise and not just filtered out, since receivers judge
 * their signal by the noise beside it.
 */
#include "scan/tap.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/fir.h"
#include "dsp/fm.h"
#include "dsp/noise.h"

#define USUAL_TONE_HZ 1900
#define HIGHEST_UNMOVED_HZ 4800
#define EDGE_BINS 32 /* over which a slice fades out */
#define FM_RATE_HZ 48000 /* or a multiple */
#define FM_OVERSAMPLING 2.2
#define TAPS_PER_STEP 32 /* of the filter that lowers FM's rate */
#define LONGEST_STEP 16
#define CUTOFF 0.45 /* of the audio's rate */

struct tap {
	const struct band *band;
	int64_t place;
	bool whole; /* it passes all that its rate can hold, as it is */
	long first_bin; /* the band's, of the slice */
	size_t width; /* bins */
	size_t parts; /* floats in a sample: FM is cut out as IQ */
	size_t hop; /* samples */
	struct fft *fft;
	float *window, *samples;

	struct fm *fm;
	size_t step; /* FM's samples for one of the audio */
	size_t held;
	float taps[TAPS_PER_STEP * LONGEST_STEP];
	float audio[TAPS_PER_STEP * LONGEST_STEP + IQ_BLOCK];
};

static long even_bin(const struct band *band, double hz)
{
	return 2 * lround(band_bin(band, hz) / 2);
}

double tap_dial_hz(const struct band *band, double hz)
{
	if (!band->iq && (hz < HIGHEST_UNMOVED_HZ || band->bins == BAND_HOP))
		return 0;
	return band_hz(band, (double)even_bin(band, hz - USUAL_TONE_HZ));
}

static bool add_fm(struct tap *tap, const struct tap_params *params)
{
	unsigned int rate_hz = FM_RATE_HZ;

	while (rate_hz < FM_OVERSAMPLING * fm_span_hz(params->fm_width_hz))
		rate_hz *= 2;
	tap->parts = 2;
	tap->hop = (size_t)rate_hz / BAND_TICK_HZ * BAND_HOP;
	tap->width = 2 * tap->hop;
	tap->first_bin -= (long)tap->hop;
	tap->step = rate_hz / params->rate_hz;
	if (tap->step > 1)
		fir_lowpass(tap->taps, TAPS_PER_STEP * tap->step - 1, CUTOFF * params->rate_hz,
			    rate_hz);
	tap->fm = fm_create(params->fm_width_hz, rate_hz);
	return tap->fm;
}

struct tap *tap_create(const struct band *band, const struct tap_params *params, int64_t from)
{
	struct tap *tap = calloc(1, sizeof(*tap));
	bool fm = params->fm_width_hz > 0;

	if (!tap)
		return NULL;
	tap->band = band;
	tap->place = CLAMP(from, band_start(band), band->end);
	tap->whole = fm;
	tap->first_bin = even_bin(band, params->dial_hz);
	tap->parts = 1;
	tap->hop = (size_t)params->rate_hz / BAND_TICK_HZ * BAND_HOP;
	tap->width = fm ? tap->hop : BAND_HOP;
	if (!fm || !band->iq || add_fm(tap, params)) {
		tap->fft = (tap->fm ? fft_create_complex : fft_create_real)(2 * tap->hop);
		tap->window = malloc(2 * tap->hop * sizeof(float));
		tap->samples = malloc(tap->parts * tap->hop * sizeof(float));
	}
	if (!tap->fft || !tap->window || !tap->samples) {
		tap_destroy(tap);
		return NULL;
	}
	for (size_t i = 0; i < 2 * tap->hop; i++)
		tap->window[i] = (tap->fm && i % 2 ? -1.0F : 1.0F) * band_window(i, 2 * tap->hop);
	return tap;
}

void tap_destroy(struct tap *tap)
{
	if (!tap)
		return;
	fm_destroy(tap->fm);
	fft_destroy(tap->fft);
	free(tap->window);
	free(tap->samples);
	free(tap);
}

int64_t tap_place(const struct tap *tap)
{
	return tap->place;
}

static long slice_bin(const struct tap *tap, double hz)
{
	return CLAMP(lround(band_bin(tap->band, hz)) - tap->first_bin, 0, (long)tap->width);
}

/* The same noise each time that a frame is cut. */
static void cover(struct tap *tap, int64_t number, const struct span *other, struct span own)
{
	static const float complex turns[] = { 1, I, -1, -I };
	long low = slice_bin(tap, other->low_hz), high = slice_bin(tap, other->high_hz);
	long own_low = slice_bin(tap, own.low_hz), own_high = slice_bin(tap, own.high_hz);
	float size = (float)sqrt(other->noise * BAND_BIN_HZ) / 2;
	struct rng rng = { (uint64_t)(number * BAND_HOP + low) };

	for (long bin = low; bin < high; bin++)
		if (bin < own_low || bin >= own_high)
			tap->fft->bins[bin] = size * turns[rng_u32(&rng) % ARRAY_SIZE(turns)];
}

static void cut_frame(struct tap *tap, int64_t number, struct spans others, struct span own)
{
	float complex *bins = tap->fft->bins;
	long first = MAX(-tap->first_bin, 0);
	long end = MIN((long)tap->band->bins - tap->first_bin, (long)tap->width);

	memset(bins, 0, (tap->fm ? tap->width : tap->hop + 1) * sizeof(*bins));
	if (end > first)
		memcpy(bins + first, band_frame(tap->band, number) + tap->first_bin + first,
		       (size_t)(end - first) * sizeof(*bins));
	for (size_t i = 0; !tap->whole && i < others.count; i++)
		if (!others.each[i].power || others.each[i].power > own.power)
			cover(tap, number, &others.each[i], own);
	for (size_t i = 0; i < EDGE_BINS; i++) {
		bins[i] *= tap->first_bin ? (float)i / EDGE_BINS : 1;
		bins[tap->width - 1 - i] *= (float)i / EDGE_BINS;
	}
	fft_backward(tap->fft);
}

/* IQ comes out as all of I, and then all of Q. */
static void make_hop(struct tap *tap, int64_t number, struct spans others, struct span own)
{
	memset(tap->samples, 0, tap->parts * tap->hop * sizeof(float));
	for (size_t later = 0; later < 2; later++) {
		size_t half = later ? 0 : tap->hop;

		cut_frame(tap, number + (int64_t)later, others, own);
		for (size_t part = 0; part < tap->parts; part++) {
			const float *in = tap->fft->real + half * tap->parts + part;
			float *out = tap->samples + part * tap->hop;

			for (size_t i = 0; i < tap->hop; i++)
				out[i] += in[i * tap->parts] * tap->window[half + i];
		}
	}
}

static void detect_fm(struct tap *tap, size_t first, size_t end, tap_fn *hear, void *context)
{
	size_t length = TAPS_PER_STEP * tap->step - 1;

	for (; first < end; first += IQ_BLOCK) {
		struct iq_span span = { tap->samples + first, tap->samples + tap->hop + first,
					MIN(end - first, IQ_BLOCK) };
		size_t count = tap->held + fm_run(tap->fm, span, tap->audio + tap->held);
		size_t made = 0, at = 0;

		if (tap->step == 1) {
			hear(context, tap->audio, count);
			continue;
		}
		for (; at + length <= count; at += tap->step)
			tap->audio[made++] = fir_dot(tap->taps, tap->audio + at, length);
		hear(context, tap->audio, made);
		tap->held = count - at;
		memmove(tap->audio, tap->audio + at, tap->held * sizeof(float));
	}
}

void tap_run(struct tap *tap, int64_t until, struct spans others, struct span own, tap_fn *hear,
	     void *context)
{
	size_t per_tick = tap->hop / BAND_HOP;

	while (tap->place < until) {
		int64_t number = tap->place / BAND_HOP;
		size_t first = (size_t)(tap->place % BAND_HOP) * per_tick, end;

		tap->place = MIN(until, (number + 1) * BAND_HOP);
		end = (size_t)(tap->place - number * BAND_HOP) * per_tick;
		make_hop(tap, number, others, own);
		if (tap->fm)
			detect_fm(tap, first, end, hear, context);
		else
			hear(context, tap->samples + first, end - first);
	}
}
