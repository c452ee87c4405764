// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The signal that half the frames need from IQ, beside an ideal receiver with the same modem: one
 * that is tuned exactly, has no spike or neighbour, and in FM the best of several filters.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "io/demodulator.h"
#include "dsp/fir.h"
#include "dsp/noise.h"
#include "io/resampler.h"
#include "program/alloc.h"
#include "support/figure.h"
#include "support/iq_signal.h"
#include "support/packet_score.h"

#define RATE_HZ 96000
#define FRAMES 100
#define CLEAN_DB 200
#define IDEAL_TAPS 129

struct trial {
	const char *name;
	double offset_hz; /* as the user gives it */
	double error_hz; /* of an FM carrier from there */
	double spike; /* these two in times the signal's amplitude */
	double neighbour;
};

struct link {
	const char *name;
	enum fxb_mode mode;
	double fm_width_hz;
	double center_hz;
	double low_db; /* in 3 kHz: where to start */
	struct packet_signal sent;
	float *audio;
};

static unsigned int copied(const struct link *link, const float *audio, size_t count)
{
	struct fxb_modem_config config = packet_config(link->mode);
	struct packet_signal heard = link->sent, scaled = packet_signal_from(audio, count);
	unsigned int good;

	heard.samples = scaled.samples;
	heard.count = scaled.count;
	good = packet_score(&config, &heard).good;
	free(heard.samples);
	return good;
}

static struct iq_signal on_air(const struct link *link, double rate_hz, double offset_hz)
{
	struct iq_station station = { rate_hz, link->fm_width_hz > 0 ? 3000 : 0,
				      offset_hz - link->center_hz };

	return iq_signal_make(&station, link->audio, link->sent.count, true);
}

/* Apart, with noise. The caller frees the real parts. */
static struct iq_span with_noise(struct iq_signal signal, double snr_db, double rate_hz)
{
	float *re = xcalloc(2 * signal.count, sizeof(*re));
	struct rng rng = { 1 };

	for (size_t i = 0; i < signal.count; i++) {
		re[i] = crealf(signal.samples[i]);
		re[signal.count + i] = cimagf(signal.samples[i]);
	}
	noise_add(&rng, re, 2 * signal.count, (float)sqrt(pow(10, -snr_db / 10) * rate_hz / 6000));
	return (struct iq_span){ re, re + signal.count, signal.count };
}

/* In SSB it is the audio itself, with the noise that falls in one sideband. */
static unsigned int ideal(const struct link *link, struct iq_signal signal, double width_hz,
			  double snr_db)
{
	struct iq_span span =
		with_noise(signal, snr_db + (width_hz > 0 ? 0 : 10 * log10(2)), IQ_AUDIO_HZ);
	float taps[IDEAL_TAPS];
	float complex last = 0;
	unsigned int good;

	fir_lowpass(taps, IDEAL_TAPS, width_hz / 2, IQ_AUDIO_HZ);
	for (size_t i = 0; width_hz > 0 && i + IDEAL_TAPS < span.count; i++) {
		float complex now = fir_dot(taps, span.re + i, IDEAL_TAPS) +
				    I * fir_dot(taps, span.im + i, IDEAL_TAPS);

		span.re[i] = cargf(now * conjf(last));
		last = now;
	}
	good = copied(link, span.re, span.count - IDEAL_TAPS);
	free(span.re);
	return good;
}

static void collect(void *context, const float *audio, size_t count)
{
	resampler_write(*(struct resampler **)context, audio, count);
}

static unsigned int ours(const struct link *link, struct iq_signal signal, double offset_hz,
			 double snr_db)
{
	struct iq_span span = with_noise(signal, snr_db, RATE_HZ);
	struct resampler *resampler;
	struct demodulator *demodulator = xcheck(demodulator_create(&(struct demodulator_params){
		RATE_HZ, offset_hz, link->fm_width_hz, link->center_hz, .top_hz = 5800,
		.deliver = collect, .context = &resampler }));
	unsigned int good;

	resampler = xcheck(resampler_create(demodulator_rate_hz(demodulator), FXB_CLOCK_HZ));
	demodulator_run(demodulator, span);
	demodulator_finish(demodulator);
	resampler_finish(resampler);
	good = copied(link, span.re, resampler_read(resampler, span.re, span.count));
	resampler_destroy(resampler);
	demodulator_destroy(demodulator);
	free(span.re);
	return good;
}

