// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A sender's dot, weight, dash and spacing are fitted to the lengths, which then
 * have a likelihood as Morse. Against that stands the best of three others:
 * one bell curve, a smooth copy of the lengths' own histogram, and whole numbers
 * of a unit, as one tone of a teleprinter has. All are densities in the
 * logarithm of the length. Strength counts for nothing.
 */
#include "modes/morse/timing.h"

#include <math.h>

#include "dsp/statistics.h"
#include "modes/morse/alphabet.h"
#include "modes/narrow/design.h"

#define SHORTEST_DOT ((float)(MORSE_DOT_S * NARROW_RATE_HZ / (1.1 * MORSE_FASTEST_WPM)))
#define LONGEST_DOT ((float)(MORSE_DOT_S * NARROW_RATE_HZ / (0.85 * MORSE_SLOWEST_WPM)))
#define LONGEST_UNIT 9 /* ticks, of the modes that send random bits */
#define FEWEST_RUNS 7
#define PASSES 4

#define WORST_SPREAD 0.25F
#define FITTED_ERROR 0.45F /* beyond which a length has no say in the fit */
#define GREATEST_WEIGHT 0.7F /* dots */
#define PAUSE_DOTS 12
#define STRAY_DENSITY 0.008F
#define PAUSE_DENSITY 0.03F
#define ROOT_TWO_PI 2.5066F

/* Natural logarithms. */
#define FIT_COST 4.0
#define ODD_FIST_COST 3.0 /* for each of a heavy weight, an odd dash and wide spacing */
#define SLOW_UNIT_COST 7.0
#define BAD_CODE_COST 3.0

#define HISTOGRAM_BINS 64
#define HISTOGRAM_STEP 0.125F
#define SMOOTHING 0.4F
#define LONGEST_PERIOD 6 /* runs */
#define LEAST_CHANGE 0.15 /* the share of runs that differ from a period before */

enum kind {
	DOT,
	DASH,
	DOT_GAP,
	LETTER_GAP,
	WORD_GAP,
	KINDS,
};

static const float shares[KINDS] = { 0.52F, 0.44F, 0.58F, 0.28F, 0.08F };

static bool is_mark(size_t run)
{
	return run % 2 == 0;
}

static float length_of(const struct timing *timing, enum kind kind)
{
	float lengths[] = { timing->dot, timing->dash, timing->dot, timing->letter_gap,
			    timing->letter_gap * 7 / 3 };

	return lengths[kind] + (kind <= DASH ? timing->weight : -timing->weight);
}

static enum kind kind_of(const struct timing *timing, const float *runs, size_t run)
{
	enum kind kind = is_mark(run) ? DOT : DOT_GAP, last = is_mark(run) ? DASH : WORD_GAP;

	while (kind < last &&
	       runs[run] * runs[run] > length_of(timing, kind) * length_of(timing, kind + 1))
		kind++;
	return kind;
}

/* Such a gap says nothing for Morse or against it. */
static bool is_pause(const struct timing *timing, const float *runs, size_t run)
{
	return !is_mark(run) && runs[run] > PAUSE_DOTS * timing->dot &&
	       runs[run] > 3 * timing->letter_gap;
}

