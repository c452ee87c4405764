/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Glances at the spectrum now and then, for the place where a steady line is likeliest. */
#ifndef FXB_CORE_MODEM_LINE_FINDER_H
#define FXB_CORE_MODEM_LINE_FINDER_H

#include "core/math/fft.h"
#include "core/modem/modem.h"

#define FXB_GLANCE 256 /* samples */

struct fxb_band {
	int32_t low_hz;
	int32_t high_hz;
};

struct fxb_line_finder {
	uint32_t decimation;
	int32_t first_bin;
	int32_t last_bin;
	uint32_t interval; /* blocks between glances */
	uint32_t rest; /* those that are left; it may be cut short */
	uint32_t count;
	struct fxb_iq data[FXB_GLANCE]; /* samples wait in the imaginary parts */
};

/* @finder must be all zeros. */
void fxb_line_finder_init(struct fxb_line_finder *finder, struct fxb_band band, uint32_t interval);

/* Returns a peak's phase a sample, or 0. */
uint32_t fxb_line_finder_put(struct fxb_line_finder *finder, const int16_t in[FXB_RX_BLOCK]);

#endif
