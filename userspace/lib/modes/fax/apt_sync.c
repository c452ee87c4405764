// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each line is matched against both sync words at every position. The best
 * path down the picture may drift by a sample a line, which follows the bend
 * that Doppler shift gives a pass, or jump at a high price, which follows lost
 * samples. The path is then smoothed.
 */
#include "modes/fax/take.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"

enum {
	RATIO = AM_DETAIL_HZ / SKETCH_HZ,
	COLUMNS = AM_DETAIL_HZ * 60 / APT_LPM,
	SYNC_COLUMNS = APT_SYNC_WIDTH * COLUMNS / APT_WIDTH,
};

#define SLICES 8 /* of a column, in drawing a sync word */

/* Matches and prices are in standard deviations. */
#define DRIFT_PRICE 0.7f
#define JUMP_PRICE 20.0f
#define MIN_MATCH 2.0f
#define MIN_EVIDENCE 12.0f /* the sum of what a pass has above that */
#define SMOOTHING_LINES 12 /* to either side */

enum move {
	STAY,
	FROM_LEFT,
	FROM_RIGHT,
	JUMP
};

struct step {
	uint8_t move[COLUMNS];
	int8_t match[COLUMNS]; /* in eighths */
	int best; /* the column that a jump from this line leaves */
	int path; /* the column of the best path, which runs on past the ends of a line */
	float path_match;
};

struct search {
	float word[2][SYNC_COLUMNS];
	float envelope[2 * COLUMNS];
	float match[COLUMNS];
	float score[COLUMNS];
	struct step steps[];
};

static void draw_words(struct search *search)
{
	for (int channel = 0; channel < 2; channel++) {
		float *word = search->word[channel], mean = 0;

		for (int i = 0; i < SYNC_COLUMNS * SLICES; i++)
			word[i / SLICES] +=
				apt_sync_word(channel, i * APT_WIDTH / (COLUMNS * SLICES));
		for (int i = 0; i < SYNC_COLUMNS; i++)
			mean += word[i] / SYNC_COLUMNS;
		for (int i = 0; i < SYNC_COLUMNS; i++)
			word[i] -= mean;
	}
}

static void match_line(struct search *search, const struct fax_signal *signal, int64_t start)
{
	const float complex *detail = fax_detail(signal, signal->first);
	int64_t held = (signal->now - signal->first) * RATIO;
	float squares = 0;

	for (int x = 0; x < 2 * COLUMNS; x++)
		search->envelope[x] = size_of(detail[CLAMP(start + x, 0, held - 1)]);
	memset(search->match, 0, sizeof(search->match));
	for (int i = 0; i < SYNC_COLUMNS; i++) {
		const float *a = search->envelope + i, *b = a + COLUMNS / 2;

		for (int x = 0; x < COLUMNS; x++)
			search->match[x] += search->word[0][i] * a[x] + search->word[1][i] * b[x];
	}
	for (int x = 0; x < COLUMNS; x++)
		squares += search->match[x] * search->match[x];
	for (int x = 0; squares > 0 && x < COLUMNS; x++)
		search->match[x] /= sqrtf(squares / COLUMNS);
}

/* Scores are kept with the best at 0. */
static void advance(struct search *search, struct step *step)
{
	float score[COLUMNS];

	for (int x = 0; x < COLUMNS; x++) {
		const float offers[] = {
			[STAY] = search->score[x],
			[FROM_LEFT] = search->score[x ? x - 1 : COLUMNS - 1] - DRIFT_PRICE,
			[FROM_RIGHT] = search->score[x + 1 < COLUMNS ? x + 1 : 0] - DRIFT_PRICE,
			[JUMP] = -JUMP_PRICE,
		};
		enum move move = STAY;

		for (enum move other = FROM_LEFT; other <= JUMP; other++)
			move = offers[other] > offers[move] ? other : move;
		score[x] = offers[move] + search->match[x];
		step->move[x] = move;
		step->match[x] = CLAMP(8 * search->match[x], INT8_MIN, INT8_MAX);
	}
	step->best = peak_highest(score, 0, COLUMNS - 1);
	for (int x = 0; x < COLUMNS; x++)
		search->score[x] = score[x] - score[step->best];
}

static void trace_back(struct step *steps, size_t lines)
{
	int column = steps[lines - 1].best;

	for (size_t y = lines; y--;) {
		int x = (column % COLUMNS + COLUMNS) % COLUMNS;

		steps[y].path = column;
		steps[y].path_match = steps[y].match[x] / 8.0f;
		if (steps[y].move[x] == FROM_LEFT)
			column--;
		else if (steps[y].move[x] == FROM_RIGHT)
			column++;
		else if (steps[y].move[x] == JUMP && y)
			column += remainder(steps[y - 1].best - x, COLUMNS);
	}
}

static double smooth_path(const struct step *steps, size_t lines, size_t y)
{
	double sum = steps[y].path;
	size_t reach = 0;

	while (reach < MIN(SMOOTHING_LINES, MIN(y, lines - 1 - y)) &&
	       abs(steps[y - reach - 1].path - steps[y - reach].path) <= 1 &&
	       abs(steps[y + reach + 1].path - steps[y + reach].path) <= 1) {
		reach++;
		sum += steps[y - reach].path + steps[y + reach].path;
	}
	return sum / (2 * reach + 1);
}

/* Counts the lines ahead of the first sure stretch, going by @direction from @step. */
static size_t count_noise(const struct step *step, size_t lines, int direction)
{
	float evidence = 0;
	size_t noise = 0;

	for (size_t y = 0; y < lines; y++, step += direction) {
		evidence += step->path_match - MIN_MATCH;
		if (evidence > MIN_EVIDENCE)
			return noise;
		if (evidence <= 0) {
			evidence = 0;
			noise = y + 1;
		}
	}
	return lines;
}

static void keep_pass(struct fax_layout *layout, const struct step *steps)
{
	size_t before = count_noise(steps, layout->lines, 1);
	size_t after = count_noise(steps + layout->lines - 1, layout->lines, -1);

	layout->lines -= MIN(before + after, layout->lines);
	memmove(layout->start, layout->start + before, layout->lines * sizeof(*layout->start));
}

bool apt_layout_find(const struct fax_signal *signal, const struct fax_take *take,
		     struct fax_layout *layout)
{
	struct search *search;

	if (!fax_layout_straight(signal, take, layout))
		return false;
	if (!layout->lines)
		return true;
	search = calloc(1, sizeof(*search) + layout->lines * sizeof(*search->steps));
	if (!search)
		return false;

	draw_words(search);
	for (size_t y = 0; y < layout->lines; y++) {
		/* Centred, so that a line whose sync is near the cut is not lost. */
		layout->start[y] -= layout->period / 2;
		match_line(search, signal, llround((layout->start[y] - signal->first) * RATIO));
		advance(search, &search->steps[y]);
	}
	trace_back(search->steps, layout->lines);
	for (size_t y = 0; y < layout->lines; y++)
		layout->start[y] +=
			(smooth_path(search->steps, layout->lines, y) - 0.5 - AM_DETAIL_LEAD) /
			RATIO;
	keep_pass(layout, search->steps);
	free(search);
	return true;
}
