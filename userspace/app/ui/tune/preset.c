// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/tune/preset.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"

#define WEATHER_CENTER_HZ 1500 /* in USB */
#define RANGE_HZ 250

static const struct tune_preset others[] = {
	{ { "packet" }, 1200, { 1200, 2200, 600, 300 }, "Mark", "Space" },
	{ { "packet-hf" }, 300, { 1600, 1800, 200, 250, .lsb = true }, "Mark", "Space" },
	{ { "fax" }, 4, { 2300, 1500, 30, 300 }, "White", "Black" },
	{ { "sstv" }, 4, { 1200, 2300, 100, 200 }, "Sync", "White" },
};

/* The commonest first. */
static const char *const round_trip[] = { "rtty",	"weather",   "amtor", "packet",
					  "packet-hf",	"fax",	     "sstv",  "amateur-75",
					  "weather-lf", "commercial" };

struct tune_preset tune_preset_named(const char *name)
{
	int position = word_position(TUNE_PRESET_NAMES, name, strlen(name));
	struct tune_preset preset = { .mark_name = "Mark", .space_name = "Space" };
	struct fsk_params params = { TELEPRINTER_DEFAULTS };

	if (position >= PRESET_COUNT)
		return others[position - PRESET_COUNT];
	snprintf(preset.name.text, sizeof(preset.name.text), "%s", position < 0 ? "rtty" : name);
	position = MAX(position, 0);
	preset_apply(&params, position);
	if (preset_is_weather(position))
		params.tuning.center_hz = WEATHER_CENTER_HZ;
	preset.baud = params.baud;
	preset.target = (struct tuning_target){ params.tuning.center_hz - params.shift_hz / 2,
						params.tuning.center_hz + params.shift_hz / 2,
						fmin(params.baud, params.shift_hz), RANGE_HZ,
						!preset_is_weather(position) };
	return preset;
}

struct tune_preset tune_preset_after(const struct tune_preset *preset)
{
	size_t index = ARRAY_SIZE(round_trip) - 1;

	while (index && strcasecmp(round_trip[index], preset->name.text) != 0)
		index--;
	return tune_preset_named(round_trip[(index + 1) % ARRAY_SIZE(round_trip)]);
}
