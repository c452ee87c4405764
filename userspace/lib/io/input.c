// SPDX-License-Identifier: GPL-2.0-or-later
/* A feed, then one channel of it or a demodulator, then a resampler. */
#include "io/input.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/sample.h"
#include "base/util.h"
#include "dsp/tuning.h"
#include "io/demodulator.h"
#include "io/feed.h"
#include "io/mono.h"
#include "io/passband.h"
#include "io/resampler.h"
#include "scan/survey.h"

#define CHUNK 4096 /* samples, over all channels */
#define CATCH_UP_MS 50
#define HURRY_MS 300 /* a longer pause than between the blocks of a live writer */
#define MAX_FILLED_GAP_S 60.0
#define ELSEWHERE_HZ 100
#define SEEK_SPAN_HZ 24000
#define USUAL_CENTER_HZ 1650 /* all of a 3 kHz recording then fits above it and below */
#define USUAL_TOP_HZ 5800
#define TOP_OF_RATE 0.485
#define DIAL_BEYOND_HZ 3000 /* a dial may lie outside a narrow recording */
#define DIAL_SLACK_HZ 500

struct audio_input {
	struct audio_source source;
	unsigned int rate_hz;
	struct feed *feed;

	struct mono mono;
	struct demodulator *demodulator; /* instead, for IQ */
	struct passband *passband; /* or this, where it is wanted whole */
	double listening_hz; /* as last told */
	struct survey survey; /* of the whole width, for advice */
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
static struct resampler *resampler_from(const struct audio_input *input, unsigned int in_hz)
{
	if (input->feed->rereadable)
		return resampler_create(in_hz, input->rate_hz);
	return resampler_create_pausing(in_hz, input->rate_hz);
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
	input->resampler = resampler_from(input, feed->rate_hz);
	return input->resampler ? 0 : fail_memory(err);
}

static void take_audio(void *context, const float *audio, size_t count)
{
	struct audio_input *input = context;

	resampler_write(input->resampler, audio, count);
}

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

/* From what the user and the mode ask of IQ to the settings of a demodulator. */
static int plan(const struct audio_input *input, struct demodulator_params *params,
		struct error *err)
{
	const struct audio_source *source = &input->source;
	const struct feed *feed = input->feed;
	bool dial = demod_of(source) >= DEMOD_USB;
	double edge_hz = feed->rate_hz / 2.0;

	params->rate_hz = feed->rate_hz;
	params->offset_hz = source->offset_hz + feed->shift_hz;
	if (fabs(params->offset_hz) > edge_hz + (dial ? DIAL_BEYOND_HZ : 0))
		return fail_usage(
			err,
			"--offset %.10g lies outside %s, which reaches %.10g Hz to either side of its centre",
			source->offset_hz, feed->name, edge_hz);
	if (demod_of(source) != DEMOD_FM) {
		plan_ssb(params, source, input->rate_hz);
		return 0;
	}

