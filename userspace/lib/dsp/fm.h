/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An FM receiver whose filter follows the carrier. Its audio is flat, down to 0 Hz. */
#ifndef FXB_DSP_FM_H
#define FXB_DSP_FM_H

#include "dsp/downconverter.h"

#define FM_REACH_HZ 6000 /* how far off a carrier may be: under half a channel */

/* How much the receiver needs on either side of 0 Hz. */
double fm_span_hz(double width_hz);

struct fm;

/* @rate_hz is 2 to 8 times that span. NULL if there is no memory. */
struct fm *fm_create(double width_hz, double rate_hz);
void fm_destroy(struct fm *fm);

/* Returns the number of samples in @audio, at most @in.count. 1 is @width_hz off centre. */
size_t fm_run(struct fm *fm, struct iq_span in, float *audio);

#endif
