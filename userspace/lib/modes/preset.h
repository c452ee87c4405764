/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tones that options ask for: by the name of a kind of station, or in hertz. */
#ifndef FXB_MODES_PRESET_H
#define FXB_MODES_PRESET_H

#include "base/options.h"
#include "dsp/tuning.h"

/* Each --preset offers those of these names that mean something to its mode. */
#define BAUDOT_PRESETS "amateur|amateur-75|weather|weather-lf|commercial"
#define BAUDOT_PRESET_COUNT 5
#define TELEPRINTER_PRESETS BAUDOT_PRESETS "|rtty|amtor"
#define ALL_PRESETS TELEPRINTER_PRESETS "|packet|packet-hf|fax|sstv"

struct preset {
	const char *name;
	double baud; /* for pictures, of the alternating calibration signal */
	struct tuning_target target;
	const char *mark_name;
	const char *space_name;
	bool amateur; /* US figures, and unshift on space */
};

/* In the order of ALL_PRESETS. */
extern const struct preset presets[];

/* In any case. NULL if there is none, or if @name is NULL. */
const struct preset *preset_find(const char *name);

struct tone_limits {
	int lowest_hz, highest_hz;
	int narrowest_hz, widest_hz;
	bool lenient; /* --mark and --space together overrule --shift, which is then no error */
};

/*
 * Any two of --mark, --space, --center and --shift fix the tones; one alone moves
 * them and keeps the rest. --reverse then exchanges them.
 */
int tones_from_args(struct tuning_target *tones, const struct args *args,
		    const struct tone_limits *limits, struct error *err);

#endif
