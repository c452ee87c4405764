// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Capture is the clock: each block in makes a block out. After a stall the
 * output that is overdue is dropped, so that what follows is on time.
 *
 * Input reaches us late by a varying time, but never early. So of the recent
 * reads, the one that came soonest for its place in the stream ties the stream
 * to the system's clock. Two owners who both do that know the gap between them.
 */
#include "card/sound.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "io/device.h"
#include "io/realtime.h"
#include "io/resampler.h"
#include "base/sample.h"
#include "base/util.h"
#include "card/latency.h"
#include "card/pace.h"

#define CATCH_UP_MS 3000 /* a delay that outlasts this is there to stay */
#define PAUSE_BLOCKS 30 /* by then the resampler holds only silence */
#define AT_REST_BLOCKS 2000
#define WAIT_MS 50
#define IDLE_US 1000
#define HALT_MS 800 /* just short of when the keyer unkeys by itself */
#define STALL_MS 4000 /* with no input, the device counts as gone */
#define RETRY_MS 1000
#define MAX_EARLY_MS 200 /* a device with no clock, such as a file, is held to real time */
#define MAX_BACKLOG_MS 30000 /* more than a sound server keeps for a stalled program */
#define MAX_CLOCK_RATIO 1.01
#define SPELL_MS 1000 /* many reads, and too short for two clocks to drift a pixel apart */
#define PROMPT_US 250 /* a read that is no later than this confirms the soonest */
#define PROMPT_READS 6

struct sound {
	char *capture_name;
	const char *playback_name;
	unsigned int rate_hz;
	enum audio_channel channel;
	int64_t followed_ms; /* when the keyer was last told */
	bool started;

	/* Delays the audio, so that PTT is ahead of it. */
	int16_t lead[FXB_MAX_LATENCY_MS + 1][FXB_BLOCK];
	unsigned int lead_blocks;
	unsigned int lead_next;

	/* All NULL while the device is gone. */
	struct device *capture;
	struct device *playback;
	struct resampler *down;
	struct resampler *up;

	struct pace pace; /* for the silence meanwhile */
	int64_t retry_ms;
	int64_t read_ms; /* when input last came */
	int64_t starved_ms; /* when a read first found none after that */
	double early_ms;
	int64_t dry_ms; /* when the output written so far runs out */
	bool primed;
	int64_t catch_up_ms; /* until then, overdue output is dropped */
	struct latency latency;
	unsigned int silent_blocks; /* since the last that was sent, up to AT_REST_BLOCKS */

	double input_us; /* the length of all input so far */
	double origin_us[2]; /* when it began: by this spell's reads, and by the last's */
	unsigned int prompt_reads; /* that agree with the first of those */
	int64_t spell_ms; /* when this one ends; 0 before the first */
	int64_t resume_us; /* the last owner's stamp, until the gap since then is known; else 0 */
};

static double monotonic_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static void close_devices(struct sound *sound)
{
	device_close(sound->capture);
	device_close(sound->playback);
	resampler_destroy(sound->down);
	resampler_destroy(sound->up);
	sound->capture = sound->playback = NULL;
	sound->down = sound->up = NULL;
	sound->retry_ms = monotonic_ms() + RETRY_MS;
	sound->spell_ms = sound->resume_us = 0;
}

static int open_devices(struct sound *sound, struct error *err)
{
	sound->capture =
		device_open(sound->capture_name, true, sound->rate_hz, sound->channel, err);
	if (sound->capture)
		sound->playback = device_open(sound->playback_name, false, sound->rate_hz,
					      sound->channel, err);
	if (!sound->playback) {
		close_devices(sound);
		return -1;
	}

	sound->down = resampler_create(device_rate_hz(sound->capture), FXB_CLOCK_HZ);
	sound->up = resampler_create(FXB_CLOCK_HZ, device_rate_hz(sound->playback));
	if (!sound->down || !sound->up) {
		close_devices(sound);
		return fail_memory(err);
	}
	sound->read_ms = monotonic_ms();
	sound->primed = false;
	sound->latency.in_flight_ms = 0;
	return 0;
}

/* What the output has to be given ahead of the next block, for the cushion to be right. */
static double missing_ms(const struct sound *sound)
{
	return sound->latency.cushion_ms - device_lag(sound->capture).buffer_ms - DEVICE_PERIOD_MS;
}

