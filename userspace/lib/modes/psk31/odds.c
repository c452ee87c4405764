// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The receiver's own detector decides the bits. Each symbol is then foretold
 * from those bits and its neighbours' phase and size, and that is weighed
 * against the better of two rivals: noise, and noise in one phase only, which
 * is what BPSK at any other speed looks like here. Two tones idle as well as
 * PSK31 does, and one is its closing carrier, so only the symbols of characters
 * make a case. The odds are those of the best stretch of them.
 */
#include "modes/psk31/odds.h"

#include <math.h>
#include <stdlib.h>

#include "modes/narrow/excerpt.h"
#include "modes/psk31/detector.h"
#include "modes/psk31/varicode.h"
#include "modes/table.h"

#define NEIGHBOURS 4 /* to either side, for phase and size */
#define NOISE_NEIGHBOURS 12
#define LEAST_CHARACTERS 4
#define CONTEXT 48 /* symbols to either side of a stretch */
#define BEST_SNR 60 /* in one phase; beyond it, misfit is the sender's and the path's */
#define STRONG 10 /* a symbol's power over the noise's */
#define FILTER_HZ 23.4 /* the matched filter's noise bandwidth */
#define PASSED_NOISE 0.57 /* of that in NARROW_RATE_HZ, by the channel's filter */
#define WIDTH_HZ 56
#define LONGEST_CARRIER 64 /* symbols */
#define TINY 1e-30F

/* Log-likelihoods. */
#define SYMBOL_COST 0.1F /* for what was fitted to it */
#define BEST_SYMBOL 1.5F
#define WORST_SYMBOL (-4.0F)
#define EDGES 60 /* what the start and the end of a strong signal may cost */
#define NO_CODE (-3.0F)

struct symbol {
	float complex received;
	float complex value; /* with the carrier's phase taken out */
	bool ends_character;
	bool bit; /* false if it is the reverse of the one before */
	float shape; /* its size with its neighbours' overlap, as a share of the amplitude */
	float amplitude;
	float fit; /* the odds that it is PSK31's, whatever the bits */
	float odds;
};

struct symbols {
	int count;
	double speed;
	struct symbol at[];
};

struct stretch {
	int first, end;
	float odds;
};

/* NULL if there is no memory. */
static struct symbols *detect(const struct excerpt *excerpt)
{
	int room = (int)(excerpt->count / (PSK_SYMBOL_TICKS - 1)) + 1;
	struct symbols *symbols = calloc(1, sizeof(*symbols) + room * sizeof(struct symbol));
	struct psk_detector detector;

	psk_detector_init(&detector);
	for (size_t i = 0; symbols && symbols->count < room; i++) {
		struct psk_bit bit;

		if (i <= excerpt->count)
			symbols->speed = psk_detector_baud(&detector);
		if (!psk_detector_put(&detector, i < excerpt->count ? excerpt->ticks[i] : 0, &bit))
			continue;
		if ((double)i - bit.age + PSK_SYMBOL_TICKS > (double)excerpt->count)
			break;
		if (bit.age < (double)i)
			symbols->at[symbols->count++] =
				(struct symbol){ .received = bit.symbol, .bit = bit.value };
	}
	return symbols;
}

/* The next after @other, or the first, of those within @reach of number @k. NULL at the end. */
static const struct symbol *neighbour(const struct symbols *symbols, int k, int reach,
				      const struct symbol *other)
{
	other = other ? other + 1 : symbols->at + MAX(k - reach, 0);
	other += other == symbols->at + k;
	return other < symbols->at + MIN(k + reach + 1, symbols->count) ? other : NULL;
}

static void align(struct symbols *symbols, int k)
{
	struct symbol *symbol = &symbols->at[k];
	const struct symbol *other = NULL;
	bool next_bit = symbols->at[MIN(k + 1, symbols->count - 1)].bit;
	float complex square = TINY, phase;

	while ((other = neighbour(symbols, k, NEIGHBOURS, other)))
		square += other->received * other->received;
	phase = csqrtf(square);
	symbol->value = symbol->received * conjf(phase) / size_of(phase);
	symbol->shape = 1 + 2 * PSK_OVERLAP * (float)(symbol->bit + next_bit - 1);
}

static float squared(float value)
{
	return value * value;
}

