// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/recognise.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/text.h"

#define MOST_HUMPS 64
#define MOST_ASKED 24
#define ASKED_FOR_A_HINT 3
#define TONE_REACH_HZ 45
#define FAINT_HZ 240 /* of noise, so -11 dB in 3 kHz: what is weaker sets off no other squelch */
#define LOUD_HZ 1500 /* the same: one tone of FSK at 0 dB */
#define NOTABLE_RISE 10 /* of a signal that is worth a remark, though nobody knows it */
#define CARRIER_HZ 70 /* the widest hump of a bare tone */
#define PASSBAND_HZ 1800 /* a steady hump so wide is the receiver's noise */
#define STEADY 1.15 /* the mean square of a signal's power in a frame, over its mean squared */

struct stretch {
	struct band *band;
	struct hump humps[MOST_HUMPS];
	int count;
};

static int stretch_open(struct stretch *stretch, const float *samples, size_t count,
			unsigned int rate_hz)
{
	size_t done = count - MIN(count, (size_t)CLIP_LONGEST_S * rate_hz);
	struct band *band = band_create(rate_hz, false, 0, (double)(count - done) / rate_hz);

	if (!band)
		return -1;
	while (done < count)
		done += band_add(band, samples + done, count - done);
	band_hurry(band);
	stretch->band = band;
	stretch->count = humps_find(band, 0, band->end, stretch->humps, MOST_HUMPS);
	if (stretch->count >= 0)
		return 0;
	band_destroy(band);
	return -1;
}

static bool is_among(const struct verdict *found, size_t count, double hz)
{
	for (size_t i = 0; i < count; i++)
		if (hz > found[i].low_hz && hz < found[i].high_hz)
			return true;
	return false;
}

/* The strongest first, after one that fills the audio of an FM radio. */
static int list_signals(const struct stretch *stretch, size_t most_asked, struct verdict *found,
			size_t room)
{
	struct span spans[MOST_ASKED + 1];
	size_t count = 0, asked = 0;

	for (int i = -1; i < stretch->count && count < room && asked <= most_asked; i++) {
		struct contest contest = { stretch->band, .to = stretch->band->end,
					   .others = { spans, count },
					   .entrants = i < 0 ? FM_MODES : SSB_MODES };
		const struct verdict *verdict;
		struct finding finding;

		if (i >= 0)
			contest.hump = stretch->humps[i];
		if (i >= 0 && (contest.hump.peak_hz < LOWEST_PEAK_HZ ||
			       is_among(found, count, contest.hump.peak_hz)))
			continue;
		asked++;
		if (contest_hold(&contest, &finding))
			return -1;
		verdict = &finding.verdict;
		if (verdict->odds < ODDS_SURE || is_among(found, count, verdict->center_hz))
			continue;
		spans[count] = (struct span){ verdict->low_hz, verdict->high_hz, finding.noise };
		found[count++] = *verdict;
	}
	return (int)count;
}

static int lower_first(const void *a, const void *b)
{
	double hz = ((const struct verdict *)a)->center_hz - ((const struct verdict *)b)->center_hz;

	return (hz > 0) - (hz < 0);
}

int recognise(const float *samples, size_t count, unsigned int rate_hz, struct verdict *found,
	      size_t room)
{
	struct stretch stretch;
	int result;

	if (stretch_open(&stretch, samples, count, rate_hz))
		return -1;
	result = list_signals(&stretch, MOST_ASKED, found, room);
	band_destroy(stretch.band);
	if (result > 0)
		qsort(found, (size_t)result, sizeof(*found), lower_first);
	return result;
}

static int judge_hump(const struct stretch *stretch, const struct hump *hump,
		      const struct mode *mode, bool ask_others, struct verdict *verdict)
{
	struct contest contest = { stretch->band, *hump, 0, stretch->band->end, .only = mode };
	struct finding finding;

	if (contest_hold(&contest, &finding))
		return -1;
	*verdict = finding.verdict;
	contest.only = NULL;
	ask_others &= hump->power > FAINT_HZ * hump->floor;
	for (int fm = 0; fm < 2 && ask_others && verdict->odds < ODDS_SURE; fm++) {
		if (fm)
			contest = (struct contest){ stretch->band, .to = contest.to,
						    .entrants = FM_MODES };
		if (contest_hold(&contest, &finding))
			return -1;
		if (finding.verdict.odds >= ODDS_SURE &&
		    is_among(&finding.verdict, 1, hump->peak_hz))
			*verdict = finding.verdict;
	}
	return 0;
}

