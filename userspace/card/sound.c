// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A sound device as the analogue side of the soft card. Capture is the clock.
 * Each block in makes a block out, so what is in flight stays constant but for
 * drift; it is trimmed by adding or dropping silence, and the round trip that
 * ALSA reports tells the core when its output really leaves.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "audio/device.h"
#include "audio/resampler.h"
#include "audio/sample.h"
#include "card/keyer.h"
#include "card/pace.h"
#include "card/soft.h"

#define FIRST_CUSHION_MS 50 /* of output in hand; it grows with each underrun */
#define CUSHION_STEP_MS 20
#define MAX_CUSHION_MS 400
#define IDLE_TOLERANCE_MS 8
#define KEYED_TOLERANCE_MS 25
#define SMOOTHING 0.02 /* a step, so half a second */
#define JUMP_MS 30 /* a rise in latency that cannot wait for the end of a transmission */
#define WAIT_MS 50
#define STALL_MS 4000 /* with no input, the device counts as gone */
#define RETRY_MS 1000
#define MAX_EARLY_MS 200 /* a device with no clock, such as a file, is held to real time */
#define MAX_CLOCK_RATIO 1.01

struct sound {
	struct analogue analogue;
	char *capture_name;
	const char *playback_name;
	unsigned int rate_hz;
	enum audio_channel channel;
	struct keyer *keyer;

	/* All NULL while the device is gone. */
	struct device *capture;
	struct device *playback;
	struct resampler *down;
	struct resampler *up;

	struct pace pace; /* for the silence meanwhile */
	int64_t retry_ms;
	int64_t read_ms; /* when input last came */
	double early_ms;
	bool primed;
	double cushion_ms;
	double in_flight_ms; /* smoothed, as are the next two */
	double round_trip_ms;
	double input_ms;
};

static void close_devices(struct sound *sound)
{
	device_close(sound->capture);
	device_close(sound->playback);
	resampler_destroy(sound->down);
	resampler_destroy(sound->up);
	sound->capture = sound->playback = NULL;
	sound->down = sound->up = NULL;
	sound->retry_ms = monotonic_ms() + RETRY_MS;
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
	sound->read_ms = monotonic_ms();
	sound->primed = false;
	return 0;
}

static size_t playback_samples(const struct sound *sound, double ms)
{
	return (size_t)(MAX(ms, 0) * device_rate_hz(sound->playback) / 1000);
}

/* Positive: samples to add. While keyed, one at a time, which no modem notices. */
static long correction(struct sound *sound, bool busy)
{
	double error_ms = sound->cushion_ms - sound->in_flight_ms;
	long samples;

	if (fabs(error_ms) < (busy ? KEYED_TOLERANCE_MS : IDLE_TOLERANCE_MS))
		return 0;
	samples = busy ? 1 : (long)playback_samples(sound, 1);
	samples = error_ms > 0 ? samples : -samples;
	sound->in_flight_ms += (double)samples * 1000 / device_rate_hz(sound->playback);
	return samples;
}

static int play(struct sound *sound, bool busy)
{
	float samples[DEVICE_MAX_FRAMES];
	long change = sound->in_flight_ms > 0 ? correction(sound, busy) : 0;
	int result = 0;
	size_t count;

	if (!sound->primed) {
		double missing_ms = sound->cushion_ms - device_lag(sound->capture).buffer_ms;

		result = device_write(sound->playback, NULL,
				      playback_samples(sound, missing_ms - DEVICE_PERIOD_MS));
	}

	while (!result && (count = resampler_read(sound->up, samples, ARRAY_SIZE(samples) / 2))) {
		for (; change > 0; change--, count++)
			samples[count] = samples[count - 1];
		for (; change < 0 && count; change++)
			count--;
		result = device_write(sound->playback, samples, count);
	}
	return result;
}

static void smooth(double *mean, double value, bool restart)
{
	*mean += (restart ? 1 : SMOOTHING) * (value - *mean);
}

static void measure_latency(struct sound *sound, struct fxb_card *core, bool restart)
{
	struct device_lag in = device_lag(sound->capture), out = device_lag(sound->playback);
	double in_ms = in.total_ms + resampler_backlog(sound->down) / FXB_BLOCK;
	double out_ms = out.total_ms +
			resampler_backlog(sound->up) * 1000 / device_rate_hz(sound->playback);
	double error_ms;

	/* A playback device that holds nothing has no clock, and wants no trimming. */
	if (out.buffer_ms <= 0 && (restart || sound->in_flight_ms <= 0)) {
		sound->in_flight_ms = 0;
		return;
	}
	smooth(&sound->in_flight_ms, in.buffer_ms + out.buffer_ms, restart);
	smooth(&sound->round_trip_ms, in_ms + out_ms, restart);
	smooth(&sound->input_ms, in_ms - in.buffer_ms + DEVICE_PERIOD_MS, restart);

	error_ms = sound->round_trip_ms - core->guard.round_trip_ms;
	if (fxb_card_busy(core) ? error_ms > JUMP_MS : fabs(error_ms) > 1)
		fxb_card_set_latency(core, (unsigned int)lround(sound->round_trip_ms),
				     (unsigned int)lround(sound->input_ms));
}

