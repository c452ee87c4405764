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
#define STILL_SHARE 0.2f /* of the usual change down a column */
#define MIN_MARGIN_COLUMNS 3
#define EDGE_COLUMNS 2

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

static void straighten(const struct fax_signal *signal, const struct fax_take *take,
		       struct fax_layout *layout)
{
	double doubt = PHASED_DOUBT + 2 * take->period_error;
	struct slant_search fine = { .range = 3 * doubt, .doubt = doubt, .needs_edge = true };
	struct slant_search wide = {
		.range = UNPHASED_RANGE,
		.likeliest = fax_period(take->format.lpm) / layout->period - 1,
		.doubt = USUAL_CLOCK_ERROR,
	};
	struct rows rows = rows_cut(signal, layout);

	rows_unslant(&rows, take->phased ? &fine : &wide);
	if (rows_mend_jumps(&rows))
		rows_unslant(&rows, &fine);
	free(rows.row);
}

/* The change is the covariance of neighbouring lines, to which noise adds nothing. */
static void survey_columns(const struct fax_signal *signal, const struct fax_layout *layout,
			   float *mean, float *change)
{
	float above[MARGIN_COLUMNS] = { 0 };

	for (size_t y = 0; y < layout->lines; y++) {
		for (int x = 0; x < MARGIN_COLUMNS; x++) {
			float level = fax_sketch_at(
				signal, layout->start[y] + x * (layout->period / MARGIN_COLUMNS));

			mean[x] += level / layout->lines;
			change[x] += y ? level * above[x] / (layout->lines - 1) : 0;
			above[x] = level;
		}
	}
	for (int x = 0; x < MARGIN_COLUMNS; x++)
		change[x] -= mean[x] * mean[x];
}

static int strongest_edge(const float *mean)
{
	float strongest = 0;
	int edge = 0;

	for (int x = 0; x < MARGIN_COLUMNS; x++) {
		float step = fabsf(mean[(x + 2 * EDGE_COLUMNS) % MARGIN_COLUMNS] - mean[x]);

		if (step > strongest) {
			strongest = step;
			edge = x + EDGE_COLUMNS;
		}
	}
	return edge;
}

/* As a share of a line. */
static double find_margin(const struct fax_signal *signal, const struct fax_layout *layout)
{
	float mean[MARGIN_COLUMNS] = { 0 }, change[MARGIN_COLUMNS] = { 0 }, least, still;
	int run = 0, widest = 0, last = 0;

	survey_columns(signal, layout, mean, change);
	least = quantile(change, MARGIN_COLUMNS, 0.005);
	still = least + STILL_SHARE * (quantile(change, MARGIN_COLUMNS, MEDIAN) - least);
	for (int x = 0; x < 2 * MARGIN_COLUMNS; x++) {
		run = change[x % MARGIN_COLUMNS] <= still ? run + 1 : 0;
		if (run > widest) {
			widest = run;
			last = x;
		}
	}
	if (widest < MIN_MARGIN_COLUMNS || least > still / 2)
		return (double)strongest_edge(mean) / MARGIN_COLUMNS;
	return (last - (widest - 1) / 2.0) / MARGIN_COLUMNS;
}

struct fax_layout fax_layout_find(const struct fax_signal *signal, const struct fax_take *take)
{
	double origin = take->phased ? take->origin : take->begin;
	struct fax_layout layout = fax_layout_even(take, origin, take->period);
	double shift = 0;

	if (layout.lines >= MIN_LINES && !take->period_fixed)
		straighten(signal, take, &layout);
	if (layout.lines >= MIN_LINES && !take->phased)
		shift = remainder(find_margin(signal, &layout), 1);

	/* A satellite's pulse and burst open its line, where a chart's lie across the edge. */
	if (take->format.ioc == SATELLITE_IOC)
		shift -= FAX_PULSE_SHARE / 2;
	for (size_t y = 0; y < layout.lines; y++)
		layout.start[y] += shift * layout.period;
	return layout;
}
