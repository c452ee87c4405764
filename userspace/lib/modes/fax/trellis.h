/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Demodulates the FM subcarrier far below a discriminator's threshold. */
#ifndef FXB_MODES_FAX_TRELLIS_H
#define FXB_MODES_FAX_TRELLIS_H

#include <complex.h>
#include <stddef.h>

/* It works on this many samples at a time, and looks this far to either side. */
#define TRELLIS_SPAN 1600
#define TRELLIS_MARGIN 24

struct trellis;

/* NULL if there is no memory. Release it with free(). */
struct trellis *trellis_create(void);

/*
 * @in is at FM_DETAIL_HZ with white at 0 Hz, and is scaled by twice the signal's
 * amplitude over the noise's power. Gives the frequency on the way to each
 * sample, and its variance, in Hz.
 */
void trellis_run(struct trellis *trellis, const float complex *in, float *hz, float *variance);

#endif
