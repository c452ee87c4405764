// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each step is dearer than the last, and few signals pass it: the partner tone,
 * the speed from the edges, then the framing or the code at that speed. The edges
 * of a weak or brief signal tell little, so there the standard speeds are tried.
 */
#include "modes/teleprinter/search/identify.h"

#include <stdlib.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/ccir476.h"
#include "modes/teleprinter/search/amtor_trial.h"
#include "modes/teleprinter/search/format_trial.h"
#include "modes/teleprinter/search/speed.h"

#define TRIM_ROUNDS 4
#define TRIMMED_BAUDS 0.04
#define SHIFT_SLACK_HZ 45
#define SHIFT_SLACK_BAUDS 0.3
#define PEAK_BAUDS 0.7 /* beyond either tone, a peak is not this signal's */
#define EDGE_BAUDS 0.2 /* that a tone may lie outside the band */
#define LEAST_SHIFT_HZ (0.8 * NARROWEST_SHIFT_HZ)

/* Each of these filters serves for a range of speeds about its own. */
static const double rungs[] = { 60, 130, 280, 600 };
#define RUNG_FROM 0.4
#define RUNG_TO 1.15
#define SLOWEST_UNSTATED 40

#define LEAST_BIT_RATIO 2.5 /* at which nothing can be read */
#define ENOUGH_RUNS 30
#define RIVAL_SPEED_SHARE 0.7 /* of the best speed's odds, that earns another a trial */
#define NEAR_SPEED 0.11 /* that a poor measure may be out by */
#define WEAK_SPREAD 1.7 /* of the speed, about that at which the partner showed best */
#define AMTOR_SPEED 0.06
#define ARQ_ODDS_EACH_S 5 /* from about half of its blocks */
#define BETTER_OPPOSITION 0.25
#define FADED_OPPOSITION 0.55 /* of tones that fade apart */
#define MAX_SPEEDS 10

struct inquiry {
	const struct wanted *wanted;
	struct keying *keying;
	struct format_trial *formats;
	struct tone_pair pair;
	double tried[MAX_SPEEDS];
	size_t tries;

	struct fsk_finding start_stop;
	struct fsk_finding amtor;
};

static struct tone_pair pair_of(const struct fsk_params *params)
{
	return (struct tone_pair){ params->tuning.center_hz, params->shift_hz };
}

/* Reads the keying at @baud, moving the filters until they stay on the tones. */
static void trim(struct keying *keying, struct tone_pair pair, double baud)
{
	for (int round = 0; round < TRIM_ROUNDS; round++) {
		keying_read(keying, pair, baud);
		if (fabs(keying->heard.center_hz - pair.center_hz) +
			    fabs(keying->heard.shift_hz - pair.shift_hz) / 2 <
		    TRIMMED_BAUDS * baud)
			break;
		pair = keying->heard;
	}
}

static bool has_given_tones(const struct wanted *wanted)
{
	return !is_open(wanted, SEARCH_CENTER | SEARCH_SHIFT);
}

static bool is_allowed(const struct wanted *wanted, struct tone_pair pair, double baud)
{
	struct tone_pair given = pair_of(&wanted->params);

	if (!is_open(wanted, SEARCH_CENTER) &&
	    fabs(pair.center_hz - given.center_hz) > CENTER_SLACK_HZ)
		return false;
	if (!is_open(wanted, SEARCH_SHIFT))
		return fabs(pair.shift_hz - given.shift_hz) <=
		       fmax(SHIFT_SLACK_HZ, SHIFT_SLACK_BAUDS * baud);
	return pair.shift_hz >= LEAST_SHIFT_HZ && pair.shift_hz <= WIDEST_SHIFT_HZ + SHIFT_SLACK_HZ;
}

/* A sideband or a key click takes turns with the tones too. */
static bool holds_peak(const struct clip *clip, struct tone_pair pair, double baud)
{
	return fabs(fabs(clip->peak_hz - pair.center_hz) - pair.shift_hz / 2) < PEAK_BAUDS * baud;
}

