// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * AM is its envelope. FM goes through the trellis, which needs to know the
 * strength of signal and noise: both come from the moments of the envelope,
 * tick by tick. Where the signal is very clear, a discriminator has finer greys
 * and takes over.
 */
#include "modes/fax/take.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"
#include "modes/fax/trellis.h"

#define BLOCK (FM_DETAIL_HZ / 10)
#define PARTS 5 /* of a block, in which noise is measured */
#define NOISE_BLOCKS 8 /* to either side */

/* Echoes ruffle the envelope at every edge, so the noise is that of the calmer parts. */
#define CALM_SHARE 0.25
#define CALM_NOISE 0.85f /* of the true noise, at that quantile */

#define HZ_A_RADIAN ((float)(FM_DETAIL_HZ / (2 * M_PI)))
#define MIN_SNR 0.05f
#define MAX_SNR 1e6f
#define MAX_TRUST 30.0f /* a sharper likelihood would fall between the trellis's phases */
#define CLEAR_FROM_DB 15.0f
#define CLEAR_AT_DB 24.0f

struct block {
	float power; /* until it is judged */
	float gain; /* for the trellis */
	float clear; /* the discriminator's share */
	float jitter; /* the variance of its frequency, in Hz */
};

/* From frequency, counted from the middle of the detail, to level. */
struct scale {
	float per_hz;
	float white_hz;
};

/* By the second and fourth moments of the envelope. */
static float measure_part(const float complex *detail, float *power)
{
	double mean = 0, mean_square = 0;
	int count = BLOCK / PARTS;

	for (int i = 0; i < count; i++) {
		double sample = power_of(detail[i]);

		mean += sample;
		mean_square += sample * sample;
	}
	mean /= count;
	*power += mean / PARTS;
	return mean - sqrt(MAX(2 * mean * mean - mean_square / count, 0));
}

static struct block judge_block(float power, float noise)
{
	float snr = MAX(power / noise - 1, MIN_SNR);
	float clear = (10 * log10f(snr) - CLEAR_FROM_DB) / (CLEAR_AT_DB - CLEAR_FROM_DB);

	return (struct block){
		.gain = 1 / ((1 / (2 * snr) + 1 / MAX_TRUST) * sqrtf(snr * noise)),
		.clear = CLAMP(clear, 0, 1),
		.jitter = HZ_A_RADIAN * HZ_A_RADIAN / snr,
	};
}

/* What is left over after the last whole block counts as silence. NULL if there is no memory. */
static struct block *measure_blocks(const float complex *detail, size_t count)
{
	size_t blocks = count / BLOCK;
	struct block *block = calloc(blocks + 1, sizeof(*block) + PARTS * sizeof(float));
	float *noises;

	if (!block)
		return NULL;
	noises = (float *)(block + blocks + 1);
	for (size_t i = 0; i < blocks * PARTS; i++)
		noises[i] = measure_part(detail + i * (BLOCK / PARTS), &block[i / PARTS].power);
	for (size_t i = 0; i < blocks; i++) {
		size_t first = i - MIN(i, NOISE_BLOCKS), end = MIN(i + NOISE_BLOCKS + 1, blocks);
		float calm = quantile(noises + first * PARTS, (end - first) * PARTS, CALM_SHARE);
		float power = block[i].power;

		if (power > 0)
			block[i] = judge_block(power, MAX(calm / CALM_NOISE, power / MAX_SNR));
	}
	return block;
}

static float discriminate(const float complex *detail, size_t i, const struct scale *scale)
{
	float hz = cargf(detail[i] * conjf(detail[i ? i - 1 : 0])) * HZ_A_RADIAN;

	return 1 + (hz - scale->white_hz) * scale->per_hz;
}

static void run_span(struct trellis *trellis, const float complex *detail, size_t first,
		     const struct block *block, const struct scale *scale, struct fax_video *video)
{
	double complex turn = cexp(-2 * M_PI * I * scale->white_hz / FM_DETAIL_HZ), phasor = 1;
	float complex in[TRELLIS_SPAN + 2 * TRELLIS_MARGIN];
	float hz[TRELLIS_SPAN], variance[TRELLIS_SPAN];

	for (size_t i = 0; i < ARRAY_SIZE(in); i++) {
		size_t at = first + i - TRELLIS_MARGIN;

		in[i] = at < video->count ?
				detail[at] * (float complex)phasor * block[at / BLOCK].gain :
				0;
		phasor *= turn;
	}
	trellis_run(trellis, in + TRELLIS_MARGIN, hz, variance);

	for (size_t at = first; at < MIN(first + TRELLIS_SPAN, video->count); at++) {
		float clear = block[at / BLOCK].clear, rest = 1 - clear;

		video->level[at] = rest * (1 + scale->per_hz * hz[at - first]);
		video->variance[at] = scale->per_hz * scale->per_hz *
				      (rest * rest * variance[at - first] +
				       clear * clear * block[at / BLOCK].jitter);
		if (clear > 0)
			video->level[at] += clear * discriminate(detail, at, scale);
	}
}

static bool demodulate_fm(const struct fax_signal *signal, const float complex *detail,
			  const struct fax_take *take, struct fax_video *video)
{
	struct scale scale = {
		.per_hz = 1 / ((take->white - take->black) * signal->format.shift_hz),
		.white_hz = (take->white - 0.5) * signal->format.shift_hz,
	};
	struct trellis *trellis;
	struct block *blocks;
	bool ready;

	if (!video->variance) {
		for (size_t i = 0; i < video->count; i++)
			video->level[i] = discriminate(detail, i, &scale);
		return true;
	}
	trellis = trellis_create();
	blocks = measure_blocks(detail, video->count);
	ready = trellis && blocks;
	for (size_t first = 0; ready && first < video->count; first += TRELLIS_SPAN)
		run_span(trellis, detail, first, blocks, &scale, video);
	free(trellis);
	free(blocks);
	return ready;
}

bool fax_demodulate(const struct fax_signal *signal, const struct fax_take *take,
		    enum fax_effort effort, struct fax_video *video)
{
	int64_t begin = MAX((int64_t)(take->begin - 2 * take->period), signal->first);
	int64_t end = MIN((int64_t)(take->end + 2 * take->period), signal->now);
	const float complex *detail = fax_detail(signal, begin);
	float gain = 1 / (take->white - take->black);
	bool fm = signal->format.mode == FAX_FM, weighed = fm && effort == FAX_BEST;

	*video = (struct fax_video){ begin, fm && effort == FAX_DRAFT ? 1 : signal->ratio };
	video->count = (end - begin) * video->ratio;
	video->level = calloc(video->count, (1 + weighed) * sizeof(*video->level));
	if (!video->level)
		return false;

	if (!fm) {
		video->begin -= AM_DETAIL_LEAD / video->ratio;
		for (size_t i = 0; i < video->count; i++)
			video->level[i] = gain * (size_of(detail[i]) - take->black);
	} else if (effort == FAX_DRAFT) {
		for (size_t i = 0; i < video->count; i++)
			video->level[i] = gain * (fax_sketch(signal, begin)[i] - take->black);
	} else {
		video->begin -= FM_DETAIL_LEAD / video->ratio;
		video->variance = weighed ? video->level + video->count : NULL;
		return demodulate_fm(signal, detail, take, video);
	}
	return true;
}
