// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every format is tried either way up, and the speed of the best is trimmed.
 * Its odds are then the least of those against each other thing that it could
 * be: keying with no clock, bits on a steady clock, a pattern that repeats,
 * and characters that read otherwise.
 */
#include "modes/teleprinter/search/format_trial.h"

#include <stdlib.h>

#include "base/util.h"
#include "modes/teleprinter/baudot.h"

#define COARSE_TRIM 0.015
#define FINE_TRIM 0.005
#define TRIMS 3 /* of each size, at most */
#define TRIM_ODDS 1.0 /* that each must gain */
#define HOPELESS_ODDS 25 /* behind another theory */

#define ODD_SPEED_ODDS (-5.0)
#define ODD_SPEED_EDGE_ODDS (-0.2) /* among all speeds, some fit a little by chance */
#define OTHER_KIND_ODDS (-4.0) /* that it is not of the kind which was named */
#define STRAY_EDGE_ODDS (-0.3)
#define CHARACTER_ODDS 4.0 /* the most that one can give */
#define DRONE_SLIPS 0.33 /* of a pattern's characters, that may differ by accident */
#define LOPSIDED_WEIGHT 2 /* a pattern foretells the other bits too */
#define RIVAL_WEIGHT 2.5 /* so a lead of 8 is sure: there are few rivals, and all are known */

#define CLEAR_EDGE_ODDS 0.8 /* a speed that is 7% out, with another stop bit, gives 0.5 */
#define PLAUSIBLE_STRAYS 0.15 /* of the edges */
#define PLAUSIBLE_EDGE_ODDS 0.5
#define CARRIER_EDGES 2 /* where it comes and goes */
#define LONE_CHARACTER_EDGES 6
#define FOREIGN_EDGE_ODDS 0.05 /* by which a steady clock must lead */
#define FASTEST_REVERSALS 330
#define REFUTING_STRAYS 40

static const double ascii_bauds[] = { 50, 75, 100, 110, 150, 200, 300, 600, 0 };

static const struct frame_format formats[] = {
	{ BAUDOT_BITS },	  { 7, PARITY_NONE },	    { 7, PARITY_EVEN },
	{ 7, PARITY_ODD },	  { 8, PARITY_NONE, true }, { 8, PARITY_NONE },
	{ 8, PARITY_EVEN, true }, { 8, PARITY_ODD, true },
};

struct format_trial *format_trial_create(const struct wanted *wanted)
{
	struct format_trial *trial = malloc(sizeof(*trial));

	if (!trial)
		return NULL;
	trial->wanted = wanted;
	trial->best = (struct framing){ 0 };
	trial->rival_odds = trial->clock_odds = 0;
	return trial;
}

static const struct receiver_kind *kind_of(const struct frame_format *format)
{
	return format->data_bits == BAUDOT_BITS ? &baudot_receiver : &ascii_receiver;
}

static bool is_allowed(const struct wanted *wanted, const struct frame_format *format, bool reverse)
{
	const struct fsk_params *given = &wanted->params;

	if (!is_open(wanted, SEARCH_POLARITY) && reverse != given->reverse)
		return false;
	return is_open(wanted, SEARCH_FORMAT) || wanted->kind != &ascii_receiver ||
	       kind_of(format) != &ascii_receiver ||
	       (format->data_bits == given->data_bits && format->parity == given->parity);
}

static bool reads_alike(const struct framing *a, const struct framing *b)
{
	return a->format.data_bits == b->format.data_bits && a->format.parity == b->format.parity &&
	       a->reverse == b->reverse && is_close(a->baud, b->baud, SAME_SPEED);
}

static double speed_odds(const struct frame_format *format, double baud)
{
	const double *usual = kind_of(format) == &baudot_receiver ? rtty_bauds : ascii_bauds;
	double standard = standard_baud(baud);

	while (*usual && *usual != standard)
		usual++;
	return *usual ? 0 : ODD_SPEED_ODDS;
}

static struct framing try_format(struct format_trial *trial, struct frame_format format,
				 bool reverse)
{
	struct framing framing = framing_try(&trial->rhythm, &trial->room, format, reverse);
	const struct wanted *wanted = trial->wanted;

	if (wanted->kind && wanted->kind != kind_of(&format))
		framing.odds += OTHER_KIND_ODDS;
	if (is_open(wanted, SEARCH_SPEED))
		framing.odds += speed_odds(&format, framing.baud);
	return framing;
}

/* Returns the best, and raises @rival_odds to those of all that read otherwise. */
static struct framing try_formats(struct format_trial *trial, double *rival_odds)
{
	struct framing all[2 * ARRAY_SIZE(formats)], best = { 0 };
	size_t count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(all); i++) {
		if (!is_allowed(trial->wanted, &formats[i / 2], i % 2))
			continue;
		all[count] = try_format(trial, formats[i / 2], i % 2);
		if (!count || all[count].odds > best.odds)
			best = all[count];
		count++;
	}
	for (size_t i = 0; i < count; i++)
		if (!reads_alike(&all[i], &best))
			*rival_odds = fmax(*rival_odds, all[i].odds);
	return best;
}

/* Of @like's format, or without that of a steady clock. */
static double odds_at(struct format_trial *trial, const struct framing *like, double baud)
{
	rhythm_count(&trial->rhythm, baud);
	if (!like)
		return rhythm_clock_odds(&trial->rhythm);
	return try_format(trial, like->format, like->reverse).odds;
}

