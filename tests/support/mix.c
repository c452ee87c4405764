// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/mix.h"

#include <err.h>
#include <math.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "io/resampler.h"
#include "program/alloc.h"

#define PEAK_REACH_HZ 40
#define SMOOTHING_HZ 20
#define HUMP_OVER_NOISE 2.0
#define HUMP_DEPTH 1e-4 /* a hump ends at this share of its peak, even with no noise */
#define QUIET_SHARE 0.2 /* of the band, which is taken to hold only noise */
#define QUIET_DEVIATIONS 0.84 /* below the mean, for that share */
#define LEAST_NOISE 1e-12 /* as a share of the power in the strongest bin */

static void extend_to(struct mix *mix, size_t count)
{
	if (count <= mix->count)
		return;
	mix->samples = xreallocarray(mix->samples, count, sizeof(float));
	memset(mix->samples + mix->count, 0, (count - mix->count) * sizeof(float));
	mix->count = count;
}

void mix_extend(struct mix *mix, double seconds)
{
	extend_to(mix, (size_t)llround(seconds * mix->rate_hz));
}

static struct mix resampled(const struct mix *mix, unsigned int rate_hz)
{
	struct resampler *resampler = xcheck(resampler_create(mix->rate_hz, rate_hz));
	struct mix copy = { rate_hz };

	resampler_write(resampler, mix->samples, mix->count);
	resampler_finish(resampler);
	extend_to(&copy, resampler_waiting(resampler));
	resampler_read(resampler, copy.samples, copy.count);
	resampler_destroy(resampler);
	return copy;
}

void mix_add(struct mix *mix, const struct mix *sound, double at_s, double snr_db)
{
	bool alike = sound->rate_hz == mix->rate_hz;
	struct mix own = alike ? *sound : resampled(sound, mix->rate_hz);
	float gain = (float)sqrt(MIX_NOISE_POWER * pow(10, snr_db / 10));
	size_t at = (size_t)llround(at_s * mix->rate_hz);

	extend_to(mix, at + own.count);
	for (size_t i = 0; i < own.count; i++)
		mix->samples[at + i] += gain * own.samples[i];
	if (!alike)
		free(own.samples);
}

void mix_add_noise(struct mix *mix, struct rng *rng)
{
	noise_add(rng, mix->samples, mix->count, noise_sigma(MIX_NOISE_POWER, 0, mix->rate_hz));
}

void mix_normalise(struct mix *sound, double power)
{
	float gain = power > 0 ? (float)(1 / sqrt(power)) : 0;

	for (size_t i = 0; i < sound->count; i++)
		sound->samples[i] *= gain;
}

double mix_power(const struct mix *mix)
{
	double energy = 0;
	size_t on = 0;

	for (size_t i = 0; i < mix->count; i++) {
		energy += mix->samples[i] * mix->samples[i];
		on += mix->samples[i] != 0;
	}
	return energy / (double)MAX(on, 1);
}

void mix_save(const struct mix *mix, const char *path)
{
	SF_INFO info = { .samplerate = (int)mix->rate_hz,
			 .channels = 1,
			 .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT };
	SNDFILE *file = sf_open(path, SFM_WRITE, &info);
	sf_count_t count = (sf_count_t)mix->count;

	if (!file || sf_write_float(file, mix->samples, count) != count)
		errx(1, "cannot write %s: %s", path, sf_strerror(file));
	sf_close(file);
}

struct mix mix_load(const char *path, unsigned int rate_hz)
{
	SF_INFO info = { 0 };
	SNDFILE *file = sf_open(path, SFM_READ, &info);
	struct mix stored = { (unsigned int)info.samplerate }, mix;

	if (!file)
		errx(1, "cannot read %s: %s", path, sf_strerror(file));
	stored.samples = xcalloc((size_t)(info.frames * info.channels) + 1, sizeof(float));
	stored.count = (size_t)sf_readf_float(file, stored.samples, info.frames);
	for (size_t i = 0; i < stored.count; i++)
		stored.samples[i] = stored.samples[i * (size_t)info.channels];
	sf_close(file);
	mix = resampled(&stored, rate_hz);
	free(stored.samples);
	return mix;
}

static double density_at(const struct spectrum *spectrum, double hz)
{
	return spectrum_band(spectrum, hz - SMOOTHING_HZ / 2.0, hz + SMOOTHING_HZ / 2.0) /
	       SMOOTHING_HZ;
}

static double hump_end(const struct clip *clip, double step_hz)
{
	double least = MAX(HUMP_OVER_NOISE * clip->noise,
			   HUMP_DEPTH * density_at(clip->spectrum, clip->peak_hz));
	double hz = clip->peak_hz + step_hz;

	while (hz > SMOOTHING_HZ && hz < CLIP_RATE_HZ / 2.0 - SMOOTHING_HZ &&
	       density_at(clip->spectrum, hz) > least)
		hz += step_hz;
	return hz;
}

/* An average of powers has a nearly normal cube root (Wilson and Hilferty). */
static double noise_density(const struct spectrum *spectrum)
{
	double variance = 1 / (9 * MAX(spectrum_depth(spectrum), 1));
	double quiet = spectrum_quantile(spectrum, 300, 3300, QUIET_SHARE) /
		       pow(1 - variance - QUIET_DEVIATIONS * sqrt(variance), 3);
	double least = LEAST_NOISE * spectrum_quantile(spectrum, 300, 3300, 1) + 1e-30;

	return MAX(quiet, least) / spectrum_bin_hz(spectrum);
}

struct clip clip_make(const float *samples, size_t count, double hz)
{
	struct spectrum *spectrum = xcheck(spectrum_create(CLIP_SPECTRUM_SIZE, CLIP_RATE_HZ, 0));
	static const float silence[CLIP_SPECTRUM_SIZE];
	struct clip clip = { samples, count, spectrum };
	double bin_hz = spectrum_bin_hz(spectrum);

	if (!spectrum_feed(spectrum, samples, count))
		spectrum_feed(spectrum, silence, CLIP_SPECTRUM_SIZE - count);
	clip.noise = noise_density(spectrum);
	if (!hz)
		return clip;
	clip.peak_hz =
		bin_hz * peak_highest(spectrum_power(spectrum),
				      (int)(MAX(hz - PEAK_REACH_HZ, 0) / bin_hz),
				      (int)(MIN(hz + PEAK_REACH_HZ, CLIP_RATE_HZ / 2.0) / bin_hz));
	clip.low_hz = hump_end(&clip, -bin_hz);
	clip.high_hz = hump_end(&clip, bin_hz);
	return clip;
}

void clip_free(struct clip *clip)
{
	spectrum_destroy((struct spectrum *)clip->spectrum);
	clip->spectrum = NULL;
}

struct verdict mix_judge(const struct mix *mix, const struct mode *mode, double from_s,
			 double seconds, double hz)
{
	size_t first = MIN((size_t)(from_s * mix->rate_hz), mix->count);
	struct mix part = { mix->rate_hz, mix->samples + first,
			    MIN((size_t)(seconds * mix->rate_hz), mix->count - first) };
	struct mix own = resampled(&part, CLIP_RATE_HZ);
	struct clip clip = clip_make(own.samples, own.count, mode->fm_width_hz ? 0 : hz);
	struct verdict verdict = { 0 };

	if (!mode->odds || mode->odds(&clip, &verdict))
		errx(1, "%s gave no odds", mode->name);
	clip_free(&clip);
	free(own.samples);
	return verdict;
}
