// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Viterbi decoder with two states, letters and figures. Each code's odds are
 * added to those of meeting it in that shift, which are learnt from the text.
 * So a doubtful FIGS is taken back when no digits follow it, and a LTRS lost in
 * a fade is put back. Codes that were heard clearly outweigh all this.
 */
#include "modes/teleprinter/shifts.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/util.h"

#define IMPOSSIBLE (-1e9f)
#define SETTLED_ODDS 10 /* a path this far behind is dropped */
#define MEMORY_CODES 300.0f
#define USUAL_WEIGHT 0.15f /* of usual_share() beside what has been learnt */
#define UNSHIFT_ODDS (-3.0f) /* that a station of a kind that seldom unshifts does so */
#define GAP_SHIFT_ODDS (-1.0f) /* that the shift changed in a long gap */
#define SURE_SHIFT_ODDS 5.0f /* the lead that a reading needs after one */

static float usual_share(enum shift shift, uint8_t code)
{
	char figure = baudot_figure(code);

	switch (code) {
	case BAUDOT_NUL:
		return 0.002f;
	case BAUDOT_SPACE:
		return 0.12f;
	case BAUDOT_CR:
	case BAUDOT_LF:
		return 0.015f;
	case BAUDOT_LTRS:
		return shift == LETTERS ? 0.03f : 0.1f;
	case BAUDOT_FIGS:
		return shift == LETTERS ? 0.015f : 0.03f;
	}
	if (shift == LETTERS)
		return 0.031f;
	if (isdigit(figure))
		return 0.055f;
	return figure && strchr(".,-/", figure) ? 0.028f : 0.005f;
}

static void start_in(struct shifts *shifts, enum shift shift)
{
	shifts->paths[shift].odds = 0;
	shifts->paths[!shift].odds = IMPOSSIBLE;
}

void shifts_init(struct shifts *shifts, const struct fsk_params *params, const struct sink *sink)
{
	*shifts = (struct shifts){ .params = params, .sink = sink };
	for (int shift = 0; shift < SHIFTS; shift++)
		for (uint8_t code = 0; code < BAUDOT_CODES; code++)
			shifts->share[shift][code] = usual_share(shift, code);
	start_in(shifts, LETTERS);
}

static void learn(struct shifts *shifts, const struct shift_step *step)
{
	float *share = shifts->share[step->shift];

	for (uint8_t code = 0; code < BAUDOT_CODES; code++) {
		float seen = USUAL_WEIGHT * usual_share(step->shift, code) +
			     (1 - USUAL_WEIGHT) * (code == step->code);

		share[code] += (seen - share[code]) / MEMORY_CODES;
	}

	/* FIGS again after a space is of use only to a receiver that unshifts. */
	if (shifts->spaced_figures && step->code != BAUDOT_SPACE)
		shifts->sender_unshifts = step->code == BAUDOT_FIGS ||
					  (shifts->sender_unshifts && step->code != BAUDOT_LTRS);
	shifts->spaced_figures =
		step->code == BAUDOT_SPACE && (step->shift == FIGURES || shifts->spaced_figures);
}

static enum shift leading_path(const struct shifts *shifts)
{
	return shifts->paths[FIGURES].odds > shifts->paths[LETTERS].odds ? FIGURES : LETTERS;
}

static void print_oldest(struct shifts *shifts)
{
	struct shift_step step = shifts->paths[leading_path(shifts)].steps[0];

	shifts->held--;
	for (int shift = 0; shift < SHIFTS; shift++)
		memmove(shifts->paths[shift].steps, shifts->paths[shift].steps + 1,
			shifts->held * sizeof(step));

	if (step.lost) {
		carriage_print(&shifts->reader.carriage, shifts->sink, LOST_CHARACTER);
		return;
	}
	shifts->reader.figures = step.shift == FIGURES;
	baudot_read(&shifts->reader, shifts->params, shifts->sink, step.code);
	learn(shifts, &step);
}

