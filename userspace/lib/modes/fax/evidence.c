// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each line is correlated with the next, at every period near a usual one, and
 * measured against its correlation at periods that no picture has. One pair of
 * lines can give only so much, so a few clicks that happen to be a line apart
 * prove nothing. What passes must then satisfy the receiver's own test of
 * rhythm, and not be keyed between two levels, as a text that repeats would be.
 */
#include "modes/fax/evidence.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fir.h"
#include "dsp/statistics.h"
#include "modes/fax/cues.h"

#define TONE_SHARE 0.35f /* of a tick's variance */
#define MOST_TONE 0.85f /* a square wave from black to white gives 0.64 */
#define TICK_ODDS 2.5

/* Detail is what lies between these two blurs: about 15 to 220 Hz. */
#define FINE_BLUR 4
#define COARSE_BLUR 65
#define EXPECTED_DEVIATIONS 2.0f /* of a weak picture's pair of lines */
#define PAIR_ODDS 6.0f /* at most */
#define SEARCH_ODDS 7.0 /* what trying every period and first line costs */
#define MAX_PAIRS (CLIP_LONGEST_S * SATELLITE_LPM / 60 + 1)
#define LEAST_LINES 4

#define KEYED_MIDDLE 0.3 /* at most, of the time, in the middle half of the range */
#define KEYED_MINORITY 0.2 /* at least, at the rarer level */

struct swing {
	float mean;
	float amplitude;
	float share;
};

static struct swing tick_swing(const struct tone_detector *tone, const float *values)
{
	float centred[TICK], mean = 0, amplitude;

	for (int i = 0; i < TICK; i++)
		mean += values[i] / TICK;
	for (int i = 0; i < TICK; i++)
		centred[i] = values[i] - mean;
	amplitude =
		hypotf(fir_dot(centred, tone->cosine, TICK), fir_dot(centred, tone->sine, TICK));
	amplitude *= 2.0f / TICK;
	return (struct swing){ mean, amplitude,
			       amplitude * amplitude * TICK / 2 /
				       (fir_dot(centred, centred, TICK) + 1e-20f) };
}

static struct evidence weigh_tone(const struct glimpse *glimpse, unsigned int ioc, float least,
				  float stillness)
{
	struct tone_detector tone = { 0 };
	struct evidence evidence = { .ioc = ioc };
	double run = 0, ticks = 0;

	tone_detector_init(&tone, ioc == 288 ? FAX_START_288_HZ : FAX_START_576_HZ);
	for (size_t at = 0; at + TICK <= glimpse->count; at += TICK) {
		struct swing swing = tick_swing(&tone, glimpse->level + at);
		bool held = swing.share > TONE_SHARE && swing.amplitude > least &&
			    swing.amplitude < MOST_TONE &&
			    tick_swing(&tone, glimpse->other + at).amplitude < stillness;

		run = MAX(run + (held ? TICK_ODDS : -TICK_ODDS), 0);
		evidence.odds = MAX(evidence.odds, run - 2 * TICK_ODDS);
		if (held)
			evidence.tone_level += (swing.mean - evidence.tone_level) / ++ticks;
	}
	return evidence;
}

struct evidence weigh_start_tone(const struct glimpse *glimpse, float least, float stillness)
{
	struct evidence wide = weigh_tone(glimpse, 576, least, stillness);
	struct evidence narrow = weigh_tone(glimpse, 288, least, stillness);

	return wide.odds >= narrow.odds ? wide : narrow;
}

void box_means(const float *in, size_t count, size_t width, float *out)
{
	size_t first = 0, end = 0;
	double sum = 0;

	for (size_t i = 0; i < count; i++) {
		for (; end < MIN(i + (width + 1) / 2, count); end++)
			sum += in[end];
		for (; first + width / 2 < i; first++)
			sum -= in[first];
		out[i] = (float)sum / (float)(end - first);
	}
}

static void find_detail(const float *values, size_t count, float *detail, float *scratch)
{
	box_means(values, count, FINE_BLUR, detail);
	box_means(values, count, COARSE_BLUR, scratch);
	for (size_t i = 0; i < count; i++)
		detail[i] -= scratch[i];
}

struct pairs {
	const float *detail;
	size_t length; /* of a line, nominally */
	size_t count;
	float scale[MAX_PAIRS];
};

static float correlation(const struct pairs *pairs, size_t pair, size_t lag)
{
	const float *line = pairs->detail + pair * pairs->length;

	return fir_dot(line, line + lag, pairs->length) * pairs->scale[pair];
}

static float chance_deviation(const struct pairs *pairs)
{
	static const double decoys[] = { 0.613, 0.701, 0.787, 0.859, 0.907, 0.941 };
	size_t decoy_count = ARRAY_SIZE(decoys);
	float squares = 0;

	for (size_t i = 0; i < decoy_count; i++)
		for (size_t pair = 0; pair < pairs->count; pair++)
			squares += powf(correlation(pairs, pair, decoys[i] * pairs->length), 2);
	squares /= decoy_count * pairs->count;
	return sqrtf(MAX(squares, FINE_BLUR / (2.0f * pairs->length)));
}

