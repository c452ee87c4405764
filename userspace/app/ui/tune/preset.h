/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tones that "fxb tune" can expect: the teleprinters' presets, and some more. */
#ifndef FXB_UI_TUNE_PRESET_H
#define FXB_UI_TUNE_PRESET_H

#include "dsp/tuning.h"
#include "modes/teleprinter/params.h"

#define TUNE_LOWEST_HZ 100
#define TUNE_HIGHEST_HZ 4000

#define TUNE_PRESET_NAMES PRESET_NAMES "|packet|packet-hf|fax|sstv"

struct tune_preset {
	struct knob_value name;
	double baud; /* of the alternating calibration signal */
	struct tuning_target target;
	const char *mark_name;
	const char *space_name;
};

/* By one of those names. For any other it gives "rtty". */
struct tune_preset tune_preset_named(const char *name);
struct tune_preset tune_preset_after(const struct tune_preset *preset);

#endif
