// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/contest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/statistics.h"
#include "modes/auto/unmask.h"
#include "modes/table.h"

#define NOISE_REACH_HZ 300
#define NOISE_SHARE 0.25
#define FLOOR_REACH_HZ 1000
#define FLOOR_SHARE 0.1
#define LEAST_NOISE 1e-9 /* beside the mean power in 1 Hz of the hump */
#define SPURS 1e-8 /* of the power in the whole band */
#define SILENCE 1e-24

struct cutting {
	float *samples;
	struct spectrum *spectrum;
	struct clip clip;
	size_t room;
	struct tap_params tap; /* that it was cut with */
	bool unmasked;
	int left; /* as clip_unmask() said */
	unsigned int asked;
};

static void gather(void *context, const float *samples, size_t count)
{
	struct cutting *cutting = context;

	count = MIN(count, cutting->room - cutting->clip.count);
	memcpy(cutting->samples + cutting->clip.count, samples, count * sizeof(float));
	cutting->clip.count += count;
}

/* On the noisier side, since the other may lie beyond the edge of a receiver's filter. */
static double noise_beside(const struct clip *clip)
{
	const struct spectrum *spectrum = clip->spectrum;
	double low = MAX(clip->low_hz, 0), high = clip->high_hz;
	double below = spectrum_quantile(spectrum, low - NOISE_REACH_HZ, low, NOISE_SHARE);
	double above = spectrum_quantile(spectrum, high, high + NOISE_REACH_HZ, NOISE_SHARE);
	/* So far below the mean lies that share of the bins. */
	double bias = 1 - MEDIAN_DEVIATIONS / sqrt(spectrum_depth(spectrum));

	return MAX(below, above) / bias / spectrum_bin_hz(spectrum) +
	       LEAST_NOISE * spectrum_band(spectrum, low, high) / MAX(high - low, 1) + SILENCE;
}

/* On a crowded band, what lies just beside a signal is mostly its neighbours. */
static double noise_floor(const struct clip *clip)
{
	double floor = spectrum_quantile(clip->spectrum, clip->peak_hz - FLOOR_REACH_HZ,
					 clip->peak_hz + FLOOR_REACH_HZ, FLOOR_SHARE);

	return MIN(clip->noise, floor / spectrum_bin_hz(clip->spectrum));
}

static int cut(struct cutting *cutting, const struct contest *contest, const struct mode *mode)
{
	const struct hump *hump = &contest->hump;
	struct tap_params params = { CLIP_RATE_HZ, tap_dial_hz(contest->band, hump->peak_hz) };
	struct clip *clip = &cutting->clip;
	struct tap *tap;

	if (mode->fm_width_hz)
		params = (struct tap_params){ CLIP_RATE_HZ, hump->peak_hz,
					      contest->band->iq ? mode->fm_width_hz : 1 };
	if (cutting->tap.rate_hz && params.fm_width_hz == cutting->tap.fm_width_hz)
		return 0;
	tap = tap_create(contest->band, &params, contest->to - (int64_t)cutting->room);
	if (!tap)
		return -1;
	cutting->tap = params;
	*clip = (struct clip){ cutting->samples, 0, cutting->spectrum };
	tap_run(tap, contest->to, contest->others, contest->own, gather, cutting);
	tap_destroy(tap);

	spectrum_reset(cutting->spectrum);
	spectrum_feed(cutting->spectrum, clip->samples, clip->count);
	if (!mode->fm_width_hz) {
		clip->low_hz = MAX(hump->low_hz - params.dial_hz, 0);
		clip->high_hz = MIN(hump->high_hz - params.dial_hz, CLIP_RATE_HZ / 2.0);
		clip->peak_hz = hump->peak_hz - params.dial_hz;
	}
	clip->noise = noise_beside(clip);
	return 0;
}

static bool is_entrant(const struct contest *contest, const struct mode *const *mode)
{
	for (const struct mode *const *earlier = all_modes; earlier < mode; earlier++)
		if ((*earlier)->odds == (*mode)->odds)
			return false;
	if (!(*mode)->odds || (contest->only && contest->only->odds != (*mode)->odds))
		return false;
	if (contest->entrants == FM_PICTURES && (*mode)->content != MODE_PICTURES)
		return false;
	return !(*mode)->fm_width_hz == (contest->entrants == SSB_MODES);
}

