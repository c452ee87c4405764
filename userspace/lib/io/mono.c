// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Channels are chosen between, not added, since they may be in antiphase. The
 * one with the signal is the one whose autocorrelation varies most over the
 * first few lags: that of hiss is zero there, and that of hum is constant. What
 * hiss gives by chance is left out, since it may be much the louder. A slow
 * running mean takes out DC.
 */
#include "io/mono.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "base/sample.h"
#include "dsp/wide.h"

#define DC_TIME_S 0.5
#define DC_RUN 32 /* samples between updates of the mean */
#define LANES (DC_RUN / 4)
#define CHOICE_MEMORY_S 10.0
#define CHOICE_HZ 16000 /* hiss far above the signal would only blur the choice */
#define CHOICE_INTERVAL 32 /* steps */
#define CHOICE_MARGIN 4.0 /* in the square of power, so 3 dB */
#define CHANCE_MARGIN 40 /* hiss passes it once in 10^7 */
#define DENORMAL_GUARD 1e-10f /* in long silence the mean would decay into slow numbers */

void mono_init(struct mono *mono, unsigned int channels, enum audio_channel wanted,
	       unsigned int rate_hz)
{
	unsigned int step = MAX(1, rate_hz / CHOICE_HZ);

	*mono = (struct mono){
		.channels = channels,
		.chosen = wanted == AUDIO_CHANNEL_RIGHT && channels > 1,
		.automatic = wanted == AUDIO_CHANNEL_AUTO && channels > 1,
		.dc_span = (unsigned int)(DC_TIME_S * rate_hz / DC_RUN),
		.until_dc = DC_RUN,
		.step = step,
		.until_step = step,
		.until_choice = CHOICE_INTERVAL,
		.memory = exp(-CHOICE_INTERVAL * (double)step / (CHOICE_MEMORY_S * rate_hz)),
	};
}

static void observe(struct mono_channel *channel)
{
	double product = (double)channel->sum * channel->past[0];

	channel->chance += product * product;
	for (int i = 0; i < MONO_LAGS; i++)
		channel->correlation[i] += channel->sum * channel->past[i];
	memmove(channel->past + 1, channel->past, (MONO_LAGS - 1) * sizeof(float));
	channel->past[0] = channel->sum;
	channel->sum = 0;
}

/* Also lets the past fade. */
static double score(struct mono_channel *channel, double memory)
{
	double sum = 0, squares = -CHANCE_MARGIN * channel->chance;

	for (int i = 0; i < MONO_LAGS; i++) {
		sum += channel->correlation[i];
		squares += channel->correlation[i] * channel->correlation[i];
		channel->correlation[i] *= memory;
	}
	channel->chance *= memory * memory;
	return squares - sum * sum / MONO_LAGS;
}

static void choose(struct mono *mono)
{
	unsigned int before = mono->chosen;
	double best = 0;

	for (unsigned int i = 0; i < mono->channels; i++) {
		double merit =
			score(&mono->channel[i], mono->memory) * (i == before ? CHOICE_MARGIN : 1);

		if (merit > best) {
			mono->chosen = i;
			best = merit;
		}
	}
	mono->until_choice = CHOICE_INTERVAL;
}

static void end_step(struct mono *mono)
{
	for (unsigned int i = 0; i < mono->channels; i++)
		observe(&mono->channel[i]);
	mono->until_step = mono->step;
	if (mono->automatic && !--mono->until_choice)
		choose(mono);
}

static void subtract_dc(struct mono_channel *channel, float *samples, size_t count, size_t stride)
{
	float dc = channel->dc, error = channel->dc_error;

	for (size_t i = 0; i < count * stride; i += stride) {
		samples[i] = sample_sane(samples[i]) - dc;
		error += samples[i];
	}
	channel->dc_error = error;
}

/* The usual case, in a form that is vectorised, and whose sum need not wait for the last mean. */
static void subtract_dc_from_run(struct mono_channel *channel, float *samples)
{
	float dc = channel->dc, sane[DC_RUN], sums[LANES];

	for (size_t i = 0; i < DC_RUN; i++) {
		sane[i] = sample_sane(samples[i]);
		samples[i] = sane[i] - dc;
	}
	for (size_t i = 0; i < LANES; i++)
		sums[i] = (sane[i] + sane[i + LANES]) + (sane[i + 2 * LANES] + sane[i + 3 * LANES]);
	channel->dc_error = ((sums[0] + sums[4]) + (sums[2] + sums[6])) +
			    ((sums[1] + sums[5]) + (sums[3] + sums[7])) - DC_RUN * dc;
}

static void update_dc(struct mono *mono)
{
	mono->seen += mono->seen < mono->dc_span;
	mono->until_dc = DC_RUN;
	for (unsigned int i = 0; i < mono->channels; i++) {
		struct mono_channel *channel = &mono->channel[i];

		channel->dc += (channel->dc_error + DENORMAL_GUARD) / (float)(mono->seen * DC_RUN);
		channel->dc_error = 0;
	}
}

WIDE_WHERE_POSSIBLE static void remove_dc(struct mono *mono, float *frames, size_t count)
{
	while (count) {
		size_t run = MIN(count, mono->until_dc);

		for (unsigned int i = 0; i < mono->channels; i++) {
			if (!mono->seen && mono->until_dc == DC_RUN)
				mono->channel[i].dc = sample_sane(frames[i]);
			if (mono->channels == 1 && run == DC_RUN)
				subtract_dc_from_run(mono->channel, frames);
			else
				subtract_dc(&mono->channel[i], frames + i, run, mono->channels);
		}
		frames += run * mono->channels;
		count -= run;
		mono->until_dc -= (unsigned int)run;
		if (!mono->until_dc)
			update_dc(mono);
	}
}

void mono_run(struct mono *mono, float *frames, size_t count)
{
	remove_dc(mono, frames, count);

	for (size_t n = 0; n < count && mono->channels > 1; n++) {
		const float *frame = frames + n * mono->channels;

		for (unsigned int i = 0; i < mono->channels; i++)
			mono->channel[i].sum += frame[i];
		frames[n] = frame[mono->chosen];
		if (!--mono->until_step)
			end_step(mono);
	}
}
