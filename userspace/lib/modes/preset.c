// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/preset.h"

#include <math.h>
#include <string.h>

#define SAME_HZ 1

/* Weather stations are heard in USB: they alone put mark on the lower radio frequency. */
const struct preset presets[] = {
	{ "amateur", 45.45, { 2125, 2295, 45.45, 250, .lsb = true }, "Mark", "Space", true },
	{ "amateur-75", 75, { 2125, 2295, 75, 250, .lsb = true }, "Mark", "Space", true },
	{ "weather", 50, { 1275, 1725, 50, 250 }, "Mark", "Space" },
	{ "weather-lf", 50, { 1457.5, 1542.5, 50, 250 }, "Mark", "Space" },
	{ "commercial", 75, { 1785, 2635, 75, 250, .lsb = true }, "Mark", "Space" },
	{ "rtty", 45.45, { 2125, 2295, 45.45, 250, .lsb = true }, "Mark", "Space", true },
	{ "amtor", 100, { 2125, 2295, 100, 250, .lsb = true }, "Mark", "Space" },
	{ "packet", 1200, { 1200, 2200, 600, 300 }, "Mark", "Space" },
	{ "packet-hf", 300, { 1600, 1800, 200, 250, .lsb = true }, "Mark", "Space" },
	{ "fax", 4, { 2300, 1500, 30, 300 }, "White", "Black" },
	{ "sstv", 4, { 1200, 2300, 100, 200 }, "Sync", "White" },
};

const struct preset *preset_find(const char *name)
{
	int position = name ? word_position(ALL_PRESETS, name, strlen(name)) : -1;

	return position < 0 ? NULL : &presets[position];
}

static bool contradicts(const struct args *args, const char *option, double hz)
{
	return fabs(args_number(args, option, hz) - hz) > SAME_HZ;
}

int tones_from_args(struct tuning_target *tones, const struct args *args,
		    const struct tone_limits *limits, struct error *err)
{
	double usual_hz = tones->space_hz - tones->mark_hz;
	double to_space_hz = copysign(args_number(args, "shift", usual_hz), usual_hz);
	double center = args_number(args, "center", tones->mark_hz + usual_hz / 2);
	double mark = args_number(args, "mark", NAN), space = args_number(args, "space", NAN);
	bool overruled = limits->lenient && !isnan(mark) && !isnan(space);
	float shift; /* so that a rounding error cannot take it past a limit */

	if (isnan(mark) && isnan(space))
		mark = center - to_space_hz / 2;
	if (isnan(mark))
		mark = args_has(args, "center") ? 2 * center - space : space - to_space_hz;
	if (isnan(space))
		space = args_has(args, "center") ? 2 * center - mark : mark + to_space_hz;
	shift = (float)fabs(mark - space);

	if (contradicts(args, "center", (mark + space) / 2) ||
	    (contradicts(args, "shift", shift) && !overruled))
		return fail_usage(
			err,
			"the tones disagree; give no more than two of --mark, --space, --center and --shift");
	if (fmin(mark, space) < limits->lowest_hz || fmax(mark, space) > limits->highest_hz ||
	    shift < limits->narrowest_hz || shift > limits->widest_hz)
		return fail_usage(
			err,
			"tones of %g and %g Hz will not do: keep them from %d to %d Hz, and %d to %d apart",
			mark, space, limits->lowest_hz, limits->highest_hz, limits->narrowest_hz,
			limits->widest_hz);

	tones->mark_hz = args_has(args, "reverse") ? space : mark;
	tones->space_hz = args_has(args, "reverse") ? mark : space;
	return 0;
}
