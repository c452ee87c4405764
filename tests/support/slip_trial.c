// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/slip_trial.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "modes/teleprinter/amtor/fec_text.h"
#include "program/alloc.h"

#define BIT (TEXT_RATE_HZ / AMTOR_BAUD) /* samples */
#define WORD (WORD_BITS * BIT)
#define PAIR (2 * WORD)
#define LONGEST (5 * TEXT_RATE_HZ)
#define SHORTEST_DROPOUT (30 * BIT)
#define LONGEST_DROPOUT (50 * BIT)
#define LEAD (10 * PAIR) /* a slip any sooner is no more than joining late */

static char *random_warning(struct rng *rng)
{
	static const char *const hazards[] = { "BUOY ADRIFT", "WRECK", "TOWER UNLIT", "ICE" };
	unsigned int n[6];

	for (size_t i = 0; i < ARRAY_SIZE(n); i++)
		n[i] = rng_below(rng, 600);
	return xasprintf("\nZCZC EA%02u\n%s IN %02u-%04.1fN %03u-%04.1fE\nKEEP CLEAR\nNNNN\n",
			 n[0] % 100, hazards[n[1] % ARRAY_SIZE(hazards)], n[2] % 90, n[3] / 10.0,
			 n[4] % 180, n[5] / 10.0);
}

static struct sound make_slip(const struct sound *whole, enum slip_kind kind, size_t at,
			      size_t length, struct rng *rng)
{
	struct sound sound = { 0 };

	sound_add(&sound, whole->samples, at);
	if (kind == SLIP_LOSS)
		at += length;
	else
		sound_add(&sound, kind == SLIP_REPLAY ? whole->samples + at - length : NULL,
			  length);
	if (kind == SLIP_NOISE)
		noise_add(rng, sound.samples + at, length, M_SQRT1_2);
	sound_add(&sound, whole->samples + at, whole->count - at);
	return sound;
}

static double tone_level(const float *bit, double hz)
{
	double complex sum = 0;

	for (int i = 0; i < BIT; i++)
		sum += bit[i] * cexp(2 * M_PI * I * hz * i / TEXT_RATE_HZ);
	return cabs(sum);
}

static unsigned int word_in(const struct sound *sound, const struct fsk_params *params, size_t slot)
{
	unsigned int word = 0;

	for (size_t bit = 0; bit < WORD_BITS; bit++) {
		const float *samples = sound->samples + slot * WORD + bit * BIT;

		word |= (tone_level(samples, params->tuning.center_hz - params->shift_hz / 2) >
			 tone_level(samples, params->tuning.center_hz + params->shift_hz / 2))
			<< bit;
	}
	return word;
}

/* Do all words match their repeats, but for the one that the cut goes through? */
static bool is_seamless(const struct sound *whole, const struct fsk_params *params,
			enum slip_kind kind, size_t at, size_t length)
{
	size_t rounded = (length + PAIR / 2) / PAIR * PAIR, flaws = 0;
	struct sound sound;

	if ((kind != SLIP_LOSS && kind != SLIP_REPLAY) || !rounded ||
	    labs((long)length - (long)rounded) >= BIT)
		return false;
	sound = make_slip(whole, kind, at, rounded, NULL);
	for (size_t slot = 0; (slot + FEC_REPEAT_SLOTS + 1) * WORD <= sound.count; slot += 2) {
		unsigned int word = word_in(&sound, params, slot);

		if (word == ccir476_words[SYMBOL_RQ])
			word = ccir476_words[SYMBOL_ALPHA];
		flaws += word != word_in(&sound, params, slot + FEC_REPEAT_SLOTS);
	}
	free(sound.samples);
	return flaws <= 1;
}

static enum slip_outcome judge(const char *sent, const char *read)
{
	const char *first = strchr(read, '*'), *last = strrchr(read, '*');

	if (!first)
		return strcmp(sent, read) ? SLIP_UNMARKED : SLIP_EXACT;
	if (strncmp(sent, read, (size_t)(first - read)) != 0 || strlen(++last) > strlen(sent) ||
	    strcmp(sent + strlen(sent) - strlen(last), last) != 0)
		return SLIP_MARKED_NEARBY;
	return SLIP_MARKED;
}

/* One warning, as it was sent. */
struct warning {
	struct fsk_params params;
	char *text;
	struct sound whole;
};

static struct warning send_warning(struct rng *rng)
{
	struct warning warning = { amtor_defaults, random_warning(rng) };

	warning.params.tuning.center_hz = 600 + rng_below(rng, 2000);
	/* The mode adds the first new line. */
	sound_add_text(&warning.whole, &amtor_fec_mode, &warning.params, warning.text + 1);
	return warning;
}

/* @sound is the warning with its fault, of @length samples from @at. It frees both. */
static enum slip_outcome read_warning(struct slip_trial *trial, struct warning *warning,
				      struct sound sound, size_t at, size_t length, struct rng *rng)
{
	enum slip_outcome outcome;
	struct typist typist;

	sound_pass(&sound, &(struct hf_path){ trial->snr_db, trial->fading }, rng_u32(rng));
	typist = sound_read(&sound, &amtor_fec_mode, &warning->params);
	outcome = judge(warning->text, typist.received);
	if (outcome == SLIP_UNMARKED &&
	    is_seamless(&warning->whole, &warning->params, trial->kind, at, length))
		outcome = SLIP_SEAMLESS;
	snprintf(trial->account, sizeof(trial->account), "%.2f bits at bit %.2f: %s read as %s",
		 (double)length * AMTOR_BAUD / TEXT_RATE_HZ, (double)at * AMTOR_BAUD / TEXT_RATE_HZ,
		 warning->text, typist.received);
	typist_free(&typist);
	free(sound.samples);
	free(warning->whole.samples);
	free(warning->text);
	return outcome;
}

enum slip_outcome slip_trial_run(struct slip_trial *trial)
{
	static const size_t units[SLIP_UNITS] = { 1, BIT, WORD, PAIR };
	struct rng rng = { (trial->seed * SLIP_KINDS + trial->kind) * SLIP_UNITS + trial->unit };
	struct warning warning = send_warning(&rng);
	size_t unit = units[trial->unit], at, length;
	struct sound sound;

	length = unit * (1 + rng_below(&rng, (LONGEST >> rng_below(&rng, 5)) / unit));
	at = LEAD + rng_below(&rng, warning.whole.count - LEAD - length - BIT);
	at += trial->kind == SLIP_REPLAY ? length : 0;
	sound = make_slip(&warning.whole, trial->kind, at, length, &rng);
	return read_warning(trial, &warning, sound, at, length, &rng);
}

enum slip_outcome slip_trial_dropout(struct slip_trial *trial)
{
	struct rng rng = { trial->seed };
	struct warning warning = send_warning(&rng);
	size_t length = SHORTEST_DROPOUT + rng_below(&rng, LONGEST_DROPOUT - SHORTEST_DROPOUT + 1);
	size_t at = LEAD + rng_below(&rng, warning.whole.count - LEAD - length - BIT);
	struct sound sound = { 0 };

	trial->kind = SLIP_SILENCE;
	sound_add(&sound, warning.whole.samples, warning.whole.count);
	memset(sound.samples + at, 0, length * sizeof(*sound.samples));
	return read_warning(trial, &warning, sound, at, length, &rng);
}
