/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AFSK receiver's front line: quick, and unmoved by what a sender does to its phase. */
#ifndef FXB_CORE_AFSK_SLICER_H
#define FXB_CORE_AFSK_SLICER_H

#include "core/afsk_input.h"
#include "core/collector.h"

#define FXB_SLICERS 7
#define FXB_SLICER_TICKS 8 /* in a bit */
#define FXB_SLICER_SMOOTHING 3 /* ticks */

struct fxb_slicer {
	int32_t phase;
	int32_t rate;
	int32_t last;
	int32_t size;
	int32_t evidence;
	struct fxb_lane lane;
};

struct fxb_slicer_bank {
	int32_t sizes[FXB_SLICER_SMOOTHING - 1 + FXB_SLICER_TICKS][2];
	struct fxb_slicer slicers[FXB_SLICERS];
};

/* @bank must be all zeros. */
void fxb_slicer_bank_init(struct fxb_slicer_bank *bank, unsigned int source);

/* Call each time that @input has grown by a nominal bit. True if a slicer ends a good frame. */
bool fxb_slicer_bank_run(struct fxb_slicer_bank *bank, const struct fxb_correlator *correlator,
			 const struct fxb_afsk_input *input, struct fxb_collector *collector);

bool fxb_slicer_bank_carrier(const struct fxb_slicer_bank *bank);

#endif