static void refit(struct timing *timing, const float *runs, size_t count)
{
	float sums[KINDS], counts[KINDS], squares = 0, fitted = 1, mark, gap;

	/* What is usual counts as a part of one length. */
	for (enum kind kind = DOT; kind < KINDS; kind++) {
		counts[kind] = 0.2F;
		sums[kind] = counts[kind] * length_of(timing, kind);
	}
	for (size_t run = 0; run < count; run++) {
		enum kind kind = kind_of(timing, runs, run);
		float length = length_of(timing, kind), error = logf(runs[run] / length);
		float blur = timing->edge / length;

		if (fabsf(error) > MIN(FITTED_ERROR + blur, 3 * (timing->spread + blur)) ||
		    kind == WORD_GAP)
			continue;
		sums[kind] += runs[run];
		counts[kind]++;
		squares += error * error - blur * blur;
		fitted++;
	}
	mark = sums[DOT] / counts[DOT];
	gap = sums[DOT_GAP] / counts[DOT_GAP];
	timing->dot = CLAMP((mark + gap) / 2, SHORTEST_DOT, LONGEST_DOT);
	timing->weight = CLAMP((mark - gap) / 2, -GREATEST_WEIGHT * timing->dot,
			       GREATEST_WEIGHT * timing->dot);
	timing->dash = CLAMP(sums[DASH] / counts[DASH] - timing->weight, 2.4F * timing->dot,
			     4.2F * timing->dot);
	timing->letter_gap =
		MAX(sums[LETTER_GAP] / counts[LETTER_GAP] + timing->weight, 2.3F * timing->dot);
	timing->spread = MIN(sqrtf(MAX(squares, 0) / fitted) + 0.01F, WORST_SPREAD);
}

static float bell(float error, float deviation)
{
	error /= deviation;
	return fabsf(error) > 6 ? 0 : expf(-error * error / 2) / (ROOT_TWO_PI * deviation);
}

static float density_at(const struct timing *timing, float run, float length)
{
	float blur = timing->edge / length;

	return bell(logf(run / length), sqrtf(timing->spread * timing->spread + blur * blur));
}

static double as_morse(const struct timing *timing, const float *runs, size_t count)
{
	double likelihood = -FIT_COST;
	unsigned int code = MORSE_EMPTY;

	for (size_t run = 0; run < count; run++) {
		enum kind kind = kind_of(timing, runs, run);
		float density = kind >= LETTER_GAP ? PAUSE_DENSITY : STRAY_DENSITY;

		if (!is_pause(timing, runs, run))
			likelihood +=
				logf(density + shares[kind] * density_at(timing, runs[run],
									 length_of(timing, kind)));
		if (kind <= DASH && code < MORSE_CODES)
			code = code << 1 | (kind == DASH);
		if (kind < LETTER_GAP && run + 1 < count)
			continue;
		if (code >= MORSE_EMPTY << 5 && !morse_text(code))
			likelihood -= BAD_CODE_COST;
		code = MORSE_EMPTY;
	}
	return likelihood - ODD_FIST_COST * ((fabsf(timing->weight) > 0.3F * timing->dot) +
					     (fabsf(timing->dash / timing->dot - 3) > 0.5F) +
					     (timing->letter_gap > 4 * timing->dot));
}

static double as_random_bits(const struct timing *timing, const float *runs, size_t count)
{
	double likelihood = -FIT_COST - (timing->dot > LONGEST_UNIT ? SLOW_UNIT_COST : 0);

	for (size_t run = 0; run < count; run++) {
		float weight = is_mark(run) ? timing->weight : -timing->weight;
		float units = MAX(roundf((runs[run] - weight) / timing->dot), 1);

		if (!is_pause(timing, runs, run))
			likelihood +=
				logf(STRAY_DENSITY +
				     exp2f(-units) * density_at(timing, runs[run],
								units * timing->dot + weight));
	}
	return likelihood;
}

/* Of the marks alone if @first is 0, and of the gaps if it is 1. */
static double as_chance(const struct timing *timing, const float *runs, size_t count, size_t first)
{
	float histogram[HISTOGRAM_BINS] = { 0 }, kernel[HISTOGRAM_BINS];
	double sum = 0, squares = 0, total = 0, smooth = 0, variance;

	for (size_t run = first; run < count; run += 2) {
		float length = logf(runs[run]);

		if (is_pause(timing, runs, run))
			continue;
		histogram[(int)CLAMP(length / HISTOGRAM_STEP, 0, HISTOGRAM_BINS - 1)]++;
		sum += length;
		squares += length * length;
		total++;
	}
	if (!total)
		return 0;
	for (int i = 0; i < HISTOGRAM_BINS; i++)
		kernel[i] = bell((float)i * HISTOGRAM_STEP, SMOOTHING);
	for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
		float density = 0;

		for (int other = 0; histogram[bin] && other < HISTOGRAM_BINS; other++)
			density += histogram[other] * kernel[MAX(bin - other, other - bin)];
		smooth += histogram[bin] ? histogram[bin] * log(density / total) : 0;
	}
	variance =
		MAX(squares / total - sum * sum / total / total, HISTOGRAM_STEP * HISTOGRAM_STEP);
	return MAX(smooth, -total * (log(ROOT_TWO_PI * sqrt(variance)) + 0.5));
}

