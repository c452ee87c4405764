// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A picture's margin is the widest strip that stays the same all the way down.
 * Where the picture has a frame, the strip must touch it, or it is just empty
 * sea. A picture with no such strip is cut at its strongest upright edge.
 */
#include "modes/fax/take.h"

#include <math.h>

#include "dsp/peaks.h"
#include "dsp/statistics.h"

#define COLUMNS 1000
#define RAGGED_LINES 3 /* at the top and bottom, which may hold a tone or noise */
#define SOFTENING 0.6 /* samples to either side */
#define STILL_SHARE 0.2f /* of the usual change down a column */
#define MIN_STRIP_COLUMNS 3
#define EDGE_COLUMNS 2 /* to either side */
#define FRAME_STEP 0.2f /* of the distance from black to white */
#define FRAME_SHARE 0.5f /* of the strongest edge */

struct survey {
	float mean[COLUMNS];
	float change
		[COLUMNS]; /* the covariance of neighbouring lines, to which noise adds nothing */
	float step[COLUMNS]; /* in the mean */
};

/* Columns count on past the end of the line. */
struct strip {
	int first;
	int last;
};

static float soft_level(const struct fax_signal *signal, double time)
{
	return (fax_sketch_at(signal, time - SOFTENING) + fax_sketch_at(signal, time + SOFTENING)) /
	       2;
}

static void make_survey(const struct fax_signal *signal, const struct fax_layout *layout,
			struct survey *survey)
{
	const double *start = layout->start + RAGGED_LINES;
	size_t lines = layout->lines - 2 * RAGGED_LINES;
	double column = layout->period / COLUMNS;
	float above[COLUMNS] = { 0 };

	for (size_t y = 0; y < lines; y++)
		for (int x = 0; x < COLUMNS; x++)
			survey->mean[x] += soft_level(signal, start[y] + x * column) / lines;
	for (size_t y = 0; y < lines; y++) {
		for (int x = 0; x < COLUMNS; x++) {
			float level = soft_level(signal, start[y] + x * column) - survey->mean[x];

			survey->change[x] += level * above[x] / lines;
			above[x] = level;
		}
	}
	for (int x = 0; x < COLUMNS; x++)
		survey->step[(x + EDGE_COLUMNS) % COLUMNS] =
			fabsf(survey->mean[(x + 2 * EDGE_COLUMNS) % COLUMNS] - survey->mean[x]);
}

/* The part of @strip between its outermost steps of @frame or more. It may be empty. */
static struct strip framed_part(const struct survey *survey, struct strip strip, float frame)
{
	strip.first -= EDGE_COLUMNS;
	strip.last += EDGE_COLUMNS;
	while (strip.first <= strip.last && survey->step[strip.first % COLUMNS] < frame)
		strip.first++;
	while (strip.first <= strip.last && survey->step[strip.last % COLUMNS] < frame)
		strip.last--;
	return strip;
}

/* False if there is none. */
static bool find_strip(const struct survey *survey, float frame, struct strip *best)
{
	float least = quantile(survey->change, COLUMNS, 0.005);
	float still = least + STILL_SHARE * (quantile(survey->change, COLUMNS, MEDIAN) - least);
	int run = 0, widest = 0;

	for (int x = COLUMNS; x < 3 * COLUMNS; x++) {
		struct strip strip;

		if (survey->change[x % COLUMNS] <= still) {
			run++;
			continue;
		}
		strip = framed_part(survey, (struct strip){ x - run, x - 1 }, frame);
		if (run >= MIN_STRIP_COLUMNS && strip.last - strip.first > widest) {
			widest = strip.last - strip.first;
			*best = strip;
		}
		run = 0;
	}
	return widest && least < still / 2;
}

double fax_find_margin(const struct fax_signal *signal, const struct fax_layout *layout)
{
	struct survey survey = { 0 };
	struct strip strip = { 0 };
	float frame = 0;
	int edge;

	make_survey(signal, layout, &survey);
	edge = peak_highest(survey.step, 0, COLUMNS - 1);
	if (survey.step[edge] >
	    FRAME_STEP * fax_sketch_scale(signal, quantile(survey.mean, COLUMNS, 1)))
		frame = FRAME_SHARE * survey.step[edge];
	return (find_strip(&survey, frame, &strip) ? (strip.first + strip.last) / 2.0 : edge) /
	       COLUMNS;
}
