/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tuning display of "fxb tune". */
#ifndef FXB_UI_TUNE_TUNE_H
#define FXB_UI_TUNE_TUNE_H

#include "dsp/tuning.h"
#include "ui/screen.h"

#define TUNE_LOWEST_HZ 100
#define TUNE_HIGHEST_HZ 4000

struct tune_preset {
	const char *name;
	double baud; /* of the alternating calibration signal */
	struct tuning_target target;
	const char *mark_name;
	const char *space_name;
};

#define TUNE_PRESET_NAMES "rtty|weather|amtor|packet|packet-hf|fax|sstv"

/* In the order of TUNE_PRESET_NAMES, ending with an empty entry. */
extern const struct tune_preset tune_presets[];

struct tune_setup {
	struct tune_preset preset; /* as the options have changed it */
	double tone_s;
};

int tune_run(struct screen *screen, struct card *card, const struct tune_setup *setup,
	     struct error *err);

#endif
