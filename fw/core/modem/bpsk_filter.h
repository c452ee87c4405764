/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The one filter shape that the BPSK modem uses throughout, and its units. */
#ifndef FXB_CORE_MODEM_BPSK_FILTER_H
#define FXB_CORE_MODEM_BPSK_FILTER_H

#include "core/link/wire.h"
#include "core/math/fft.h"

#define FXB_BPSK_BAUD 1200
#define FXB_BPSK_SYMBOL_TICKS (FXB_CLOCK_HZ / FXB_BPSK_BAUD)

/* The receiver works on complex samples, four to a symbol. */
#define FXB_BPSK_SYMBOL_SAMPLES 4
#define FXB_BPSK_RATE_HZ (FXB_BPSK_SYMBOL_SAMPLES * FXB_BPSK_BAUD)
#define FXB_BPSK_SAMPLE_TICKS (FXB_CLOCK_HZ / FXB_BPSK_RATE_HZ)

/* The pulse: a roll-off of 0.5, which fills an SSB filter and no more. */
#define FXB_BPSK_FLAT_HZ 300
#define FXB_BPSK_STOP_HZ 900

/*
 * A root-raised-cosine low-pass at FXB_CLOCK_HZ, with @reach taps on either
 * side of the middle one, which is @peak.
 */
void fxb_bpsk_filter(int16_t *taps, int reach, int32_t flat_hz, int32_t stop_hz, int32_t peak);

/* Turns @z clockwise by @phase. Its length must be under 2^16. */
struct fxb_iq fxb_iq_turn_back(struct fxb_iq z, uint32_t phase);

#endif