/* Rises a decibel at a time, and interpolates. Frees @signal. */
static double threshold(const struct link *link, struct iq_signal signal, double setting,
			unsigned int (*receive)(const struct link *, struct iq_signal, double,
						double))
{
	double db = link->low_db, before = 0, now;

	while ((now = receive(link, signal, setting, db)) < FRAMES / 2.0 &&
	       db < link->low_db + 30) {
		before = now;
		db++;
	}
	free(signal.samples);
	if (db == link->low_db)
		return NAN; /* it lies lower */
	return now < FRAMES / 2.0 ? INFINITY : db - (now - FRAMES / 2.0) / (now - before);
}

static struct iq_signal spoilt(const struct link *link, const struct trial *trial)
{
	double error_hz = link->fm_width_hz > 0 ? trial->error_hz : 0;
	struct iq_signal signal = on_air(link, RATE_HZ, trial->offset_hz + error_hz);
	double spacing_hz = link->mode == FXB_MODE_G3RUH9600 ? 25000 : 12500;

	/* The neighbour sends a tone of 1 kHz, with 2.5 kHz of deviation. */
	for (size_t i = 0; i < signal.count; i++) {
		double turns = (double)i / RATE_HZ;

		signal.samples[i] +=
			trial->spike +
			trial->neighbour *
				cexp(I * (2 * M_PI * (trial->offset_hz + spacing_hz) * turns +
					  2.5 * sin(2000 * M_PI * turns)));
	}
	return signal;
}

static void measure(struct link *link)
{
	static const struct trial trials[] = {
		{ "on frequency", 20000 },
		{ "on the centre" },
		{ "on a spike 10 dB up", 0, 50, 3.16 },
		{ "neighbour 20 dB up", 20000, .neighbour = 10 },
		{ "2 kHz off", 20000, 2000 },
		{ "5 kHz off", 20000, -5000 },
	};
	bool fm = link->fm_width_hz > 0;
	double best_db = INFINITY;

	link->sent = packet_signal_make(
		&(struct packet_channel){ link->mode, CLEAN_DB, .squelch = true, .size = 50 },
		FRAMES, 1);
	link->audio = xcalloc(link->sent.count, sizeof(float));
	for (size_t i = 0; i < link->sent.count; i++)
		link->audio[i] = link->sent.samples[i];

	for (int width_hz = fm ? 8000 : 0; width_hz <= (fm ? 14000 : 0); width_hz += 2000)
		best_db = fmin(best_db, threshold(link, on_air(link, IQ_AUDIO_HZ, link->center_hz),
						  width_hz, ideal));
	printf("%-10s ideal receiver       %5.1f dB in 3 kHz\n", link->name, best_db);

	for (size_t i = 0; i < ARRAY_SIZE(trials); i++) {
		const struct trial *trial = &trials[i];
		double db;

		if (!fm && fabs(trial->error_hz) > 100)
			continue;
		db = threshold(link, spoilt(link, trial), trial->offset_hz, ours) - best_db;
		printf("%-10s %-20s %+5.1f dB\n", link->name, trial->name,
		       figure(db, "iq/%s/%s", link->name, trial->name));
		fflush(stdout);
	}
	free(link->audio);
	free(link->sent.samples);
}

/* An argument chooses one mode. */
int main(int argc, char **argv)
{
	struct link links[] = {
		{ "afsk1200", FXB_MODE_AFSK1200, 12500, 0, 7 },
		{ "g3ruh9600", FXB_MODE_G3RUH9600, 15000, 0, 12 },
		{ "ssb", FXB_MODE_AFSK1200, 0, 1700, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(links); i++)
		if (argc < 2 || !strcmp(argv[1], links[i].name))
			measure(&links[i]);
	return 0;
}