int recognise_at(const float *samples, size_t count, const struct mode *mode,
		 const struct modem_status *heard, bool ask_others, struct verdict *verdict)
{
	double mark_hz = heard->center_hz + heard->to_mark_hz;
	double space_hz = heard->center_hz - heard->to_mark_hz;
	const struct hump *nearest = NULL;
	struct stretch stretch;
	int result;

	*verdict = (struct verdict){ 0 };
	if (stretch_open(&stretch, samples, count, mode->rate_hz))
		return -1;
	/* One that peaks at a tone, or else the strongest that reaches one. */
	for (const struct hump *hump = stretch.humps; hump < stretch.humps + stretch.count;
	     hump++) {
		if (fmin(fabs(hump->peak_hz - mark_hz), fabs(hump->peak_hz - space_hz)) <
		    TONE_REACH_HZ) {
			nearest = hump;
			break;
		}
		if (!nearest && (hump_holds(hump, mark_hz) || hump_holds(hump, space_hz)))
			nearest = hump;
	}
	result = nearest ? judge_hump(&stretch, nearest, mode, ask_others, verdict) : 0;
	band_destroy(stretch.band);
	/* Between the tones or beside them, it is only a neighbour. */
	if (verdict->odds > 0 && !modes_are_kin(mode, verdict->setup.mode) &&
	    !is_among(verdict, 1, mark_hz) && !is_among(verdict, 1, space_hz))
		*verdict = (struct verdict){ 0 };
	return result;
}

void verdict_to_hint(const struct verdict *verdict, char *words, size_t size)
{
	const char *name = verdict->setup.mode->name;

	*words = 0;
	if (verdict->setup.mode->fm_width_hz)
		append(words, size, "the signal seems to be %s", name);
	else
		append(words, size, "the signal at %.0f Hz seems to be %s", verdict->center_hz,
		       name);
	if (*verdict->words)
		append(words, size, " (%s)", verdict->words);
}

static bool is_steady(const struct band *band, const struct hump *hump)
{
	double frames = 0, sum = 0, squares = 0;

	for (int64_t number = 1; number < band->frames; number++, frames++) {
		double power = band_frame_power(band, number, hump->low_hz, hump->high_hz);

		sum += power;
		squares += power * power;
	}
	return squares * frames < STEADY * sum * sum;
}

static void describe_unknown(const struct stretch *stretch, char *words, size_t size)
{
	const struct hump *hump = stretch->humps;
	double width_hz;
	bool steady;

	while (hump < stretch->humps + stretch->count && hump->peak_hz < LOWEST_PEAK_HZ)
		hump++;
	if (hump == stretch->humps + stretch->count || hump->rise < NOTABLE_RISE)
		return;
	width_hz = hump->high_hz - hump->low_hz;
	steady = is_steady(stretch->band, hump);
	if (steady && width_hz < CARRIER_HZ)
		append(words, size, "the signal at %.0f Hz seems to be a bare carrier",
		       hump->peak_hz);
	else if (!steady || width_hz < PASSBAND_HZ)
		append(words, size,
		       "the signal at %.0f Hz seems to be %sin no mode that is known here",
		       hump->peak_hz, steady ? "" : "speech, or ");
}

/* Of the strongest signal, which a search may yet be making sure of. -1: no memory. */
static int may_be_own(const struct stretch *stretch, const struct mode *mode)
{
	struct verdict verdict;

	if (!stretch->count || !mode->odds || mode->fm_width_hz)
		return 0;
	if (judge_hump(stretch, stretch->humps, mode, false, &verdict))
		return -1;
	return verdict.odds >= ODDS_LIKELY && modes_are_kin(mode, verdict.setup.mode);
}

/* FM quiets a receiver, and so may show no hump at all. */
static bool is_loud(const struct stretch *stretch)
{
	return !stretch->count || stretch->humps[0].power > LOUD_HZ * stretch->humps[0].floor;
}

int recognise_other(const float *samples, size_t count, const struct mode *mode, bool thorough,
		    char *words, size_t size)
{
	struct verdict found[ASKED_FOR_A_HINT];
	struct stretch stretch;
	int listed;

	*words = 0;
	if (stretch_open(&stretch, samples, count, mode->rate_hz))
		return -1;
	listed = thorough || is_loud(&stretch) ? may_be_own(&stretch, mode) : 1;
	if (listed) {
		band_destroy(stretch.band);
		return MIN(listed, 0);
	}
	listed = list_signals(&stretch, thorough ? ASKED_FOR_A_HINT : 1, found, ARRAY_SIZE(found));
	for (int i = 0; i < listed && !*words; i++)
		if (!modes_are_kin(mode, found[i].setup.mode))
			verdict_to_hint(&found[i], words, size);
	if (!listed && thorough)
		describe_unknown(&stretch, words, size);
	band_destroy(stretch.band);
	return MIN(listed, 0);
}
