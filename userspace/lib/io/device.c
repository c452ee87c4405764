// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/device.h"

#include <alsa/asoundlib.h>

#include "io/mono.h"
#include "base/sample.h"
#include "base/util.h"

#define BUFFER_US 1000000 /* room to ride out a stall; how full it is sets the latency */
#define MAX_DESCRIPTORS 16
#define START_MS 30 /* of output gathered before it starts */

struct device {
	snd_pcm_t *pcm;
	bool capture;
	size_t sample_size; /* bytes, the lowest first */
	unsigned int rate_hz;
	unsigned int channels;
	snd_pcm_uframes_t buffer_size;
	enum audio_channel channel;
	struct mono mono;
	uint8_t raw[DEVICE_MAX_FRAMES * MONO_MAX_CHANNELS * sizeof(int32_t)];
	float frames[DEVICE_MAX_FRAMES * MONO_MAX_CHANNELS];
};

/* ALSA would print over our screens. Its return codes say enough. */
static void keep_quiet(const char *file, int line, const char *function, int error,
		       const char *format, ...)
{
	(void)file, (void)line, (void)function, (void)error, (void)format;
}

static int choose_format(struct device *device, snd_pcm_hw_params_t *params)
{
	static const snd_pcm_format_t formats[] = { SND_PCM_FORMAT_S16_LE, SND_PCM_FORMAT_S32_LE,
						    SND_PCM_FORMAT_S24_3LE };
	int result = -EINVAL;

	for (size_t i = 0; result < 0 && i < ARRAY_SIZE(formats); i++) {
		device->sample_size = (size_t)snd_pcm_format_size(formats[i], 1);
		if (!snd_pcm_hw_params_test_format(device->pcm, params, formats[i]))
			result = snd_pcm_hw_params_set_format(device->pcm, params, formats[i]);
	}
	return result;
}

static int set_hardware(struct device *device)
{
	unsigned int period_us = DEVICE_PERIOD_MS * 1000, buffer_us = BUFFER_US;
	snd_pcm_t *pcm = device->pcm;
	snd_pcm_hw_params_t *params;
	int result;

	snd_pcm_hw_params_alloca(&params);
	result = snd_pcm_hw_params_any(pcm, params);
	if (result >= 0)
		result = snd_pcm_hw_params_set_access(pcm, params, SND_PCM_ACCESS_RW_INTERLEAVED);
	if (result >= 0)
		result = choose_format(device, params);
	if (result < 0)
		return result;

	/* These are wishes. ALSA's own resampler is linear, so ours is preferred. */
	snd_pcm_hw_params_set_rate_resample(pcm, params, 0);
	snd_pcm_hw_params_set_channels_near(pcm, params, &device->channels);
	snd_pcm_hw_params_set_rate_near(pcm, params, &device->rate_hz, NULL);
	snd_pcm_hw_params_set_period_time_near(pcm, params, &period_us, NULL);
	snd_pcm_hw_params_set_buffer_time_near(pcm, params, &buffer_us, NULL);

	result = snd_pcm_hw_params(pcm, params);
	if (result < 0)
		return result;
	snd_pcm_hw_params_get_buffer_size(params, &device->buffer_size);
	return device->channels > MONO_MAX_CHANNELS || device->rate_hz < AUDIO_MIN_HZ ? -EINVAL : 0;
}

static int start(struct device *device)
{
	snd_pcm_sw_params_t *params;

	if (device->capture)
		return snd_pcm_start(device->pcm);

	snd_pcm_sw_params_alloca(&params);
	snd_pcm_sw_params_current(device->pcm, params);
	snd_pcm_sw_params_set_start_threshold(device->pcm, params,
					      START_MS * device->rate_hz / 1000);
	return snd_pcm_sw_params(device->pcm, params);
}

static const char *cure_for(int error, bool capture)
{
	if (error == -EBUSY)
		return "stop the program that has it, or use alsa:default";
	if (error == -EACCES)
		return "join the audio group";
	return capture ? "'fxb doctor' lists the devices" :
			 "to receive only, add +null to its name";
}

struct device *device_open(const char *name, bool capture, unsigned int rate_hz,
			   enum audio_channel channel, struct error *err)
{
	struct device *device = calloc(1, sizeof(*device));
	int result;

	if (!device) {
		fail_memory(err);
		return NULL;
	}
	device->capture = capture;
	device->rate_hz = rate_hz;
	device->channels = 2;
	device->channel = channel;
	snd_lib_error_set_handler(keep_quiet);
	result = snd_pcm_open(&device->pcm, name,
			      capture ? SND_PCM_STREAM_CAPTURE : SND_PCM_STREAM_PLAYBACK,
			      SND_PCM_NONBLOCK);
	if (result >= 0)
		result = set_hardware(device);
	if (result >= 0)
		result = start(device);
	if (result < 0) {
		fail(err, "cannot %s the sound device '%s': %s; %s",
		     capture ? "record from" : "play on", name, snd_strerror(result),
		     cure_for(result, capture));
		device_close(device);
		return NULL;
	}

	mono_init(&device->mono, device->channels, channel, device->rate_hz);
	return device;
}

