/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Knows a picture by the likeness of each line to the one before. */
#ifndef FXB_MODES_FAX_RHYTHM_H
#define FXB_MODES_FAX_RHYTHM_H

#include "dsp/fft.h"
#include "modes/fax/signal.h"

#define RHYTHM_WINDOW SECONDS(6)
#define RHYTHM_SIZE 16384 /* of its real FFT: the window and the longest line */
#define RHYTHM_MIN_LPM 45

/* Looks at the last RHYTHM_WINDOW of @signal. @rhythm then holds its likeness at each lag. */
void rhythm_measure(struct fft *rhythm, const struct fax_signal *signal);

/* The period near @nominal at which the video repeats, or 0. */
double rhythm_period(const struct fft *rhythm, double nominal);

/* Is @period its own, rather than a multiple of a tone's or a teleprinter's? */
bool rhythm_is_lines(const struct fft *rhythm, double period);

#endif
