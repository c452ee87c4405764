/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tries the runners-up of a bad frame's narrowest decisions against its FCS. */
#ifndef FXB_CORE_MODEM_REPAIR_H
#define FXB_CORE_MODEM_REPAIR_H

#include "core/modem/lane.h"

struct fxb_repair {
	struct fxb_trail trail;
	struct fxb_line_decoder line;
	uint32_t tried[(1 << FXB_SUSPECTS) / 32]; /* sets of suspects */
	unsigned int trials_left;
	unsigned int choice; /* the set that is being tried */
	unsigned int changed; /* levels that it changes */
	uint32_t at;
	struct fxb_deframer deframer;
};

enum fxb_repair_state {
	FXB_REPAIR_WORKING,
	FXB_REPAIR_DONE, /* the frame is in deframer */
	FXB_REPAIR_FAILED,
};

void fxb_repair_start(struct fxb_repair *repair, const struct fxb_trail *trail);

/* Does less than half a millisecond's work on the card. */
enum fxb_repair_state fxb_repair_step(struct fxb_repair *repair);

#endif
