// SPDX-License-Identifier: GPL-2.0-or-later
/* The mode is not yet known, so a line is spared if any of them could have made it. */
#include "modes/auto/unmask.h"

#include <math.h>

#include "base/util.h"
#include "dsp/canceller.h"
#include "modes/table.h"

#define REACH_HZ 1000 /* from one tone of FSK to beyond the other */
#define HIDDEN_HZ 120 /* from a carrier: what lies further off has a hump of its own */
#define PEAK_HZ 12
#define SMOOTH_HZ 24
#define STEP_HZ 3
#define UNCHANGED 0.8 /* of the power at the peak */
#define TOP_OVER_NOISE 3
#define FOOT_OVER_NOISE 1.5
#define FOOT_DEPTH 300

_Static_assert(CLIP_RATE_HZ == CARRIER_RATE_HZ, "a clip needs no resampling");

struct cleaning {
	float *next;
	double peak_hz;
	bool changed;
};

static struct own_signal any_text(void *context)
{
	const struct cleaning *cleaning = context;

	return (struct own_signal){ cleaning->peak_hz - REACH_HZ, cleaning->peak_hz + REACH_HZ,
				    .fsk = true, .twin_hz = psk31_mode.idle_beat_hz };
}

/* The canceller gives out only what it has taken in already. */
static void put_back(void *context, const float *samples, size_t count)
{
	struct cleaning *cleaning = context;
	int changed = 0;

	for (size_t i = 0; i < count; i++) {
		changed |= cleaning->next[i] != samples[i];
		cleaning->next[i] = samples[i];
	}
	cleaning->changed |= changed;
	cleaning->next += count;
}

static double density(const struct spectrum *spectrum, double hz, double width_hz)
{
	return spectrum_band(spectrum, hz - width_hz / 2, hz + width_hz / 2) / width_hz;
}

static double highest_near(const struct spectrum *spectrum, double hz, int reach_hz,
			   double width_hz)
{
	double best_hz = hz;

	for (int off_hz = -reach_hz; off_hz <= reach_hz; off_hz += STEP_HZ)
		if (density(spectrum, hz + off_hz, width_hz) > density(spectrum, best_hz, width_hz))
			best_hz = hz + off_hz;
	return best_hz;
}

static double foot(const struct clip *clip, double level, int side)
{
	int off_hz = STEP_HZ;

	while (off_hz < REACH_HZ &&
	       density(clip->spectrum, clip->peak_hz + side * off_hz, SMOOTH_HZ) > level)
		off_hz += STEP_HZ;
	return CLAMP(clip->peak_hz + side * off_hz, 0, CLIP_RATE_HZ / 2.0);
}

static bool move_hump(struct clip *clip)
{
	double hz = highest_near(clip->spectrum, clip->peak_hz, HIDDEN_HZ, SMOOTH_HZ);
	double top = density(clip->spectrum, hz, SMOOTH_HZ);
	double level = MAX(FOOT_OVER_NOISE * clip->noise, top / FOOT_DEPTH);

	clip->peak_hz = highest_near(clip->spectrum, hz, PEAK_HZ, STEP_HZ);
	clip->low_hz = foot(clip, level, -1);
	clip->high_hz = foot(clip, level, 1);
	return top > TOP_OVER_NOISE * clip->noise;
}

int clip_unmask(struct clip *clip, float *samples, struct spectrum *spectrum)
{
	struct cleaning cleaning = { samples, clip->peak_hz };
	double before = density(spectrum, clip->peak_hz, PEAK_HZ);
	struct canceller *canceller;

	if (clip->count < (size_t)CARRIER_WINDOW)
		return 1;
	canceller = canceller_create(false, any_text, (struct outlet){ &cleaning, put_back });
	if (!canceller)
		return -1;
	canceller_be_patient(canceller);
	canceller_put(canceller, samples, clip->count);
	canceller_flush(canceller);
	canceller_destroy(canceller);
	if (!cleaning.changed)
		return 1;

	spectrum_reset(spectrum);
	spectrum_feed(spectrum, samples, clip->count);
	return density(spectrum, clip->peak_hz, PEAK_HZ) > UNCHANGED * before || move_hump(clip);
}