static bool is_varied(const struct timing *timing, const float *runs, size_t count)
{
	unsigned char kinds[TIMING_MAX_RUNS];
	size_t counts[KINDS] = { 0 };

	for (size_t run = 0; run < count; run++) {
		kinds[run] = (unsigned char)MIN(kind_of(timing, runs, run), LETTER_GAP);
		counts[kinds[run]]++;
	}
	for (enum kind kind = DOT; kind <= LETTER_GAP; kind++)
		if (counts[kind] < 1 + count / 30)
			return false;
	for (size_t period = 2; period <= LONGEST_PERIOD; period += 2) {
		size_t changes = 0;

		for (size_t run = period; run < count; run++)
			changes += kinds[run] != kinds[run - period];
		if ((double)changes < MAX(3, LEAST_CHANGE * (double)(count - period)))
			return false;
	}
	return true;
}

/* The length that @share of the marks, or of the gaps, lie below; but of none under @least. */
static float typical(const float *runs, size_t count, size_t first, float least, double share)
{
	float lengths[TIMING_MAX_RUNS / 2];
	size_t found = 0;

	for (size_t run = first; run < count; run += 2)
		if (runs[run] >= least)
			lengths[found++] = runs[run];
	return found ? quantile(lengths, found, share) : least;
}

static struct timing fit_from(const float *runs, size_t count, float edge, float dot, float weight)
{
	struct timing timing = { .edge = edge,
				 .dot = CLAMP(dot, SHORTEST_DOT, LONGEST_DOT),
				 .spread = WORST_SPREAD };
	double chance, bits;

	timing.weight = CLAMP(weight, -GREATEST_WEIGHT * timing.dot, GREATEST_WEIGHT * timing.dot);
	timing.dash = 3 * timing.dot;
	timing.letter_gap =
		timing.weight + typical(runs, count, 1, 2 * timing.dot - timing.weight, 0.35);
	for (int pass = 0; pass < PASSES; pass++)
		refit(&timing, runs, count);

	chance = as_chance(&timing, runs, count, 0) + as_chance(&timing, runs, count, 1);
	bits = as_random_bits(&timing, runs, count);
	timing.odds = as_morse(&timing, runs, count) - MAX(chance, bits);
	timing.varied = is_varied(&timing, runs, count);
	return timing;
}

static struct timing better(struct timing one, struct timing other)
{
	return one.odds > other.odds ? one : other;
}

/* Text may have few dots, few dashes or few gaps within letters, so the fit starts from each. */
struct timing timing_fit(const float *runs, size_t count, float edge)
{
	struct timing best;
	float dot, dash, gap;

	if (count < FEWEST_RUNS)
		return (struct timing){ 0 };
	dot = typical(runs, count, 0, 0, 0.2);
	dash = typical(runs, count, 0, 0, 0.85);
	gap = typical(runs, count, 1, 0, 0.3);
	best = better(fit_from(runs, count, edge, (dot + gap) / 2, (dot - gap) / 2),
		      fit_from(runs, count, edge, (dash + gap) / 4, (dash - 3 * gap) / 4));
	return gap > 2 * dot ? better(best, fit_from(runs, count, edge, dot, 0)) : best;
}
