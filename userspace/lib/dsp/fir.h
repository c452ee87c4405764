/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Low-pass filter design, and the inner product that runs such a filter. */
#ifndef FXB_DSP_FIR_H
#define FXB_DSP_FIR_H

#include <stddef.h>

#define FIR_STOP_DB 60

/* The odd number of taps that falls by FIR_STOP_DB within @transition_hz. */
size_t fir_length(double transition_hz, double rate_hz);

/* The gain is 1 at 0 Hz and a half at @cutoff_hz, the middle of the transition. */
void fir_lowpass(float *taps, size_t count, double cutoff_hz, double rate_hz);

/* The same two for another depth, of 50 dB or more. */
size_t fir_length_for(double stop_db, double transition_hz, double rate_hz);
void fir_lowpass_for(double stop_db, float *taps, size_t count, double cutoff_hz, double rate_hz);

float fir_dot(const float *taps, const float *samples, size_t count);

#endif
