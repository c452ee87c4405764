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
#define WIDE_WANDER_HZ 300 /* for a tone that is known to wander */
#define BLUR_SAMPLES (9 * TICK_SAMPLES) /* by the filter, of the end of the audio */
#define SHORTEST_FLUSH_TICKS (4 * NARROW_RATE_HZ)
#define FLUSH_TICKS (16 * NARROW_RATE_HZ)

#define TRAIL 1024
#define TRAIL_SAMPLES (16 * TICK_SAMPLES)
#define OTHER_SPEED 1.2 /* times faster or slower */

/* Before the end of the last letter. A reply may begin a little early. */
#define OVERLAP_FROM (5.0 * TEXT_RATE_HZ)
#define OVERLAP_TO (1.0 * TEXT_RATE_HZ)

struct chain {
	struct tuner tuner;
	double time; /* the number of the sample that the reader was last given */
	float trail_hz[TRAIL]; /* where the carrier has been */
	max_align_t reader[];
};

struct figures {
	double hz;
	struct narrow_reading reading;
};

struct channel {
	const struct narrow_design *design;
	const struct narrow_params *params;
	const struct sink *sink;
	struct chain *chain;
	uint64_t received; /* the number of the next sample */
	bool retuned; /* since the last letter */
	bool wants_reply, overlapped;

	const struct chain *speaking; /* the one whose letters are arriving */
	double known_until; /* letters that depend on later samples are guesses */
	double printed_until;
	struct figures printed; /* of the last letter */
	bool printing;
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
	if (!channel->chain || tuner_init(&channel->chain->tuner, design)) {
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
	free(channel);
}

void channel_tune(struct channel *channel, double hz, uint64_t at)
{
	struct chain *chain = channel->chain;

	tuner_tune(&chain->tuner, hz, channel->params->tuning.afc);
	chain->time = (double)at - (double)tuner_delay(&chain->tuner);
	channel->received = at;
	channel->retuned = true;
	channel->wants_reply = channel->overlapped = false;
	memset(chain->reader, 0, channel->design->size);
	channel->design->init(chain->reader, channel->params);
}

void channel_want_reply(struct channel *channel)
{
	channel->wants_reply = true;
}

static size_t trail_slot(double time)
{
	return (size_t)((uint64_t)MAX(time, 0) / TRAIL_SAMPLES % TRAIL);
}

static void print(struct channel *channel, char c)
{
	channel->printing = true;
	sink_text(channel->sink, c);
	channel->printing = false;
	channel->last_printed = c;
}

static struct figures figures_of(const struct channel *channel, const struct narrow_letter *letter,
				 double start)
{
	const struct chain *chain = channel->speaking;
	struct narrow_reading now = channel->design->reading(chain->reader);

	return (struct figures){ chain->trail_hz[trail_slot(start)],
				 { true, letter->snr ? letter->snr : now.snr,
				   letter->speed ? letter->speed : now.speed } };
}

/* A tone that wanders is still the same station's, unless there is a break or the speed changes. */
static bool is_new_station(const struct channel *channel, const struct narrow_letter *letter,
			   const struct figures *figures)
{
	double speed = figures->reading.speed, former = channel->printed.reading.speed;

	if (fabs(figures->hz - channel->printed.hz) <= TUNER_REACH_HZ)
		return false;
	return !channel->design->wanders || channel->retuned || letter->before == '\n' ||
	       (letter->before && MAX(speed, former) > OTHER_SPEED * MIN(speed, former));
}

void channel_take_letter(struct channel *channel, const struct narrow_letter *letter)
{
	double start = channel->speaking->time - letter->start_age * TICK_SAMPLES;
	double end = channel->speaking->time - letter->end_age * TICK_SAMPLES;
	struct figures figures = figures_of(channel, letter, start);

	/* The same station, found again after it has moved, brings the last letter once more. */
	if (fabs(end - channel->printed_until) < BLUR_SAMPLES &&
	    fabs(figures.hz - channel->printed.hz) <= TUNER_REACH_HZ)
		channel->wants_reply = channel->overlapped = channel->retuned = false;
	channel->overlapped |= channel->wants_reply &&
			       end > channel->printed_until - OVERLAP_FROM &&
			       end < channel->printed_until - OVERLAP_TO;
	if ((start + end) / 2 <= channel->printed_until || end > channel->known_until ||
	    channel->overlapped)
		return;

	if (channel->params->tuning.search & SEARCH_CENTER &&
	    is_new_station(channel, letter, &figures)) {
		if (channel->last_printed != '\n')
			print(channel, '\n');
		sink_news(channel->sink, "signal at %.0f Hz", figures.hz);
	}
	if (letter->before && channel->last_printed != '\n')
		print(channel, letter->before);
	channel->printed = figures;
	for (const char *c = letter->text; *c; c++)
		print(channel, *c);
	channel->printed_until = end;
	channel->wants_reply = channel->retuned = false;
}

static bool may_drift(const struct channel *channel, const struct chain *chain)
{
	const struct text_tuning *tuning = &channel->params->tuning;

	return channel->design->reading(chain->reader).signal &&
	       (tuning->search & SEARCH_CENTER ||
		fabs(tuner_hz(&chain->tuner) - tuning->center_hz) <=
			(channel->design->wanders ? WIDE_WANDER_HZ : WANDER_HZ));
}

static void run_chain(struct channel *channel, struct chain *chain, const float *samples,
		      size_t count)
{
	float complex tick;

	channel->speaking = chain;
	tuner_put(&chain->tuner, samples, count);
	while (tuner_take(&chain->tuner, &tick)) {
		chain->time += TICK_SAMPLES;
		chain->trail_hz[trail_slot(chain->time)] = (float)tuner_hz(&chain->tuner);
		if (channel->design->foresee)
			channel->design->foresee(chain->reader, chain->tuner.ahead,
						 chain->tuner.whole);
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
	struct chain *copy = malloc(chain_size(channel));

	if (!copy) {
		sink_no_memory(channel->sink);
		return;
	}
	memcpy(copy, channel->chain, chain_size(channel));
	channel->known_until = ended ? INFINITY : (double)channel->received - BLUR_SAMPLES;
	for (int i = 0; i < FLUSH_TICKS; i++) {
		if (i > SHORTEST_FLUSH_TICKS && !channel->design->reading(copy->reader).signal)
			break;
		run_chain(channel, copy, silence, TICK_SAMPLES);
	}
	channel->speaking = channel->chain;
	free(copy);
}

bool channel_has_printed(const struct channel *channel)
{
	return isfinite(channel->printed_until);
}

bool channel_is_proven(const struct channel *channel)
{
	return !channel->retuned;
}

bool channel_has_tone(const struct channel *channel)
{
	return tuner_has_tone(&channel->chain->tuner);
}

double channel_hz(const struct channel *channel)
{
	return channel->printing ? channel->printed.hz : tuner_hz(&channel->chain->tuner);
}

struct narrow_reading channel_reading(const struct channel *channel)
{
	struct narrow_reading reading = channel->design->reading(channel->chain->reader);

	reading.signal &= !channel->overlapped;
	return channel->printing ? channel->printed.reading : reading;
}