static struct evidence weigh_rate(const float *detail, size_t count, double lpm)
{
	struct pairs pairs = { detail, lround(fax_period(lpm)) };
	size_t reach = pairs.length * MAX_CLOCK_ERROR;
	struct evidence best = { .lpm = lpm };
	float deviation, best_sum = 0;

	if (count < LEAST_LINES * pairs.length)
		return best;
	pairs.count = MIN((count - reach) / pairs.length - 1, MAX_PAIRS);
	for (size_t pair = 0; pair < pairs.count; pair++) {
		const float *line = detail + pair * pairs.length;

		pairs.scale[pair] = 2 / (fir_dot(line, line, 2 * pairs.length) + 1e-20f);
	}
	deviation = chance_deviation(&pairs);
	for (size_t lag = pairs.length - reach; lag <= pairs.length + reach; lag++) {
		float run = 0, most = 0, sum = 0;

		for (size_t pair = 0; pair < pairs.count; pair++) {
			float z = correlation(&pairs, pair, lag) / deviation;
			float odds = EXPECTED_DEVIATIONS * (z - EXPECTED_DEVIATIONS / 2);

			run = MAX(run + CLAMP(odds, -PAIR_ODDS / 2, PAIR_ODDS), 0);
			most = MAX(most, run);
			sum += z;
		}
		if (sum > best_sum) {
			best_sum = sum;
			best.odds = most - SEARCH_ODDS;
			best.period = lag;
		}
	}
	return best;
}

static bool is_keyed(const struct glimpse *glimpse, size_t blur, float *means)
{
	double low, high, below = 0, above = 0, count = glimpse->count;

	box_means(glimpse->level, glimpse->count, blur, means);
	low = quantile(means, glimpse->count, 0.05);
	high = quantile(means, glimpse->count, 0.95);
	for (size_t i = 0; i < glimpse->count; i++) {
		below += means[i] < low + (high - low) / 4;
		above += means[i] > high - (high - low) / 4;
	}
	return MIN(below, above) > KEYED_MINORITY * count &&
	       below + above > (1 - KEYED_MIDDLE) * count;
}

/* In the first part of the video or the last, where they differ. */
static bool has_own_rhythm(const struct glimpse *glimpse, size_t period, struct fft *rhythm)
{
	size_t window = MIN(glimpse->count, (size_t)RHYTHM_WINDOW);

	for (size_t from = glimpse->count - window;; from = 0) {
		double found;

		rhythm_measure_video(rhythm, glimpse->level + from, window);
		found = rhythm_period(rhythm, period);
		if (found && rhythm_is_lines(rhythm, found))
			return true;
		if (!from)
			return false;
	}
}

static void describe_ink(const struct glimpse *glimpse, const float *detail, float *scratch,
			 struct evidence *evidence)
{
	size_t period = evidence->period, count = glimpse->count - period;
	double weight = 1e-30, level = 0, other = 0, lean = 0;

	for (size_t i = 0; i < count; i++) {
		float common = detail[i] * detail[i + period];

		lean += common * (detail[i] + detail[i + period]);
		common = common > 0 ? common * common : 0;
		weight += common;
		level += common * glimpse->level[i];
		other += common * glimpse->other[i];
	}
	evidence->ink = fir_dot(detail, detail + period, count) / count;
	evidence->lean = lean;
	evidence->level_at_ink = level / weight;
	evidence->other_at_ink = other / weight;
	find_detail(glimpse->other, glimpse->count, scratch, scratch + glimpse->count);
	evidence->other_ink = fir_dot(scratch, scratch + period, count) / count;
}

bool weigh_lines(const struct glimpse *glimpse, struct evidence *evidence)
{
	static const double lpms[] = { 240, 120, 90, 60 };
	float *detail = calloc(3 * glimpse->count + 1, sizeof(float)), *scratch;
	struct fft *rhythm = NULL;
	bool enough = true;

	*evidence = (struct evidence){ 0 };
	if (!detail)
		return false;
	scratch = detail + glimpse->count;
	find_detail(glimpse->level, glimpse->count, detail, scratch);
	for (size_t i = 0; enough && i < ARRAY_SIZE(lpms); i++) {
		struct evidence rate = weigh_rate(detail, glimpse->count, lpms[i]);

		if (rate.odds <= evidence->odds)
			continue;
		rhythm = rhythm ? rhythm : fft_create_real(RHYTHM_SIZE);
		enough = rhythm;
		if (rhythm && has_own_rhythm(glimpse, rate.period, rhythm))
			*evidence = rate;
	}
	if (evidence->odds > 0 && (is_keyed(glimpse, SECONDS(0.002), scratch) ||
				   is_keyed(glimpse, SECONDS(0.008), scratch)))
		evidence->odds = 0;
	if (evidence->odds > 0)
		describe_ink(glimpse, detail, scratch, evidence);
	fft_destroy(rhythm);
	free(detail);
	return enough;
}
