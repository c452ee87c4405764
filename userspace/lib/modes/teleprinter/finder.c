// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The spectrum suggests pairs of tones. Matched filters on each pair show
 * whether the two take turns, as carriers and sidelobes do not, and how far off
 * they are. The real receiver is then run on the best pair at every standard
 * speed, either way up, and the settings that explain most of the signal win.
 * So whatever can be read can also be found.
 *
 * dsp/survey.h would give only where a signal is, and not its shift or speed.
 */
#include "modes/teleprinter/finder.h"

#include <math.h>

#include "base/util.h"
#include "modes/teleprinter/tone_pairs.h"
#include "modes/table.h"

#define PAIRS_TRIED 3
#define KEYED_RATIO 9.5 /* signal over noise in a survey; the pick of pure noise gives about 8 */
#define KEYED_SHARE 0.02 /* of the stronger tone's lead, that the weaker must have */
#define TRIM_ROUNDS 4
#define TRIMMED_BAUDS 0.04
#define SAME_SPEED 0.025 /* one trial serves for speeds this close */
#define SAME_SHIFT_BAUDS 0.18
#define TIE 0.008 /* merits that differ by this share are equal */
#define UNSOUND_MERIT 0.95
#define RIVAL_SHARE 0.4 /* of the best pair's keying, that earns a pair a trial */
#define FLOOR_HZ 700 /* to either side */
#define FLOOR_SHARE 0.35
#define PICKED_NOISE 0.5 /* how much of the noise a survey sees */
#define BEST_RATIO 35 /* signal over noise; beyond it, misfit is from the path and not from noise */
#define LEAST_ODDS 60
#define SURE_ODDS 25
#define STUBBORN_HZ 30
#define MAX_RESTS 7

struct excerpt {
	const struct receiver_kind *kind;
	const float *samples;
	size_t count;
	const struct spectrum *spectrum;
	struct receiver *receiver;
	struct yardstick yardstick;
};

struct trial {
	struct fsk_params params;
	struct fit fit;
	double baud; /* as measured */
};

struct candidate {
	struct tone_pair pair;
	double keyed;
};

struct contest {
	struct trial best;
	double second_merit;
};

static struct receiver *start_mute(const struct excerpt *excerpt, struct fsk_params params)
{
	params.tuning.afc = false;
	params.tuning.squelch = true;
	receiver_init(excerpt->receiver, excerpt->kind, &params, &(struct sink){ 0 });
	return excerpt->receiver;
}

/* Moves @params towards the tones. Returns how surely they are keyed, or 0. */
static double survey(const struct excerpt *excerpt, struct fsk_params *params, double *moved_hz)
{
	struct receiver *receiver = start_mute(excerpt, *params);
	const struct tone_survey *sums = &receiver->tones.survey;
	double upper_hz, lower_hz, widened_hz, keyed;

	tones_receive(&receiver->tones, excerpt->samples, excerpt->count, NULL, NULL);
	upper_hz = tones_error_hz(&receiver->tones, params->reverse ? MARK : SPACE);
	lower_hz = tones_error_hz(&receiver->tones, params->reverse ? SPACE : MARK);
	widened_hz = params->tuning.search & SEARCH_SHIFT ? upper_hz - lower_hz : 0;
	params->tuning.center_hz += (upper_hz + lower_hz) / 2;
	params->shift_hz = MAX(params->shift_hz + widened_hz, NARROWEST_SHIFT_HZ);
	*moved_hz = (fabs(upper_hz + lower_hz) + fabs(widened_hz)) / 2;

	keyed = MIN(sums->lead[MARK], sums->lead[SPACE]);
	if (sums->signal < KEYED_RATIO * sums->noise ||
	    keyed < KEYED_SHARE * MAX(sums->lead[MARK], sums->lead[SPACE]))
		keyed = 0;
	return keyed;
}

static struct yardstick survey_levels(const struct excerpt *excerpt, struct fsk_params params,
				      double baud)
{
	double bits = (double)excerpt->count / TEXT_RATE_HZ * baud;
	struct receiver *receiver;
	struct tone_survey sums;

	params.baud = baud;
	receiver = start_mute(excerpt, params);
	tones_receive(&receiver->tones, excerpt->samples, excerpt->count, NULL, NULL);
	sums = receiver->tones.survey;

	/* Weighted by itself, the signal is not diluted by silence. */
	return (struct yardstick){ sums.signal_squared / sums.signal,
				   sums.noise / bits / PICKED_NOISE / baud, baud };
}

/*
 * The spectrum's floor gives too little noise behind a narrow filter. A survey
 * gives too little where there is no signal, and too much at too low a speed.
 */
