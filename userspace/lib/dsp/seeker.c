// SPDX-License-Identifier: GPL-2.0-or-later
/* A delay line beside a survey. A signal is watched for a while, until all its tones have shown. */
#include "dsp/seeker.h"

#include <stdlib.h>

#include "base/util.h"

#define DELAY_S 5
#define LOOK_S 0.5
#define LOOKS 5

struct seeker {
	struct survey *survey;
	size_t look; /* samples */
	size_t until_look;
	unsigned int sightings; /* in a row */
	bool hurried;
	double middle_hz;

	size_t size;
	size_t oldest;
	size_t held;
	float ring[]; /* the real parts, then the others */
};

struct seeker *seeker_create(const struct survey_params *params)
{
	size_t size = (size_t)(DELAY_S * params->rate_hz) + IQ_BLOCK;
	struct seeker *seeker = calloc(1, sizeof(*seeker) + 2 * size * sizeof(float));
	struct survey_params recent = *params;

	if (!seeker)
		return NULL;
	recent.memory_s = DELAY_S;
	seeker->size = size;
	seeker->until_look = seeker->look = (size_t)(LOOK_S * params->rate_hz);
	seeker->survey = survey_create(&recent);
	if (seeker->survey)
		return seeker;
	free(seeker);
	return NULL;
}

void seeker_destroy(struct seeker *seeker)
{
	if (seeker)
		survey_destroy(seeker->survey);
	free(seeker);
}

static void watch(struct seeker *seeker, struct iq_span span)
{
	while (span.count && seeker->sightings < LOOKS) {
		size_t step = MIN(span.count, seeker->until_look);

		survey_add(seeker->survey, (struct iq_span){ span.re, span.im, step });
		span = (struct iq_span){ span.re + step, span.im + step, span.count - step };
		seeker->until_look -= step;
		if (seeker->until_look)
			break;
		seeker->until_look = seeker->look;
		seeker->sightings =
			survey_find(seeker->survey, &seeker->middle_hz) ? seeker->sightings + 1 : 0;
	}
}

void seeker_put(struct seeker *seeker, struct iq_span span)
{
	size_t at = (seeker->oldest + seeker->held) % seeker->size;

	for (size_t i = 0; i < span.count; i++) {
		seeker->ring[at] = span.re[i];
		seeker->ring[seeker->size + at] = span.im[i];
		if (++at == seeker->size)
			at = 0;
	}
	seeker->held += span.count;
	seeker->hurried = false;
	watch(seeker, span);
}

void seeker_hurry(struct seeker *seeker)
{
	if (seeker->sightings < LOOKS && survey_find(seeker->survey, &seeker->middle_hz))
		seeker->sightings = LOOKS;
	seeker->hurried = true;
}

bool seeker_found(const struct seeker *seeker, double *middle_hz)
{
	*middle_hz = seeker->middle_hz;
	return seeker->sightings == LOOKS;
}

struct iq_span seeker_take(struct seeker *seeker)
{
	size_t kept = seeker->hurried || seeker->sightings == LOOKS ? 0 : seeker->size - IQ_BLOCK;
	size_t due = seeker->held - MIN(kept, seeker->held);
	struct iq_span span = { seeker->ring + seeker->oldest,
				seeker->ring + seeker->size + seeker->oldest,
				MIN(MIN(due, IQ_BLOCK), seeker->size - seeker->oldest) };

	seeker->oldest = (seeker->oldest + span.count) % seeker->size;
	seeker->held -= span.count;
	return span;
}