void device_close(struct device *device)
{
	if (!device)
		return;
	if (device->pcm)
		snd_pcm_close(device->pcm);
	free(device);
}

unsigned int device_rate_hz(const struct device *device)
{
	return device->rate_hz;
}

static int recover(struct device *device, long error)
{
	if (error != -EPIPE && error != -ESTRPIPE)
		return DEVICE_GONE;
	if (snd_pcm_prepare(device->pcm) < 0 || (device->capture && snd_pcm_start(device->pcm) < 0))
		return DEVICE_GONE;
	return DEVICE_XRUN;
}

int device_restart(struct device *device)
{
	snd_pcm_drop(device->pcm);
	return recover(device, -EPIPE);
}

/* The card works in 16 bits, so of wider samples only the top 16 are used, and the rest stay 0. */
static int16_t get_sample(const struct device *device, size_t index)
{
	const uint8_t *end = device->raw + device->sample_size * (index + 1);

	return (int16_t)(end[-2] | end[-1] << 8);
}

static void put_sample(struct device *device, size_t index, int16_t sample)
{
	uint8_t *end = device->raw + device->sample_size * (index + 1);

	end[-2] = (uint8_t)sample;
	end[-1] = (uint8_t)(sample >> 8);
}

/*
 * Once, where snd_pcm_wait() would spin until a plugin's own thread had run:
 * at real-time priority that can be never.
 */
static void await_input(struct device *device, size_t frames, int wait_ms)
{
	snd_pcm_sframes_t available = snd_pcm_avail_update(device->pcm);
	struct pollfd fds[MAX_DESCRIPTORS];
	unsigned short events;
	int count;

	if (available < 0 || (size_t)available >= frames)
		return;
	count = snd_pcm_poll_descriptors(device->pcm, fds, ARRAY_SIZE(fds));
	if (count > 0 && poll(fds, (nfds_t)count, wait_ms) > 0)
		snd_pcm_poll_descriptors_revents(device->pcm, fds, (unsigned int)count, &events);
}

int device_read(struct device *device, float *samples, size_t max, int wait_ms)
{
	snd_pcm_sframes_t count;

	max = MIN(max, DEVICE_MAX_FRAMES);
	await_input(device, max, wait_ms);
	count = snd_pcm_readi(device->pcm, device->raw, max);
	if (count == -EAGAIN || count == -EINTR)
		return 0;
	if (count < 0)
		return recover(device, count);

	for (size_t i = 0; i < (size_t)count * device->channels; i++)
		device->frames[i] = get_sample(device, i) / PCM_FULL_SCALE;
	mono_run(&device->mono, device->frames, (size_t)count);
	memcpy(samples, device->frames, (size_t)count * sizeof(float));
	return (int)count;
}

static bool carries_radio(const struct device *device, unsigned int channel)
{
	return device->channel == AUDIO_CHANNEL_AUTO || device->channels == 1 ||
	       channel == (device->channel == AUDIO_CHANNEL_RIGHT);
}

int device_write(struct device *device, const float *samples, size_t count)
{
	for (size_t done = 0; done < count;) {
		size_t step = MIN(count - done, DEVICE_MAX_FRAMES);
		snd_pcm_sframes_t written;

		for (size_t i = 0; i < step; i++) {
			int16_t sample = sample_to_pcm(samples ? samples[done + i] : 0);

			for (unsigned int channel = 0; channel < device->channels; channel++)
				put_sample(device, i * device->channels + channel,
					   carries_radio(device, channel) ? sample : 0);
		}

		written = snd_pcm_writei(device->pcm, device->raw, step);
		if (written == -EAGAIN || !written)
			return device_restart(device); /* it has stalled with a full buffer */
		if (written < 0)
			return recover(device, written);
		done += (size_t)written;
	}
	return 0;
}

struct device_lag device_lag(struct device *device)
{
	double ms_per_frame = 1000.0 / device->rate_hz;
	snd_pcm_sframes_t available, delay, waiting;

	if (snd_pcm_avail_delay(device->pcm, &available, &delay) < 0)
		return (struct device_lag){ 0 };
	waiting = MAX(0, device->capture ? available :
					   (snd_pcm_sframes_t)device->buffer_size - available);

	/* For its first seconds a sound server reports less than it plainly holds. */
	delay = MAX(delay,
		    waiting - (snd_pcm_sframes_t)(device->rate_hz * DEVICE_PERIOD_MS / 1000));
	return (struct device_lag){ (double)waiting * ms_per_frame,
				    (double)MAX(delay, 0) * ms_per_frame };
}

void device_list(void (*found)(void *context, const char *name), void *context)
{
	void **hints;

	snd_lib_error_set_handler(keep_quiet);
	if (snd_device_name_hint(-1, "pcm", &hints) < 0)
		return;

	for (void **hint = hints; *hint; hint++) {
		char *name = snd_device_name_get_hint(*hint, "NAME");
		char *direction = snd_device_name_get_hint(*hint, "IOID");

		if (name && (!direction || !strcmp(direction, "Input")))
			found(context, name);
		free(name);
		free(direction);
	}
	snd_device_name_free_hint(hints);
}
