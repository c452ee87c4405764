// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Most gaps lie within words, so the shorter ones show the sender's gap between
 * letters. If that is as long as others leave between words, it takes a longer
 * gap to show which it is, and the letters wait for one.
 */
#include "modes/morse/spacing.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/statistics.h"

/* In dots. */
#define LONG_LETTER_GAP 4.0F
#define USUAL_BORDER 4.45F
#define PLAIN_WORD_GAP 5.5F
#define LONGEST_PLAIN_GAP 12
#define ROOMY_GAP 3.2F
#define SHORTEST_WORD_GAP 6.2F
#define LONGEST_WORD_GAP 7.8F

/* Times the gap between letters. */
#define SCATTER 1.3F
#define WORD_BORDER 1.5F
#define LONGEST_WAIT 3.5F
#define NEW_SENDER 0.55F

#define LETTER_SHARE 0.3
#define ENOUGH_ALIKE 3

static size_t gaps_kept(const struct spacing *spacing)
{
	return MIN(spacing->count, SPACING_GAPS);
}

static float usual_gap(const struct spacing *spacing)
{
	return spacing->count ? quantile(spacing->gaps, gaps_kept(spacing), LETTER_SHARE) : 0;
}

static int gaps_within(const struct spacing *spacing, float least, float most)
{
	int count = 0;

	for (size_t i = 0; i < gaps_kept(spacing); i++)
		count += spacing->gaps[i] > least && spacing->gaps[i] < most;
	return count;
}

/* The median of the gaps between @least and @most, or 0 if there are too few. */
static float typical_gap(const struct spacing *spacing, float least, float most)
{
	float gaps[SPACING_GAPS];
	size_t count = 0;

	for (size_t i = 0; i < gaps_kept(spacing); i++)
		if (spacing->gaps[i] > least && spacing->gaps[i] <= most)
			gaps[count++] = spacing->gaps[i];
	return count < ENOUGH_ALIKE ? 0 : quantile(gaps, count, 0.5);
}

/* A roomy hand draws out both kinds of gap, and each is off by a share of itself. */
static float word_border(const struct spacing *spacing)
{
	float letter, word;

	if (spacing->letter_gap)
		return WORD_BORDER * spacing->letter_gap;
	letter = typical_gap(spacing, 0, USUAL_BORDER);
	word = typical_gap(spacing, PLAIN_WORD_GAP, LONGEST_PLAIN_GAP);
	if (letter < ROOMY_GAP || !word)
		return 0;
	return USUAL_BORDER * (1 / 3.0F + 1 / 7.0F) / (1 / letter + 1 / word);
}

static void judge(struct spacing *spacing, bool finally)
{
	float usual = usual_gap(spacing);
	bool even = gaps_within(spacing, usual / SCATTER, usual * SCATTER) >= ENOUGH_ALIKE;
	bool as_words = usual > SHORTEST_WORD_GAP && usual < LONGEST_WORD_GAP;
	bool has_words = gaps_within(spacing, WORD_BORDER * usual, LONGEST_WAIT * usual);

	if (usual < LONG_LETTER_GAP)
		spacing->letter_gap = 0;
	else if (spacing->letter_gap || (even && (has_words || !as_words)))
		spacing->letter_gap = usual;
	spacing->known = finally || usual < LONG_LETTER_GAP || spacing->letter_gap;
}

void spacing_put(struct spacing *spacing, const struct spaced_letter *letter)
{
	bool new_line = letter->letter.before == '\n';

	if (new_line || letter->gap < NEW_SENDER * spacing->letter_gap) {
		spacing->count = 0;
		spacing->letter_gap = 0;
	}
	if (!new_line && letter->gap)
		spacing->gaps[spacing->count++ % SPACING_GAPS] = letter->gap;
	spacing->held[spacing->held_count++] = *letter;
	judge(spacing, spacing->count >= SPACING_GAPS || spacing->held_count == SPACING_GAPS);
}

bool spacing_take(struct spacing *spacing, float quiet, struct spaced_letter *letter)
{
	if (!spacing->held_count)
		return false;
	if (!spacing->known && spacing->held->letter.before == ' ' &&
	    quiet < LONGEST_WAIT * spacing->held->gap)
		return false;
	*letter = spacing->held[0];
	memmove(spacing->held, spacing->held + 1, --spacing->held_count * sizeof(*letter));
	if (letter->letter.before == ' ' && letter->gap < word_border(spacing))
		letter->letter.before = 0;
	return true;
}
