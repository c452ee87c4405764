// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two downconverters. The first cuts a wide input down to the neighbourhood of
 * the channel; if 0 Hz is near, it stays in place, so that the receiver's spike
 * is dealt with at a low rate. The second centres the channel. SSB is then
 * Weaver's method: a sharp low-pass, a shift up into the audio, and the real part.
 * Between the two, a search holds the samples back. It watches a signal for a
 * while, until all its tones have shown.
 */
#include "io/demodulator.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fm.h"
#include "dsp/spike.h"
#include "scan/scanner.h"
#include "scan/survey.h"

#define OVERSAMPLING 2.5 /* a rate, over what is kept on either side */
#define SLOW_HZ 96000 /* such input is kept whole, so that no shift wraps its ends round */
#define SSB_SKIRT_HZ 200
#define LOOK_S 0.5
#define HELD_LOOKS 10
#define SURE_LOOKS 5
#define FLUSH_STEP 64
#define AGC_PEAK 0.5f
#define AGC_MAX_GAIN 1e4f
#define AGC_DB_PER_S 2 /* of recovery: slower than any keying */

struct demodulator {
	struct demodulator_params params;
	struct downconverter *front;
	double front_hz; /* what that centres */
	bool has_spike;
	struct spike spike;
	struct downconverter *channel;
	uint64_t taken;
	uint64_t delivered;
	uint64_t due; /* in all, once the input has ended */

	struct scanner scanner; /* of I and Q in turn; it listens once the search is over */
	struct survey survey;
	uint64_t surveyed; /* this and the next are places in its history */
	uint64_t released;
	unsigned int sightings; /* in a row */

	struct fm *fm;
	struct rotator to_audio;
	float gain;
	float recovery; /* a sample */

	float audio[IQ_BLOCK];
};

/* On either side of the offset. */
static double span_hz(const struct demodulator_params *params)
{
	if (params->fm_width_hz > 0)
		return fm_span_hz(params->fm_width_hz);
	return params->top_hz + MAX(-params->seek_from_hz, params->seek_to_hz);
}

/* The middle of the channel, in the front's output. */
static double channel_hz(const struct demodulator *demodulator)
{
	const struct demodulator_params *params = &demodulator->params;
	double beyond_hz = params->fm_width_hz > 0 ? 0 : params->top_hz / 2 - params->center_hz;

	return params->offset_hz - demodulator->front_hz + (params->lower ? -beyond_hz : beyond_hz);
}

static bool add_front(struct demodulator *demodulator)
{
	const struct demodulator_params *params = &demodulator->params;
	struct downconverter_params front = { params->rate_hz, .pass_hz = span_hz(params) };
	double apart_hz = fabs(params->offset_hz);

	demodulator->has_spike = apart_hz < front.pass_hz;
	if (demodulator->has_spike || params->rate_hz <= SLOW_HZ)
		front.pass_hz += apart_hz;
	else
		front.center_hz = demodulator->front_hz = params->offset_hz;
	front.least_hz = OVERSAMPLING * front.pass_hz;

	demodulator->front = downconverter_create(&front);
	if (demodulator->front)
		spike_init(&demodulator->spike, downconverter_rate_hz(demodulator->front),
			   params->fm_width_hz > 0);
	return demodulator->front;
}

static bool add_fm(struct demodulator *demodulator)
{
	const struct demodulator_params *params = &demodulator->params;

	demodulator->channel = downconverter_create(&(struct downconverter_params){
		.rate_hz = downconverter_rate_hz(demodulator->front),
		.center_hz = channel_hz(demodulator),
		.pass_hz = span_hz(params),
		.least_hz = OVERSAMPLING * span_hz(params),
	});
	if (demodulator->channel)
		demodulator->fm =
			fm_create(params->fm_width_hz, downconverter_rate_hz(demodulator->channel));
	return demodulator->fm;
}

