// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Phasing gives the start of a line and nearly its length; the picture's own
 * straight edges then settle the length. Without phasing they give the length
 * alone, and lines start in the margin.
 */
#include "modes/fax/take.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/rows.h"

#define MIN_LINES 12 /* for any search */
#define UNPHASED_RANGE 1500e-6
#define USUAL_CLOCK_ERROR 500e-6
#define PHASED_DOUBT 10e-6 /* the path's delay wanders, however well the pulses are timed */

struct fax_layout fax_layout_even(const struct fax_take *take, double origin, double period)
{
	double first = origin + period * ceil((take->begin - origin) / period - 0.5);
	struct fax_layout layout = { .period = period };

	layout.lines = MAX(ceil((take->end - first) / period - 0.5), 0);
	layout.start = calloc(layout.lines + 1, sizeof(*layout.start));
	if (!layout.start)
		return (struct fax_layout){ .period = period, .no_memory = true };
	for (size_t y = 0; y < layout.lines; y++)
		layout.start[y] = first + y * period;
	return layout;
}

void fax_layout_straighten(const struct fax_signal *signal, const struct fax_take *take,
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

	if (layout->lines < MIN_LINES || take->period_fixed)
		return;
	layout->no_memory = !rows_cut(&rows, signal, layout) ||
			    !rows_unslant(&rows, take->phased ? &fine : &wide) ||
			    (rows_mend_jumps(&rows) && !rows_unslant(&rows, &fine));
	rows_release(&rows);
}

struct fax_layout fax_layout_find(const struct fax_signal *signal, const struct fax_take *take)
{
	double origin = take->phased ? take->origin : take->begin;
	struct fax_layout layout = fax_layout_even(take, origin, take->period);
	double shift = 0;

	fax_layout_straighten(signal, take, &layout);
	if (layout.lines >= MIN_LINES && !take->phased)
		shift = remainder(fax_find_margin(signal, &layout), 1);

	/* A satellite's pulse and burst open its line, where a chart's lie across the edge. */
	if (take->format.ioc == SATELLITE_IOC)
		shift -= FAX_PULSE_SHARE / 2;
	for (size_t y = 0; y < layout.lines; y++)
		layout.start[y] += shift * layout.period;
	return layout;
}