static struct finding place(const struct contest *contest, const struct cutting *cutting,
			    struct verdict verdict)
{
	double dial_hz = cutting->tap.dial_hz;

	if (contest->band->iq && contest->entrants != SSB_MODES) {
		verdict.center_hz = dial_hz;
		verdict.low_hz = contest->hump.low_hz;
		verdict.high_hz = contest->hump.high_hz;
	} else {
		verdict.center_hz += dial_hz;
		verdict.low_hz += dial_hz;
		verdict.high_hz += dial_hz;
	}
	return (struct finding){ verdict, dial_hz, contest->hump.peak_hz, contest->hump.power,
				 noise_floor(&cutting->clip) };
}

/* Where the band is empty a click makes a hump, and rounding leaves faint images of signals. */
static bool is_spur(const struct contest *contest, const struct cutting *cutting)
{
	const struct band *band = contest->band;
	int64_t last = contest->to / BAND_HOP, frames = (int64_t)cutting->room / BAND_HOP,
		faint = 0;

	for (int64_t number = last - frames + 1; number <= last; number++)
		faint += band_frame_power(band, number, contest->hump.low_hz,
					  contest->hump.high_hz) <
			 SPURS * band_frame_power(band, number, band->base_hz,
						  band_hz(band, (double)band->bins));
	return 4 * faint > 3 * frames;
}

static int ask(const struct contest *contest, struct cutting *cutting, const struct mode *mode,
	       struct finding *best)
{
	struct verdict verdict = { 0 };

	if (mode->odds(&cutting->clip, &verdict))
		return -1;
	if (verdict.odds >= ODDS_SURE && !mode->fm_width_hz && is_spur(contest, cutting))
		verdict.odds = 0;
	if (!cutting->asked++ || verdict.odds > best->verdict.odds)
		*best = place(contest, cutting, verdict);
	return 0;
}

/* Returns whether there is a signal to ask a text mode about, or -1. */
static int unmask(struct cutting *cutting)
{
	if (!cutting->unmasked)
		cutting->left = clip_unmask(&cutting->clip, cutting->samples, cutting->spectrum);
	cutting->unmasked = true;
	return cutting->left;
}

/* Text comes last, as it is judged without the carriers that a picture may be made of. */
static int ask_all(const struct contest *contest, struct cutting *cutting, struct finding *best)
{
	for (int text = 0; text < 2; text++) {
		for (const struct mode *const *mode = all_modes; *mode; mode++) {
			int left;

			if (((*mode)->content == MODE_TEXT) != text || !is_entrant(contest, mode))
				continue;
			if (cut(cutting, contest, *mode))
				return -1;
			left = text ? unmask(cutting) : 1;
			if (left < 0 || (left && ask(contest, cutting, *mode, best)))
				return -1;
		}
	}
	return 0;
}

int contest_hold(const struct contest *contest, struct finding *finding)
{
	int64_t ticks = contest->to - MAX(contest->from, band_start(contest->band));
	struct cutting cutting = { .room = (size_t)CLAMP(ticks, 0, BAND_TICKS(CLIP_LONGEST_S)) };
	int result;

	*finding = (struct finding){ 0 };
	if (cutting.room < CLIP_SPECTRUM_SIZE)
		return 0;
	cutting.samples = malloc(cutting.room * sizeof(float));
	cutting.spectrum = spectrum_create(CLIP_SPECTRUM_SIZE, CLIP_RATE_HZ, 0);
	result = cutting.samples && cutting.spectrum ? ask_all(contest, &cutting, finding) : -1;
	free(cutting.samples);
	spectrum_destroy(cutting.spectrum);
	return result;
}

double finding_first_hz(const struct finding *finding)
{
	const struct setup *setup = &finding->verdict.setup;

	return setup->mode == &cw_mode ? finding->dial_hz + setup_number(setup, "center") :
					 finding->verdict.center_hz;
}

static const struct mode *family_head(const struct mode *mode)
{
	return mode->kind_of ? mode->kind_of : mode;
}

bool modes_are_kin(const struct mode *a, const struct mode *b)
{
	return family_head(a) == family_head(b);
}
