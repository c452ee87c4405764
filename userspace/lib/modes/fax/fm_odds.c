// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The strongest place in a chart's spectrum is white, black, or a grey between,
 * so a discriminator is tried at all three tunings. Only the stretch in which
 * the amplitude is steady counts. It must hold a start tone, or lines whose ink
 * moves the frequency and leaves the amplitude alone. White is the higher tone.
 */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"
#include "modes/fax/evidence.h"
#include "modes/fax/render.h"
#include "modes/table.h"

#define PASS_HZ 700
#define STOP_HZ 1100
#define NOISE_WIDTH_HZ 1750
#define HALF_WIDTH_HZ 900 /* of the signal */
#define LOWEST_CENTER_HZ 800
#define HIGHEST_CENTER_HZ 5000
#define LEAST_OVER_NOISE 1.2 /* the power in the filter, over the whole clip */
#define FARTHEST_HZ 480 /* from the centre; a tuning that cuts off the ink misjudges it */
#define LINE_HZ 12
#define MOST_RIVAL 4.0 /* in the filter, over the power at the peak */

#define STEADY_KURTOSIS 1.65f /* 1 for a pure tone, and 2 for noise */
#define UNSTEADY_COST 3 /* in steady ticks */
#define LEAST_TONE 0.42f
#define STILL_POWER 0.45f /* its swing under a start tone; two carriers give twice that */

#define LEAST_INK 0.05f /* in a line; a stroke one pixel thick gives half as much again */
#define LEAST_POWER_AT_INK 0.15f /* phase reversals and beats fall in nulls */
#define MOST_POWER_AT_INK 1.5f /* and clicks add power */
#define MOST_RIPPLE 3.0f /* of the power, beside the ink; echoes on the air give up to 1 */

#define READING SECONDS(0.006)
#define PAPER_HZ 30
#define PAPER_SHARE 0.2 /* at least, of the readings */
#define BEYOND_PAPER 0.1 /* at most, on the side away from the ink */
#define HELD_SHARE 0.85

/* Some SSTV has lines of about a second or half of one, each with 20 ms of a tone below black. */
#define SSTV_SYNC_HZ 1200
#define SSTV_GAP_HZ 1350 /* between that and black */
#define SSTV_SYNC_REACH_HZ 70
#define SSTV_LEAST_SYNC_S 0.008 /* in readings, which blur its ends */
#define SSTV_MOST_SYNC_S 0.022

struct trial {
	const struct clip *clip;
	double tuned_hz;
	struct baseband filter;
	struct glimpse glimpse;
	double power; /* of signal and noise */
	float least_ripple; /* in the power, of the tunings so far */
	bool settled;
	float complex samples[]; /* and after them, the glimpse's values and as many readings */
};

static bool is_worth_trying(const struct clip *clip, double tuned_hz)
{
	const struct spectrum *spectrum = clip->spectrum;
	double own = spectrum_band(spectrum, clip->peak_hz - LINE_HZ, clip->peak_hz + LINE_HZ);

	if (tuned_hz < LOWEST_CENTER_HZ || tuned_hz > HIGHEST_CENTER_HZ)
		return false;
	for (int hz = -PASS_HZ; hz < PASS_HZ; hz += LINE_HZ)
		if (spectrum_band(spectrum, tuned_hz + hz, tuned_hz + hz + 2 * LINE_HZ) >
		    MOST_RIVAL * own)
			return false;
	return spectrum_band(spectrum, tuned_hz - PASS_HZ, tuned_hz + PASS_HZ) >
	       LEAST_OVER_NOISE * clip->noise * 2 * PASS_HZ;
}

static bool is_steady(const float complex *tick)
{
	double sum = 0, squares = 0;

	for (int i = 0; i < TICK; i++) {
		double power = power_of(tick[i]);

		sum += power;
		squares += power * power;
	}
	return squares * TICK < STEADY_KURTOSIS * sum * sum;
}

/* Returns its length. */
static size_t find_steady_stretch(const float complex *samples, size_t count, size_t *first)
{
	size_t begin = 0, length = 0;
	int run = 0, best = 0;

	for (size_t end = TICK; end <= count; end += TICK) {
		run += is_steady(samples + end - TICK) ? 1 : -UNSTEADY_COST;
		if (run <= 0) {
			run = 0;
			begin = end;
		} else if (run >= best) {
			best = run;
			*first = begin;
			length = end - begin;
		}
	}
	return length;
}