static void set_yardstick(struct excerpt *excerpt, const struct fsk_params *params)
{
	double floor =
		spectrum_quantile(excerpt->spectrum, MAX(params->tuning.center_hz - FLOOR_HZ, 0),
				  params->tuning.center_hz + FLOOR_HZ, FLOOR_SHARE);
	struct yardstick slow = survey_levels(excerpt, *params, params->baud), fast = slow;
	const double *fastest = excerpt->kind->bauds;
	double noise;

	while (fastest[1])
		fastest++;
	if (params->tuning.search & SEARCH_SPEED && *fastest > params->baud)
		fast = survey_levels(excerpt, *params, *fastest);
	noise = MAX(2 * floor / spectrum_bin_hz(excerpt->spectrum),
		    MIN(slow.noise_per_baud, fast.noise_per_baud));
	excerpt->yardstick = slow;
	excerpt->yardstick.noise_per_baud =
		MAX(noise, slow.signal / BEST_RATIO / fast.slowest_baud);
}

static void trim(const struct excerpt *excerpt, struct fsk_params *params)
{
	double moved_hz = INFINITY;

	for (int round = 0; round < TRIM_ROUNDS && moved_hz > TRIMMED_BAUDS * params->baud; round++)
		survey(excerpt, params, &moved_hz);
}

static struct trial run_trial(const struct excerpt *excerpt, const struct fsk_params *params)
{
	struct receiver *receiver = start_mute(excerpt, *params);
	struct trial trial = { .params = *params };

	receiver->yardstick = excerpt->yardstick;
	receiver_receive(receiver, excerpt->samples, excerpt->count);
	excerpt->kind->flush(receiver);
	excerpt->kind->fit(receiver, &trial.fit);
	trial.fit.merit *= trial.fit.sound ? 1 : UNSOUND_MERIT;
	trial.baud = receiver->baud;
	return trial;
}

/* A frame with a bit too many also fits where there are two stop bits, so shorter wins a tie. */
static struct trial try_formats(const struct excerpt *excerpt, struct fsk_params params)
{
	struct trial best = { 0 };

	if (!excerpt->kind->has_formats || !(params.tuning.search & SEARCH_FORMAT))
		return run_trial(excerpt, &params);

	params.parity = PARITY_NONE;
	for (params.data_bits = 7; params.data_bits <= 9; params.data_bits++) {
		struct trial trial = run_trial(excerpt, &params);

		if (trial.fit.merit > best.fit.merit * (1 + TIE))
			best = trial;
	}
	best.params.data_bits = best.fit.data_bits;
	best.params.parity = best.fit.parity;
	return best;
}

static void enter(struct contest *contest, struct trial trial)
{
	contest->second_merit =
		MAX(contest->second_merit, MIN(trial.fit.merit, contest->best.fit.merit));
	if (trial.fit.merit > contest->best.fit.merit)
		contest->best = trial;
}

static void try_speed(const struct excerpt *excerpt, struct fsk_params *params,
		      struct contest *contest)
{
	struct fsk_params reversed;

	trim(excerpt, params);
	enter(contest, try_formats(excerpt, *params));
	reversed = *params;
	reversed.reverse = !reversed.reverse;
	if (params->tuning.search & SEARCH_POLARITY)
		enter(contest, try_formats(excerpt, reversed));
}

/* The nearest of @standards, if it lies within @slack, or else @value. */
static double snap(double value, const double *standards, double slack)
{
	double nearest = value;

	for (; *standards; standards++) {
		if (fabs(*standards - value) <= slack) {
			slack = fabs(*standards - value);
			nearest = *standards;
		}
	}
	return nearest;
}

static void settle_speed(const struct excerpt *excerpt, struct trial *best)
{
	struct fsk_params params = best->params;
	struct trial retrial;

	params.baud = snap(best->baud, excerpt->kind->bauds, SAME_SPEED * best->baud);
	if (fabs(params.baud / best->params.baud - 1) < SAME_SPEED) {
		best->params = params;
		return;
	}
	retrial = run_trial(excerpt, &params);
	if (retrial.fit.sound && retrial.fit.merit > best->fit.merit * (1 + TIE))
		*best = retrial;
}

static struct finding try_pair(const struct excerpt *excerpt, struct fsk_params params)
{
	const double *bauds = excerpt->kind->bauds;
	bool any_speed = params.tuning.search & SEARCH_SPEED;
	struct contest contest = { 0 };
	struct trial *best = &contest.best;
	bool sure;

