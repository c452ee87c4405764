// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The partner of a tone is whatever rises when it falls. So the changes in each
 * bin of a short spectrum are correlated with those at the peak. Strength does
 * not come into it: a tone 20 dB down is found beside a carrier or a neighbour
 * 30 dB up. Changes are used, and not levels, since tones fade and stop together.
 *
 * Where the shift is too narrow to show two peaks, the bins to either side of
 * the one peak take turns in the same way.
 *
 * Two windows go through one complex transform, as its two parts. FFTW plans
 * and runs that in a fraction of the time that it takes for a real one.
 */
#include "modes/teleprinter/search/partner.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/power.h"
#include "modes/teleprinter/params.h"

#define LONGEST_WINDOW 384 /* samples; it is halved down to the shortest */
#define SHORTEST_WINDOW 48
#define WINDOW_BITS 1.5 /* a Hann window this long comes within 0.5 dB of a matched filter */
#define MAX_BINS (2 * WIDEST_SHIFT_HZ * LONGEST_WINDOW / CLIP_RATE_HZ + 6)
#define OWN_BINS 3 /* the peak's, and one to either side */
#define APART_BINS 2 /* nearer ones share their noise */
#define LAG 2 /* windows, which overlap by half */
#define SIGMAS 4.6 /* chance has a deviation of 1.2 */
#define PLAIN_OPPOSITION 0.8 /* no other window could do much better */

/* Keying puts power between these distances from the peak, in bauds. */
#define SKIRT_FROM (1.0 / 6)
#define SKIRT_TO 1.0
#define SKIRT_OVER_NOISE 0.1
#define SKIRT_SHARE 0.003

#define HEARD_BINS 3
#define PEAK_HZ 15 /* to either side */
#define SWAMPED 3 /* the mean density of power in those bins, over the peak's */
#define FAINTEST 1e-7 /* of the whole clip: below this lie the spurs of a noiseless file */

struct changes {
	int first, count; /* of the bins */
	int own; /* the lowest of the peak's, counted from @first */
	size_t windows;
	float levels[LAG][MAX_BINS];
	float squares[MAX_BINS];
	float products[OWN_BINS][MAX_BINS];
};

static double window_baud(int size)
{
	return WINDOW_BITS * CLIP_RATE_HZ / size;
}

static double power_within(const struct clip *clip, double reach_hz)
{
	return spectrum_band(clip->spectrum, clip->peak_hz - reach_hz, clip->peak_hz + reach_hz);
}

static bool could_be_keyed(const struct clip *clip, double baud)
{
	double all = power_within(clip, SKIRT_TO * baud);
	double skirts = all - power_within(clip, SKIRT_FROM * baud);
	double noise = 2 * (SKIRT_TO - SKIRT_FROM) * baud * clip->noise;

	return skirts > (1 + SKIRT_OVER_NOISE) * noise && skirts > SKIRT_SHARE * all &&
	       all > FAINTEST * power_within(clip, CLIP_RATE_HZ);
}

/* A short window would hear a far stronger neighbour in the peak's own bins. */
static bool is_swamped(const struct clip *clip, int size)
{
	double reach_hz = (double)HEARD_BINS * CLIP_RATE_HZ / size;

	return power_within(clip, reach_hz) / reach_hz >
	       SWAMPED * power_within(clip, PEAK_HZ) / PEAK_HZ;
}

static void add_window(struct changes *changes, const float *powers)
{
	float *earlier = changes->levels[changes->windows % LAG], change[MAX_BINS];

	for (int i = 0; i < changes->count; i++) {
		float level = sqrtf(powers[i]);

		change[i] = level - earlier[i];
		earlier[i] = level;
	}
	if (changes->windows++ < LAG)
		return;
	for (int i = 0; i < changes->count; i++)
		changes->squares[i] += change[i] * change[i];
	for (int own = 0; own < OWN_BINS; own++)
		for (int i = 0; i < changes->count; i++)
			changes->products[own][i] += change[changes->own + own] * change[i];
}

/* The real part's spectrum is the same in the mirror, and the imaginary part's is opposite. */
static void add_both(struct changes *changes, const float complex *bins, int size)
{
	float first[MAX_BINS], second[MAX_BINS];

	for (int i = 0; i < changes->count; i++) {
		int bin = changes->first + i;
		float complex mirrored = conjf(bins[bin ? size - bin : 0]);

		first[i] = power_of(bins[bin] + mirrored);
		second[i] = power_of(bins[bin] - mirrored);
	}
	add_window(changes, first);
	add_window(changes, second);
}

static int measure(const struct clip *clip, int size, struct changes *changes)
{
	double bin_hz = (double)CLIP_RATE_HZ / size;
	int peak = CLAMP((int)lround(clip->peak_hz / bin_hz), 1, size / 2 - 1);
	int reach = (int)(WIDEST_SHIFT_HZ / bin_hz) + 2;
	struct fft *fft = fft_create_complex((size_t)size);
	float window[LONGEST_WINDOW];

	if (!fft)
		return -1;
	memset(changes, 0, sizeof(*changes));
	changes->first = MAX(peak - reach, 0);
	changes->count = MIN(peak + reach, size / 2) - changes->first + 1;
	changes->own = peak - 1 - changes->first;
	for (int i = 0; i < size; i++)
		window[i] = 1 - cosf(2 * (float)M_PI * ((float)i + 0.5f) / (float)size);

	for (size_t at = 0; at + (size_t)size * 3 / 2 <= clip->count; at += (size_t)size) {
		const float *first = clip->samples + at, *second = first + size / 2;

		for (int i = 0; i < size; i++) {
			fft->real[2 * i] = first[i] * window[i];
			fft->real[2 * i + 1] = second[i] * window[i];
		}
		fft_forward(fft);
		add_both(changes, fft->bins, size);
	}
	fft_destroy(fft);
	return 0;
}

static void choose(const struct changes *changes, int size, struct partner *best)
{
	double bin_hz = (double)CLIP_RATE_HZ / size, least = SIGMAS / sqrt(changes->windows + 1.0);

	for (int own = changes->own; own < changes->own + OWN_BINS; own++) {
		for (int other = 0; other < changes->count; other++) {
			double both = sqrt((double)changes->squares[own] * changes->squares[other]);
			double against = -changes->products[own - changes->own][other];
			int apart = MAX(own - other, other - own);

			if (apart < APART_BINS || against <= MAX(least, best->opposition) * both ||
			    both == 0)
				continue;
			best->pair.center_hz = (changes->first + (own + other) / 2.0) * bin_hz;
			best->pair.shift_hz = apart * bin_hz;
			best->baud = window_baud(size);
			best->opposition = against / both;
		}
	}
}

int partner_find(const struct clip *clip, struct partner *partner)
{
	struct changes changes;

	*partner = (struct partner){ 0 };
	for (int size = LONGEST_WINDOW;
	     size >= SHORTEST_WINDOW && partner->opposition < PLAIN_OPPOSITION; size /= 2) {
		if (!could_be_keyed(clip, window_baud(size)) || is_swamped(clip, size))
			continue;
		if (measure(clip, size, &changes))
			return -1;
		choose(&changes, size, partner);
	}
	return 0;
}