/* The level is 0 at the tuning, and the power is 1 on average in each tick. */
static void discriminate(struct trial *trial)
{
	struct glimpse *glimpse = &trial->glimpse;
	const float complex *samples;
	size_t first = 0, count;

	baseband_init(&trial->filter,
		      &(struct baseband_params){ CLIP_RATE_HZ, trial->tuned_hz, PASS_HZ, STOP_HZ,
						 CLIP_RATE_HZ / SKETCH_HZ });
	count = baseband_run(&trial->filter, trial->clip->samples, trial->clip->count,
			     trial->samples);
	glimpse->count = find_steady_stretch(trial->samples, count, &first);
	samples = trial->samples + first;
	trial->power = 0;
	for (size_t at = 0; at < glimpse->count; at += TICK) {
		float mean = 1e-30f;

		for (size_t i = at; i < at + TICK; i++)
			mean += power_of(samples[i]) / TICK;
		for (size_t i = at; i < at + TICK; i++) {
			glimpse->level[i] = cargf(samples[i] * conjf(samples[i ? i - 1 : 0])) *
					    (float)(SKETCH_HZ / (2 * M_PI * FAX_SHIFT_HZ));
			glimpse->other[i] = power_of(samples[i]) / mean;
		}
		trial->power += mean / 2 * TICK / (double)glimpse->count;
	}
}

/* Of @readings: the share within @reach_hz of @hz. */
static double share_near(const struct trial *trial, const float *readings, double hz,
			 double reach_hz)
{
	double near = 0;

	for (size_t i = 0; i < trial->glimpse.count; i++)
		near += fabs(trial->tuned_hz + readings[i] * FAX_SHIFT_HZ - hz) < reach_hz;
	return near / (double)trial->glimpse.count;
}

static bool is_sstv(const struct trial *trial, const float *readings, double lpm)
{
	double sync = share_near(trial, readings, SSTV_SYNC_HZ, SSTV_SYNC_REACH_HZ);
	double gap = share_near(trial, readings, SSTV_GAP_HZ, SSTV_SYNC_REACH_HZ);

	return sync * 60 / lpm > SSTV_LEAST_SYNC_S && sync * 60 / lpm < SSTV_MOST_SYNC_S &&
	       gap < sync / 2;
}

static bool is_ink(const struct evidence *lines)
{
	return lines->ink * lines->period > LEAST_INK && lines->other_at_ink > LEAST_POWER_AT_INK &&
	       lines->other_at_ink < MOST_POWER_AT_INK &&
	       lines->other_ink < MOST_RIPPLE * lines->ink;
}

/* The spectrum's peak may be a sideband of it, from a grid. */
static double find_paper_hz(const struct trial *trial, const float *readings)
{
	double level = (trial->clip->peak_hz - trial->tuned_hz) / FAX_SHIFT_HZ;

	for (int reach_hz = 4 * PAPER_HZ; reach_hz >= PAPER_HZ / 2; reach_hz /= 2) {
		double sum = level, near = 1, reach = (double)reach_hz / FAX_SHIFT_HZ;

		for (size_t i = 0; i < trial->glimpse.count; i++) {
			bool within = fabs(readings[i] - level) < reach;

			sum += within ? readings[i] : 0;
			near += within;
		}
		level = sum / near;
	}
	return trial->tuned_hz + FAX_SHIFT_HZ * level;
}

static double lines_center_hz(const struct trial *trial, const float *readings, float lean)
{
	double paper_hz = find_paper_hz(trial, readings), to_ink_hz = copysign(FAX_SHIFT_HZ, lean);
	size_t count = trial->glimpse.count;

	if (share_near(trial, readings, paper_hz, PAPER_HZ) > PAPER_SHARE &&
	    share_near(trial, readings, paper_hz - to_ink_hz, FAX_SHIFT_HZ - 2 * PAPER_HZ) <
		    BEYOND_PAPER)
		return paper_hz + to_ink_hz / 2;
	/* Greys say little of the tuning, so the usual one is kept if it can hold them. */
	if (share_near(trial, readings, FAX_CENTER_HZ, FAX_SHIFT_HZ / 2.0 + wefax_mode.reach_hz) >
	    HELD_SHARE)
		return FAX_CENTER_HZ;
	return trial->tuned_hz +
	       FAX_SHIFT_HZ * (quantile(readings, count, 0.02) + quantile(readings, count, 0.98)) /
		       2;
}

