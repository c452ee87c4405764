// SPDX-License-Identifier: GPL-2.0-or-later
/* A feed, then one channel of it or a receiver of IQ, then a resampler. */
#include "io/input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "io/feed.h"
#include "io/iq_receiver.h"
#include "io/mono.h"
#include "io/resampler.h"

#define CHUNK (2 * IQ_RECEIVER_MOST_PAIRS) /* samples, over all channels */
#define CATCH_UP_MS 50
#define HURRY_MS 300 /* a longer pause than between the blocks of a live writer */
#define MAX_FILLED_GAP_S 60.0

struct audio_input {
	struct audio_source source;
	unsigned int rate_hz;
	struct feed *feed;

	struct mono mono;
	struct iq_receiver *receiver; /* instead, for IQ */
	struct resampler *resampler;

	size_t until_resumption; /* samples up to the end of the latest gap; 0 once they are read */
	bool resumes; /* the next read follows a gap */
	bool caught_up;
	bool hurried;
	bool ended;
	bool failed;
	struct error failure; /* kept for the next read */
	char path[];
};

static bool has_prefix(const char *path, const char *prefix)
{
	return !strncmp(path, prefix, strlen(prefix)) && access(path, F_OK);
}

static int open_feed(struct audio_input *input, struct error *err)
{
	struct audio_source *source = &input->source;
	bool sdr = has_prefix(source->path, SDR_PREFIX);

	source->iq |= sdr || source->format;
	if (!sdr && (source->frequency_hz > 0 || source->gain_given))
		return fail_usage(
			err,
			"--frequency and --gain are for an SDR, sdr:ARGS; in a recording, --offset tunes");
	if (!source->iq && (source->offset_given || source->demod))
		return fail_usage(
			err, "--offset and --demod are for IQ; if that is what this is, add --iq");
	if (source->iq && source->channel)
		return fail_usage(err, "--channel does not go with IQ, which needs both");
	if (!source->iq && source->raw_hz &&
	    (source->raw_hz < AUDIO_MIN_HZ || source->raw_hz > AUDIO_MAX_HZ))
		return fail_usage(
			err,
			"--rate is a whole number from %d to %d, not '%u'; for IQ, add --format",
			AUDIO_MIN_HZ, AUDIO_MAX_HZ, source->raw_hz);

	if (sdr)
		return sdr_feed_open(&input->feed, source, err);
	if (has_prefix(source->path, UDP_PREFIX))
		return udp_feed_open(&input->feed, source, err);
	return file_feed_open(&input->feed, source, err);
}

static int check_shape(const struct feed *feed, bool iq, struct error *err)
{
	unsigned int min_hz = iq ? IQ_MIN_HZ : AUDIO_MIN_HZ, max_hz = iq ? IQ_MAX_HZ : AUDIO_MAX_HZ;
	bool could_be_iq =
		feed->channels == 2 && feed->rate_hz >= IQ_MIN_HZ && feed->rate_hz <= IQ_MAX_HZ;

	if (feed->rate_hz < min_hz || feed->rate_hz > max_hz)
		return fail(err,
			    "%s has a sample rate of %u Hz; %sresample it to between %u and %u",
			    feed->name, feed->rate_hz,
			    could_be_iq ? "it looks like IQ, so give --iq, or else " : "", min_hz,
			    max_hz);
	if (feed->channels < 1 || feed->channels > MONO_MAX_CHANNELS)
		return fail(err, "%s has %u channels; 1 to %d can be read", feed->name,
			    feed->channels, MONO_MAX_CHANNELS);
	if (iq && feed->channels != 2)
		return fail(err,
			    "%s has %u channel%s, and IQ has two; leave out --iq if it is audio",
			    feed->name, feed->channels, feed->channels == 1 ? "" : "s");
	return 0;
}

