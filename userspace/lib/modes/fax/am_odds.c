// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Both modes need a carrier at 2400 Hz. APT is then known by its sync words: a
 * burst of 1040 Hz in the envelope, and half a line later one of 832 Hz, in line
 * after line. Satellite fax is known by a start tone or the rhythm of its lines,
 * which must be in the envelope and not in the phase.
 */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"
#include "modes/fax/cues.h"
#include "modes/fax/evidence.h"
#include "modes/table.h"

#define DETAIL_HZ 4000
#define PASS_HZ 1300
#define STOP_HZ 1900
#define HALF_WIDTH_HZ 2100
#define CARRIER_AROUND_HZ 300
#define CARRIER_PROMINENCE 8 /* over the median about it */
#define CARRIER_MEAN_S 0.1

/* Sync is looked for in steps of a millisecond. */
#define STEP (DETAIL_HZ / 1000)
#define LINE_STEPS 500
#define SYNC_STEPS 7
#define SYNC_A_HZ (APT_WIDTH * APT_LPM / 60.0 / 4)
#define SYNC_B_HZ (APT_WIDTH * APT_LPM / 60.0 / 5)
#define SYNC_TRUST 0.6f /* below 1, as a difference of two powers of noise has long tails */
#define SYNC_ODDS 4.0f /* at most, of one word */
#define SEARCH_ODDS 12.0
#define DRIFT_STEP 0.25 /* steps a line */

#define WHITE_SHARE 0.95 /* of the envelope lies below white */
#define LEAST_TONE 0.3f /* noise raises both black and white */
#define STILL_QUADRATURE 0.15f
#define LEAST_INK 2e-4f
#define MOST_QUADRATURE_INK 0.3f /* of the envelope's */
#define MOST_LEVEL_AT_INK 1.3f /* more is a click */

struct subcarrier {
	struct baseband filter;
	size_t count;
	float *work; /* twice as many values */
	float complex samples[];
};

/* 0 if there is none. */
static double find_carrier(const struct spectrum *spectrum)
{
	const float *power = spectrum_power(spectrum);
	double bin_hz = spectrum_bin_hz(spectrum), bin = FAX_AM_CARRIER_HZ / bin_hz;
	int peak =
		peak_highest(power, bin * (1 - MAX_CLOCK_ERROR), bin * (1 + MAX_CLOCK_ERROR) + 1);

	if (power[peak] <=
	    CARRIER_PROMINENCE * spectrum_quantile(spectrum, FAX_AM_CARRIER_HZ - CARRIER_AROUND_HZ,
						   FAX_AM_CARRIER_HZ + CARRIER_AROUND_HZ, MEDIAN))
		return 0;
	return bin_hz * (peak + peak_offset(logf(power[peak - 1]), logf(power[peak]),
					    logf(power[peak + 1])));
}

/* The envelope's power at @hz, over SYNC_STEPS up to each step. */
static void burst_power(const float *envelope, size_t steps, double hz, float *power)
{
	double complex phasor = 1, turn = cexp(2 * M_PI * I * hz / DETAIL_HZ);
	float complex parts[SYNC_STEPS] = { 0 };

	for (size_t step = 0; step < steps; step++) {
		float complex sum = 0;

		for (size_t i = step * STEP; i < (step + 1) * STEP; i++, phasor *= turn)
			sum += envelope[i] * (float complex)phasor;
		parts[step % SYNC_STEPS] = sum;
		sum = 0;
		for (int i = 0; i < SYNC_STEPS; i++)
			sum += parts[i];
		power[step] = power_of(sum);
	}
}

/* Turns the power of each word at each step into its odds against the other word. */
static void contrast_words(float *a, float *b, size_t steps, float *scratch)
{
	float *usual = scratch + steps, toll = logf(1 - SYNC_TRUST * SYNC_TRUST);

	for (size_t i = 0; i < steps; i++)
		scratch[i] = (a[i] + b[i]) / 2;
	box_means(scratch, steps, LINE_STEPS, usual);
	for (size_t i = 0; i < steps; i++) {
		float lead = SYNC_TRUST * (a[i] - b[i]) / (fabsf(usual[i]) + 1e-30f);

		a[i] = CLAMP(toll + lead, -SYNC_ODDS, SYNC_ODDS);
		b[i] = CLAMP(toll - lead, -SYNC_ODDS, SYNC_ODDS);
	}
}

/* The best run of lines that are @period apart. Each word must have its half of the odds. */
static float follow_sync(const float *a, const float *b, size_t steps, double period)
{
	float run_a[LINE_STEPS] = { 0 }, run_b[LINE_STEPS] = { 0 }, most[LINE_STEPS] = { 0 };
	size_t half = lround(period / 2);

	for (size_t y = 0, start = 0; start + half < steps; start = lround(++y * period)) {
		size_t count = MIN(steps - start - half, LINE_STEPS);

		for (size_t x = 0; x < count; x++) {
			run_a[x] = MAX(run_a[x] + a[start + x], 0);
			run_b[x] = MAX(run_b[x] + b[start + half + x], 0);
			most[x] = MAX(most[x], MIN(run_a[x], run_b[x]));
		}
	}
	return 2 * most[peak_highest(most, 0, LINE_STEPS - 1)];
}

