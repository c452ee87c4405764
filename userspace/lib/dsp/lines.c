// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One Hann-windowed transform. It runs all day on audio that holds nothing, so
 * the bins are first summed in groups, and a group is looked into only if it
 * stands above the noise on both sides of it.
 */
#include "dsp/lines.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/fir.h"
#include "dsp/peaks.h"
#include "dsp/power.h"
#include "dsp/wide.h"

#define GROUP 16 /* bins */
#define GROUPS 128
#define BINS (GROUPS * GROUP)
_Static_assert(2 * BINS == LINE_FINDER_SIZE, "the groups cover the spectrum");

#define NOISE_GROUPS 8 /* to either side */
#define GROUP_OVER_NOISE 4 /* the quietest group there */
#define NEAR_BINS 8 /* to either side */
#define LINE_OVER_NEAR 0.8f
#define SILENCE 1e-14f
#define HANN_SPREAD 1.5f /* the power in a sine's bins, over that in its peak */

#define PART 512 /* samples */
#define SEED 16 /* of them, from which a table of sines is made */
#define LEAST_COHERENCE 0.5f /* from one part to the next */
#define FAINT 0.12f /* of the mean power */
#define MOST_FAINT 0.15f /* of the parts */

struct line_finder {
	struct fft *fft;
	double bin_hz;
	float window[LINE_FINDER_SIZE];
	float power[BINS];
};

struct line_finder *line_finder_create(double rate_hz)
{
	struct line_finder *finder = calloc(1, sizeof(*finder));

	if (!finder)
		return NULL;
	finder->bin_hz = rate_hz / LINE_FINDER_SIZE;
	for (int i = 0; i < LINE_FINDER_SIZE; i++)
		finder->window[i] =
			2 * (1 - cosf(2 * (float)M_PI * i / LINE_FINDER_SIZE)) / LINE_FINDER_SIZE;
	finder->fft = fft_create_real(LINE_FINDER_SIZE);
	if (finder->fft)
		return finder;
	free(finder);
	return NULL;
}

void line_finder_destroy(struct line_finder *finder)
{
	if (finder)
		fft_destroy(finder->fft);
	free(finder);
}

WIDE_WHERE_POSSIBLE static void transform(struct line_finder *finder, const float *samples)
{
	const float complex *bins = finder->fft->bins;
	float *real = finder->fft->real;

	for (int i = 0; i < LINE_FINDER_SIZE; i++)
		real[i] = samples[i] * finder->window[i];
	fft_forward(finder->fft);
	for (int i = 0; i < BINS; i++)
		finder->power[i] = power_of(bins[i]);
}

static void mark_groups(const float power[BINS], bool stands_out[GROUPS])
{
	float padded[NOISE_GROUPS + GROUPS + NOISE_GROUPS], *groups = padded + NOISE_GROUPS;
	float quietest[NOISE_GROUPS + GROUPS]; /* of each padded group and the next NOISE_GROUPS */

	for (int group = 0; group < GROUPS; group++) {
		float sum = 0;

		for (int i = 0; i < GROUP; i++)
			sum += power[group * GROUP + i];
		groups[group] = sum;
	}
	for (int k = 0; k < NOISE_GROUPS; k++)
		padded[k] = groups[GROUPS + k] = INFINITY;
	memcpy(quietest, padded, sizeof(quietest));
	for (int k = 1; k <= NOISE_GROUPS; k++)
		for (int i = 0; i < NOISE_GROUPS + GROUPS; i++)
			quietest[i] = MIN(quietest[i], padded[i + k]);
	for (int group = 0; group < GROUPS; group++) {
		float noise = MAX(quietest[group], quietest[group + NOISE_GROUPS]);

		stands_out[group] = groups[group] > GROUP_OVER_NOISE * noise + SILENCE;
	}
}

/* 0 if there is no line at @bin. */
static float power_at(const float *power, int bin)
{
	float line = power[bin - 1] + power[bin] + power[bin + 1], near = 0;

	if (power[bin] <= power[bin - 1] || power[bin] < power[bin + 1])
		return 0;
	for (int k = 2; k <= NEAR_BINS; k++)
		near += power[bin - k] + power[bin + k];
	return line > LINE_OVER_NEAR * near ? line / HANN_SPREAD : 0;
}

size_t line_finder_run(struct line_finder *finder, const float *samples, double low_hz,
		       double high_hz, struct line *lines, size_t room)
{
	int first = (int)CLAMP(low_hz / finder->bin_hz / GROUP, 1, GROUPS - 2);
	int last = (int)CLAMP(high_hz / finder->bin_hz / GROUP, 1, GROUPS - 2);
	const float *power = finder->power;
	bool stands_out[GROUPS];
	size_t count = 0;

	transform(finder, samples);
	mark_groups(power, stands_out);
	for (int group = first; group <= last; group++) {
		struct line line;
		size_t place;
		int bin;

		if (!stands_out[group])
			continue;
		bin = peak_highest(power, group * GROUP, (group + 1) * GROUP - 1);
		line.power = power_at(power, bin);
		if (line.power <= (count < room ? 0 : lines[room - 1].power))
			continue;
		line.hz = finder->bin_hz *
			  (bin + peak_offset(logf(power[bin - 1] + SILENCE), logf(power[bin]),
					     logf(power[bin + 1] + SILENCE)));
		count += count < room;
		for (place = count - 1; place && lines[place - 1].power < line.power; place--)
			lines[place] = lines[place - 1];
		lines[place] = line;
	}
	return count;
}

static void make_sines(double turns, float cosines[PART], float sines[PART])
{
	float complex turn = cexp(2 * M_PI * I * turns), phasor = 1;

	for (int i = 0; i < SEED; i++, phasor *= turn) {
		cosines[i] = crealf(phasor);
		sines[i] = cimagf(phasor);
	}
	for (int i = SEED; i < PART; i++) {
		cosines[i] = cosines[i - SEED] * crealf(phasor) - sines[i - SEED] * cimagf(phasor);
		sines[i] = cosines[i - SEED] * cimagf(phasor) + sines[i - SEED] * crealf(phasor);
	}
}

bool line_is_steady(const struct line_finder *finder, const float *samples, size_t count, double hz)
{
	float cosines[PART], sines[PART], powers[LINE_LONGEST_TEST / PART], power = 0, faint = 0;
	size_t parts = count / PART;
	float complex last = 0, turn = 0;

	make_sines(hz / finder->bin_hz / LINE_FINDER_SIZE, cosines, sines);
	for (size_t i = 0; i < parts; i++, samples += PART) {
		float complex part =
			fir_dot(cosines, samples, PART) + I * fir_dot(sines, samples, PART);

		turn += part * conjf(last);
		last = part;
		powers[i] = power_of(part);
		power += powers[i] / (float)parts;
	}
	for (size_t i = 0; i < parts; i++)
		faint += powers[i] < FAINT * power;
	return size_of(turn) > LEAST_COHERENCE * power * (float)(parts - 1) &&
	       faint < MOST_FAINT * (float)parts;
}