/* With the tones as they were heard. False if those will not do. */
static bool tune(const struct inquiry *inquiry, struct fsk_finding *finding)
{
	const struct keying *keying = inquiry->keying;
	const struct wanted *wanted = inquiry->wanted;
	struct fsk_params *params = &finding->params;
	struct tone_pair heard = keying->heard;

	*finding = (struct fsk_finding){ .params = wanted->params,
					 .power = keying->power,
					 .noise = keying->noise,
					 .gone_s = keying_gone_s(keying) };
	params->baud = keying->baud;
	if (!is_allowed(wanted, heard, keying->baud))
		return has_given_tones(wanted);
	if (is_open(wanted, SEARCH_SHIFT))
		params->shift_hz = CLAMP(usual_shift_hz(heard.shift_hz, keying->baud),
					 NARROWEST_SHIFT_HZ, WIDEST_SHIFT_HZ);
	params->tuning.center_hz = CLAMP(heard.center_hz, LOWEST_TONE_HZ + params->shift_hz / 2,
					 HIGHEST_TONE_HZ - params->shift_hz / 2);
	return fabs(params->tuning.center_hz - heard.center_hz) < EDGE_BAUDS * keying->baud &&
	       holds_peak(keying->clip, heard, keying->baud);
}

static bool is_decided(const struct inquiry *inquiry)
{
	double needed = ODDS_SURE;

	/* A few blocks can be cut out of RTTY that has one weak tone. */
	if (inquiry->amtor.kind == &listen_receiver)
		needed = fmax(needed, ARQ_ODDS_EACH_S * (double)inquiry->keying->clip->count /
					      CLIP_RATE_HZ);
	return inquiry->amtor.odds >= needed || format_trial_is_clear(inquiry->formats);
}

static double amtor_baud(const struct wanted *wanted)
{
	return is_amtor(wanted->kind) ? wanted->params.baud : AMTOR_BAUD;
}

static bool has_tried(const struct inquiry *inquiry, double baud)
{
	for (size_t i = 0; i < inquiry->tries; i++)
		if (is_close(baud, inquiry->tried[i], SAME_SPEED))
			return true;
	return false;
}

static int try_speed(struct inquiry *inquiry, double baud)
{
	struct keying *keying = inquiry->keying;
	struct fsk_finding tuned, amtor;

	if (is_decided(inquiry) || has_tried(inquiry, baud) || inquiry->tries == MAX_SPEEDS)
		return 0;
	inquiry->tried[inquiry->tries++] = baud;
	trim(keying, inquiry->pair, baud);
	if (!tune(inquiry, &tuned))
		return 0;
	if (!is_allowed(inquiry->wanted, keying->heard, baud))
		keying_read(keying, pair_of(&tuned.params), baud);

	amtor = tuned;
	if (is_close(baud, amtor_baud(inquiry->wanted), AMTOR_SPEED) &&
	    amtor_trial(keying, inquiry->wanted, &amtor))
		return -1;
	if (amtor.odds > inquiry->amtor.odds)
		inquiry->amtor = amtor;
	if (is_decided(inquiry))
		return 0;
	/* For AMTOR the framing serves only to refute it, which takes a clear signal. */
	if (is_amtor(inquiry->wanted->kind) &&
	    (!inquiry->amtor.plausible || keying_is_weak(keying)))
		return 0;

	if (format_trial_run(inquiry->formats, keying))
		inquiry->start_stop = tuned;
	format_trial_result(inquiry->formats, &inquiry->start_stop);
	return 0;
}

static int try_standards(struct inquiry *inquiry, double slowest, double fastest)
{
	for (const double *baud = standard_bauds; *baud; baud++)
		if (*baud >= slowest && *baud <= fastest && try_speed(inquiry, *baud))
			return -1;
	return 0;
}