static size_t playback_samples(const struct sound *sound, double ms)
{
	return (size_t)(MAX(ms, 0) * device_rate_hz(sound->playback) / 1000);
}

/* Not so between two bursts, though the first may still be on its way. */
static bool is_sending(const struct sound *sound, const struct fxb_card *core)
{
	return sound->silent_blocks < PAUSE_BLOCKS + sound->lead_blocks || core->player.in_burst ||
	       fxb_sender_slots_used(&core->sender);
}

static int play(struct sound *sound, bool sending)
{
	float samples[DEVICE_MAX_FRAMES];
	long change = latency_trim(&sound->latency, device_rate_hz(sound->playback), sending);
	int result = 0;
	size_t count;

	if (!sound->primed)
		result = device_write(sound->playback, NULL,
				      playback_samples(sound, missing_ms(sound)));

	while (!result && (count = resampler_read(sound->up, samples, ARRAY_SIZE(samples) / 2))) {
		for (; change > 0; change--, count++)
			samples[count] = samples[count - 1];
		for (; change < 0 && count; change++)
			count--;
		result = device_write(sound->playback, samples, count);
	}
	return result;
}

/* Returns false if a transmission has slipped: silence has got into it, or input was lost. */
static bool measure_latency(struct sound *sound, struct fxb_card *core, bool restart)
{
	int64_t now_ms = monotonic_ms();
	struct latency_reading reading = {
		.in = device_lag(sound->capture),
		.out = device_lag(sound->playback),
		.restart = restart,
		.at_rest = sound->silent_blocks == AT_REST_BLOCKS && !fxb_card_busy(core),
		.sending = is_sending(sound, core),
	};

	reading.in.total_ms += resampler_backlog(sound->down) / FXB_BLOCK + sound->lead_blocks;
	reading.out.total_ms +=
		resampler_backlog(sound->up) * 1000 / device_rate_hz(sound->playback);
	sound->dry_ms = now_ms + lround(reading.out.buffer_ms);
	return latency_follow(&sound->latency, &reading, core);
}

static void delay_by_lead(struct sound *sound, int16_t block[FXB_BLOCK])
{
	memcpy(sound->lead[sound->lead_next], block, sizeof(*sound->lead));
	sound->lead_next = (sound->lead_next + 1) % (sound->lead_blocks + 1);
	memcpy(block, sound->lead[sound->lead_next], sizeof(*sound->lead));
}

static void count_silence(struct sound *sound, const int16_t block[FXB_BLOCK])
{
	static const int16_t silence[FXB_BLOCK];

	if (memcmp(block, silence, sizeof(silence)) != 0)
		sound->silent_blocks = 0;
	else if (sound->silent_blocks < AT_REST_BLOCKS)
		sound->silent_blocks++;
}

static void run_blocks(struct sound *sound, struct fxb_card *core, bool overdue)
{
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];
	float samples[FXB_BLOCK];

	while (resampler_waiting(sound->down) >= FXB_BLOCK) {
		resampler_read(sound->down, samples, FXB_BLOCK);
		samples_to_pcm(in, samples, FXB_BLOCK);
		fxb_card_run(core, in, out);
		count_silence(sound, out);
		delay_by_lead(sound, out);
		samples_from_pcm(samples, out, FXB_BLOCK);
		if (!overdue)
			resampler_write(sound->up, samples, FXB_BLOCK);
	}
}

static void time_input(struct sound *sound, double length_us)
{
	double unread_us = device_lag(sound->capture).buffer_ms * 1000;
	double origin_us = monotonic_us() - unread_us - length_us - sound->input_us;

	sound->input_us += length_us;
	if (sound->read_ms >= sound->spell_ms) {
		sound->origin_us[1] = sound->spell_ms ? sound->origin_us[0] : INFINITY;
		sound->origin_us[0] = INFINITY;
		sound->spell_ms = sound->read_ms + SPELL_MS;
	}
	if (origin_us < sound->origin_us[0] - PROMPT_US)
		sound->prompt_reads = 0;
	sound->prompt_reads += origin_us < sound->origin_us[0] + PROMPT_US;
	sound->origin_us[0] = fmin(sound->origin_us[0], origin_us);
}

