// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One short transform under a Hann window, at the lowest rate that holds the
 * band. It only nominates: noise and data have peaks too, and a notch tells
 * them from lines by trying to follow them.
 */
#include "core/modem/line_finder.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define BIN_PHASE (UINT32_MAX / FXB_GLANCE + 1)
#define MOST_DECIMATION 5
#define FULL_SCALE (1 << 14)
#define PEAK_OVER_MEAN 6

static int32_t bin_of(const struct fxb_line_finder *finder, int32_t hz)
{
	int32_t bin = hz * (int32_t)finder->decimation * FXB_GLANCE / FXB_CLOCK_HZ;

	return fxb_clamp(bin, 1, FXB_GLANCE / 2 - 1);
}

void fxb_line_finder_init(struct fxb_line_finder *finder, struct fxb_band band, uint32_t interval)
{
	finder->decimation = MOST_DECIMATION;
	while (finder->decimation > 1 &&
	       (FXB_RX_BLOCK % finder->decimation ||
		2 * band.high_hz * (int32_t)finder->decimation > FXB_CLOCK_HZ))
		finder->decimation--;
	finder->first_bin = bin_of(finder, band.low_hz);
	finder->last_bin = bin_of(finder, band.high_hz);
	finder->interval = interval;
}

/* Less their mean, at full scale, and windowed. */
static void load(struct fxb_iq *data)
{
	int32_t mean = 0, peak = 1, gain;

	for (uint32_t n = 0; n < FXB_GLANCE; n++)
		mean += data[n].q;
	mean /= FXB_GLANCE;
	for (uint32_t n = 0; n < FXB_GLANCE; n++)
		peak = fxb_max(peak, fxb_abs(data[n].q - mean));
	gain = (FULL_SCALE << 15) / peak;
	for (uint32_t n = 0, place = 0; n < FXB_GLANCE; n++) {
		int32_t weight = (INT16_MAX - fxb_cos_coarse(n * BIN_PHASE)) >> 1;

		data[place].i = ((data[n].q - mean) * gain >> 15) * weight >> 15;
		data[n].q = 0;
		place = fxb_fft_next(place, FXB_GLANCE);
	}
}

static int32_t size_at(const struct fxb_line_finder *finder, int32_t bin)
{
	return fxb_magnitude(finder->data[bin].i, finder->data[bin].q);
}

/* Under this window, a line's neighbours give its place exactly. */
static uint32_t step_near(const struct fxb_line_finder *finder, int32_t bin)
{
	int32_t below = size_at(finder, bin - 1), above = size_at(finder, bin + 1);
	int32_t offset = 2 * 256 * (above - below) / (below + 2 * size_at(finder, bin) + above + 1);

	return (uint32_t)(256 * bin + offset) * (BIN_PHASE / 256) / finder->decimation;
}

static uint32_t glance(struct fxb_line_finder *finder)
{
	int32_t best = finder->first_bin, most = 0, total = 0;

	load(finder->data);
	fxb_fft(finder->data, FXB_GLANCE);
	for (int32_t bin = finder->first_bin; bin <= finder->last_bin; bin++) {
		const struct fxb_iq *z = &finder->data[bin];
		int32_t power = z->i * z->i + z->q * z->q;

		total += power;
		best = power > most ? bin : best;
		most = fxb_max(most, power);
	}
	if (most / PEAK_OVER_MEAN <= total / (finder->last_bin - finder->first_bin + 1))
		return 0;
	return step_near(finder, best);
}

uint32_t fxb_line_finder_put(struct fxb_line_finder *finder, const int16_t in[FXB_RX_BLOCK])
{
	const int16_t *end = in + FXB_RX_BLOCK;

	if (finder->rest) {
		finder->rest--;
		return 0;
	}
	while (in < end && finder->count < FXB_GLANCE) {
		int32_t sum = 0;

		for (uint32_t i = 0; i < finder->decimation; i++)
			sum += *in++;
		finder->data[finder->count++].q = sum;
	}
	if (finder->count < FXB_GLANCE)
		return 0;
	finder->count = 0;
	finder->rest = finder->interval;
	return glance(finder);
}