static int try_near(struct inquiry *inquiry, const struct speed *speed)
{
	double baud = speed->baud;

	if (try_standards(inquiry, baud * (1 - SAME_SPEED), baud * (1 + SAME_SPEED)) ||
	    try_speed(inquiry, baud))
		return -1;

	/* Phasing has hardly a run of one bit. */
	if (is_close(2 * baud, AMTOR_BAUD, AMTOR_SPEED) && try_speed(inquiry, AMTOR_BAUD))
		return -1;

	/* An echo can move the edges of one tone by half a bit. */
	if (try_standards(inquiry, baud / 2 * (1 - SAME_SPEED), baud / 2 * (1 + SAME_SPEED)))
		return -1;
	if (inquiry->start_stop.refuted && speed->sharp)
		return 0;
	return try_standards(inquiry, baud * (1 - NEAR_SPEED), baud * (1 + NEAR_SPEED));
}

/* Did the slower rung miss nothing, so that no faster one is needed? */
static bool is_resolved(const struct speed *slower, const struct speed *faster)
{
	return slower->runs >= ENOUGH_RUNS && is_close(faster->runs, slower->runs, NEAR_SPEED) &&
	       (slower->sharp || faster->sharp);
}

/* Lists a speed from each rung that has a clock, the likeliest first. */
static size_t measure_speeds(struct inquiry *inquiry, double ratio_hz, struct speed *speeds)
{
	struct speed slower = { 0 }, speed = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(rungs) && ratio_hz >= LEAST_BIT_RATIO * rungs[i] &&
			   !is_resolved(&slower, &speed);
	     i++) {
		size_t place;

		slower = speed;
		keying_read(inquiry->keying, inquiry->pair, rungs[i]);
		speed = speed_measure(inquiry->keying, fmax(RUNG_FROM * rungs[i], SLOWEST_UNSTATED),
				      RUNG_TO * rungs[i]);
		if (!speed.clocked || speed.baud > FASTEST_BAUD * (1 + SAME_SPEED))
			continue;
		for (place = count++; place && speeds[place - 1].odds < speed.odds; place--)
			speeds[place] = speeds[place - 1];
		speeds[place] = speed;
	}
	return count;
}

static int try_speeds(struct inquiry *inquiry, const struct partner *partner)
{
	const struct wanted *wanted = inquiry->wanted;
	bool weak = keying_is_weak(inquiry->keying);
	bool brief = wanted->kind && keying_own_edges(inquiry->keying) < ENOUGH_RUNS &&
		     keying_gone_s(inquiry->keying) > 0;
	double ratio_hz = inquiry->keying->power / inquiry->keying->noise;
	struct speed speeds[ARRAY_SIZE(rungs)];
	size_t count;

	if (!is_open(wanted, SEARCH_SPEED) || is_amtor(wanted->kind)) {
		if (try_speed(inquiry, wanted->params.baud))
			return -1;
		if (!is_amtor(wanted->kind) || !inquiry->amtor.plausible || is_decided(inquiry))
			return 0;
	}

	count = measure_speeds(inquiry, ratio_hz, speeds);
	for (size_t i = 0; i < count && speeds[i].odds > RIVAL_SPEED_SHARE * speeds[0].odds; i++)
		if (try_near(inquiry, &speeds[i]))
			return -1;

	/* One character over and over, or a short over, has runs that suit several speeds. */
	if (wanted->kind && (brief || (count && speeds[0].sharp)) &&
	    try_speed(inquiry, wanted->params.baud))
		return -1;

	/* The runs of a tone that has faded are cut short, so that they too tell little. */
	if (!weak && !brief &&
	    (partner->opposition < FADED_OPPOSITION || (count && speeds[0].sharp)))
		return 0;

	/* FEC is read so far down that its partner shows best through a slower filter. */
	if (partner->baud < AMTOR_BAUD && try_speed(inquiry, AMTOR_BAUD))
		return -1;
	return try_standards(inquiry, partner->baud / WEAK_SPREAD, partner->baud * WEAK_SPREAD);
}

/* A faster filter finds no more edges in FSK. In a picture or a voice it does. */
static bool has_finer_detail(struct keying *keying, const struct fsk_params *params)
{
	size_t edges;

	if (2 * params->baud > FASTEST_BAUD)
		return false;
	keying_read(keying, pair_of(params), params->baud);
	edges = keying_own_edges(keying);
	keying_read(keying, pair_of(params), 2 * params->baud);
	return !keying_is_weak(keying) &&
	       (double)keying_own_edges(keying) > (1 + NEAR_SPEED) * (double)edges + 2;
}