static void pronounce(const struct trial *trial, const struct evidence *evidence, double center_hz,
		      struct verdict *verdict)
{
	double noise = trial->clip->noise;
	double signal = MAX(trial->power - noise * NOISE_WIDTH_HZ, noise);

	*verdict = (struct verdict){ evidence->odds,
				     setup_of(&wefax_mode),
				     center_hz,
				     center_hz - HALF_WIDTH_HZ,
				     center_hz + HALF_WIDTH_HZ,
				     10 * log10(signal / (noise * 3000)) };
	/* Within its reach the receiver tunes more finely, on the whole picture. */
	if (fabs(center_hz - FAX_CENTER_HZ) > wefax_mode.reach_hz + PAPER_HZ)
		((struct fax_options *)&verdict->setup.params)->format.center_hz = round(center_hz);
	if (evidence->lpm)
		append(verdict->words, sizeof(verdict->words), "%g lpm", evidence->lpm);
	else
		append(verdict->words, sizeof(verdict->words), "IOC %u", evidence->ioc);
}

/* Of two tunings that find lines, the better loses less power to their ink. */
static bool try_tuning(struct trial *trial, struct verdict *verdict)
{
	const struct glimpse *glimpse = &trial->glimpse;
	struct evidence tone = weigh_start_tone(glimpse, LEAST_TONE, STILL_POWER), lines;
	float *readings = glimpse->other + glimpse->count;
	double center_hz = trial->tuned_hz + FAX_SHIFT_HZ * tone.tone_level;

	if (tone.odds > 0 && tone.odds > MIN(verdict->odds, ODDS_SURE))
		pronounce(trial, &tone, center_hz, verdict);
	trial->settled = tone.odds >= ODDS_SURE;
	if (trial->settled)
		return true;
	if (!weigh_lines(glimpse, &lines))
		return false;
	if (lines.odds <= tone.odds)
		return true;

	box_means(glimpse->level, glimpse->count, READING, readings);
	trial->settled = is_sstv(trial, readings, lines.lpm);
	center_hz = lines_center_hz(trial, readings, lines.lean);
	if (trial->settled) {
		*verdict = (struct verdict){ 0 };
	} else if (is_ink(&lines) && lines.other_ink < trial->least_ripple &&
		   fabs(center_hz - trial->tuned_hz) < FARTHEST_HZ) {
		pronounce(trial, &lines, center_hz, verdict);
		trial->least_ripple = lines.other_ink;
	}
	return true;
}

/* Where AM is dark, noise takes over the frequency, which so has the rhythm of its lines. */
static int give_way_to_am(const struct clip *clip, struct verdict *verdict)
{
	struct verdict am = { 0 };

	if (verdict->odds > 0 && fax_am_odds(clip, &am))
		return -1;
	if (am.odds > 0)
		*verdict = (struct verdict){ 0 };
	return 0;
}

int fax_fm_odds(const struct clip *clip, struct verdict *verdict)
{
	static const double offsets_hz[] = { -FAX_SHIFT_HZ / 2.0, FAX_SHIFT_HZ / 2.0, 0 };
	size_t room = clip->count / (CLIP_RATE_HZ / SKETCH_HZ) + 1;
	struct trial *trial = calloc(1, sizeof(*trial) + room * 5 * sizeof(float));
	bool enough = true;

	if (!trial)
		return -1;
	trial->clip = clip;
	trial->least_ripple = INFINITY;
	trial->glimpse.level = (float *)(trial->samples + room);
	trial->glimpse.other = trial->glimpse.level + room;
	for (size_t i = 0; enough && !trial->settled && i < ARRAY_SIZE(offsets_hz); i++) {
		trial->tuned_hz = clip->peak_hz + offsets_hz[i];
		if (!is_worth_trying(clip, trial->tuned_hz))
			continue;
		discriminate(trial);
		enough = trial->glimpse.count < SECONDS(1) || try_tuning(trial, verdict);
	}
	free(trial);
	return enough ? give_way_to_am(clip, verdict) : -1;
}