static bool add_ssb(struct demodulator *demodulator)
{
	const struct demodulator_params *params = &demodulator->params;
	double half_hz = params->top_hz / 2, rate_hz;

	demodulator->channel = downconverter_create(&(struct downconverter_params){
		.rate_hz = downconverter_rate_hz(demodulator->front),
		.center_hz = channel_hz(demodulator),
		.pass_hz = half_hz - SSB_SKIRT_HZ,
		.stop_hz = half_hz,
		.least_hz = 2 * (params->top_hz + SSB_SKIRT_HZ),
	});
	if (!demodulator->channel)
		return false;
	rate_hz = downconverter_rate_hz(demodulator->channel);
	rotator_set(&demodulator->to_audio, params->lower ? -half_hz : half_hz, rate_hz);
	demodulator->gain = AGC_MAX_GAIN;
	demodulator->recovery = (float)pow(10, AGC_DB_PER_S / 20.0 / rate_hz);
	return true;
}

void demodulator_destroy(struct demodulator *demodulator)
{
	if (!demodulator)
		return;
	downconverter_destroy(demodulator->front);
	free(demodulator->scanner.history);
	spectrum_destroy(demodulator->survey.spectrum);
	downconverter_destroy(demodulator->channel);
	fm_destroy(demodulator->fm);
	free(demodulator);
}

unsigned int demodulator_rate_hz(const struct demodulator *demodulator)
{
	return (unsigned int)lround(downconverter_rate_hz(demodulator->channel));
}

double demodulator_offset_hz(const struct demodulator *demodulator)
{
	return demodulator->params.offset_hz;
}

/* By the envelope, so that the gain does not follow the wave itself. */
static void level(struct demodulator *demodulator, struct iq_span span)
{
	for (size_t i = 0; i < span.count; i++) {
		float size = sqrtf(span.re[i] * span.re[i] + span.im[i] * span.im[i]);

		demodulator->gain = MIN(demodulator->gain * demodulator->recovery, AGC_MAX_GAIN);
		if (size * demodulator->gain > AGC_PEAK)
			demodulator->gain = AGC_PEAK / size;
		span.re[i] *= demodulator->gain;
	}
}

static void detect(struct demodulator *demodulator, struct iq_span span)
{
	const float *audio = demodulator->audio;
	size_t count;

	span = downconverter_run(demodulator->channel, span);
	if (demodulator->fm) {
		span.count = fm_run(demodulator->fm, span, demodulator->audio);
	} else {
		rotator_run(&demodulator->to_audio, span);
		if (demodulator->params.agc)
			level(demodulator, span);
		audio = span.re;
	}
	count = (size_t)MIN(span.count, demodulator->due - demodulator->delivered);
	demodulator->delivered += count;
	demodulator->params.deliver(demodulator->params.context, audio, count);
}

static void hear(void *context, const float *pairs, size_t floats)
{
	float re[IQ_BLOCK], im[IQ_BLOCK];

	for (size_t done = 0; done < floats / 2; done += IQ_BLOCK) {
		struct iq_span span = { re, im, MIN(floats / 2 - done, IQ_BLOCK) };

		for (size_t i = 0; i < span.count; i++) {
			re[i] = pairs[2 * (done + i)];
			im[i] = pairs[2 * (done + i) + 1];
		}
		detect(context, span);
	}
}

static void settle(struct demodulator *demodulator, double found_hz)
{
	struct demodulator_params *params = &demodulator->params;
	double move_hz = found_hz - demodulator->survey.home_hz;

	if (fabs(move_hz) >= params->reach_hz && move_hz >= params->seek_from_hz &&
	    move_hz <= params->seek_to_hz) {
		params->offset_hz = round(params->offset_hz + move_hz);
		downconverter_tune(demodulator->channel, channel_hz(demodulator));
	}
	scanner_replay(&demodulator->scanner, demodulator->released);
}