/* A tone takes turns with its own sidebands too, but better with its true partner. */
static int check_partner(const struct clip *clip, const struct partner *partner,
			 struct fsk_finding *finding)
{
	struct tone_pair pair = pair_of(&finding->params);
	struct clip other = *clip;
	struct partner back;

	other.peak_hz =
		pair.center_hz + copysign(pair.shift_hz / 2, pair.center_hz - clip->peak_hz);
	if (partner_find(&other, &back))
		return -1;
	if (back.opposition > partner->opposition + BETTER_OPPOSITION &&
	    !holds_peak(clip, back.pair, fmax(WEAK_SPREAD * back.baud, finding->params.baud)))
		*finding = (struct fsk_finding){ 0 };
	return 0;
}

/* The framing fits speeds as close as 74 and 75 baud alike. */
static void settle_speed(struct keying *keying, struct fsk_params *params)
{
	for (const double *baud = standard_bauds; *baud; baud++) {
		if (*baud == params->baud || !is_close(*baud, params->baud, SAME_SPEED))
			continue;
		keying_read(keying, pair_of(params), params->baud);
		if (fabs(speed_refine(keying) - *baud) < fabs(speed_refine(keying) - params->baud))
			params->baud = *baud;
		return;
	}
}

static int inquire(struct inquiry *inquiry, const struct partner *partner,
		   struct fsk_finding *finding)
{
	const struct wanted *wanted = inquiry->wanted;

	trim(inquiry->keying, partner->pair, partner->baud);
	inquiry->pair = inquiry->keying->heard;
	if (has_given_tones(wanted) && !is_allowed(wanted, inquiry->pair, partner->baud))
		inquiry->pair = pair_of(&wanted->params);
	else if (!holds_peak(inquiry->keying->clip, inquiry->pair, WEAK_SPREAD * partner->baud))
		return 0;
	if (try_speeds(inquiry, partner))
		return -1;
	*finding = inquiry->start_stop;
	if (finding->plausible && is_open(wanted, SEARCH_SPEED))
		settle_speed(inquiry->keying, &finding->params);
	if (!finding->kind) {
		finding->params.tuning.center_hz = inquiry->pair.center_hz;
		finding->params.shift_hz = inquiry->pair.shift_hz;
	}

	/* AMTOR has a steady clock too, and may be too damaged here to lock on to. */
	if (has_tried(inquiry, AMTOR_BAUD))
		finding->odds = fmax(finding->odds, 0);
	if (inquiry->amtor.plausible && inquiry->amtor.odds > inquiry->start_stop.odds)
		*finding = inquiry->amtor;
	finding->keyed = partner->opposition > 0;
	if (finding->plausible && finding->odds < ODDS_SURE &&
	    has_finer_detail(inquiry->keying, &finding->params))
		finding->plausible = false;
	if (!finding->plausible || !finding->keyed || partner->opposition > 1 - BETTER_OPPOSITION)
		return 0;
	return check_partner(inquiry->keying->clip, partner, finding);
}

int identify(const struct clip *clip, const struct wanted *wanted, struct fsk_finding *finding)
{
	struct inquiry inquiry = { wanted };
	struct partner partner;
	int result = -1;

	*finding = (struct fsk_finding){ 0 };
	if (partner_find(clip, &partner))
		return -1;
	if (partner.opposition == 0 && !has_given_tones(wanted))
		return 0;
	if (partner.opposition == 0)
		partner = (struct partner){ pair_of(&wanted->params), wanted->params.baud };

	inquiry.keying = keying_create(clip, FASTEST_BAUD * (1 + NEAR_SPEED));
	inquiry.formats = format_trial_create(wanted);
	if (inquiry.keying && inquiry.formats)
		result = inquire(&inquiry, &partner, finding);
	free(inquiry.keying);
	free(inquiry.formats);
	return result;
}
