// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/iq_receiver.h"

#include <math.h>
#include <stdlib.h>

#include "base/sample.h"
#include "base/util.h"
#include "dsp/tuning.h"
#include "io/demodulator.h"
#include "io/passband.h"

#define ELSEWHERE_HZ 100
#define SEEK_SPAN_HZ 24000
#define USUAL_CENTER_HZ 1650 /* all of a 3 kHz recording then fits above it and below */
#define USUAL_TOP_HZ 5800
#define TOP_OF_RATE 0.485
#define DIAL_BEYOND_HZ 3000 /* a dial may lie outside a narrow recording */
#define DIAL_SLACK_HZ 500

struct iq_kind {
	int (*start)(struct iq_receiver *receiver, struct outlet outlet, struct error *err);
	bool (*run)(struct iq_receiver *receiver, struct iq_span span);
	bool (*finish)(struct iq_receiver *receiver);
	void (*destroy)(void *stage);
	void (*hurry)(struct iq_receiver *receiver); /* optional */
};

/* Never DEMOD_AUTO, but for SSB that is centred on the offset. */
static enum demod demod_of(const struct audio_source *source)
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
	if (demod_of(source) != DEMOD_AUTO)
		return;
	params->center_hz = source->center_hz > 0 ? source->center_hz : USUAL_CENTER_HZ;
	if (source->reach_hz > 0 && !source->for_card)
		plan_seeking(params, source);
}

static int plan_fm(struct demodulator_params *params, const struct iq_receiver *receiver,
		   struct error *err)
{
	const struct audio_source *source = receiver->source;
	const struct feed *feed = receiver->feed;

	params->fm_width_hz = source->fm_width_hz ? source->fm_width_hz : VOICE_FM_WIDTH_HZ;
	/* A card's mode may yet change. */
	if (feed->rate_hz < params->fm_width_hz / 2 && !source->for_card)
		return fail(
			err,
			"%s is %u Hz wide, too narrow for FM that fills %.0f Hz; if the signal is SSB, give --demod usb",
			feed->name, feed->rate_hz, params->fm_width_hz);
	return 0;
}

static int start_demodulator(struct iq_receiver *receiver, struct outlet outlet, struct error *err)
{
	double rate_hz = receiver->feed->rate_hz;
	struct demodulator_params params = { rate_hz, receiver->listening_hz,
					     .deliver = outlet.take, .context = outlet.context };

	if (demod_of(receiver->source) != DEMOD_FM)
		plan_ssb(&params, receiver->source, receiver->wanted_hz);
	else if (plan_fm(&params, receiver, err))
		return -1;
	receiver->stage = demodulator_create(&params);
	if (!receiver->stage)
		return fail_memory(err);
	receiver->rate_hz = demodulator_rate_hz(receiver->stage);
	if (receiver->source->for_card)
		return 0;

	receiver->may_seek = true;
	receiver->survey = (struct survey){ survey_spectrum_create(rate_hz, 0), -rate_hz / 2,
					    rate_hz / 2, .skip_zero = true };
	return receiver->survey.spectrum ? 0 : fail_memory(err);
}

static void tell_of_move(struct iq_receiver *receiver)
{
	const struct audio_source *source = receiver->source;
	double offset_hz = demodulator_offset_hz(receiver->stage);

	if (offset_hz != receiver->listening_hz)
		host_notice(source->host, "listening to the signal at %+.0f Hz%s",
			    offset_hz - receiver->feed->shift_hz,
			    source->offset_given || source->frequency_hz > 0 ?
				    ", as the dial seems to have been given" :
				    "; --offset chooses another");
	receiver->listening_hz = offset_hz;
}

static bool run_demodulator(struct iq_receiver *receiver, struct iq_span span)
{
	demodulator_run(receiver->stage, span);
	tell_of_move(receiver);
	return true;
}

static bool finish_demodulator(struct iq_receiver *receiver)
{
	demodulator_finish(receiver->stage);
	tell_of_move(receiver);
	return true;
}

static void destroy_demodulator(void *stage)
{
	demodulator_destroy(stage);
}

static void hurry_demodulator(struct iq_receiver *receiver)
{
	demodulator_hurry(receiver->stage);
	tell_of_move(receiver);
}

static const struct iq_kind demodulating = { start_demodulator, run_demodulator, finish_demodulator,
					     destroy_demodulator, hurry_demodulator };

