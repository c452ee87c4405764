// SPDX-License-Identifier: GPL-2.0-or-later
/* The clip goes through the receiver's own tuner and detector, and what comes out is judged. */
#include "modes/morse/odds.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "modes/morse/alphabet.h"
#include "modes/morse/keying.h"
#include "modes/morse/leak.h"
#include "modes/morse/likeness.h"
#include "modes/morse/swing.h"
#include "modes/narrow/excerpt.h"
#include "modes/narrow/origin.h"
#include "modes/narrow/tuner.h"
#include "modes/table.h"

#define OFF_PEAK_HZ 12
#define LINE_SHARE 0.3
#define CLEAR_CONTRAST \
	2.5 /* below which coherent CW may be read, though ticks make no sense of it */
#define PEAK_SHARE 0.02
#define LETTER_TICKS 150
#define SWING_SLACK 4 /* odds, that noise may take from a weak signal */
#define WIDTH_HZ_PER_WPM 5

struct hearing {
	struct leak leak;
	struct keying_splitter splitter;
	struct keying keying;
	float evidence[]; /* for each tick */
};

static float complex tick_at(const struct excerpt *excerpt, size_t tick)
{
	return tick < excerpt->count ? excerpt->ticks[tick] : 0;
}

static void hear(struct hearing *hearing, const struct excerpt *excerpt)
{
	size_t delay;

	hearing->keying.scale = keying_tick_scale;
	delay = (size_t)keying_delay(&hearing->keying);
	for (size_t i = 0; i < NARROW_FORESIGHT; i++)
		leak_put(&hearing->leak, tick_at(excerpt, i));
	for (size_t i = 0; i < excerpt->count + delay; i++) {
		struct keying_sample sample;

		leak_put(&hearing->leak, tick_at(excerpt, i + NARROW_FORESIGHT));
		keying_split(&hearing->splitter, tick_at(excerpt, i), &sample);
		keying_put(&hearing->keying, &sample,
			   leak_at(&hearing->leak, NARROW_FORESIGHT + (int)delay));
		if (i >= delay)
			hearing->evidence[i - delay] = keying_evidence(&hearing->keying);
	}
}

/* Else it is a neighbour's sideband, or a far stronger signal's leak through the filter. */
static bool is_at_peak(const struct excerpt *excerpt, const struct clip *clip, double line)
{
	double low_hz = excerpt->low_hz - OFF_PEAK_HZ, high_hz = excerpt->high_hz + OFF_PEAK_HZ;

	return clip->peak_hz > low_hz && clip->peak_hz < high_hz &&
	       spectrum_band(clip->spectrum, low_hz, high_hz) > LINE_SHARE * line &&
	       spectrum_band(clip->spectrum, clip->peak_hz - OFF_PEAK_HZ / 2.0,
			     clip->peak_hz + OFF_PEAK_HZ / 2.0) > PEAK_SHARE * line;
}

static double swing_of(const struct keyed_ticks *heard)
{
	float sum = 0;

	for (size_t at = 0; at + LETTER_TICKS <= heard->count; at += LETTER_TICKS) {
		struct keyed_ticks part = { heard->ticks + at, heard->whole + at,
					    heard->evidence + at, LETTER_TICKS };

		sum += (float)swing_odds(&part);
	}
	return swing_add(0, sum + SWING_SLACK);
}

static void judge(const struct hearing *hearing, const struct excerpt *excerpt,
		  const struct clip *clip, struct verdict *verdict)
{
	struct keyed_ticks heard = { excerpt->ticks, excerpt->whole, hearing->evidence,
				     excerpt->count, excerpt->noise };
	struct likeness found = morse_likeness(&heard);

	verdict->odds = is_at_peak(excerpt, clip, found.line) ? found.odds : MIN(found.odds, 0);
	if (verdict->odds > 0)
		verdict->odds = MAX(verdict->odds + MIN(swing_of(&heard), 0), 0);
	if (found.contrast < CLEAR_CONTRAST && found.snr < CLEAR_CONTRAST)
		verdict->odds = MAX(verdict->odds, -ODDS_SURE / 2.0);
	if (verdict->odds <= 0)
		return;
	excerpt_describe(excerpt, found.coherent ? &ccw_mode : &cw_mode, found.snr,
			 WIDTH_HZ_PER_WPM * found.wpm, verdict);
	((struct narrow_params *)&verdict->setup.params)->wpm =
		CLAMP(round(found.wpm), MORSE_SLOWEST_WPM, MORSE_FASTEST_WPM);
	snprintf(verdict->words, sizeof(verdict->words), "%.0f wpm", found.wpm);
}

int morse_odds(const struct clip *clip, struct verdict *verdict)
{
	struct excerpt *excerpt = excerpt_create(clip, cw_mode.design, clip->peak_hz);
	struct hearing *hearing =
		calloc(1, sizeof(*hearing) + (excerpt ? excerpt->count : 0) * sizeof(float));
	int result = excerpt && hearing ? 0 : -1;

	if (!result && !excerpt_is_leakage(excerpt, clip)) {
		hear(hearing, excerpt);
		judge(hearing, excerpt, clip, verdict);
	}
	if (!result && verdict->odds >= ODDS_SURE && verdict->setup.mode == &cw_mode) {
		struct origin origin;

		result = origin_find(cw_mode.design, clip->samples, clip->count, excerpt->last_hz,
				     &origin);
		/* It may have come back to where it began. */
		if (origin.hz != excerpt->last_hz ||
		    excerpt->high_hz - excerpt->low_hz > TUNER_REACH_HZ)
			((struct text_tuning *)&verdict->setup.params)->center_hz =
				CLAMP(origin.hz, LOWEST_TONE_HZ, HIGHEST_TONE_HZ);
	}
	free(hearing);
	free(excerpt);
	return result;
}
