/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AFSK receiver's front line: quick, and unmoved by what a sender does to its phase. */
#ifndef FXB_CORE_MODEM_AFSK_SLICER_H
#define FXB_CORE_MODEM_AFSK_SLICER_H

#include "core/modem/afsk_input.h"
#include "core/modem/collector.h"

#define FXB_SLICERS 7
#define FXB_SLICER_TICKS 8 /* in a bit */

struct fxb_slicer {
	int32_t next; /* the next instant, from the start of the period; a bit is 65536 */
	int32_t rate; /* what a bit has over that, in 1/256 */
	int32_t usual_rate; /* to which that leaks */
	int32_t bias; /* how early rising edges are expected, and how late falling ones */
	uint32_t last; /* the level at the last tick */
	int32_t rose; /* ticks from the last rising edge to the start of the period */
	int32_t flags; /* rising edges in a row that came about a flag apart */
	int32_t excess; /* ticks that those flags had over the nominal */
	int32_t size;
	int32_t evidence;
	struct fxb_lane lane;
};

struct fxb_slicer_bank {
	int32_t sizes[2][2]; /* of each tone at the last two ticks, for smoothing */
	struct fxb_slicer slicers[FXB_SLICERS];
};

/* @bank must be all zeros. */
void fxb_slicer_bank_init(struct fxb_slicer_bank *bank, unsigned int source);

/* Call each time that @input has grown by a nominal bit. True if a slicer ends a good frame. */
bool fxb_slicer_bank_run(struct fxb_slicer_bank *bank, const struct fxb_correlator *correlator,
			 const struct fxb_afsk_input *input, struct fxb_collector *collector);

bool fxb_slicer_bank_carrier(const struct fxb_slicer_bank *bank);

#endif