static double apt_odds(struct subcarrier *subcarrier, double carrier_hz)
{
	size_t count = subcarrier->count, steps = count / STEP;
	float *envelope = subcarrier->work, *a = envelope + count, *b = a + steps, best = 0;
	double pace =
		carrier_hz / FAX_AM_CARRIER_HZ; /* one clock makes the carrier and the lines */

	for (size_t i = 0; i < count; i++)
		a[i] = size_of(subcarrier->samples[i]);
	box_means(a, count, 2 * STEP + 1, envelope);
	for (size_t i = 0; i < count; i++)
		envelope[i] = a[i] - envelope[i];
	burst_power(envelope, steps, SYNC_A_HZ * pace, a);
	burst_power(envelope, steps, SYNC_B_HZ * pace, b);
	contrast_words(a, b, steps, envelope);
	for (int drift = -1; drift <= 1; drift++)
		best = fmaxf(best,
			     follow_sync(a, b, steps, LINE_STEPS / pace + drift * DRIFT_STEP));
	return best - SEARCH_ODDS;
}

/* Returns the amplitude of white, in which both parts of the glimpse are counted. */
static float glimpse_video(struct subcarrier *subcarrier, struct glimpse *glimpse)
{
	const float complex *samples = subcarrier->samples;
	size_t reach = CARRIER_MEAN_S * DETAIL_HZ / 2, first = 0, end = 0;
	size_t count = subcarrier->count / 2;
	double complex carrier = 0;
	float white;

	*glimpse = (struct glimpse){ subcarrier->work, subcarrier->work + count, count };
	for (size_t i = 0; i < count; i++) {
		float complex pair = (samples[2 * i] + samples[2 * i + 1]) / 2;

		for (; end < MIN(2 * i + reach, subcarrier->count); end++)
			carrier += samples[end];
		for (; first + reach < 2 * i; first++)
			carrier -= samples[first];
		glimpse->level[i] = (size_of(samples[2 * i]) + size_of(samples[2 * i + 1])) / 2;
		glimpse->other[i] = cimagf(pair * conjf(carrier)) / (size_of(carrier) + 1e-30f);
	}
	white = quantile(glimpse->level, count, WHITE_SHARE) + 1e-30f;
	for (size_t i = 0; i < 2 * count; i++)
		subcarrier->work[i] /= white;
	return white;
}

static bool is_ink(const struct evidence *lines)
{
	return lines->ink > LEAST_INK && lines->level_at_ink < MOST_LEVEL_AT_INK &&
	       fabsf(lines->other_ink) < MOST_QUADRATURE_INK * lines->ink;
}

static bool judge(const struct clip *clip, struct subcarrier *subcarrier, double carrier_hz,
		  struct verdict *verdict)
{
	struct evidence best = { apt_odds(subcarrier, carrier_hz), APT_LPM }, tone, lines;
	const struct mode *mode = &apt_mode;
	struct glimpse glimpse;
	float white = glimpse_video(subcarrier, &glimpse);

	/* APT has a rhythm too, which must not win while its sync is still in doubt. */
	if (best.odds < ODDS_SURE / 4.0) {
		if (!weigh_lines(&glimpse, &lines))
			return false;
		tone = weigh_start_tone(&glimpse, LEAST_TONE, STILL_QUADRATURE);
		best = lines.odds > MAX(tone.odds, 0) && is_ink(&lines) ? lines : tone;
		mode = &wefax_am_mode;
	}
	if (best.odds <= 0)
		return true;
	*verdict = (struct verdict){ best.odds,
				     setup_of(mode),
				     carrier_hz,
				     carrier_hz - HALF_WIDTH_HZ,
				     carrier_hz + HALF_WIDTH_HZ,
				     10 * log10(white * white / 2 / (clip->noise * 3000)) };
	if (best.lpm)
		append(verdict->words, sizeof(verdict->words), "%g lpm", best.lpm);
	return true;
}

int fax_am_odds(const struct clip *clip, struct verdict *verdict)
{
	size_t room = clip->count / (CLIP_RATE_HZ / DETAIL_HZ) + 1;
	double carrier_hz = clip->count < CLIP_RATE_HZ ? 0 : find_carrier(clip->spectrum);
	struct subcarrier *subcarrier;
	bool enough;

	if (!carrier_hz)
		return 0;
	subcarrier = calloc(1, sizeof(*subcarrier) + room * 4 * sizeof(float));
	if (!subcarrier)
		return -1;
	subcarrier->work = (float *)(subcarrier->samples + room);
	baseband_init(&subcarrier->filter,
		      &(struct baseband_params){ CLIP_RATE_HZ, carrier_hz, PASS_HZ, STOP_HZ,
						 CLIP_RATE_HZ / DETAIL_HZ });
	subcarrier->count =
		baseband_run(&subcarrier->filter, clip->samples, clip->count, subcarrier->samples);
	enough = judge(clip, subcarrier, carrier_hz, verdict);
	free(subcarrier);
	return enough ? 0 : -1;
}
