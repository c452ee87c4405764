// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Humps are sought in the last second, for what is strong or short, and in the last
 * six, for what is weak. One that no reader explains becomes a spot, which is put
 * to the modes each time that its age has doubled, and then at intervals. Judging
 * is what costs, so it is rationed, by the input's clock so that results repeat;
 * a spot that has to wait loses nothing while the band's history lasts.
 */
#include "modes/auto/watch.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/auto/handover.h"
#include "modes/auto/wander.h"

#define GLANCE ((int64_t)WATCH_EVERY * BAND_HOP)
#define STARE (6 * GLANCE)
#define LEAD BAND_TICKS(1) /* before the look in which a signal first shows */
#define HANDOVER BAND_TICKS(4) /* a reader may seem to hear for so long after its signal ends */
#define LONGEST_WAIT BAND_TICKS(7)
#define CLIP BAND_TICKS(CLIP_LONGEST_S)
#define SAME_PEAK_HZ 12
#define SAME_WIDTH 3
#define FIRST_CHANCES 3
#define LIKELY_CHANCES 5 /* enough to see NAVTEX's phasing out */
#define PATIENCE BAND_TICKS(7) /* so long a wait counts as ten times the power */
#define SIDEBAND_HZ 300
#define SIDEBAND_DEPTH 20
#define FM_CHANNELS 12

/* Ratios of power, that tell the silence before a signal. */
#define OVER_FLOOR 4
#define DEEPEST_FADE 100
#define PLAINLY_LOUDER 8
#define NO_PARTNER 200 /* a hump so much stronger is not the other tone of the same signal */
#define PART 0.25 /* one so strong, in the same span, is a part of it */
#define RUN_UP BAND_TICKS(0.4)

/* Seconds of clips for each second, and how many seconds of that may be saved up. */
#define AUDIO_RATION 12
#define IQ_RATION 100
#define SAVED_S 12
#define LAST_LOOK_S (3 * CLIP_LONGEST_S) /* that it has in any case when the input stops */

static bool is_same(const struct spot *spot, const struct hump *hump, bool fm)
{
	double apart_hz = fabs(spot->hump.peak_hz - hump->peak_hz);
	double wider = (hump->high_hz - hump->low_hz) / (spot->hump.high_hz - spot->hump.low_hz);

	if (fm || spot->fm)
		return fm && spot->fm && apart_hz < SAME_CHANNEL_HZ;
	return wider < SAME_WIDTH && wider > 1.0 / SAME_WIDTH ?
		       hump_holds(hump, spot->hump.peak_hz) &&
			       hump_holds(&spot->hump, hump->peak_hz) :
		       apart_hz < SAME_PEAK_HZ && wider < SAME_WIDTH;
}

static struct spot *add_spot(struct watch *watch, const struct hump *hump, bool fm, int64_t from)
{
	int64_t heard = crew_heard_at(watch->crew, hump->peak_hz);
	struct spot *spot = &watch->spots[watch->count++];

	*spot = (struct spot){ *hump, fm, .onset = from - LEAD, .since = MAX(from - LEAD, 0) };
	/* It may have lain hidden under the signal before it. */
	if (heard >= 0 && watch->crew->band->end - heard < READER_QUIET + STARE) {
		spot->since = heard - LEAD;
		spot->onset = heard - HANDOVER;
	}
	spot->judged = spot->since;
	return spot;
}

/* A longer look comes later, and knows the shape better. */
static void note(struct watch *watch, const struct hump *hump, bool fm, int64_t from)
{
	int64_t now = watch->crew->band->end;
	struct spot *spot = watch->spots;

	while (spot < watch->spots + watch->count && !is_same(spot, hump, fm))
		spot++;
	if (spot == watch->spots + WATCH_SPOTS)
		return;
	if (spot == watch->spots + watch->count)
		add_spot(watch, hump, fm, from);
	spot->hump = *hump;
	spot->seen = now;
	spot->strong |= now - from < STARE;
	if (now - from < STARE || !spot->strong || now - spot->fresh > STARE + GLANCE)
		spot->fresh = now;
}

/* A long look still shows a signal that has been read, and has ended. */
static bool is_afterglow(const struct crew *crew, const struct hump *hump, int64_t from)
{
	int64_t heard = crew_heard_at(crew, hump->peak_hz), now = crew->band->end;
	double power = 0, frames = 0;

	if (heard <= from || now - from < STARE)
		return false;
	for (int64_t number = heard / BAND_HOP; number <= now / BAND_HOP; number++, frames++)
		power += band_frame_power(crew->band, number, hump->low_hz, hump->high_hz) -
			 hump->floor * (hump->high_hz - hump->low_hz);
	return power < PART * hump->power * frames;
}

static int seek_ssb(struct watch *watch, int64_t from)
{
	const struct band *band = watch->crew->band;
	int count = humps_find(band, from, band->end, watch->humps, WATCH_HUMPS);

	for (int i = 0; i < count; i++)
		if ((band->iq || watch->humps[i].peak_hz >= LOWEST_PEAK_HZ) &&
		    !crew_explains(watch->crew, watch->humps[i].peak_hz, from) &&
		    !is_afterglow(watch->crew, &watch->humps[i], from))
			note(watch, &watch->humps[i], false, from);
	return MIN(count, 0);
}

