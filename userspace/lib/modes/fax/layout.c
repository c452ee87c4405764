// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Phasing gives the start of a line and nearly its length; the picture's own
 * straight edges then settle the length. Without phasing they give the length
 * alone, and lines start in the margin.
 *
 * A picture's margin is the widest strip that stays the same all the way down.
 * Where the picture has a frame, the strip must touch it, or it is just empty
 * sea. A picture with no such strip is cut at its strongest upright edge.
 */
#include "modes/fax/take.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"
#include "modes/fax/rows.h"

#define MIN_LINES 12 /* for any search */
#define UNPHASED_RANGE 1500e-6
#define USUAL_CLOCK_ERROR 500e-6
#define PHASED_DOUBT 10e-6 /* the path's delay wanders, however well the pulses are timed */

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

/* Where the edge of an upright picture lies, as a share of a line. */
static double find_margin(const struct fax_signal *signal, const struct fax_layout *layout)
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

static bool straighten(const struct fax_signal *signal, const struct fax_take *take,
		       struct fax_layout *layout)
{
	double doubt = PHASED_DOUBT + 2 * take->period_error;
	struct slant_search fine = { .range = 3 * doubt, .doubt = doubt };
	struct slant_search wide = {
		.range = UNPHASED_RANGE,
		.likeliest = fax_period(take->format.lpm) / layout->period - 1,
		.doubt = USUAL_CLOCK_ERROR,
	};
	struct rows rows;
	bool done = rows_cut(&rows, signal, layout) &&
		    rows_unslant(&rows, take->phased ? &fine : &wide) &&
		    (!rows_mend_jumps(&rows) || rows_unslant(&rows, &fine));

	rows_release(&rows);
	return done;
}

bool fax_layout_straight(const struct fax_signal *signal, const struct fax_take *take,
			 struct fax_layout *layout)
{
	double origin = take->phased ? take->origin : take->begin, period = take->period;
	double first = origin + period * ceil((take->begin - origin) / period - 0.5);
	size_t lines = MAX(ceil((take->end - first) / period - 0.5), 0);

	*layout = (struct fax_layout){ lines, period, calloc(lines + 1, sizeof(*layout->start)) };
	if (!layout->start)
		return false;
	for (size_t y = 0; y < lines; y++)
		layout->start[y] = first + y * period;
	return lines < MIN_LINES || take->period_fixed || straighten(signal, take, layout);
}

bool fax_layout_find(const struct fax_signal *signal, const struct fax_take *take,
		     struct fax_layout *layout)
{
	double shift = 0;

	if (!fax_layout_straight(signal, take, layout))
		return false;
	if (layout->lines >= MIN_LINES && !take->phased)
		shift = remainder(find_margin(signal, layout), 1);

	/* A satellite's pulse and burst open its line, where a chart's lie across the edge. */
	if (take->format.ioc == SATELLITE_IOC)
		shift -= FAX_PULSE_SHARE / 2;
	for (size_t y = 0; y < layout->lines; y++)
		layout->start[y] += shift * layout->period;
	return true;
}
