// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/packet/listener.h"

#include <math.h>
#include <stdlib.h>

#include "base/sample.h"
#include "base/util.h"
#include "core/math/hash.h"
#include "dsp/bandpass.h"
#include "modes/packet/rover.h"
#include "modes/packet/skimmer.h"

#define CHUNK 4800
#define FLUSH_CHUNKS 5 /* of silence, to empty the receiver */
#define REMEMBERED 16 /* more frames than a rover's history holds */

/* The receiver takes 16 bits, so very quiet audio is raised; the gain only ever falls. */
#define FIRST_GAIN 1024.0f
#define HEADROOM 8.0f
#define FLOAT_OVERLOAD 4.0f /* beyond this, a float file is merely on another scale */

/* From the centre to the filter's edges. The FM modes are alone in their audio. */
#define AFSK300_REACH_HZ 260
#define BPSK_REACH_HZ 950
#define FM_TOP_HZ 5800

struct shown {
	uint64_t end;
	uint32_t hash;
};

struct packet_listener {
	struct fxb_modem_config config;
	struct sink sink;
	bool filtered;
	bool roving;
	float peak;
	float gain;
	int offset_hz; /* of the last frame */
	bool looking_ahead;
	uint64_t shown_until; /* the end of the last frame that a look ahead found */
	struct shown shown[REMEMBERED];
	unsigned int shown_count;

	/* Each of these has a copy, to go back to after a look ahead. */
	uint64_t position; /* samples given to the receivers */
	struct skimmer skimmer, saved_skimmer;
	struct rover rover, saved_rover;
	struct bandpass filter, saved_filter;
};

static double nominal_hz(const struct fxb_modem_config *config)
{
	if (config->mode == FXB_MODE_G3RUH9600)
		return 0;
	if (config->mode == FXB_MODE_BPSK1200)
		return config->carrier_hz;
	return (fxb_mark_hz(config) + fxb_space_hz(config)) / 2.0;
}

/* No two frames end closer than this. */
static uint64_t least_gap(const struct packet_listener *listener)
{
	return FXB_MIN_FRAME * 4 * FXB_CLOCK_HZ / fxb_mode_baud(listener->config.mode);
}

static bool is_new(struct packet_listener *listener, const struct fxb_frame *frame, uint64_t end)
{
	struct shown this = { end, fxb_hash(frame->data, frame->size) };

	for (unsigned int i = 0; i < MIN(listener->shown_count, REMEMBERED); i++) {
		const struct shown *shown = &listener->shown[i];

		if (shown->hash == this.hash &&
		    (uint64_t)llabs((int64_t)(shown->end - end)) < least_gap(listener))
			return false;
	}
	listener->shown[listener->shown_count++ % REMEMBERED] = this;
	return true;
}

static void undo_gain(const struct packet_listener *listener, struct fxb_frame *frame)
{
	frame->level = (int16_t)(frame->level - lround(200 * log10(listener->gain)));
}

static void on_frame(void *context, const struct fxb_frame *heard)
{
	struct packet_listener *listener = context;
	uint64_t age = heard->age + (listener->filtered ? BANDPASS_DELAY : 0);
	uint64_t end = listener->position - MIN(age, listener->position);
	struct fxb_frame frame = *heard;

	if (end < listener->shown_until || (listener->roving && !is_new(listener, heard, end)))
		return;
	if (listener->looking_ahead)
		listener->shown_until = end + least_gap(listener);
	listener->offset_hz = frame.offset;
	undo_gain(listener, &frame);
	sink_put(&listener->sink, (struct event){ EVENT_FRAME, end, .frame = &frame });
}

static void feed(struct packet_listener *listener, const int16_t *pcm, size_t count)
{
	while (count) {
		size_t part = listener->roving ? MIN(count, rover_room(&listener->rover)) : count;

		listener->position += part;
		skimmer_run(&listener->skimmer, pcm, part);
		if (listener->roving)
			rover_run(&listener->rover, pcm, part);
		pcm += part;
		count -= part;
	}
}

/* A sudden step in gain would cost a weak frame, so it follows each new peak. */
static void note_peak(struct packet_listener *listener, float peak)
{
	listener->peak = peak;
	listener->gain = peak > FLOAT_OVERLOAD ? 1 / peak : MAX(1, 1 / (HEADROOM * peak));
}

