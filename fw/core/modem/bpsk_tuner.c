// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Squaring BPSK removes its data and leaves a line at twice the carrier, which
 * an FFT finds within a few dozen symbols. The samples wait in the search
 * window meanwhile, so each is tuned and levelled with hindsight: there is no
 * loop to pull in, and the first symbol of a burst is as good as the rest.
 */
#include "core/modem/bpsk_tuner.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define USUAL_MIDDLE_HZ 1650
#define MARGIN_HZ 100 /* at least, between the nominal carrier and an end of the range */
#define LOWEST_HZ 250
#define BAND_FLAT_HZ 1350
#define BAND_PEAK 2767 /* the taps then sum to 2^15 */
#define DC_SHIFT 4 /* a corner at 50 Hz */

#define BIN_OF(hz) (2 * (hz)*FXB_BPSK_WINDOW / FXB_BPSK_RATE_HZ)
#define BIN_PHASE (UINT32_MAX / FXB_BPSK_WINDOW + 1)
#define LINE_BINS 3 /* to either side of a line, which belong to it */
#define FLOOR_BINS 24 /* beyond those, which show the noise */
#define LINE_OVER_FLOOR 10

#define LEAST_LEVEL 16
#define HEADROOM 3

int32_t fxb_bpsk_middle_hz(int32_t nominal_hz)
{
	const int32_t slack_hz = FXB_BPSK_REACH_HZ - MARGIN_HZ;

	if (fxb_abs(nominal_hz - USUAL_MIDDLE_HZ) > FXB_BPSK_REACH_HZ)
		return fxb_max(nominal_hz, LOWEST_HZ + FXB_BPSK_REACH_HZ);
	return fxb_clamp(USUAL_MIDDLE_HZ, nominal_hz - slack_hz, nominal_hz + slack_hz);
}

void fxb_bpsk_tuner_init(struct fxb_bpsk_tuner *tuner, int32_t nominal_hz)
{
	int32_t middle_hz = fxb_bpsk_middle_hz(nominal_hz);
	uint32_t step = fxb_phase_step(middle_hz, FXB_CLOCK_HZ);
	int16_t lowpass[FXB_BPSK_BAND_TAPS];

	tuner->first_bin = BIN_OF(middle_hz - FXB_BPSK_REACH_HZ);
	tuner->last_bin = BIN_OF(middle_hz + FXB_BPSK_REACH_HZ);
	tuner->hears_dc = middle_hz < FXB_BPSK_RATE_HZ - FXB_BPSK_REACH_HZ - FXB_BPSK_STOP_HZ;
	tuner->carrier_hz = middle_hz;
	tuner->step = fxb_phase_step(middle_hz % FXB_BPSK_RATE_HZ, FXB_BPSK_RATE_HZ);
	fxb_bpsk_filter(lowpass, FXB_BPSK_BAND_REACH, BAND_FLAT_HZ, FXB_BPSK_BAND_STOP_HZ,
			BAND_PEAK);
	for (uint32_t k = 0; k < FXB_BPSK_BAND_TAPS; k++) {
		struct fxb_iq tap = fxb_iq_turn_back((struct fxb_iq){ lowpass[k], 0 }, k * step);

		tuner->band[k][0] = (int16_t)tap.i;
		tuner->band[k][1] = (int16_t)tap.q;
	}
}

/* The positive frequencies of the band, where they were: less a multiple of the new rate. */
static struct fxb_iq filter_band(struct fxb_bpsk_tuner *tuner)
{
	const int16_t *audio = tuner->audio + tuner->audio_at;
	struct fxb_iq z = { 0, 0 };

	for (int k = 0; k < FXB_BPSK_BAND_TAPS; k++) {
		z.i += audio[k] * tuner->band[k][0];
		z.q += audio[k] * tuner->band[k][1];
	}
	z.i = (z.i >> 7) - tuner->dc.i;
	z.q = (z.q >> 7) - tuner->dc.q;
	if (tuner->hears_dc) {
		tuner->dc.i += z.i >> DC_SHIFT;
		tuner->dc.q += z.q >> DC_SHIFT;
	}
	return z;
}

/* The loudest hop sets the gain, so that the start of a burst is not clipped. */
static void set_gain(struct fxb_bpsk_tuner *tuner)
{
	uint32_t latest = tuner->samples / FXB_BPSK_HOP % FXB_BPSK_HOPS;
	int32_t level = LEAST_LEVEL, sum = 0;

	for (uint32_t n = tuner->samples - FXB_BPSK_HOP; n != tuner->samples; n++) {
		const struct fxb_iq *z = &tuner->window[n % FXB_BPSK_WINDOW];

		sum += fxb_magnitude(z->i / 2, z->q / 2);
	}
	tuner->hop_level[latest] = sum / (FXB_BPSK_HOP / 2);
	for (int hop = 0; hop < FXB_BPSK_HOPS; hop++)
		level = fxb_max(level, tuner->hop_level[hop]);

	tuner->used_level[latest] = level;
	for (tuner->level_shift = 0; level >= 2 * FXB_BPSK_UNIT; level >>= 1)
		tuner->level_shift++;
	tuner->level = level;
	tuner->gain = FXB_BPSK_UNIT * FXB_BPSK_UNIT / level;
}

