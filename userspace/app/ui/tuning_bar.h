/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A centre-zero bar on one row, with the error in Hz and which way to turn. */
#ifndef FXB_UI_TUNING_BAR_H
#define FXB_UI_TUNING_BAR_H

#include "dsp/tuning.h"
#include "ui/draw.h"

/* A modem that knows its own error may fill in @reading itself. It looks best from 50 columns. */
void tuning_bar_draw(struct area area, const struct tuning_target *target,
		     const struct tuning_reading *reading);

#endif
