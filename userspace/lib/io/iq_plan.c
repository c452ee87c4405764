// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/iq_plan.h"

#include <math.h>

#include "base/util.h"

#define VOICE_WIDTH_HZ 12500
#define USUAL_CENTER_HZ 1650 /* all of a 3 kHz recording then fits above it and below */
#define USUAL_TOP_HZ 5800
#define TOP_OF_RATE 0.485
#define DIAL_BEYOND_HZ 3000 /* a dial may lie outside a narrow recording */
#define DIAL_SLACK_HZ 500

enum demod iq_plan_demod(const struct audio_source *source)
{
	if (source->demod != DEMOD_AUTO)
		return source->demod;
	if (source->fm_width_hz)
		return DEMOD_FM;
	if (source->tones_given)
		return source->lower ? DEMOD_LSB : DEMOD_USB;
	return DEMOD_AUTO;
}

static void plan_seeking(struct demodulator_params *params, const struct audio_source *source)
{
	double edge_hz = MIN(params->rate_hz / 2, SEEK_SPAN_HZ);

	params->reach_hz = source->reach_hz;
	if (!source->offset_given && source->frequency_hz == 0 && edge_hz > source->reach_hz) {
		params->seek_from_hz = -edge_hz;
		params->seek_to_hz = edge_hz;
	} else if (params->center_hz > 2 * source->reach_hz) {
		/* Published frequencies are often the dial's, which this mode would not forgive. */
		params->seek_from_hz = params->center_hz - DIAL_SLACK_HZ;
		params->seek_to_hz = params->center_hz + DIAL_SLACK_HZ;
	}
}

static void plan_ssb(struct demodulator_params *params, const struct audio_source *source,
		     unsigned int audio_hz)
{
	params->top_hz = MIN(MAX(USUAL_TOP_HZ, 2 * source->center_hz), TOP_OF_RATE * audio_hz);
	params->lower = source->demod ? source->demod == DEMOD_LSB : source->lower;
	params->agc = source->for_card;
	if (iq_plan_demod(source) != DEMOD_AUTO)
		return;
	params->center_hz = source->center_hz > 0 ? source->center_hz : USUAL_CENTER_HZ;
	if (source->reach_hz > 0 && !source->for_card)
		plan_seeking(params, source);
}

int iq_plan(struct demodulator_params *params, const struct audio_source *source,
	    const struct feed *feed, unsigned int audio_hz, struct error *err)
{
	bool dial = iq_plan_demod(source) >= DEMOD_USB;
	double edge_hz = feed->rate_hz / 2.0;

	*params = (struct demodulator_params){ feed->rate_hz, source->offset_hz + feed->shift_hz };
	if (fabs(params->offset_hz) > edge_hz + (dial ? DIAL_BEYOND_HZ : 0))
		return fail_usage(
			err,
			"--offset %.10g lies outside %s, which reaches %.10g Hz to either side of its centre",
			source->offset_hz, feed->name, edge_hz);
	if (iq_plan_demod(source) != DEMOD_FM) {
		plan_ssb(params, source, audio_hz);
		return 0;
	}

	params->fm_width_hz = source->fm_width_hz ? source->fm_width_hz : VOICE_WIDTH_HZ;
	/* A card's mode may yet change. */
	if (feed->rate_hz < params->fm_width_hz / 2 && !source->for_card)
		return fail(
			err,
			"%s is %u Hz wide, too narrow for FM that fills %.0f Hz; if the signal is SSB, give --demod usb",
			feed->name, feed->rate_hz, params->fm_width_hz);
	return 0;
}
