/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A pass's readings and their curve, as offsets from the closest approach. */
#ifndef FXB_CMD_DOPPLER_PLOT_H
#define FXB_CMD_DOPPLER_PLOT_H

#include "modes/doppler/curve.h"

/* In characters, on standard output. */
void plot_print(const struct readings *readings, const struct curve *curve);

int plot_save_svg(const struct readings *readings, const struct curve *curve, const char *path,
		  struct error *err);

#endif
