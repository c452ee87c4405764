// SPDX-License-Identifier: GPL-2.0-or-later
/* The receiver's own tuner is run over the clip, and then over silence until all has come out. */
#include "modes/narrow/excerpt.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/narrow/tuner.h"

#define STRONG_SHARE 0.3F /* of the greatest power */
#define SMOOTHING_TICKS 16
#define FILTER_REACH_HZ 100
#define LEAKAGE_RATIO 8

_Static_assert(CLIP_RATE_HZ == TEXT_RATE_HZ, "a clip needs no resampling");

/* Notes in @places_hz where the tuner was at each tick. */
static void run_tuner(struct tuner *tuner, const struct clip *clip, struct excerpt *excerpt,
		      float *places_hz)
{
	static const float silence[TICK_SAMPLES];
	size_t early = tuner_delay(tuner) / TICK_SAMPLES, taken = 0;

	for (size_t i = 0; taken < early + excerpt->count; i++) {
		float complex tick;

		tuner_put(tuner, i < excerpt->count ? clip->samples + i * TICK_SAMPLES : silence,
			  TICK_SAMPLES);
		for (; taken < early + excerpt->count && tuner_take(tuner, &tick); taken++) {
			if (taken < early)
				continue;
			excerpt->ticks[taken - early] = tick;
			excerpt->whole[taken - early] = tuner->whole;
			places_hz[taken - early] = (float)tuner_hz(tuner);
		}
	}
}

static float smoothed(float power, float complex tick)
{
	return power + (power_of(tick) - power) / SMOOTHING_TICKS;
}

static void find_extent(struct excerpt *excerpt, const float *places_hz)
{
	float greatest = 0, power = 0;
	bool begun = false;

	for (size_t i = 0; i < excerpt->count; i++) {
		power = smoothed(power, excerpt->ticks[i]);
		greatest = MAX(greatest, power);
	}
	power = 0;
	for (size_t i = 0; i < excerpt->count; i++) {
		power = smoothed(power, excerpt->ticks[i]);
		if (power <= STRONG_SHARE * greatest)
			continue;
		if (!begun)
			excerpt->first_hz = excerpt->low_hz = excerpt->high_hz = places_hz[i];
		begun = true;
		excerpt->last_hz = places_hz[i];
		excerpt->low_hz = MIN(excerpt->low_hz, places_hz[i]);
		excerpt->high_hz = MAX(excerpt->high_hz, places_hz[i]);
	}
}

struct excerpt *excerpt_create(const struct clip *clip, const struct narrow_design *design,
			       double hz)
{
	size_t count = clip->count / TICK_SAMPLES;
	struct excerpt *excerpt =
		calloc(1, sizeof(*excerpt) + count * (sizeof(float complex) + sizeof(float)));
	struct tuner *tuner = calloc(1, sizeof(*tuner));
	float *places_hz = calloc(count + 1, sizeof(*places_hz));

	if (excerpt && tuner && places_hz && !tuner_init(tuner, design)) {
		/* A complex sample has twice the power of the audio that it stands for. */
		*excerpt =
			(struct excerpt){ hz, hz, hz, hz, 2 * clip->noise * NARROW_RATE_HZ, count };
		excerpt->whole = (float *)(excerpt->ticks + count);
		tuner_tune(tuner, hz, true);
		run_tuner(tuner, clip, excerpt, places_hz);
		find_extent(excerpt, places_hz);
		/* PSK does not wander: what came first elsewhere was a neighbour. */
		if (design->phase_keyed)
			excerpt->first_hz = excerpt->last_hz;
	} else {
		free(excerpt);
		excerpt = NULL;
	}
	if (tuner)
		tuner_free(tuner);
	free(tuner);
	free(places_hz);
	return excerpt;
}

bool excerpt_is_leakage(const struct excerpt *excerpt, const struct clip *clip)
{
	double band = spectrum_band(clip->spectrum, excerpt->low_hz - FILTER_REACH_HZ,
				    excerpt->high_hz + FILTER_REACH_HZ);
	double energy = 0;

	for (size_t i = 0; i < excerpt->count; i++)
		energy += power_of(excerpt->ticks[i]) / 2;
	return energy > LEAKAGE_RATIO * band * (double)excerpt->count;
}

void excerpt_describe(const struct excerpt *excerpt, const struct mode *mode, double snr,
		      double width_hz, struct verdict *verdict)
{
	struct narrow_params *params = (struct narrow_params *)&verdict->setup.params;

	verdict->setup = setup_of(mode);
	params->tuning.center_hz = CLAMP(excerpt->first_hz, LOWEST_TONE_HZ, HIGHEST_TONE_HZ);
	verdict->center_hz = excerpt->last_hz;
	verdict->low_hz = excerpt->low_hz - width_hz / 2;
	verdict->high_hz = excerpt->high_hz + width_hz / 2;
	verdict->snr_db = narrow_snr_db(snr);
}