/* When the next sample for the core came. */
static int64_t next_input_us(const struct sound *sound)
{
	return llround(fmin(sound->origin_us[0], sound->origin_us[1]) + sound->input_us -
		       resampler_backlog(sound->down) * 1000 / FXB_BLOCK);
}

int64_t sound_stamp_us(const struct sound *sound)
{
	if (sound->resume_us)
		return sound->resume_us;
	return sound->spell_ms ? next_input_us(sound) : (int64_t)monotonic_us();
}

/* Input is dropped until it has been timed, for a spell at most. The gap is made whole blocks. */
static void resume(struct sound *sound, struct fxb_card *core)
{
	float dropped[FXB_BLOCK];
	int64_t gap;

	while (resampler_waiting(sound->down) >= 2 * FXB_BLOCK)
		resampler_read(sound->down, dropped, FXB_BLOCK);
	if ((sound->prompt_reads < PROMPT_READS && isinf(sound->origin_us[1])) ||
	    resampler_waiting(sound->down) < FXB_BLOCK)
		return;
	gap = MAX(next_input_us(sound) - sound->resume_us, 0) * FXB_BLOCK / 1000;
	resampler_read(sound->down, dropped, (size_t)(FXB_BLOCK - gap % FXB_BLOCK));
	fxb_card_skip(core, (uint32_t)MIN(gap / FXB_BLOCK + 1, INT32_MAX / FXB_BLOCK));
	sound->resume_us = 0;
}

/* Returns the samples read, or a fault. */
static int capture(struct sound *sound, struct fxb_card *core)
{
	unsigned int rate_hz = device_rate_hz(sound->capture);
	float samples[DEVICE_MAX_FRAMES];
	int count =
		device_read(sound->capture, samples, rate_hz * DEVICE_PERIOD_MS / 1000, WAIT_MS);
	int64_t now_ms = monotonic_ms(), gap_ms = now_ms - sound->read_ms;

	/* It may be we who were stopped, and not the device. */
	if (!count && sound->starved_ms <= sound->read_ms)
		sound->starved_ms = now_ms;
	if (!count)
		return now_ms - sound->starved_ms > STALL_MS ? DEVICE_GONE : 0;
	sound->read_ms = now_ms;
	if (count == DEVICE_XRUN) {
		fxb_card_skip(core, sound->resume_us ? 0 : (uint32_t)gap_ms);
		sound->spell_ms = 0;
	}
	if (count < 0)
		return count;

	sound->early_ms += count * 1000.0 / rate_hz - (double)gap_ms * MAX_CLOCK_RATIO;
	sound->early_ms = MAX(sound->early_ms, -MAX_BACKLOG_MS);
	resampler_write(sound->down, samples, (size_t)count);
	time_input(sound, count * 1e6 / rate_hz);
	return count;
}

static void note_underrun(struct sound *sound, struct fxb_card *core)
{
	latency_widen_cushion(&sound->latency);
	sound->primed = false;
	sound->catch_up_ms = monotonic_ms() + CATCH_UP_MS;
	fxb_card_set_output_lost(core, true);
}

/* A sound server may hold a backlog of its own, which shows only in the whole delay. */
static bool catching_up(const struct sound *sound)
{
	double usual_ms = sound->latency.input_ms - sound->lead_blocks;

	return !sound->primed && latency_has_clock(&sound->latency) &&
	       monotonic_ms() < sound->catch_up_ms &&
	       (missing_ms(sound) < 0 ||
		device_lag(sound->capture).total_ms > usual_ms + sound->latency.cushion_ms);
}

/* A sound server does not always own up to an underrun. Returns 0 or a fault. */
static int check_dry(struct sound *sound)
{
	if (!sound->primed || !latency_has_clock(&sound->latency) ||
	    monotonic_ms() <= sound->dry_ms)
		return 0;
	return device_restart(sound->playback);
}

/* Turns the input that has come into output. Returns 0 or a fault. */
static int respond(struct sound *sound, struct fxb_card *core)
{
	bool overdue;
	int result = check_dry(sound);

	if (result == DEVICE_GONE)
		return result;
	if (result)
		note_underrun(sound, core);

	overdue = catching_up(sound);
	fxb_card_set_output_lost(core, overdue);
	run_blocks(sound, core, overdue);
	if (overdue)
		return 0;

	result = play(sound, is_sending(sound, core));
	if (!result)
		result = check_dry(sound); /* we may have been held up in the making */
	if (result) {
		note_underrun(sound, core);
		return result;
	}
	fxb_card_set_output_lost(core, !measure_latency(sound, core, !sound->primed));
	sound->primed = true;
	return 0;
}

