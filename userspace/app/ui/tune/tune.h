/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The tuning display of "fxb tune". */
#ifndef FXB_UI_TUNE_TUNE_H
#define FXB_UI_TUNE_TUNE_H

#include "modes/preset.h"
#include "ui/screen.h"

#define TUNE_LOWEST_HZ 100
#define TUNE_HIGHEST_HZ 4000

struct tune_setup {
	struct preset preset; /* as the options, and then the operator, have changed it */
	double tone_s;
};

int tune_run(struct card *card, struct tune_setup *setup, struct error *err);

#endif