static void run_blocks(struct sound *sound, struct fxb_card *core)
{
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];
	float samples[FXB_BLOCK];

	while (resampler_waiting(sound->down) >= FXB_BLOCK) {
		resampler_read(sound->down, samples, FXB_BLOCK);
		samples_to_pcm(in, samples, FXB_BLOCK);
		fxb_card_run(core, in, out);
		samples_from_pcm(samples, out, FXB_BLOCK);
		resampler_write(sound->up, samples, FXB_BLOCK);
	}
}

/* Returns the samples read, or a fault. */
static int capture(struct sound *sound, struct fxb_card *core)
{
	unsigned int rate_hz = device_rate_hz(sound->capture);
	float samples[DEVICE_MAX_FRAMES];
	int count =
		device_read(sound->capture, samples, rate_hz * DEVICE_PERIOD_MS / 1000, WAIT_MS);
	int64_t now_ms = monotonic_ms(), gap_ms = now_ms - sound->read_ms;

	if (!count)
		return gap_ms > STALL_MS ? DEVICE_GONE : 0;
	sound->read_ms = now_ms;
	if (count == DEVICE_XRUN)
		fxb_card_skip(core, (uint32_t)gap_ms);
	if (count < 0)
		return count;

	sound->early_ms += count * 1000.0 / rate_hz - (double)gap_ms * MAX_CLOCK_RATIO;
	sound->early_ms = MAX(sound->early_ms, -STALL_MS);
	resampler_write(sound->down, samples, (size_t)count);
	return count;
}

static void exchange(struct sound *sound, struct server *server)
{
	struct fxb_card *core = server_core(server);
	int result;

	if (sound->early_ms > MAX_EARLY_MS)
		usleep(DEVICE_PERIOD_MS * 1000);

	result = capture(sound, core);
	if (result > 0) {
		run_blocks(sound, core);
		result = play(sound, fxb_card_busy(core));
		if (!result)
			measure_latency(sound, core, !sound->primed);
		if (result == DEVICE_XRUN)
			sound->cushion_ms =
				MIN(sound->cushion_ms + CUSHION_STEP_MS, MAX_CUSHION_MS);
		sound->primed = !result;
	}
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

static enum card_result sound_step(struct analogue *analogue, struct server *server,
				   struct error *err)
{
	struct sound *sound = container_of(analogue, struct sound, analogue);
	struct fxb_card *core = server_core(server);
	bool flowing, keyer_works;

	(void)err;
	if (sound->capture)
		exchange(sound, server);
	else
		wait_for_devices(sound, server);

	/* Without input the core stands still, and could not unkey. */
	flowing = sound->capture && monotonic_ms() - sound->read_ms < RETRY_MS;
	keyer_works = keyer_set(sound->keyer, flowing && fxb_card_flags(core) & FXB_STATE_PTT);
	if (core->offline == (sound->capture && keyer_works))
		fxb_card_set_offline(core, !core->offline);
	return CARD_IDLE;
}

static void sound_close(struct analogue *analogue)
{
	struct sound *sound = container_of(analogue, struct sound, analogue);

	keyer_close(sound->keyer);
	close_devices(sound);
	free(sound->capture_name);
	free(sound);
}

/* @device is one name, or "CAPTURE+PLAYBACK". */
struct analogue *sound_open(const char *device, const struct card_options *options,
			    struct error *err)
{
	struct sound *sound = xcalloc(1, sizeof(*sound));
	char *plus;

	sound->analogue = (struct analogue){ sound_step, sound_close };
	sound->playback_name = sound->capture_name = xstrdup(device);
	plus = strchr(sound->capture_name, '+');
	if (plus) {
		*plus = '\0';
		sound->playback_name = plus + 1;
	}
	sound->rate_hz = options->rate_hz ? options->rate_hz : FXB_CLOCK_HZ;
	sound->channel = options->channel;
	sound->cushion_ms = FIRST_CUSHION_MS;
	sound->pace.speed = 1;

	sound->keyer = keyer_open(options->ptt, err);
	if (!sound->keyer || open_devices(sound, err)) {
		sound_close(&sound->analogue);
		return NULL;
	}
	return &sound->analogue;
}