static int seek_fm(struct watch *watch, int64_t from)
{
	const struct band *band = watch->crew->band;
	int count =
		band->iq ? humps_find_fm(band, from, band->end, watch->humps + 1, FM_CHANNELS) : 0;

	if (count < 0)
		return -1;
	watch->humps[0] = (struct hump){ watch->home_hz - SAME_CHANNEL_HZ,
					 watch->home_hz + SAME_CHANNEL_HZ, watch->home_hz };
	/* The strongest first, as the first to hear a frame says where it was. */
	for (int i = 0; i <= count; i++) {
		crew_post_fm(watch->crew, watch->humps[i].peak_hz, from - LEAD);
		note(watch, &watch->humps[i], true, from);
	}
	return 0;
}

static bool has_news(const struct spot *spot)
{
	return spot->fresh > spot->judged;
}

static bool has_ended(const struct spot *spot, int64_t now)
{
	return now - spot->fresh > GLANCE;
}

static bool is_due(const struct spot *spot, int64_t now)
{
	int64_t wait = spot->fm ? LONGEST_WAIT : MIN(spot->judged - spot->since, LONGEST_WAIT);

	return has_news(spot) && (now - spot->judged >= wait || has_ended(spot, now));
}

/* What may be only a sideband waits until its signal has had a few chances. */
static bool is_outshone(const struct watch *watch, const struct spot *spot)
{
	for (const struct spot *other = watch->spots; other < watch->spots + watch->count; other++)
		if (!spot->fm && !other->fm &&
		    other->asked < (other->likely ? LIKELY_CHANCES : FIRST_CHANCES) &&
		    other->hump.power > SIDEBAND_DEPTH * spot->hump.power &&
		    fabs(other->hump.peak_hz - spot->hump.peak_hz) < SIDEBAND_HZ)
			return true;
	return false;
}

/* Its other tone, or another part of it, may have shown sooner: long ago, if it was phasing. */
static int64_t onset_of(const struct watch *watch, const struct spot *spot,
			const struct verdict *verdict)
{
	int64_t onset = spot->onset;

	for (const struct spot *other = watch->spots; other < watch->spots + watch->count; other++)
		if (other->hump.peak_hz > verdict->low_hz &&
		    other->hump.peak_hz < verdict->high_hz &&
		    other->hump.power > PART * spot->hump.power &&
		    (other->likely || other->onset > spot->onset - CLIP))
			onset = MIN(onset, other->onset);
	return onset;
}

/* Until its signal begins, a receiver can only go astray on the neighbours. */
static int64_t skip_silence(const struct band *band, const struct finding *finding, int64_t from)
{
	double quarter_hz = (finding->verdict.high_hz - finding->verdict.low_hz) / 4;
	double low_hz = MIN(finding->verdict.low_hz + quarter_hz, finding->peak_hz - SAME_PEAK_HZ);
	double high_hz =
		MAX(finding->verdict.high_hz - quarter_hz, finding->peak_hz + SAME_PEAK_HZ);
	int64_t first = MAX(from, band_start(band)) / BAND_HOP, number = first;
	double loudest = 0, silence;

	for (int64_t each = first; each <= band->end / BAND_HOP; each++)
		loudest = fmax(loudest, band_frame_power(band, each, low_hz, high_hz));
	silence = CLAMP(OVER_FLOOR * finding->noise * (high_hz - low_hz), loudest / DEEPEST_FADE,
			loudest / PLAINLY_LOUDER);
	while (band_frame_power(band, number, low_hz, high_hz) < silence)
		number++;
	return MAX(number * BAND_HOP - RUN_UP, from);
}

static int adopt(struct watch *watch, struct spot *spot, struct contest *contest,
		 struct finding finding)
{
	int64_t from = onset_of(watch, spot, &finding.verdict);
	int64_t judged_from = MAX(contest->from, contest->to - CLIP);
	struct finding closer;

	/* The hump may have been only a sideband, which is not keyed as the tones are. */
	if (!spot->fm && finding.verdict.setup.mode->content == MODE_TEXT) {
		struct contest tone = *contest;

		tone.hump.peak_hz = finding.dial_hz + setup_aim(&finding.verdict.setup).mark_hz;
		if (handover_is_image(watch->crew, &tone))
			return 0;
	}
	if (!spot->fm)
		from = skip_silence(
			contest->band, &finding,
			handover_start(watch->crew, &finding.verdict, from, contest->to));
	/* The tuning is to suit the signal's start, and not what lay there before or after. */
	if (llabs(MAX(from, contest->to - CLIP) - judged_from) > RUN_UP) {
		contest->from = from;
		contest->only = finding.verdict.setup.mode;
		if (contest_hold(contest, &closer))
			return -1;
		finding = closer.verdict.odds >= ODDS_SURE ? closer : finding;
	}
	if (wander_trace_back(watch->crew, *contest, &finding, &from))
		return -1;
	if (handover_adopt(watch->crew, &finding, from))
		spot->onset = spot->since = contest->to;
	return 0;
}