static int start_passband(struct iq_receiver *receiver, struct outlet outlet, struct error *err)
{
	const struct feed *feed = receiver->feed;
	struct passband *passband =
		passband_create(feed->rate_hz, receiver->listening_hz, outlet.take, outlet.context);

	if (!passband)
		return fail_memory(err);
	receiver->stage = passband;
	receiver->rate_hz = receiver->wanted_hz = 2 * passband->width_hz;
	receiver->band = (struct iq_band){ passband->width_hz, passband->middle_hz - feed->shift_hz,
					   receiver->source->offset_hz,
					   MIN(feed->rate_hz, passband->width_hz) };
	if (feed->rate_hz > PASSBAND_WIDE_HZ)
		host_notice(receiver->source->host,
			    "searching %d kHz round %+.0f Hz; --offset chooses another part",
			    PASSBAND_WIDE_HZ / 1000, receiver->band.middle_hz);
	return 0;
}

static bool run_passband(struct iq_receiver *receiver, struct iq_span span)
{
	return passband_run(receiver->stage, span);
}

static bool finish_passband(struct iq_receiver *receiver)
{
	return passband_finish(receiver->stage);
}

static void destroy_passband(void *stage)
{
	passband_destroy(stage);
}

static const struct iq_kind passing = { start_passband, run_passband, finish_passband,
					destroy_passband };

static int check_offset(const struct audio_source *source, const struct feed *feed,
			struct error *err)
{
	bool dial = demod_of(source) >= DEMOD_USB;
	double edge_hz = feed->rate_hz / 2.0;

	if (fabs(source->offset_hz + feed->shift_hz) > edge_hz + (dial ? DIAL_BEYOND_HZ : 0))
		return fail_usage(
			err,
			"--offset %.10g lies outside %s, which reaches %.10g Hz to either side of its centre",
			source->offset_hz, feed->name, edge_hz);
	return 0;
}

struct iq_receiver *iq_receiver_open(const struct audio_source *source, const struct feed *feed,
				     unsigned int wanted_hz, struct outlet outlet,
				     struct error *err)
{
	bool whole = source->whole_band && !source->demod && !source->for_card;
	struct iq_receiver *receiver = calloc(1, sizeof(*receiver));

	if (!receiver) {
		fail_memory(err);
		return NULL;
	}
	*receiver = (struct iq_receiver){ .wanted_hz = wanted_hz,
					  .source = source,
					  .feed = feed,
					  .kind = whole ? &passing : &demodulating,
					  .listening_hz = source->offset_hz + feed->shift_hz };
	if (!check_offset(source, feed, err) && !receiver->kind->start(receiver, outlet, err))
		return receiver;
	iq_receiver_close(receiver);
	return NULL;
}

void iq_receiver_close(struct iq_receiver *receiver)
{
	if (!receiver)
		return;
	receiver->kind->destroy(receiver->stage);
	spectrum_destroy(receiver->survey.spectrum);
	free(receiver);
}

bool iq_receiver_run(struct iq_receiver *receiver, float *pairs, size_t count)
{
	float re[IQ_RECEIVER_MOST_PAIRS], im[IQ_RECEIVER_MOST_PAIRS];

	for (size_t i = 0; i < count; i++) {
		re[i] = pairs[2 * i] = sample_sane(pairs[2 * i]);
		im[i] = pairs[2 * i + 1] = sample_sane(pairs[2 * i + 1]);
	}
	if (receiver->survey.spectrum)
		spectrum_feed(receiver->survey.spectrum, pairs, 2 * count);
	return receiver->kind->run(receiver, (struct iq_span){ re, im, count });
}

bool iq_receiver_finish(struct iq_receiver *receiver)
{
	return receiver->kind->finish(receiver);
}

void iq_receiver_hurry(struct iq_receiver *receiver)
{
	if (receiver->kind->hurry)
		receiver->kind->hurry(receiver);
}

void iq_receiver_advise(struct iq_receiver *receiver)
{
	const struct audio_source *source = receiver->source;
	bool dial = demod_of(source) >= DEMOD_USB;
	double found_hz;

	if (!receiver->survey.spectrum || !survey_find(&receiver->survey, &found_hz) ||
	    fabs(found_hz - receiver->listening_hz) <
		    MAX(ELSEWHERE_HZ, MAX(source->reach_hz, source->fm_width_hz / 4.0)))
		return;
	host_notice(source->host, "the strongest signal in %s is elsewhere: try --offset %.0f%s",
		    receiver->feed->name, 10 * round((found_hz - receiver->feed->shift_hz) / 10),
		    dial ? ", with no --demod or tones" : "");
}