/* Settles on a signal that was seen @sure times, or else lets go of all but @held floats. */
static void seek(struct demodulator *demodulator, unsigned int sure, size_t held)
{
	const struct history *history = demodulator->scanner.history;
	double found_hz;

	if (demodulator->scanner.listening)
		return;
	spectrum_feed(demodulator->survey.spectrum, history_at(history, demodulator->surveyed),
		      history->now - demodulator->surveyed);
	demodulator->surveyed = history->now;
	if (!survey_find(&demodulator->survey, &found_hz))
		demodulator->sightings = 0;
	else if (++demodulator->sightings >= sure)
		settle(demodulator, found_hz);

	if (!demodulator->scanner.listening && history->now > demodulator->released + held) {
		hear(demodulator, history_at(history, demodulator->released),
		     history->now - held - demodulator->released);
		demodulator->released = history->now - held;
	}
}

static void look(void *context)
{
	struct demodulator *demodulator = context;

	seek(demodulator, SURE_LOOKS, HELD_LOOKS * demodulator->scanner.interval);
}

static bool add_search(struct demodulator *demodulator)
{
	const struct demodulator_params *params = &demodulator->params;
	double home_hz = params->offset_hz - demodulator->front_hz;
	double rate_hz = downconverter_rate_hz(demodulator->front);
	size_t interval = 2 * (size_t)(LOOK_S * rate_hz);

	demodulator->scanner = (struct scanner){ history_create((HELD_LOOKS + 1) * interval),
						 interval, look, hear, demodulator };
	demodulator->survey = (struct survey){
		.spectrum = survey_spectrum_create(rate_hz, HELD_LOOKS * LOOK_S),
		.from_hz = MAX(home_hz + params->seek_from_hz - params->center_hz,
			       -params->rate_hz / 2 - demodulator->front_hz),
		.to_hz = MIN(home_hz + params->seek_to_hz + params->center_hz,
			     params->rate_hz / 2 - demodulator->front_hz),
		.home_hz = home_hz,
		.reach_hz = params->reach_hz,
	};
	return demodulator->scanner.history && demodulator->survey.spectrum;
}

struct demodulator *demodulator_create(const struct demodulator_params *params)
{
	struct demodulator *demodulator = calloc(1, sizeof(*demodulator));
	bool fm = params->fm_width_hz > 0;

	if (!demodulator)
		return NULL;
	demodulator->params = *params;
	demodulator->due = UINT64_MAX;
	demodulator->scanner.listening = fm || params->seek_from_hz >= params->seek_to_hz;
	if (add_front(demodulator) && (fm ? add_fm : add_ssb)(demodulator) &&
	    (demodulator->scanner.listening || add_search(demodulator)))
		return demodulator;
	demodulator_destroy(demodulator);
	return NULL;
}

static void hold(struct demodulator *demodulator, struct iq_span span)
{
	float pairs[2 * IQ_BLOCK];

	for (size_t i = 0; i < span.count; i++) {
		pairs[2 * i] = span.re[i];
		pairs[2 * i + 1] = span.im[i];
	}
	scanner_receive(&demodulator->scanner, pairs, 2 * span.count);
}

void demodulator_run(struct demodulator *demodulator, struct iq_span in)
{
	size_t room = downconverter_room(demodulator->front);

	demodulator->taken += in.count;
	for (size_t done = 0; done < in.count; done += room) {
		struct iq_span span = { in.re + done, in.im + done, MIN(in.count - done, room) };

		span = downconverter_run(demodulator->front, span);
		if (demodulator->has_spike)
			spike_remove(&demodulator->spike, span);
		(demodulator->scanner.listening ? detect : hold)(demodulator, span);
	}
}

void demodulator_hurry(struct demodulator *demodulator)
{
	seek(demodulator, 1, 0);
}

void demodulator_finish(struct demodulator *demodulator)
{
	double rate_hz = demodulator->params.rate_hz;

	demodulator->due = (uint64_t)ceil((double)demodulator->taken / rate_hz *
					  downconverter_rate_hz(demodulator->channel));
	demodulator_hurry(demodulator);
	demodulator->scanner.listening = true;
	while (demodulator->delivered < demodulator->due) {
		float re[FLUSH_STEP] = { 0 }, im[FLUSH_STEP] = { 0 };

		demodulator_run(demodulator, (struct iq_span){ re, im, FLUSH_STEP });
	}
}