static void exchange(struct sound *sound, struct fxb_card *core)
{
	int result;

	if (sound->early_ms > MAX_EARLY_MS)
		usleep(DEVICE_PERIOD_MS * 1000);

	result = capture(sound, core);
	if (result > 0 && sound->resume_us)
		resume(sound, core);
	else if (result > 0)
		result = respond(sound, core);
	else
		usleep(IDLE_US); /* at our priority, a device that is never ready must not make us spin */
	if (result == DEVICE_GONE)
		close_devices(sound);
}

/* The clock and the heartbeat go on, so that clients know what has happened. */
static void wait_for_devices(struct sound *sound, struct server *server)
{
	const int16_t silence[FXB_BLOCK] = { 0 };
	int16_t out[FXB_BLOCK];
	struct error ignored;

	for (int blocks = pace_take(&sound->pace) ? PACE_STEP_BLOCKS : 0; blocks; blocks--)
		fxb_card_run(server_core(server), silence, out);
	server_wait(&server, 1, pace_wait_ms(&sound->pace));
	if (monotonic_ms() >= sound->retry_ms)
		open_devices(sound, &ignored);
}

/* Without input the core stands still, and could not unkey. That is a gap, not the line's fault. */
static void follow_ptt(struct sound *sound, struct fxb_card *core, struct keyer *keyer)
{
	int64_t now_ms = monotonic_ms();
	bool keyed = fxb_guard_ptt(&core->guard);

	if (keyed && sound->capture && now_ms - MIN(sound->read_ms, sound->followed_ms) > HALT_MS) {
		fxb_card_set_output_lost(core, true);
		keyed = false;
	}
	sound->followed_ms = now_ms;
	fxb_card_set_keying(core, keyer_set(keyer, keyed && sound->capture));
	fxb_card_set_unproven(core, keyer_unproven_ms(keyer));
}

void sound_set_lead(struct sound *sound, struct fxb_card *core, unsigned int lead_ms)
{
	unsigned int before_ms = sound->lead_blocks;

	memset(sound->lead, 0, (lead_ms + 1) * sizeof(sound->lead[0]));
	sound->lead_blocks = lead_ms;
	sound->lead_next = 0;
	if (lead_ms == before_ms)
		return;
	fxb_card_set_latency(core, lead_ms, lead_ms);
	sound->latency.in_flight_ms = 0;
}

void sound_step(struct sound *sound, struct server *server, struct keyer *keyer)
{
	struct fxb_card *core = server_core(server);

	/* A radio may have taken seconds to answer since we opened, and the input is stale. */
	if (!sound->started) {
		realtime_enter();
		sound->started = true;
		sound->read_ms = monotonic_ms();
		if (device_restart(sound->capture) == DEVICE_GONE)
			close_devices(sound);
	}

	follow_ptt(sound, core, keyer);
	if (sound->capture)
		exchange(sound, core);
	else
		wait_for_devices(sound, server);
	if (core->offline != !sound->capture)
		fxb_card_set_offline(core, !sound->capture);
}

void sound_close(struct sound *sound)
{
	if (!sound)
		return;
	close_devices(sound);
	free(sound->capture_name);
	free(sound);
}

struct sound *sound_open(const struct card_options *options, int64_t stamp_us, struct error *err)
{
	struct sound *sound = calloc(1, sizeof(*sound));
	struct priority usual;
	int result;

	if (!sound) {
		fail_memory(err);
		return NULL;
	}
	sound->capture_name = card_capture_device(options->spec);
	sound->playback_name = card_playback_device(options->spec);
	sound->rate_hz = options->source.raw_hz ? options->source.raw_hz : FXB_CLOCK_HZ;
	sound->channel = options->source.channel;
	latency_init(&sound->latency);
	sound->silent_blocks = AT_REST_BLOCKS;
	sound->pace.speed = 1;
	sound->resume_us = stamp_us;

	usual = realtime_enter(); /* for the threads of a sound server's plugin */
	result = sound->capture_name ? open_devices(sound, err) : fail_memory(err);
	realtime_leave(usual);
	if (!result)
		return sound;
	sound_close(sound);
	return NULL;
}