static bool looks_like_iq(const struct audio_input *input)
{
	struct error ignored;
	struct feed *copy = NULL;
	bool signs;

	if (input->feed->channels != 2 || input->source.channel)
		return false;
	if (input->feed->sdr_header)
		return true;
	signs = input->feed->rereadable && !file_feed_open(&copy, &input->source, &ignored) &&
		copy->channels == 2 && iq_signs_in(copy);
	if (copy)
		copy->close(copy);
	return signs;
}

/* A stored file never pauses. */
static struct resampler *resampler_for(const struct feed *feed, unsigned int in_hz,
				       unsigned int out_hz)
{
	return feed->rereadable ? resampler_create(in_hz, out_hz) :
				  resampler_create_pausing(in_hz, out_hz);
}

static int start_audio(struct audio_input *input, struct error *err)
{
	const struct feed *feed = input->feed;

	if (iq_format_of_name(input->path))
		host_notice(input->source.host, "%s is named like IQ; if it is, give --iq",
			    feed->name);
	else if (looks_like_iq(input))
		host_notice(input->source.host, "%s looks like IQ; if it is, give --iq",
			    feed->name);

	mono_init(&input->mono, feed->channels, input->source.channel, feed->rate_hz);
	input->resampler = resampler_for(feed, feed->rate_hz, input->rate_hz);
	return input->resampler ? 0 : fail_memory(err);
}

static void take_audio(void *context, const float *audio, size_t count)
{
	struct audio_input *input = context;

	resampler_write(input->resampler, audio, count);
}

/* Also in place of an earlier receiver, which stays if this fails. */
static int start_iq(struct audio_input *input, struct error *err)
{
	struct iq_receiver *receiver = iq_receiver_open(&input->source, input->feed, input->rate_hz,
							(struct outlet){ input, take_audio }, err);
	struct resampler *resampler;

	if (!receiver)
		return -1;
	resampler = resampler_for(input->feed, receiver->rate_hz, receiver->wanted_hz);
	if (!resampler) {
		iq_receiver_close(receiver);
		return fail_memory(err);
	}
	iq_receiver_close(input->receiver);
	resampler_destroy(input->resampler);
	input->receiver = receiver;
	input->resampler = resampler;
	return 0;
}

struct audio_input *audio_input_open(const struct audio_source *source, unsigned int rate_hz,
				     struct error *err)
{
	struct audio_input *input = calloc(1, sizeof(*input) + strlen(source->path) + 1);

	if (!input) {
		fail_memory(err);
		return NULL;
	}
	input->source = *source;
	input->source.path = memcpy(input->path, source->path, strlen(source->path));
	input->rate_hz = rate_hz;
	if (open_feed(input, err) || check_shape(input->feed, input->source.iq, err) ||
	    (input->source.iq ? start_iq : start_audio)(input, err)) {
		audio_input_close(input);
		return NULL;
	}
	return input;
}

void audio_input_close(struct audio_input *input)
{
	if (!input)
		return;
	resampler_destroy(input->resampler);
	iq_receiver_close(input->receiver);
	if (input->feed)
		input->feed->close(input->feed);
	free(input);
}

int audio_input_retune(struct audio_input *input, unsigned int fm_width_hz, double center_hz,
		       struct error *err)
{
	struct audio_source *source = &input->source;

	if (!source->iq || (source->fm_width_hz == fm_width_hz && source->center_hz == center_hz))
		return 0;
	source->fm_width_hz = fm_width_hz;
	source->center_hz = center_hz;
	return start_iq(input, err);
}

/* The silence goes behind all that came before it, even what the search was holding back. */
static void fill_gap(struct audio_input *input, double gap_s)
{
	static const float silence[CHUNK];
	size_t count = (size_t)ceil(MIN(gap_s, MAX_FILLED_GAP_S) * audio_input_source_hz(input));

	count += audio_input_band(input).width_hz && count % 2; /* or I and Q would change places */
	host_notice(input->source.host, "%s left a gap of %.2f s", input->feed->name, gap_s);
	if (input->receiver)
		iq_receiver_hurry(input->receiver);
	for (size_t done = 0; done < count; done += CHUNK)
		resampler_write(input->resampler, silence, MIN(count - done, CHUNK));
	input->until_resumption = (size_t)MAX(resampler_backlog(input->resampler), 1);
}

