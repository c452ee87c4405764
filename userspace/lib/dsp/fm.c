// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A channel filter, then the angle between one sample and the next. Each station
 * is off frequency in its own way, so a short spectrum, weighted by a parabola
 * as wide as the channel, finds the carrier within milliseconds. Only a summit
 * counts: a neighbour is a slope, and so cannot pull us over. It is the filter's
 * taps that move and not the signal, so following adds nothing to the audio.
 *
 * Clicks are left whole: softening them costs the 9600 baud receiver 3 dB.
 */
#include "dsp/fm.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/fir.h"
#include "dsp/peaks.h"
#include "dsp/power.h"

#define BINS 64
#define FOLLOW_S 0.012
#define CUTOFF 0.46 /* these two are parts of the width */
#define SKIRT 0.16
#define MAX_TAPS 256
#define LIMIT 0.9f /* noise must not look like clipping to a card */
#define TINY 1e-30f

struct fm {
	double width_hz;
	double rate_hz;

	struct fft *fft;
	float window[BINS];
	size_t filled;
	float spectrum[BINS];
	int reach; /* in places, which are half a bin apart */
	float parabola[2 * BINS][BINS]; /* for each place */
	int place;

	size_t length;
	float lowpass[MAX_TAPS];
	float taps_re[MAX_TAPS];
	float taps_im[MAX_TAPS];
	float re[MAX_TAPS + BINS];
	float im[MAX_TAPS + BINS];
	size_t held;

	double complex last;
};

double fm_span_hz(double width_hz)
{
	return width_hz * (CUTOFF + SKIRT / 2) + FM_REACH_HZ;
}

static void move_filter(struct fm *fm, int place)
{
	fm->place = place;
	for (size_t i = 0; i < fm->length; i++) {
		double angle = M_PI * place / BINS * ((double)(fm->length - 1) / 2 - (double)i);

		fm->taps_re[i] = fm->lowpass[i] * (float)cos(angle);
		fm->taps_im[i] = fm->lowpass[i] * (float)sin(angle);
	}
}

static void fill_tables(struct fm *fm)
{
	double bin_hz = fm->rate_hz / BINS;

	for (int bin = 0; bin < BINS; bin++) {
		double cycles = bin - BINS / 2.0;

		/* Its changing sign moves 0 Hz to the middle. */
		fm->window[bin] = (bin % 2 ? -1 : 1) * (1 - cos(2 * M_PI * (bin + 0.5) / BINS));
		for (int place = -BINS; place < BINS; place++) {
			double apart = (cycles - place / 2.0) * bin_hz / (fm->width_hz / 2);

			fm->parabola[BINS + place][bin] = (float)MAX(0, 1 - apart * apart);
		}
	}
	fm->reach = (int)MIN(lround(FM_REACH_HZ / (bin_hz / 2)), BINS - 2);
}

struct fm *fm_create(double width_hz, double rate_hz)
{
	struct fm *fm = calloc(1, sizeof(*fm));

	if (!fm)
		return NULL;
	fm->width_hz = width_hz;
	fm->rate_hz = rate_hz;
	fill_tables(fm);
	fm->length = MIN(fir_length(SKIRT * width_hz, rate_hz), MAX_TAPS - 1);
	fir_lowpass(fm->lowpass, fm->length, CUTOFF * width_hz, rate_hz);
	fm->held = fm->length / 2;
	move_filter(fm, 0);
	fm->fft = fft_create_complex(BINS);
	if (fm->fft)
		return fm;
	free(fm);
	return NULL;
}

void fm_destroy(struct fm *fm)
{
	if (fm)
		fft_destroy(fm->fft);
	free(fm);
}

/* Every frame weighs the same, so that a strong station is forgotten as soon as a weak one. */
static void add_frame(struct fm *fm)
{
	float total = TINY, gain = (float)(BINS / (FOLLOW_S * fm->rate_hz));
	const float complex *bins = fm->fft->bins;

	fft_forward(fm->fft);
	for (int bin = 0; bin < BINS; bin++)
		total += power_of(bins[bin]);
	for (int bin = 0; bin < BINS; bin++)
		fm->spectrum[bin] +=
			gain * (power_of(bins[bin]) / total + TINY - fm->spectrum[bin]);
}

static void follow(struct fm *fm)
{
	struct peak_search search = { -fm->reach, fm->reach, 1 };
	float weights[2 * BINS] = { 0 }, *weight = weights + BINS;
	struct peak summit;

	for (int place = -fm->reach - 1; place <= fm->reach + 1; place++)
		weight[place] = fir_dot(fm->parabola[BINS + place], fm->spectrum, BINS);
	if (!peaks_find(weight, &search, &summit, 1) || summit.score <= weight[0])
		summit.at = 0;
	if (summit.at != fm->place)
		move_filter(fm, summit.at);
}

static float discriminate(struct fm *fm, size_t at)
{
	const float *re = fm->re + at, *im = fm->im + at;
	double complex now =
		fir_dot(fm->taps_re, re, fm->length) - fir_dot(fm->taps_im, im, fm->length) +
		I * (fir_dot(fm->taps_re, im, fm->length) + fir_dot(fm->taps_im, re, fm->length));
	double complex turn = now * conj(fm->last);
	double angle = turn == 0 ? 0 : atan2(cimag(turn), creal(turn));
	float audio = (float)(angle * fm->rate_hz / (2 * M_PI * fm->width_hz));

	fm->last = now;
	return CLAMP(audio, -LIMIT, LIMIT);
}

size_t fm_run(struct fm *fm, struct iq_span in, float *audio)
{
	size_t made = 0;

	for (size_t done = 0; done < in.count;) {
		size_t step = MIN(in.count - done, BINS - fm->filled), at = 0;

		for (size_t i = 0; i < step; i++)
			fm->fft->samples[fm->filled + i] = fm->window[fm->filled + i] *
							   (in.re[done + i] + I * in.im[done + i]);
		memcpy(fm->re + fm->held, in.re + done, step * sizeof(float));
		memcpy(fm->im + fm->held, in.im + done, step * sizeof(float));
		fm->held += step;
		done += step;

		while (at + fm->length <= fm->held)
			audio[made++] = discriminate(fm, at++);
		fm->held -= at;
		memmove(fm->re, fm->re + at, fm->held * sizeof(float));
		memmove(fm->im, fm->im + at, fm->held * sizeof(float));

		fm->filled = (fm->filled + step) % BINS;
		if (!fm->filled) {
			add_frame(fm);
			follow(fm);
		}
	}
	return made;
}
