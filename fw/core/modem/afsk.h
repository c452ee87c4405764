/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The AFSK demodulator, for 1200 and 300 baud. */
#ifndef FXB_CORE_MODEM_AFSK_H
#define FXB_CORE_MODEM_AFSK_H

#include "core/modem/afsk_sequence.h"
#include "core/modem/afsk_slicer.h"

#define FXB_AFSK_BRANCHES 5
#define FXB_AFSK_DETECTORS 10

struct fxb_afsk_detector {
	enum fxb_tone_guess guess;
	struct fxb_afsk_sequence sequence;
	struct fxb_lane lane; /* its source is its branch */
};

struct fxb_afsk {
	struct fxb_collector *collector;
	bool mark_is_high;
	unsigned int branch_count;
	unsigned int detector_count;
	uint32_t trust; /* bits for which the slicers alone will say whether there is a carrier */
	struct fxb_afsk_input input;
	struct fxb_slicer_bank front;
	struct fxb_afsk_branch branches[FXB_AFSK_BRANCHES];
	struct fxb_afsk_detector detectors[FXB_AFSK_DETECTORS];
};

/* @afsk must be all zeros. */
void fxb_afsk_init(struct fxb_afsk *afsk, const struct fxb_modem_config *config,
		   struct fxb_collector *collector);
void fxb_afsk_run(struct fxb_afsk *afsk, const int16_t in[FXB_RX_BLOCK],
		  const int16_t raw[FXB_RX_BLOCK]);
bool fxb_afsk_carrier(const struct fxb_afsk *afsk);

#endif
