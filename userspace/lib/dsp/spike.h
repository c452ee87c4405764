/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes a receiver's own spike at 0 Hz out of IQ, and leaves a signal that is there. */
#ifndef FXB_DSP_SPIKE_H
#define FXB_DSP_SPIKE_H

#include <complex.h>
#include <stdbool.h>

#include "dsp/downconverter.h"

struct spike {
	bool fm;
	unsigned int block; /* samples */
	unsigned int filled;
	unsigned int blocks; /* so far, up to those that are remembered */
	double complex sum;
	double power[2]; /* summed over the block: as it came, and less the estimate */
	double power_squared[2];

	double complex estimate;
	double doubt; /* a variance: FM, of the estimate; SSB, of the blocks' means */
	double vote; /* above 0, the estimate is taken out */
};

void spike_init(struct spike *spike, double rate_hz, bool fm);
void spike_remove(struct spike *spike, struct iq_span span);

#endif
