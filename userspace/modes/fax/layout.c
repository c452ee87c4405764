// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Phasing gives the start of a line and nearly its length; the picture's own
 * straight edges then settle the length. Without phasing they give the length
 * alone, and lines start in the widest strip that is the same all the way down.
 */
#include "modes/fax/take.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/statistics.h"
#include "modes/fax/rows.h"

#define MIN_LINES 12 /* for any search */
#define UNPHASED_RANGE 1500e-6
#define USUAL_CLOCK_ERROR 500e-6
#define PHASED_DOUBT 10e-6 /* the path's delay wanders, however well the pulses are timed */

#define MARGIN_COLUMNS 1000
#define RAGGED_LINES 3 /* at the top and bottom, which may hold a tone or noise */
#define STILL_SHARE 0.2f /* of the usual change down a column */
#define MIN_MARGIN_COLUMNS 3
#define EDGE_COLUMNS 2
#define FRAME_STEP 0.25f /* of the distance from black to white */
#define FRAME_SHARE 0.5f /* of the strongest edge */

struct fax_layout fax_layout_even(const struct fax_take *take, double origin, double period)
{
	double first = origin + period * ceil((take->begin - origin) / period - 0.5);
	struct fax_layout layout = { .period = period };

	layout.lines = MAX(ceil((take->end - first) / period - 0.5), 0);
	layout.start = xcalloc(layout.lines + 1, sizeof(*layout.start));
	for (size_t y = 0; y < layout.lines; y++)
		layout.start[y] = first + y * period;
	return layout;
}

void fax_layout_straighten(const struct fax_signal *signal, const struct fax_take *take,
			   struct fax_layout *layout)
{
	double doubt = PHASED_DOUBT + 2 * take->period_error;
	struct slant_search fine = { .range = 3 * doubt, .doubt = doubt, .needs_edge = true };
	struct slant_search wide = {
		.range = UNPHASED_RANGE,
		.likeliest = fax_period(take->format.lpm) / layout->period - 1,
		.doubt = USUAL_CLOCK_ERROR,
	};
	struct rows rows;

	if (layout->lines < MIN_LINES || take->period_fixed)
		return;
	rows = rows_cut(signal, layout);
	rows_unslant(&rows, take->phased ? &fine : &wide);
	if (rows_mend_jumps(&rows))
		rows_unslant(&rows, &fine);
	rows_release(&rows);
}

/* The change is the covariance of neighbouring lines, to which noise adds nothing. */
static void survey_columns(const struct fax_signal *signal, const struct fax_layout *layout,
			   float *mean, float *change)
{
	const double *start = layout->start + RAGGED_LINES;
	size_t lines = layout->lines - 2 * RAGGED_LINES;
	float above[MARGIN_COLUMNS] = { 0 };
	double step = layout->period / MARGIN_COLUMNS;

	for (size_t y = 0; y < lines; y++)
		for (int x = 0; x < MARGIN_COLUMNS; x++)
			mean[x] += fax_sketch_at(signal, start[y] + x * step) / lines;
	for (size_t y = 0; y < lines; y++) {
		for (int x = 0; x < MARGIN_COLUMNS; x++) {
			float level = fax_sketch_at(signal, start[y] + x * step) - mean[x];

			change[x] += level * above[x] / lines;
			above[x] = level;
		}
	}
}

static float step_at(const float *mean, int x)
{
	return fabsf(mean[(x + EDGE_COLUMNS) % MARGIN_COLUMNS] -
		     mean[(x + MARGIN_COLUMNS - EDGE_COLUMNS) % MARGIN_COLUMNS]);
}

static int strongest_edge(const float *mean, int from, int to)
{
	int edge = from;

	for (int x = from; x <= to; x++)
		if (step_at(mean, x) > step_at(mean, edge))
			edge = x;
	return edge;
}

/* As a share of a line. */
static double find_margin(const struct fax_signal *signal, const struct fax_layout *layout)
{
	float mean[MARGIN_COLUMNS] = { 0 }, change[MARGIN_COLUMNS] = { 0 }, least, still, frame = 0;
	int run = 0, widest = 0, last = 0, edge;

	survey_columns(signal, layout, mean, change);
	least = quantile(change, MARGIN_COLUMNS, 0.005);
	still = least + STILL_SHARE * (quantile(change, MARGIN_COLUMNS, MEDIAN) - least);
	edge = strongest_edge(mean, 0, MARGIN_COLUMNS - 1);
	if (step_at(mean, edge) >
	    FRAME_STEP * fax_sketch_scale(signal, quantile(mean, MARGIN_COLUMNS, 1)))
		frame = FRAME_SHARE * step_at(mean, edge);

	/* Where there is a frame, a strip that does not touch it is just empty sea. */
	for (int x = MARGIN_COLUMNS; x < 3 * MARGIN_COLUMNS; x++) {
		run = change[x % MARGIN_COLUMNS] <= still ? run + 1 : 0;
		if (run > widest && step_at(mean, strongest_edge(mean, x - run - EDGE_COLUMNS,
								 x + EDGE_COLUMNS)) >= frame) {
			widest = run;
			last = x;
		}
	}
	if (widest < MIN_MARGIN_COLUMNS || least > still / 2)
		return (double)edge / MARGIN_COLUMNS;
	return (last - (widest - 1) / 2.0) / MARGIN_COLUMNS;
}

struct fax_layout fax_layout_find(const struct fax_signal *signal, const struct fax_take *take)
{
	double origin = take->phased ? take->origin : take->begin;
	struct fax_layout layout = fax_layout_even(take, origin, take->period);
	double shift = 0;

	fax_layout_straighten(signal, take, &layout);
	if (layout.lines >= MIN_LINES && !take->phased)
		shift = remainder(find_margin(signal, &layout), 1);

	/* A satellite's pulse and burst open its line, where a chart's lie across the edge. */
	if (take->format.ioc == SATELLITE_IOC)
		shift -= FAX_PULSE_SHARE / 2;
	for (size_t y = 0; y < layout.lines; y++)
		layout.start[y] += shift * layout.period;
	return layout;
}