	params->fm_width_hz = source->fm_width_hz ? source->fm_width_hz : VOICE_FM_WIDTH_HZ;
	/* A card's mode may yet change. */
	if (feed->rate_hz < params->fm_width_hz / 2 && !source->for_card)
		return fail(
			err,
			"%s is %u Hz wide, too narrow for FM that fills %.0f Hz; if the signal is SSB, give --demod usb",
			feed->name, feed->rate_hz, params->fm_width_hz);
	return 0;
}

static int start_demodulator(struct audio_input *input, struct error *err)
{
	struct demodulator_params params = { .deliver = take_audio, .context = input };
	struct demodulator *demodulator;
	struct resampler *resampler;

	if (plan(input, &params, err))
		return -1;
	demodulator = demodulator_create(&params);
	resampler = demodulator ? resampler_from(input, demodulator_rate_hz(demodulator)) : NULL;
	if (!resampler) {
		demodulator_destroy(demodulator);
		return fail_memory(err);
	}

	demodulator_destroy(input->demodulator);
	resampler_destroy(input->resampler);
	input->demodulator = demodulator;
	input->resampler = resampler;
	input->listening_hz = params.offset_hz;
	return 0;
}

static int start_passband(struct audio_input *input, struct error *err)
{
	const struct feed *feed = input->feed;
	struct demodulator_params params = { 0 };

	if (plan(input, &params, err))
		return -1;
	input->passband = passband_create(feed->rate_hz, params.offset_hz, take_audio, input);
	if (!input->passband)
		return fail_memory(err);
	if (feed->rate_hz > PASSBAND_WIDE_HZ)
		host_notice(input->source.host,
			    "searching %d kHz round %+.0f Hz; --offset chooses another part",
			    PASSBAND_WIDE_HZ / 1000, input->passband->middle_hz - feed->shift_hz);
	input->rate_hz = 2 * input->passband->width_hz;
	input->resampler = resampler_create(input->rate_hz, input->rate_hz);
	return input->resampler ? 0 : fail_memory(err);
}

static int start_iq(struct audio_input *input, struct error *err)
{
	double rate_hz = input->feed->rate_hz;

	if (input->source.whole_band && !input->source.demod && !input->source.for_card)
		return start_passband(input, err);
	if (input->source.for_card)
		return start_demodulator(input, err);
	input->survey = (struct survey){ survey_spectrum_create(rate_hz, 0), -rate_hz / 2,
					 rate_hz / 2, .skip_zero = true };
	return input->survey.spectrum ? start_demodulator(input, err) : fail_memory(err);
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
	spectrum_destroy(input->survey.spectrum);
	demodulator_destroy(input->demodulator);
	passband_destroy(input->passband);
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
	return start_demodulator(input, err);
}

/* Returns false if there is no memory. */
static bool take_iq(struct audio_input *input, float *pairs, size_t count)
{
	float re[CHUNK / 2], im[CHUNK / 2];

	for (size_t i = 0; i < count; i++) {
		re[i] = pairs[2 * i] = sample_sane(pairs[2 * i]);
		im[i] = pairs[2 * i + 1] = sample_sane(pairs[2 * i + 1]);
	}
	if (input->passband)
		return passband_run(input->passband, (struct iq_span){ re, im, count });
	if (input->survey.spectrum)
		spectrum_feed(input->survey.spectrum, pairs, 2 * count);
	demodulator_run(input->demodulator, (struct iq_span){ re, im, count });
	return true;
}

static void tell_of_move(struct audio_input *input)
{
	double offset_hz = demodulator_offset_hz(input->demodulator);

	if (offset_hz != input->listening_hz)
		host_notice(input->source.host, "listening to the signal at %+.0f Hz%s",
			    offset_hz - input->feed->shift_hz,
			    input->source.offset_given || input->source.frequency_hz > 0 ?
				    ", as the dial seems to have been given" :
				    "; --offset chooses another");
	input->listening_hz = offset_hz;
}

/* The silence goes behind all that came before it, even what the search was holding back. */
static void fill_gap(struct audio_input *input, double gap_s)
{
	static const float silence[CHUNK];
	size_t count = (size_t)ceil(MIN(gap_s, MAX_FILLED_GAP_S) * audio_input_source_hz(input));

	count += input->passband && count % 2; /* or I and Q would change places */
	host_notice(input->source.host, "%s left a gap of %.2f s", input->feed->name, gap_s);
	if (input->demodulator)
		demodulator_hurry(input->demodulator);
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
		if (input->demodulator)
			demodulator_finish(input->demodulator);
		whole = !input->passband || passband_finish(input->passband);
		resampler_finish(input->resampler);
	} else if (input->source.iq) {
		whole = take_iq(input, frames, (size_t)count);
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
	return input->demodulator && !input->hurried && !input->source.for_card ? HURRY_MS : 0;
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
				demodulator_hurry(input->demodulator);
			resampler_catch_up(input->resampler);
		}
		if (input->demodulator)
			tell_of_move(input);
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
	if (input->passband)
		return input->rate_hz;
	return input->demodulator ? demodulator_rate_hz(input->demodulator) : input->feed->rate_hz;
}

struct iq_band audio_input_band(const struct audio_input *input)
{
	if (!input->passband)
		return (struct iq_band){ 0 };
	return (struct iq_band){ input->passband->width_hz,
				 input->passband->middle_hz - input->feed->shift_hz,
				 input->source.offset_hz,
				 MIN(input->feed->rate_hz, input->passband->width_hz) };
}

double audio_input_seconds(const struct audio_input *input)
{
	return input->feed->seconds;
}

void audio_input_advise(struct audio_input *input)
{
	const struct audio_source *source = &input->source;
	bool dial = demod_of(source) >= DEMOD_USB;
	double found_hz;

	if (!input->survey.spectrum || !survey_find(&input->survey, &found_hz) ||
	    fabs(found_hz - input->listening_hz) <
		    MAX(ELSEWHERE_HZ, MAX(source->reach_hz, source->fm_width_hz / 4.0)))
		return;
	host_notice(source->host, "the strongest signal in %s is elsewhere: try --offset %.0f%s",
		    input->feed->name, 10 * round((found_hz - input->feed->shift_hz) / 10),
		    dial ? ", with no --demod or tones" : "");
}