/* Gives 1 if the feed had anything, even its end; 0 if not; or -1. */
static int take_chunk(struct audio_input *input, int wait_ms, struct error *err)
{
	struct feed *feed = input->feed;
	float frames[CHUNK];
	ssize_t count = feed->read(feed, frames, CHUNK / feed->channels, wait_ms, err);
	bool whole = true;

	if (!count)
		return 0;
	input->caught_up = input->hurried = false;
	input->ended = count < 0;
	if (feed->lost_s > 0 && !input->source.for_card)
		fill_gap(input, audio_input_take_gap(input));
	if (input->ended) {
		whole = !input->receiver || iq_receiver_finish(input->receiver);
		resampler_finish(input->resampler);
	} else if (input->receiver) {
		whole = iq_receiver_run(input->receiver, frames, (size_t)count);
	} else {
		mono_run(&input->mono, frames, (size_t)count);
		resampler_write(input->resampler, frames, (size_t)count);
	}
	if (count == -1)
		return -1;
	return !whole || resampler_starved(input->resampler) ? fail_memory(err) : 1;
}

/* The longer the source pauses, the less is held back. Gives the wait for the next such step. */
static int patience_ms(const struct audio_input *input)
{
	if (!input->caught_up)
		return CATCH_UP_MS;
	return input->receiver && input->receiver->may_seek && !input->hurried ? HURRY_MS : 0;
}

/* Takes in what has come. Gives 1 if a read would not wait, 0 after a pause of @wait_ms, or -1. */
static int refill(struct audio_input *input, int wait_ms, struct error *err)
{
	while (!resampler_waiting(input->resampler) && !input->ended) {
		int patience = patience_ms(input);
		int result = take_chunk(input, patience ? patience : wait_ms, err);

		if (result < 0 || (!result && !patience && wait_ms >= 0))
			return result;
		if (!result && patience) {
			input->hurried = input->caught_up;
			input->caught_up = true;
			if (input->hurried)
				iq_receiver_hurry(input->receiver);
			resampler_catch_up(input->resampler);
		}
	}
	return 1;
}

double audio_input_take_gap(struct audio_input *input)
{
	double seconds = input->feed->lost_s;

	input->feed->lost_s = 0;
	return seconds;
}

ssize_t audio_input_read(struct audio_input *input, float *samples, size_t max, struct error *err)
{
	size_t count;

	/* What came before a failure is still good. */
	input->failed = input->failed || refill(input, -1, &input->failure) < 0;
	if (input->failed && !resampler_waiting(input->resampler)) {
		*err = input->failure;
		return -1;
	}
	if (input->until_resumption)
		max = MIN(max, input->until_resumption);
	count = resampler_read(input->resampler, samples, max);
	input->resumes = count && count == input->until_resumption;
	input->until_resumption -= MIN(count, input->until_resumption);
	return (ssize_t)count;
}

bool audio_input_resumes(const struct audio_input *input)
{
	return input->resumes;
}

bool audio_input_paused(struct audio_input *input, int wait_ms)
{
	int result = input->failed ? -1 : refill(input, wait_ms, &input->failure);

	input->failed = result < 0;
	return !result;
}

bool audio_input_live(const struct audio_input *input)
{
	return input->feed->live;
}

unsigned int audio_input_source_hz(const struct audio_input *input)
{
	return input->receiver ? input->receiver->rate_hz : input->feed->rate_hz;
}

struct iq_band audio_input_band(const struct audio_input *input)
{
	return input->receiver ? input->receiver->band : (struct iq_band){ 0 };
}

double audio_input_seconds(const struct audio_input *input)
{
	return input->feed->seconds;
}

void audio_input_advise(struct audio_input *input)
{
	if (input->receiver)
		iq_receiver_advise(input->receiver);
}