static void feed_samples(struct packet_listener *listener, const float *samples, size_t count)
{
	int16_t pcm[CHUNK];
	int higher = 0;

	/* New peaks soon become rare, and these two loops are vectorised. */
	for (size_t i = 0; i < count; i++)
		higher |= fabsf(samples[i]) > listener->peak;
	for (size_t i = 0; !higher && i < count; i++)
		pcm[i] = sample_to_pcm(samples[i] * listener->gain);
	for (size_t i = 0; higher && i < count; i++) {
		if (fabsf(samples[i]) > listener->peak)
			note_peak(listener, fabsf(samples[i]));
		pcm[i] = sample_to_pcm(samples[i] * listener->gain);
	}
	feed(listener, pcm, count);
}

static int start_filter(struct packet_listener *listener)
{
	enum fxb_mode mode = listener->config.mode;
	double center_hz = nominal_hz(&listener->config);
	double reach_hz = mode == FXB_MODE_AFSK300 ? AFSK300_REACH_HZ : BPSK_REACH_HZ;

	if (mode == FXB_MODE_AFSK1200 || mode == FXB_MODE_G3RUH9600)
		return bandpass_init(&listener->filter, 0, FM_TOP_HZ, FXB_CLOCK_HZ);
	return bandpass_init(&listener->filter, center_hz - reach_hz, center_hz + reach_hz,
			     FXB_CLOCK_HZ);
}

struct packet_listener *packet_listener_create(const struct fxb_modem_config *config,
					       enum packet_hearing hearing, const struct sink *sink)
{
	struct packet_listener *listener = calloc(1, sizeof(*listener));
	bool anywhere = hearing == HEAR_ANYWHERE;

	if (!listener)
		return NULL;
	listener->config = *config;
	listener->sink = *sink;
	listener->filtered = hearing == HEAR_ONE_SIGNAL;
	listener->roving = anywhere && config->mode == FXB_MODE_BPSK1200;
	note_peak(listener, 1 / (HEADROOM * FIRST_GAIN));
	skimmer_init(&listener->skimmer, config, anywhere && config->mode == FXB_MODE_AFSK300,
		     on_frame, listener);
	if ((listener->filtered && start_filter(listener)) ||
	    (listener->roving &&
	     rover_init(&listener->rover, config, &listener->skimmer.channels[0].receiver, on_frame,
			listener))) {
		packet_listener_destroy(listener);
		return NULL;
	}
	return listener;
}

void packet_listener_destroy(struct packet_listener *listener)
{
	if (!listener)
		return;
	bandpass_free(&listener->filter);
	rover_free(&listener->rover);
	free(listener);
}

void packet_listener_receive(struct packet_listener *listener, const float *samples, size_t count)
{
	float filtered[CHUNK];

	for (size_t done = 0; done < count; done += CHUNK) {
		size_t part = MIN(count - done, CHUNK);

		if (listener->filtered)
			bandpass_run(&listener->filter, samples + done, filtered, part);
		feed_samples(listener, listener->filtered ? filtered : samples + done, part);
	}
}

void packet_listener_finish(struct packet_listener *listener)
{
	static const float silence[CHUNK];

	for (int i = 0; i < FLUSH_CHUNKS; i++)
		packet_listener_receive(listener, silence, CHUNK);
}

/* Shows what would come out if this were the end, and then goes back. */
void packet_listener_flush(struct packet_listener *listener)
{
	uint64_t position = listener->position;

	listener->saved_skimmer = listener->skimmer;
	listener->saved_rover = listener->rover;
	listener->saved_filter = listener->filter;
	listener->looking_ahead = true;
	packet_listener_finish(listener);
	listener->looking_ahead = false;
	listener->skimmer = listener->saved_skimmer;
	listener->rover = listener->saved_rover;
	listener->filter = listener->saved_filter;
	listener->position = position;
}

bool packet_listener_reading(const struct packet_listener *listener)
{
	for (unsigned int i = 0; i < MAX(listener->skimmer.count, 1); i++) {
		if (fxb_receiver_reading(&listener->skimmer.channels[i].receiver))
			return true;
	}
	return listener->rover.looks_left && fxb_receiver_reading(&listener->rover.receiver);
}

bool packet_listener_sighted(struct packet_listener *listener, struct fxb_frame *frame)
{
	if (!fxb_receiver_sighted(&listener->skimmer.channels[0].receiver, frame))
		return false;
	undo_gain(listener, frame);
	return true;
}

double packet_listener_center_hz(const struct packet_listener *listener)
{
	if (listener->config.mode == FXB_MODE_G3RUH9600)
		return 0;
	return nominal_hz(&listener->config) + listener->offset_hz;
}
