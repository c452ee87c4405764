// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/iq_signal.h"

#include <math.h>
#include <soxr.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fft.h"
#include "dsp/noise.h"
#include "program/alloc.h"

#define FM_FACTOR 4
#define QUIET_SAMPLES (IQ_AUDIO_HZ / 100)

static void *resample(const void *in, size_t *count, double in_hz, double out_hz,
		      unsigned int channels)
{
	size_t room = (size_t)((double)*count * out_hz / in_hz) + 1;
	float *out = xcalloc(room * channels, sizeof(float));
	soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);

	soxr_oneshot(in_hz, out_hz, channels, in, *count, NULL, out, room, count, NULL, &quality,
		     NULL);
	return out;
}

static float peak_of(const float *audio, size_t count)
{
	float peak = 1e-9f;

	for (size_t i = 0; i < count; i++)
		peak = MAX(peak, fabsf(audio[i]));
	return peak;
}

/* The negative frequencies are struck from one transform of the whole. */
static struct iq_signal send_usb(const float *audio, size_t count)
{
	size_t size = 2;
	float complex *wave = xcalloc(count, sizeof(*wave));
	struct fft *fft;
	float scale;

	while (size < count)
		size *= 2;
	scale = 2 / (peak_of(audio, count) * (float)size);
	fft = xcheck(fft_create_complex(size));
	for (size_t i = 0; i < count; i++)
		fft->samples[i] = audio[i] * scale;
	fft_forward(fft);
	for (size_t i = size / 2; i <= size; i++)
		fft->bins[i % size] = 0;
	fft_backward(fft);
	memcpy(wave, fft->samples, count * sizeof(*wave));
	fft_destroy(fft);
	return (struct iq_signal){ wave, count };
}

static struct iq_signal send_fm(const float *audio, size_t count, double deviation_hz, bool bursts)
{
	double step = deviation_hz / peak_of(audio, count) / (FM_FACTOR * IQ_AUDIO_HZ), turns = 0;
	size_t length = count, quiet = QUIET_SAMPLES;
	float *fine = resample(audio, &length, 1, FM_FACTOR, 1);
	float complex *wave = xcalloc(length, sizeof(*wave));

	for (size_t i = 0; i < length; i++) {
		if (i % FM_FACTOR == 0 && i / FM_FACTOR < count)
			quiet = audio[i / FM_FACTOR] == 0 ? quiet + 1 : 0;
		turns = fmod(turns + fine[i] * step, 1);
		wave[i] =
			bursts && quiet >= QUIET_SAMPLES ? 0 : cexpf(2 * I * (float)(M_PI * turns));
	}
	free(fine);
	return (struct iq_signal){ wave, length };
}

static void shift(struct iq_signal signal, double turns)
{
	double complex phasor = 1, step = cexp(2 * I * M_PI * turns);

	for (size_t i = 0; i < signal.count; i++) {
		signal.samples[i] *= (float complex)phasor;
		phasor *= step;
	}
}

struct iq_signal iq_signal_make(const struct iq_station *station, const float *audio, size_t count,
				bool bursts)
{
	bool fm = station->deviation_hz > 0;
	double sent_hz = fm ? FM_FACTOR * IQ_AUDIO_HZ : IQ_AUDIO_HZ;
	struct iq_signal sent =
		fm ? send_fm(audio, count, station->deviation_hz, bursts) : send_usb(audio, count);
	struct iq_signal heard = sent;
	struct rng rng = { station->seed };

	/* The shift is made at the higher rate, where it cannot wrap. */
	if (station->rate_hz < sent_hz)
		shift(sent, station->offset_hz / sent_hz);
	heard.samples = resample(sent.samples, &heard.count, sent_hz, station->rate_hz, 2);
	free(sent.samples);
	if (station->rate_hz >= sent_hz)
		shift(heard, station->offset_hz / station->rate_hz);

	if (station->noise_density > 0)
		noise_add(&rng, (float *)heard.samples, 2 * heard.count,
			  (float)sqrt(station->noise_density * station->rate_hz / 2));
	for (size_t i = 0; i < heard.count; i++)
		heard.samples[i] += station->spike;
	return heard;
}
