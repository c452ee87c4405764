// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tuner and reader look seconds ahead. To flush them, a copy of both is run
 * on silence, which leaves the originals fit to carry on. Letters are known by
 * their place in the audio, so those that then come a second time are dropped.
 */
#include "modes/narrow/channel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/narrow/tuner.h"

#define WANDER_HZ 100 /* from where an operator tuned */
#define BLUR_SAMPLES (9 * TICK_SAMPLES) /* by the filter, of the end of the audio */
#define FLUSH_TICKS (8 * NARROW_RATE_HZ)

struct chain {
	struct tuner tuner;
	double time; /* the number of the sample that the reader was last given */
	max_align_t reader[];
};

struct channel {
	const struct narrow_design *design;
	const struct narrow_params *params;
	const struct sink *sink;
	struct chain *chain;
	struct chain *copy;
	uint64_t received; /* the number of the next sample */

	const struct chain *speaking; /* the one whose letters are arriving */
	double known_until; /* letters that depend on later samples are guesses */
	double printed_until;
	double printed_hz;
	char last_printed;
};

static size_t chain_size(const struct channel *channel)
{
	return sizeof(struct chain) + channel->design->size;
}

struct channel *channel_create(const struct narrow_design *design,
			       const struct narrow_params *params, const struct sink *sink)
{
	struct channel *channel = malloc(sizeof(*channel));

	if (!channel)
		return NULL;
	*channel = (struct channel){ design, params, sink, .printed_until = -INFINITY,
				     .last_printed = '\n' };
	channel->chain = calloc(1, chain_size(channel));
	channel->copy = malloc(chain_size(channel));
	if (!channel->chain || !channel->copy || tuner_init(&channel->chain->tuner, design)) {
		channel_destroy(channel);
		return NULL;
	}
	channel_tune(channel, params->tuning.center_hz, 0);
	return channel;
}

void channel_destroy(struct channel *channel)
{
	if (!channel)
		return;
	if (channel->chain)
		tuner_free(&channel->chain->tuner);
	free(channel->chain);
	free(channel->copy);
	free(channel);
}

void channel_tune(struct channel *channel, double hz, uint64_t at)
{
	struct chain *chain = channel->chain;

	tuner_tune(&chain->tuner, hz, channel->params->tuning.afc);
	chain->time = (double)at - (double)tuner_delay(&chain->tuner);
	channel->received = at;
	memset(chain->reader, 0, channel->design->size);
	channel->design->init(chain->reader, channel->params);
}

static void print(struct channel *channel, char c)
{
	sink_text(channel->sink, c);
	channel->last_printed = c;
}

static void announce(struct channel *channel)
{
	if (channel->last_printed != '\n')
		print(channel, '\n');
	sink_news(channel->sink, "signal at %.0f Hz", channel_hz(channel));
}

void channel_take_letter(struct channel *channel, const struct narrow_letter *letter)
{
	double start = channel->speaking->time - letter->start_age * TICK_SAMPLES;
	double end = channel->speaking->time - letter->end_age * TICK_SAMPLES;

	if ((start + end) / 2 <= channel->printed_until || end > channel->known_until)
		return;
	if (channel->params->tuning.search & SEARCH_CENTER &&
	    fabs(channel_hz(channel) - channel->printed_hz) > TUNER_REACH_HZ)
		announce(channel);
	if (letter->before && channel->last_printed != '\n')
		print(channel, letter->before);
	for (const char *c = letter->text; *c; c++)
		print(channel, *c);
	channel->printed_until = end;
	channel->printed_hz = channel_hz(channel);
}

static bool may_drift(const struct channel *channel, const struct chain *chain)
{
	const struct text_tuning *tuning = &channel->params->tuning;

	return channel->design->reading(chain->reader).signal &&
	       (tuning->search & SEARCH_CENTER ||
		fabs(tuner_hz(&chain->tuner) - tuning->center_hz) <= WANDER_HZ);
}

static void run_chain(struct channel *channel, struct chain *chain, const float *samples,
		      size_t count)
{
	float complex tick;

	channel->speaking = chain;
	tuner_put(&chain->tuner, samples, count);
	while (tuner_take(&chain->tuner, &tick)) {
		chain->time += TICK_SAMPLES;
		channel->design->put(chain->reader, tick, channel);
		if (may_drift(channel, chain))
			tuner_recentre(&chain->tuner);
	}
}

void channel_receive(struct channel *channel, const float *samples, size_t count)
{
	channel->known_until = INFINITY;
	channel->received += count;
	for (size_t done = 0; done < count; done += TICK_SAMPLES)
		run_chain(channel, channel->chain, samples + done, MIN(count - done, TICK_SAMPLES));
}

void channel_flush(struct channel *channel, bool ended)
{
	static const float silence[TICK_SAMPLES];

	memcpy(channel->copy, channel->chain, chain_size(channel));
	channel->known_until = ended ? INFINITY : (double)channel->received - BLUR_SAMPLES;
	for (int i = 0; i < FLUSH_TICKS; i++)
		run_chain(channel, channel->copy, silence, TICK_SAMPLES);
}

bool channel_has_printed(const struct channel *channel)
{
	return isfinite(channel->printed_until);
}

double channel_hz(const struct channel *channel)
{
	return tuner_hz(&channel->chain->tuner);
}

struct narrow_reading channel_reading(const struct channel *channel)
{
	return channel->design->reading(channel->chain->reader);
}