	if (!any_speed)
		try_speed(excerpt, &params, &contest);
	for (int i = 0; any_speed && bauds[i]; i++) {
		params.baud = bauds[i];
		if (fabs(bauds[i + 1] / bauds[i] - 1) > SAME_SPEED)
			try_speed(excerpt, &params, &contest);
	}
	if (best->fit.merit < LEAST_ODDS)
		return (struct finding){ 0 };

	sure = best->fit.ample && best->fit.merit * (1 - TIE) - contest.second_merit > SURE_ODDS;
	if (any_speed)
		settle_speed(excerpt, best);
	if (params.tuning.search & SEARCH_SHIFT)
		best->params.shift_hz = snap(best->params.shift_hz, rtty_shifts_hz,
					     SAME_SHIFT_BAUDS * best->params.baud);
	return best->fit.sound ? (struct finding){ best->params, best->fit.merit, sure } :
				 (struct finding){ 0 };
}

static struct tone_pair pair_of(const struct fsk_params *params)
{
	return (struct tone_pair){ params->tuning.center_hz, params->shift_hz };
}

/* Is it worth a trial, and not the signal that has been found already? */
static bool is_rival(const struct candidate *candidate, const struct candidate *first,
		     const struct finding *found)
{
	struct tone_pair found_pair = pair_of(&found->params);

	return found->merit == 0 ||
	       (candidate->keyed > RIVAL_SHARE * first->keyed &&
		tone_pairs_apart_hz(&candidate->pair, &found_pair) > found->params.baud / 2);
}

static struct finding try_pairs(struct excerpt *excerpt, const struct fsk_params *given,
				const struct candidate *candidates, size_t count)
{
	struct finding best = { 0 };

	for (size_t i = 0; i < count; i++) {
		struct fsk_params params = *given;
		struct tone_pair trimmed;
		struct finding found;

		params.tuning.center_hz = candidates[i].pair.center_hz;
		params.shift_hz = candidates[i].pair.shift_hz;
		if (!i)
			set_yardstick(excerpt, &params);
		if (!is_rival(&candidates[i], candidates, &best))
			continue;
		found = try_pair(excerpt, params);
		trimmed = pair_of(&found.params);
		if (found.merit > best.merit && tone_pair_allowed(given, &trimmed))
			best = found;
	}
	return best;
}

/* Keeps the pairs that are keyed, best first, each moved nearer to its tones. */
static size_t sift_pairs(const struct excerpt *excerpt, struct fsk_params params,
			 struct candidate candidates[MAX_TONE_PAIRS])
{
	struct tone_pair pairs[MAX_TONE_PAIRS];
	size_t count =
		tone_pairs_find(excerpt->spectrum, &params, excerpt->kind->narrow_shift_hz, pairs);
	double given_shift_hz = params.shift_hz;
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		double moved_hz, keyed;
		size_t place = kept;

		params.tuning.center_hz = pairs[i].center_hz;
		params.shift_hz =
			params.tuning.search & SEARCH_SHIFT ? pairs[i].shift_hz : given_shift_hz;
		keyed = survey(excerpt, &params, &moved_hz);
		if (keyed <= 0)
			continue;
		for (kept++; place && candidates[place - 1].keyed < keyed; place--)
			candidates[place] = candidates[place - 1];
		candidates[place] = (struct candidate){ pair_of(&params), keyed };
	}
	return kept;
}

static bool is_resting(struct finder *finder, const struct tone_pair *pair)
{
	if (fabs(pair->center_hz - finder->stubborn_hz) > STUBBORN_HZ)
		finder->rests = finder->rests_left = 0;
	finder->stubborn_hz = pair->center_hz;
	if (!finder->rests_left)
		return false;
	finder->rests_left--;
	return true;
}

struct finding finder_run(struct finder *finder, const float *samples, size_t count,
			  const struct fsk_params *params)
{
	struct excerpt excerpt = { finder->kind, samples, count, finder->spectrum,
				   finder->receiver };
	struct candidate candidates[MAX_TONE_PAIRS];
	struct finding found = { 0 };
	size_t kept;

	spectrum_reset(finder->spectrum);
	spectrum_feed(finder->spectrum, samples, count);
	kept = sift_pairs(&excerpt, *params, candidates);
	if (!kept || is_resting(finder, &candidates[0].pair))
		return found;

	found = try_pairs(&excerpt, params, candidates, MIN(kept, PAIRS_TRIED));
	finder->rests_left = found.merit > 0 ? 0 : finder->rests;
	finder->rests = found.merit > 0 ? 0 : MIN(2 * finder->rests + 1, MAX_RESTS);
	return found;
}