static void fit_symbol(struct symbols *symbols, int k)
{
	struct symbol *symbol = &symbols->at[k];
	const struct symbol *other = NULL;
	float along = fabsf(crealf(symbol->value)), across = cimagf(symbol->value);
	float sizes = 0, shapes = TINY, power = TINY, near = TINY, noise = 0, far = TINY;
	float own, any_bpsk, any_noise;

	while ((other = neighbour(symbols, k, NEIGHBOURS, other))) {
		sizes += fabsf(crealf(other->value)) * other->shape;
		shapes += squared(other->shape);
		power += power_of(other->value);
		near++;
	}
	while ((other = neighbour(symbols, k, NOISE_NEIGHBOURS, other))) {
		noise += squared(cimagf(other->value));
		far++;
	}
	symbol->amplitude = sizes / shapes;
	power /= near;
	noise = MAX(noise / far, squared(symbol->amplitude) / BEST_SNR) + TINY;

	own = -logf(2 * noise) -
	      (squared(along - symbol->shape * symbol->amplitude) + squared(across)) / (2 * noise);
	any_noise = -logf(power / 2) - power_of(symbol->value) / power;
	power = MAX(power - noise, noise);
	any_bpsk =
		-(logf(power) + logf(noise) + squared(along) / power + squared(across) / noise) / 2;
	symbol->fit = fminf(fmaxf(own - MAX(any_bpsk, any_noise) - SYMBOL_COST, WORST_SYMBOL),
			    BEST_SYMBOL);
}

/* A space is one symbol in three, which two tones can also make. */
static void credit_characters(struct symbols *symbols)
{
	uint32_t code = 0;
	int start = 0, ones = 0;

	for (int k = 0; k < symbols->count; k++) {
		struct symbol *symbol = &symbols->at[k];
		int c;

		ones = symbol->bit ? ones + 1 : 0;
		if (ones > LONGEST_CARRIER)
			symbol->fit = MIN(symbol->fit, -1);
		symbol->odds = MIN(symbol->fit, 0);
		if (!code)
			start = k;
		code = code << 1 | symbol->bit;
		if (!code || code & 3)
			continue;

		c = varicode_decode(code >> 2);
		code = 0;
		if (c < 0)
			symbol->odds += NO_CODE;
		symbol->ends_character = c > ' ' || c == '\r' || c == '\n';
		for (int i = start; symbol->ends_character && i <= k; i++)
			symbols->at[i].odds = symbols->at[i].fit;
	}
}

static struct stretch best_stretch(const struct symbols *symbols)
{
	struct stretch best = { 0 }, now = { 0 };

	for (int k = 0; k < symbols->count; k++) {
		now.odds += symbols->at[k].odds;
		now.end = k + 1;
		if (now.odds <= 0)
			now = (struct stretch){ k + 1 };
		if (now.odds > best.odds)
			best = now;
	}
	return best;
}

static double sum_of_strong(const struct symbols *symbols, int first, int end, double noise)
{
	double odds = 0;

	for (int k = MAX(first, 0); k < MIN(end, symbols->count); k++)
		if (squared(symbols->at[k].amplitude) > STRONG * noise * FILTER_HZ / NARROW_RATE_HZ)
			odds += symbols->at[k].fit;
	return odds;
}

/*
 * A speed that is a little wrong fits now and then, so what lies around the stretch must fit
 * too. If it does, as idling before text and a carrier after it do, it may double the odds.
 */
static double weigh(const struct symbols *symbols, struct stretch best, double noise)
{
	double whole = sum_of_strong(symbols, best.first - CONTEXT, best.first, noise) +
		       sum_of_strong(symbols, best.end, best.end + CONTEXT, noise);
	int characters = 0;

	for (int k = best.first; k < best.end; k++) {
		whole += symbols->at[k].fit;
		characters += symbols->at[k].ends_character;
	}
	if (characters < LEAST_CHARACTERS)
		return MIN(sum_of_strong(symbols, 0, symbols->count, noise) + EDGES, 0);
	return MIN(whole, 2 * best.odds);
}

static double snr_of(const struct excerpt *excerpt, struct stretch stretch)
{
	size_t end = MIN((size_t)stretch.end * PSK_SYMBOL_TICKS, excerpt->count);
	size_t first = MIN((size_t)stretch.first * PSK_SYMBOL_TICKS, end);
	double energy = 0;

	for (size_t i = first; i < end; i++)
		energy += power_of(excerpt->ticks[i]);
	return energy / (double)MAX(end - first, 1) / excerpt->noise - PASSED_NOISE;
}

int psk31_odds(const struct clip *clip, struct verdict *verdict)
{
	struct excerpt *excerpt = excerpt_create(clip, psk31_mode.design, clip->peak_hz);
	struct symbols *symbols = excerpt ? detect(excerpt) : NULL;
	struct stretch best;

	if (!symbols) {
		free(excerpt);
		return -1;
	}
	for (int k = 0; k < symbols->count; k++)
		align(symbols, k);
	for (int k = 0; k < symbols->count; k++)
		fit_symbol(symbols, k);
	credit_characters(symbols);
	best = best_stretch(symbols);

	if (!excerpt_is_leakage(excerpt, clip))
		verdict->odds = weigh(symbols, best, excerpt->noise);
	excerpt_describe(excerpt, &psk31_mode, snr_of(excerpt, best), WIDTH_HZ, verdict);
	append(verdict->words, sizeof(verdict->words), "%.2f baud", symbols->speed);
	free(symbols);
	free(excerpt);
	return 0;
}
