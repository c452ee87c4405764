// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A mixer, then FIR stages that each divide the rate by up to ten and compute
 * only the samples that they keep. An early stage need only stop what would
 * fold onto the slice, so it is short. Input that is too slow is raised by a
 * polyphase stage instead.
 */
#include "dsp/downconverter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fir.h"

#define STOP_DB 85 /* a wide recording holds stations far stronger than ours */
#define MAX_FACTOR 10
#define MAX_STAGES 12
#define RAISING_TAPS 64 /* flat over 91% of the input's width */

struct stage {
	unsigned int up;
	unsigned int down;
	size_t length; /* of each of the @up phases */
	float *taps;
	float *re;
	float *im;
	size_t held;
};

struct downconverter {
	double in_hz;
	double out_hz;
	size_t room;
	struct rotator mixer;
	size_t stages;
	struct stage stage[MAX_STAGES];
	float re[IQ_BLOCK];
	float im[IQ_BLOCK];
};

void rotator_set(struct rotator *rotator, double shift_hz, double rate_hz)
{
	rotator->step = shift_hz / rate_hz;
	for (int i = 0; i < IQ_BLOCK; i++) {
		rotator->re[i] = (float)cos(2 * M_PI * rotator->step * i);
		rotator->im[i] = (float)sin(2 * M_PI * rotator->step * i);
	}
}

void rotator_run(struct rotator *rotator, struct iq_span span)
{
	float start_re = (float)cos(2 * M_PI * rotator->phase);
	float start_im = (float)sin(2 * M_PI * rotator->phase);

	if (rotator->step == 0)
		return;
	for (size_t i = 0; i < span.count; i++) {
		float turn_re = start_re * rotator->re[i] - start_im * rotator->im[i];
		float turn_im = start_re * rotator->im[i] + start_im * rotator->re[i];
		float re = span.re[i], im = span.im[i];

		span.re[i] = re * turn_re - im * turn_im;
		span.im[i] = re * turn_im + im * turn_re;
	}
	rotator->phase = fmod(rotator->phase + rotator->step * (double)span.count, 1);
}

static struct stage *add_stage(struct downconverter *converter, unsigned int up, unsigned int down,
			       size_t length)
{
	struct stage *stage = &converter->stage[converter->stages++];
	size_t history = length + IQ_BLOCK;
	float *memory = calloc(up * length + 2 * history, sizeof(float));

	if (!memory)
		return NULL;
	*stage = (struct stage){ .up = up, .down = down, .length = length, .taps = memory };
	stage->re = memory + up * length;
	stage->im = stage->re + history;
	converter->out_hz = converter->out_hz * up / down;
	return stage;
}

static bool add_filter(struct downconverter *converter, unsigned int down, double pass_hz,
		       double stop_hz)
{
	double rate_hz = converter->out_hz;
	size_t length = fir_length_for(STOP_DB, stop_hz - pass_hz, rate_hz);
	struct stage *stage = add_stage(converter, 1, down, (length + 7) / 8 * 8);

	if (!stage)
		return false;
	fir_lowpass_for(STOP_DB, stage->taps, length, (pass_hz + stop_hz) / 2, rate_hz);
	stage->held = length / 2;
	return true;
}

static bool add_raiser(struct downconverter *converter, unsigned int up)
{
	size_t length = (size_t)RAISING_TAPS * up + 1;
	struct stage *stage = add_stage(converter, up, 1, RAISING_TAPS);
	float *whole = stage ? calloc(length, sizeof(float)) : NULL;

	if (!whole)
		return false;
	fir_lowpass_for(STOP_DB, whole, length, 0.5, up);
	for (size_t phase = 0; phase < up; phase++)
		for (size_t i = 0; i < RAISING_TAPS; i++)
			stage->taps[phase * RAISING_TAPS + i] =
				(float)up * whole[(RAISING_TAPS - 1 - i) * up + phase];
	stage->held = RAISING_TAPS / 2 - 1;
	converter->room = IQ_BLOCK / up;
	free(whole);
	return true;
}

/* One that leaves a whole number of hertz, if there is one and it is worth it. */
static unsigned int next_factor(double rate_hz, double least_hz)
{
	unsigned int most = (unsigned int)MIN(rate_hz / least_hz, MAX_FACTOR);

	for (unsigned int factor = most; factor > 1; factor--)
		if (fmod(rate_hz, factor) == 0)
			return factor;
	return most > 2 ? most : 1;
}

static bool add_stages(struct downconverter *converter, const struct downconverter_params *params)
{
	unsigned int up = (unsigned int)ceil(params->least_hz / params->rate_hz), factor;

	if (up > 1 && !add_raiser(converter, up))
		return false;
	while ((factor = next_factor(converter->out_hz, params->least_hz)) > 1 &&
	       converter->stages < MAX_STAGES - 1)
		if (!add_filter(converter, factor, params->pass_hz,
				converter->out_hz / factor - params->pass_hz))
			return false;
	return params->stop_hz == 0 || add_filter(converter, 1, params->pass_hz, params->stop_hz);
}

struct downconverter *downconverter_create(const struct downconverter_params *params)
{
	struct downconverter *converter = calloc(1, sizeof(*converter));

	if (!converter)
		return NULL;
	converter->in_hz = converter->out_hz = params->rate_hz;
	converter->room = IQ_BLOCK;
	downconverter_tune(converter, params->center_hz);
	if (add_stages(converter, params))
		return converter;
	downconverter_destroy(converter);
	return NULL;
}

void downconverter_destroy(struct downconverter *converter)
{
	for (size_t i = 0; converter && i < converter->stages; i++)
		free(converter->stage[i].taps);
	free(converter);
}

double downconverter_rate_hz(const struct downconverter *converter)
{
	return converter->out_hz;
}

void downconverter_tune(struct downconverter *converter, double center_hz)
{
	rotator_set(&converter->mixer, -center_hz, converter->in_hz);
}

size_t downconverter_room(const struct downconverter *converter)
{
	return converter->room;
}

/* @out may be where @in is. */
static size_t run_stage(struct stage *stage, struct iq_span in, struct iq_span out)
{
	size_t at = 0, made = 0;

	memcpy(stage->re + stage->held, in.re, in.count * sizeof(float));
	memcpy(stage->im + stage->held, in.im, in.count * sizeof(float));
	stage->held += in.count;

	for (; at + stage->length <= stage->held; at += stage->down) {
		for (size_t phase = 0; phase < stage->up; phase++, made++) {
			const float *taps = stage->taps + phase * stage->length;

			out.re[made] = fir_dot(taps, stage->re + at, stage->length);
			out.im[made] = fir_dot(taps, stage->im + at, stage->length);
		}
	}
	stage->held -= at;
	memmove(stage->re, stage->re + at, stage->held * sizeof(float));
	memmove(stage->im, stage->im + at, stage->held * sizeof(float));
	return made;
}

struct iq_span downconverter_run(struct downconverter *converter, struct iq_span in)
{
	rotator_run(&converter->mixer, in);
	for (size_t i = 0; i < converter->stages; i++) {
		struct iq_span out = { converter->re, converter->im, 0 };

		out.count = run_stage(&converter->stage[i], in, out);
		in = out;
	}
	return in;
}