static int judge(struct watch *watch, struct spot *spot, bool last)
{
	struct crew *crew = watch->crew;
	struct span foot = { spot->hump.low_hz, spot->hump.high_hz, 0,
			     NO_PARTNER * spot->hump.power };
	struct span own = span_shared(foot, (struct span){ spot->hump.peak_hz, spot->hump.peak_hz },
				      INFINITY, crew_spans(crew));
	struct contest contest = {
		.band = crew->band,
		.hump = spot->hump,
		.from = spot->since,
		.to = MIN(spot->fresh + GLANCE, crew->band->end),
		.others = crew_neighbours(crew),
		.own = own,
		.entrants = spot->fm ? FM_PICTURES : SSB_MODES,
	};
	int64_t change = spot->fm ? spot->onset :
				    handover_change(crew, &spot->hump, spot->onset, contest.to);
	struct finding finding;

	/* A clip with two signals in it gives a verdict that suits neither. */
	if (change > spot->onset)
		spot->since = contest.from = change;
	spot->judged = contest.to;
	spot->asked++;
	if (!spot->fm && handover_is_image(crew, &contest))
		return 0;
	if (contest_hold(&contest, &finding))
		return -1;
	if (!spot->fm)
		watch->credit_s -= (double)MIN(contest.to - contest.from, CLIP) / BAND_TICK_HZ;
	spot->likely = finding.verdict.odds >= ODDS_LIKELY;
	if (finding.verdict.odds >= ODDS_SURE)
		return adopt(watch, spot, &contest, finding);
	if (!spot->fm && (last || contest.to - contest.from >= LONGEST_WAIT))
		handover_wake(crew, &spot->hump, MAX(spot->onset, contest.to - CLIP));
	return 0;
}

/* In bels. The strong and new come first, and none waits for ever. */
static double claim(const struct spot *spot)
{
	return log10(MAX(spot->hump.power, DBL_MIN)) - MIN(spot->asked, FIRST_CHANCES + 1) -
	       (double)spot->judged / PATIENCE;
}

static int most_pressing_first(const void *one, const void *other)
{
	const struct spot *a = one, *b = other;
	double a_claim = claim(a), b_claim = claim(b);

	if (a_claim != b_claim)
		return a_claim > b_claim ? -1 : 1;
	return (a->hump.peak_hz > b->hump.peak_hz) - (a->hump.peak_hz < b->hump.peak_hz);
}

/* The spots are in order, with the strong and new ones first. */
static void list_strangers(const struct watch *watch)
{
	struct crew *crew = watch->crew;

	crew->stranger_count = 0;
	for (size_t i = 0; i < watch->count && crew->stranger_count < CREW_STRANGERS; i++) {
		const struct hump *hump = &watch->spots[i].hump;

		if (!watch->spots[i].fm && hump->power > 0 && hump->rise > DEEPEST_FADE)
			crew->strangers[crew->stranger_count++] =
				(struct span){ hump->low_hz, hump->high_hz, hump->floor,
					       hump->power };
	}
}

static int judge_all(struct watch *watch, bool hurry)
{
	const struct band *band = watch->crew->band;
	size_t kept = 0;

	qsort(watch->spots, watch->count, sizeof(*watch->spots), most_pressing_first);
	list_strangers(watch);
	for (size_t i = 0; i < watch->count; i++) {
		struct spot *spot = &watch->spots[i];

		if (spot->fm ? crew_draws_fm(watch->crew, spot->hump.peak_hz) :
			       crew_explains(watch->crew, spot->hump.peak_hz, band->end - STARE))
			continue;
		if ((hurry ? has_news(spot) :
			     is_due(spot, band->end) && !is_outshone(watch, spot)) &&
		    (watch->credit_s > 0 || spot->fm) &&
		    judge(watch, spot, hurry || has_ended(spot, band->end)))
			return -1;
		if (band->end - spot->seen < 2 * GLANCE ||
		    (has_news(spot) && band->end - spot->seen < CLIP))
			watch->spots[kept++] = *spot;
	}
	watch->count = kept;
	return 0;
}

int watch_look(struct watch *watch, bool hurry)
{
	const struct band *band = watch->crew->band;
	double ration = band->iq ? IQ_RATION : AUDIO_RATION;
	double passed_s =
		watch->looked ? (double)(band->end - watch->looked) / BAND_TICK_HZ : SAVED_S;
	int64_t from = band->end - GLANCE;

	watch->credit_s = MIN(watch->credit_s + ration * passed_s, ration * SAVED_S);
	if (hurry)
		watch->credit_s = MAX(watch->credit_s, LAST_LOOK_S);
	watch->looked = band->end;
	if (seek_fm(watch, from) || seek_ssb(watch, from) || seek_ssb(watch, band->end - STARE))
		return -1;
	return judge_all(watch, hurry);
}
