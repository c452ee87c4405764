// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An averaged spectrum. Bins that stand well above its quieter fifth, and are
 * not mere skirts of the highest, are joined into signals across gaps as wide as
 * the widest shift of FSK.
 */
#include "dsp/survey.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/power.h"
#include "dsp/statistics.h"

#define BIN_HZ 40.0 /* at the widest, unless the size would pass its limit */
#define MAX_SIZE 8192
#define FRAMES_PER_S 40 /* at the most: fast input is only sampled */
#define MIN_FRAMES 8
#define NOISE_SHARE 0.2
#define ABOVE_NOISE 2.0
#define SCATTER 8.0 /* standard deviations more, for an average of few frames */
#define SKIRT 0.01
#define JOIN_HZ 900
#define HOME_BONUS 100
#define SPIKE_BINS 2

struct survey {
	struct survey_params params;
	int size;
	int low; /* the bins that are looked at */
	int high;
	size_t period; /* samples from one frame to the next */
	size_t position;
	double keep; /* of the past, at each frame */
	double frames;
	struct fft *fft;
	float window[MAX_SIZE];
	float power[MAX_SIZE]; /* from the low bin on */
};

struct survey *survey_create(const struct survey_params *params)
{
	struct survey *survey = calloc(1, sizeof(*survey));
	int size = 64;

	if (!survey)
		return NULL;
	while (size < MAX_SIZE && params->rate_hz / size > BIN_HZ)
		size *= 2;
	survey->params = *params;
	survey->size = size;
	survey->low =
		CLAMP((int)(params->from_hz / params->rate_hz * size), -size / 2, size / 2 - 1);
	survey->high =
		CLAMP((int)(params->to_hz / params->rate_hz * size), survey->low, size / 2 - 1);
	survey->period = (size_t)MAX(size, params->rate_hz / FRAMES_PER_S);
	survey->keep = params->memory_s > 0 ?
			       exp(-(double)survey->period / params->rate_hz / params->memory_s) :
			       1;
	for (int i = 0; i < size; i++)
		survey->window[i] = (float)(1 - cos(2 * M_PI * i / size));

	survey->fft = fft_create_complex((size_t)size);
	if (survey->fft)
		return survey;
	free(survey);
	return NULL;
}

void survey_destroy(struct survey *survey)
{
	if (survey)
		fft_destroy(survey->fft);
	free(survey);
}

static void add_frame(struct survey *survey)
{
	fft_forward(survey->fft);
	for (int bin = survey->low; bin <= survey->high; bin++) {
		float complex value = survey->fft->bins[(bin + survey->size) % survey->size];
		float *power = &survey->power[bin - survey->low];

		*power = (float)(*power * survey->keep) + power_of(value);
	}
	survey->frames = survey->frames * survey->keep + 1;
}

void survey_add(struct survey *survey, struct iq_span span)
{
	size_t size = (size_t)survey->size;

	for (size_t done = 0; done < span.count;) {
		size_t at = survey->position;
		size_t step = MIN(span.count - done, (at < size ? size : survey->period) - at);

		for (size_t i = 0; at < size && i < step; i++)
			survey->fft->samples[at + i] = survey->window[at + i] *
						       (span.re[done + i] + I * span.im[done + i]);
		if (at + step == size)
			add_frame(survey);
		survey->position = (at + step) % survey->period;
		done += step;
	}
}

static double power_at(const struct survey *survey, int bin)
{
	bool skipped = survey->params.skip_zero && abs(bin) <= SPIKE_BINS;

	return skipped ? 0 : survey->power[bin - survey->low];
}

static double threshold_of(const struct survey *survey)
{
	int count = survey->high - survey->low + 1;
	double noise = quantile(survey->power, (size_t)count, NOISE_SHARE), peak = 0;

	for (int bin = survey->low; bin <= survey->high; bin++)
		peak = MAX(peak, power_at(survey, bin));
	return MAX(noise * (ABOVE_NOISE + SCATTER / sqrt(survey->frames)), peak * SKIRT);
}

bool survey_find(struct survey *survey, double *middle_hz)
{
	const struct survey_params *params = &survey->params;
	double bin_hz = params->rate_hz / survey->size, best = 0, threshold;

	if (survey->frames < MIN_FRAMES)
		return false;
	threshold = threshold_of(survey);

	for (int first = survey->low; first <= survey->high; first++) {
		double sum = 0, middle;
		int last = first;

		if (power_at(survey, first) <= threshold)
			continue;
		for (int bin = first; bin <= survey->high && (bin - last - 1) * bin_hz < JOIN_HZ;
		     bin++) {
			if (power_at(survey, bin) > threshold) {
				sum += power_at(survey, bin);
				last = bin;
			}
		}
		middle = (first + last) * bin_hz / 2;
		sum *= fabs(middle - params->home_hz) < params->reach_hz ? HOME_BONUS : 1;
		if (sum > best) {
			best = sum;
			*middle_hz = middle;
		}
		first = last;
	}
	return best > 0;
}