static void climb(struct format_trial *trial, const struct framing *like, double step, double *baud,
		  double *odds)
{
	bool moved = false;

	for (int direction = 1; direction >= -1 && !moved; direction -= 2) {
		for (int i = 0; i < TRIMS; i++) {
			double next = *baud * (1 + direction * step);
			double there = odds_at(trial, like, next);

			if (there < *odds + TRIM_ODDS)
				break;
			*baud = next;
			*odds = there;
			moved = true;
		}
	}
}

static double trim(struct format_trial *trial, const struct framing *like, double baud,
		   double *odds)
{
	climb(trial, like, COARSE_TRIM, &baud, odds);
	climb(trial, like, FINE_TRIM, &baud, odds);
	return baud;
}

bool format_trial_run(struct format_trial *trial, const struct keying *keying)
{
	double clock_odds, rival_odds = 0, odds, baud;
	struct framing own, loser;

	rhythm_begin(&trial->rhythm, keying);
	clock_odds = odds_at(trial, NULL, keying->baud);
	trial->clock_odds = fmax(trial->clock_odds, clock_odds);
	own = try_formats(trial, &rival_odds);
	odds = own.odds;

	if (own.characters &&
	    odds > fmax(trial->best.odds, clock_odds - own.pattern_odds) - HOPELESS_ODDS) {
		baud = trim(trial, &own, keying->baud, &odds);
		if (baud != keying->baud) {
			clock_odds = odds_at(trial, NULL, baud);
			own = try_formats(trial, &rival_odds);
		}
		trim(trial, NULL, baud, &clock_odds);
		trial->clock_odds = fmax(trial->clock_odds, clock_odds);
	}

	loser = own.odds > trial->best.odds ? trial->best : own;
	if (!reads_alike(&own, &trial->best))
		rival_odds = fmax(rival_odds, loser.odds);
	trial->rival_odds = fmax(trial->rival_odds, rival_odds);
	if (own.odds <= trial->best.odds)
		return false;
	trial->best = own;
	return true;
}

static double least_odds(const struct format_trial *trial)
{
	const struct framing *best = &trial->best;
	double lopsided = fmax(LOPSIDED_WEIGHT * best->lopsided_odds - best->pattern_odds, 0);
	double odds = best->odds + STRAY_EDGE_ODDS * (double)best->stray_edges;

	if (is_open(trial->wanted, SEARCH_SPEED) && !standard_baud(best->baud))
		odds += ODD_SPEED_EDGE_ODDS * (double)best->edges;
	odds = fmin(odds, best->odds - best->repeated_odds - lopsided - trial->clock_odds);
	odds = fmin(odds, CHARACTER_ODDS * (best->telling - DRONE_SLIPS * best->droning));
	return fmin(odds, RIVAL_WEIGHT * (best->odds - trial->rival_odds));
}

bool format_trial_is_clear(const struct format_trial *trial)
{
	return least_odds(trial) >= ODDS_SURE &&
	       trial->best.odds >= CLEAR_EDGE_ODDS * (double)trial->best.edges;
}

/* A run of U is only reversals, and at the highest speed so is the tone that starts a chart. */
static bool is_bare_tone(const struct framing *framing)
{
	return 2 * framing->reversals > framing->characters && framing->baud > FASTEST_REVERSALS;
}

/* The noise about a short over may have more edges than the over has, and they do not count. */
static size_t own_strays(const struct framing *framing)
{
	return framing->stray_edges - framing->faint_edges;
}

static bool explains_signal(const struct framing *framing)
{
	size_t framed = framing->edges - framing->stray_edges;
	size_t strays = MAX(own_strays(framing), CARRIER_EDGES) - CARRIER_EDGES;
	double odds = framing->odds + framing->pattern_odds + RHYTHM_EXIT; /* it had to end */

	return (framing->characters > 1 || framed >= LONE_CHARACTER_EDGES) &&
	       odds > PLAUSIBLE_EDGE_ODDS * (double)(framed + strays) &&
	       (double)strays <= PLAUSIBLE_STRAYS * (double)(framed + strays);
}

void format_trial_result(const struct format_trial *trial, struct fsk_finding *finding)
{
	const struct framing *best = &trial->best;
	double lead = best->odds + best->pattern_odds - trial->clock_odds,
	       standard = standard_baud(best->baud);
	double odds = least_odds(trial);

	finding->kind = best->characters ? kind_of(&best->format) : NULL;
	finding->odds = fmax(odds, 0);
	if (-lead > ODDS_SURE + FOREIGN_EDGE_ODDS * (double)best->edges)
		finding->odds = -ODDS_SURE;
	finding->plausible = lead > 0 && explains_signal(best) && !is_bare_tone(best);
	finding->plausible &= standard || !is_open(trial->wanted, SEARCH_SPEED);
	finding->plausible |= odds >= LIKELY_ODDS;
	finding->refuted = odds < 0 && (lead < -ODDS_SURE || own_strays(best) > REFUTING_STRAYS);
	finding->params.reverse = best->reverse;
	if (is_open(trial->wanted, SEARCH_SPEED))
		finding->params.baud = standard ? standard : best->baud;
	if (finding->kind == &ascii_receiver) {
		finding->params.data_bits = best->format.data_bits;
		finding->params.parity = best->format.parity;
	}
}
