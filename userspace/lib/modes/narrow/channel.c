// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Tracker and reader look seconds ahead. To flush them, a copy of both is run
 * on silence, which leaves the originals fit to carry on. Letters are known by
 * their place in the audio, so those that then come a second time are dropped.
 */
#include "modes/narrow/channel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/baseband.h"
#include "dsp/line_tracker.h"

#define DECIMATION 48
_Static_assert(TEXT_RATE_HZ == DECIMATION * NARROW_RATE_HZ, "a tick is whole samples");

#define PASS_HZ 50
#define STOP_HZ 100

#define FIXED_REACH_HZ 3 /* without AFC */
#define RECENTRE_HZ 6
#define WANDER_HZ 100 /* from where an operator tuned */
#define FLUSH_TICKS (8 * NARROW_RATE_HZ)

struct chain {
	struct line_tracker tracker;
	double time; /* the number of the sample that the reader was last given */
	max_align_t reader[];
};

struct channel {
	const struct narrow_design *design;
	const struct narrow_params *params;
	const struct sink *sink;
	struct fft *fft;
	struct baseband baseband;
	double centre_hz;
	struct chain *chain;
	struct chain *copy;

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
	*channel = (struct channel){ design,
				     params,
				     sink,
				     fft_create_complex(LINE_BINS),
				     .printed_until = -INFINITY,
				     .last_printed = '\n' };
	channel->chain = malloc(chain_size(channel));
	channel->copy = malloc(chain_size(channel));
	if (!channel->fft || !channel->chain || !channel->copy) {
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
	fft_destroy(channel->fft);
	free(channel->chain);
	free(channel->copy);
	free(channel);
}

void channel_tune(struct channel *channel, double hz, uint64_t at)
{
	struct baseband_params slice = { TEXT_RATE_HZ, hz, PASS_HZ, STOP_HZ, DECIMATION };
	double reach_hz = channel->params->tuning.afc ? CHANNEL_REACH_HZ : FIXED_REACH_HZ;
	struct chain *chain = channel->chain;

	baseband_init(&channel->baseband, &slice);
	channel->centre_hz = hz;

	memset(chain, 0, chain_size(channel));
	line_tracker_init(&chain->tracker, channel->fft, NARROW_RATE_HZ,
			  channel->design->phase_keyed, reach_hz);
	chain->time =
		(double)at - (double)baseband_delay(&channel->baseband) - LINE_DELAY * DECIMATION;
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
	double start = channel->speaking->time - letter->start_age * DECIMATION;
	double end = channel->speaking->time - letter->end_age * DECIMATION;

	if ((start + end) / 2 <= channel->printed_until || end > channel->known_until)
		return;
	if (channel->params->tuning.search & SEARCH_CENTER &&
	    fabs(channel_hz(channel) - channel->printed_hz) > CHANNEL_REACH_HZ)
		announce(channel);
	if (letter->before && channel->last_printed != '\n')
		print(channel, letter->before);
	for (const char *c = letter->text; *c; c++)
		print(channel, *c);
	channel->printed_until = end;
	channel->printed_hz = channel_hz(channel);
}

static void run_chain(struct channel *channel, struct chain *chain, float complex sample)
{
	channel->speaking = chain;
	chain->time += DECIMATION;
	channel->design->put(chain->reader, line_tracker_put(&chain->tracker, sample), channel);
}

/* Keeps a drifting signal in the middle of the filter. */
static void recentre(struct channel *channel)
{
	struct line_tracker *tracker = &channel->chain->tracker;
	double hz = channel_hz(channel);

	if (!tracker->locked || fabs(tracker->offset_hz) < RECENTRE_HZ ||
	    !channel_reading(channel).signal)
		return;
	if (!(channel->params->tuning.search & SEARCH_CENTER) &&
	    fabs(hz - channel->params->tuning.center_hz) > WANDER_HZ)
		return;
	line_tracker_retune(tracker, tracker->offset_hz);
	baseband_tune(&channel->baseband, hz);
	channel->centre_hz = hz;
}

void channel_receive(struct channel *channel, const float *samples, size_t count)
{
	channel->known_until = INFINITY;
	for (size_t done = 0; done < count; done += DECIMATION) {
		float complex tick[2];

		if (!baseband_run(&channel->baseband, samples + done, MIN(count - done, DECIMATION),
				  tick))
			continue;
		run_chain(channel, channel->chain, tick[0]);
		recentre(channel);
	}
}

void channel_flush(struct channel *channel, bool ended)
{
	struct chain *copy = channel->copy;
	static const float silence[DECIMATION];

	for (size_t i = 0; ended && i <= baseband_delay(&channel->baseband); i += DECIMATION)
		channel_receive(channel, silence, DECIMATION);

	memcpy(copy, channel->chain, chain_size(channel));
	channel->known_until = ended ? INFINITY : copy->time + LINE_DELAY * DECIMATION;
	for (int i = 0; i < FLUSH_TICKS; i++)
		run_chain(channel, copy, 0);
}

bool channel_has_printed(const struct channel *channel)
{
	return isfinite(channel->printed_until);
}

double channel_hz(const struct channel *channel)
{
	return channel->centre_hz + channel->chain->tracker.offset_hz;
}

struct narrow_reading channel_reading(const struct channel *channel)
{
	return channel->design->reading(channel->chain->reader);
}