/* The odds that @code, read in the shift @from, leaves the printer in the shift @to. */
static float move_odds(const struct shifts *shifts, enum shift from, uint8_t code, enum shift to)
{
	const struct fsk_params *params = shifts->params;
	enum shift result = from;

	if (code == BAUDOT_FIGS) {
		result = FIGURES;
	} else if (code == BAUDOT_LTRS || (code == BAUDOT_SPACE && params->unshift_on_space)) {
		result = LETTERS;
	} else if (code == BAUDOT_SPACE && from == FIGURES &&
		   params->tuning.search & SEARCH_FORMAT) {
		if (shifts->sender_unshifts)
			return to == FIGURES ? 2 * UNSHIFT_ODDS : 0;
		return to == LETTERS ? UNSHIFT_ODDS : 0;
	}
	return to == result ? 0 : IMPOSSIBLE;
}

static bool oldest_is_settled(const struct shifts *shifts)
{
	const struct shift_path *paths = shifts->paths;

	return shifts->held == SHIFTS_LAG ||
	       fabsf(paths[LETTERS].odds - paths[FIGURES].odds) > SETTLED_ODDS ||
	       !memcmp(paths[LETTERS].steps, paths[FIGURES].steps, sizeof(struct shift_step));
}

static bool tells_shift(const struct shifts *shifts, const float odds[BAUDOT_CODES])
{
	uint8_t best = 0;

	for (uint8_t code = 1; code < BAUDOT_CODES; code++)
		if (odds[code] > odds[best])
			best = code;
	return move_odds(shifts, LETTERS, best, LETTERS) ==
	       move_odds(shifts, FIGURES, best, LETTERS);
}

/* No more will be learnt of the shift that the codes since a gap are in. */
static void end_drift(struct shifts *shifts)
{
	struct shift_path *paths = shifts->paths;

	shifts->adrift = false;
	if (paths[LETTERS].steps[0].shift == paths[FIGURES].steps[0].shift ||
	    fabsf(paths[LETTERS].odds - paths[FIGURES].odds) > SURE_SHIFT_ODDS)
		return;
	for (int shift = 0; shift < SHIFTS; shift++)
		for (size_t i = 0; i < shifts->held; i++)
			paths[shift].steps[i].lost |= baudot_letter(paths[shift].steps[i].code);
}

void shifts_put(struct shifts *shifts, const float odds[BAUDOT_CODES], bool lost)
{
	struct shift_path next[SHIFTS] = { { 3 * IMPOSSIBLE }, { 3 * IMPOSSIBLE } };
	float lead;

	if (shifts->adrift && tells_shift(shifts, odds))
		end_drift(shifts);
	for (int from = 0; from < SHIFTS; from++) {
		for (uint8_t code = 0; code < BAUDOT_CODES; code++) {
			float read = shifts->paths[from].odds + odds[code] +
				     logf(shifts->share[from][code]);

			for (int to = 0; to < SHIFTS; to++) {
				float total = read + move_odds(shifts, from, code, to);

				if (total <= next[to].odds)
					continue;
				next[to] = shifts->paths[from];
				next[to].odds = total;
				next[to].steps[shifts->held] =
					(struct shift_step){ code, from, lost };
			}
		}
	}

	lead = MAX(next[LETTERS].odds, next[FIGURES].odds);
	for (int shift = 0; shift < SHIFTS; shift++) {
		shifts->paths[shift] = next[shift];
		shifts->paths[shift].odds -= lead;
	}
	shifts->held++;
	if (shifts->adrift && oldest_is_settled(shifts))
		end_drift(shifts);
	while (shifts->held && oldest_is_settled(shifts))
		print_oldest(shifts);
}

void shifts_gap(struct shifts *shifts, unsigned int codes)
{
	enum shift shift = leading_path(shifts);
	float change = shifts->share[shift][shift == LETTERS ? BAUDOT_FIGS : BAUDOT_LTRS];
	float doubt = expf(shifts->paths[!shift].odds - shifts->paths[shift].odds);

	shifts_flush(shifts);
	carriage_print(&shifts->reader.carriage, shifts->sink, LOST_CHARACTER);
	shifts->paths[shift].odds = 0;
	shifts->paths[!shift].odds = fminf(logf(doubt + (float)codes * change), GAP_SHIFT_ODDS);
	shifts->adrift = true;
}

void shifts_flush(struct shifts *shifts)
{
	if (shifts->adrift && shifts->held)
		end_drift(shifts);
	while (shifts->held)
		print_oldest(shifts);
}

void shifts_restart(struct shifts *shifts)
{
	shifts_flush(shifts);
	start_in(shifts, LETTERS);
	shifts->reader.lower_case = shifts->reader.escaped = shifts->adrift = false;
}
