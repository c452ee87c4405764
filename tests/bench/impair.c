// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * impair PATH SNR_DB SEED IN.wav OUT.wav: mono audio over a simulated path, with
 * noise alone at each end. The SNR is in 3 kHz, of the signal while it sounds.
 */
#include <err.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/fading.h"
#include "dsp/noise.h"
#include "program/alloc.h"

#define MARGIN_S 2
#define OUTPUT_RMS 0.1 /* leaves room for the peaks of fading and noise */
#define SWELL_DB 4.0
#define SWELL_S 7.0
#define FADING_SLOW ((struct fading_params){ .delay_s = 0.0005, .spread_hz = 0.1 })

struct audio {
	float *samples;
	size_t count;
	int rate_hz;
};

static struct audio read_audio(const char *path)
{
	SF_INFO info = { 0 };
	SNDFILE *file = sf_open(path, SFM_READ, &info);
	size_t margin = (size_t)MARGIN_S * info.samplerate;
	struct audio audio = { NULL, info.frames + 2 * margin, info.samplerate };

	if (!file || info.channels != 1)
		errx(1, "%s is not mono audio", path);
	audio.samples = calloc(audio.count, sizeof(float));
	if (!audio.samples ||
	    sf_read_float(file, audio.samples + margin, info.frames) != info.frames)
		errx(1, "cannot read %s", path);
	sf_close(file);
	return audio;
}

static void write_audio(const struct audio *audio, const char *path)
{
	SF_INFO info = { 0, audio->rate_hz, 1, SF_FORMAT_WAV | SF_FORMAT_PCM_16 };
	SNDFILE *file = sf_open(path, SFM_WRITE, &info);
	sf_count_t count = (sf_count_t)audio->count;

	if (file)
		sf_command(file, SFC_SET_CLIPPING, NULL, SF_TRUE);
	if (!file || sf_write_float(file, audio->samples, count) != count || sf_close(file))
		errx(1, "cannot write %s", path);
}

static double sounding_power(const struct audio *audio)
{
	double energy = 0, sounding = 0;

	for (size_t i = 1; i < audio->count; i++) {
		energy += audio->samples[i] * audio->samples[i];
		sounding += audio->samples[i] != 0 || audio->samples[i - 1] != 0;
	}
	return energy / sounding;
}

static void fade(struct audio *audio, struct fading_params params, uint64_t seed)
{
	struct fading *fading = xcheck(fading_create(&params, audio->rate_hz, ~seed));

	if (!fading)
		errx(1, "out of memory");
	fading_apply(fading, audio->samples, audio->count);
	fading_destroy(fading);
}

/* For audio from an FM receiver, whose phase a fade does not turn. */
static void swell(struct audio *audio)
{
	for (size_t i = 0; i < audio->count; i++) {
		double turns = (double)i / audio->rate_hz / SWELL_S;

		audio->samples[i] *= powf(10, SWELL_DB / 20 * sinf(2 * M_PI * turns));
	}
}

int main(int argc, char **argv)
{
	struct audio audio;
	double power, sigma;
	struct rng rng;
	float gain;

	if (argc != 6)
		errx(2, "usage: impair white|poor|slow|swell SNR_DB SEED IN.wav OUT.wav");
	rng.state = strtoull(argv[3], NULL, 10);
	audio = read_audio(argv[4]);
	power = sounding_power(&audio);
	sigma = noise_sigma(power, strtod(argv[2], NULL), audio.rate_hz);

	if (!strcmp(argv[1], "poor"))
		fade(&audio, FADING_POOR, rng.state);
	else if (!strcmp(argv[1], "slow"))
		fade(&audio, FADING_SLOW, rng.state);
	else if (!strcmp(argv[1], "swell"))
		swell(&audio);
	else if (strcmp(argv[1], "white") != 0)
		errx(2, "there is no path '%s'", argv[1]);
	noise_add(&rng, audio.samples, audio.count, sigma);

	gain = OUTPUT_RMS / sqrt(power + sigma * sigma);
	for (size_t i = 0; i < audio.count; i++)
		audio.samples[i] *= gain;
	write_audio(&audio, argv[5]);
	free(audio.samples);
	return 0;
}