static int32_t scale(const struct fxb_bpsk_tuner *tuner, int32_t x)
{
	x = fxb_clamp(x >> tuner->level_shift, -HEADROOM * tuner->level, HEADROOM * tuner->level);
	return x * tuner->gain / FXB_BPSK_UNIT;
}

static struct fxb_iq levelled(const struct fxb_bpsk_tuner *tuner, uint32_t n)
{
	const struct fxb_iq *z = &tuner->window[n % FXB_BPSK_WINDOW];

	return (struct fxb_iq){ scale(tuner, z->i), scale(tuner, z->q) };
}

/* Under a Hann window, and in the bit-reversed order that the transform wants. */
static void load_squares(struct fxb_bpsk_tuner *tuner)
{
	for (uint32_t n = 0, reversed = 0; n < FXB_BPSK_WINDOW; n++) {
		struct fxb_iq z = levelled(tuner, tuner->samples + n);
		int32_t weight = (INT16_MAX - fxb_cos_coarse(n * BIN_PHASE)) >> 1;

		tuner->spectrum[reversed].i = ((z.i * z.i - z.q * z.q) >> 13) * weight >> 15;
		tuner->spectrum[reversed].q = (z.i * z.q >> 12) * weight >> 15;
		reversed = fxb_fft_next(reversed, FXB_BPSK_WINDOW);
	}
}

static int32_t power_at(const struct fxb_bpsk_tuner *tuner, int32_t bin)
{
	return tuner->power[(uint32_t)bin % FXB_BPSK_WINDOW];
}

/* Against its own surroundings, since a receiver's noise is seldom flat. */
static bool is_line(const struct fxb_bpsk_tuner *tuner, int32_t bin)
{
	int32_t floor = 0;

	for (int k = LINE_BINS; k < LINE_BINS + FLOOR_BINS; k++)
		floor += (power_at(tuner, bin - k) + power_at(tuner, bin + k)) / 64;
	return power_at(tuner, bin) / 64 >
	       (floor + FLOOR_BINS) / (2 * FLOOR_BINS) * LINE_OVER_FLOOR;
}

static void search(struct fxb_bpsk_tuner *tuner)
{
	int32_t best = tuner->first_bin, *power = tuner->power;

	load_squares(tuner);
	fxb_fft(tuner->spectrum, FXB_BPSK_WINDOW);
	for (int bin = 0; bin < FXB_BPSK_WINDOW; bin++) {
		const struct fxb_iq *z = &tuner->spectrum[bin];

		power[bin] = power[bin] / 2 + z->i * z->i + z->q * z->q;
	}
	for (int bin = best; bin <= tuner->last_bin; bin++)
		if (power_at(tuner, bin) > power_at(tuner, best))
			best = bin;

	tuner->found = tuner->found << 1 | is_line(tuner, best);
	if (tuner->found & 1) {
		tuner->step = (uint32_t)best * (BIN_PHASE / 2);
		tuner->carrier_hz =
			(best * FXB_BPSK_RATE_HZ + FXB_BPSK_WINDOW) / (2 * FXB_BPSK_WINDOW);
	}
}

bool fxb_bpsk_tuner_put(struct fxb_bpsk_tuner *tuner, int16_t in, struct fxb_iq *out)
{
	tuner->audio[tuner->audio_at] = tuner->audio[tuner->audio_at + FXB_BPSK_BAND_TAPS] = in;
	if (++tuner->audio_at == FXB_BPSK_BAND_TAPS)
		tuner->audio_at = 0;
	if (++tuner->ticks < FXB_BPSK_SAMPLE_TICKS)
		return false;

	tuner->ticks = 0;
	tuner->window[tuner->samples++ % FXB_BPSK_WINDOW] = filter_band(tuner);
	if (tuner->samples % FXB_BPSK_HOP == 0) {
		set_gain(tuner);
		search(tuner);
	}
	tuner->phase += tuner->step;
	*out = fxb_iq_turn_back(levelled(tuner, tuner->samples - 1 - FXB_BPSK_LOOKAHEAD),
				tuner->phase);
	return true;
}

int32_t fxb_bpsk_tuner_amplitude(const struct fxb_bpsk_tuner *tuner, int32_t size, uint32_t hops)
{
	int32_t level = tuner->used_level[(tuner->samples / FXB_BPSK_HOP - hops) % FXB_BPSK_HOPS];

	return (size + 32) / 64 * (level / 4) / (FXB_BPSK_UNIT / 256);
}
