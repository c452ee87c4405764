/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The G3RUH 9600 baud demodulator. */
#ifndef FXB_CORE_MODEM_G3RUH_H
#define FXB_CORE_MODEM_G3RUH_H

#include "core/modem/bit_clock.h"
#include "core/modem/collector.h"
#include "core/modem/g3ruh_sequence.h"
#include "core/modem/g3ruh_slicer.h"

#define FXB_G3RUH_TAPS 16
#define FXB_G3RUH_SLICERS 2
#define FXB_G3RUH_DETECTORS 2
#define FXB_G3RUH_FORESIGHT 24 /* bits by which the scale is measured ahead */

struct fxb_g3ruh {
	struct fxb_collector *collector;
	uint32_t count; /* samples so far */
	int16_t taps[FXB_G3RUH_TAPS];
	int16_t line[FXB_G3RUH_TAPS + FXB_RX_BLOCK];
	int16_t raw[FXB_G3RUH_HISTORY];
	int16_t smooth[FXB_G3RUH_HISTORY];
	struct fxb_bit_clock clock;
	struct fxb_clock_reach reach;
	int32_t middles[3]; /* of the last bits */
	int32_t rails[2]; /* the audio in a run of zeros and in one of ones; Q8 */
	int32_t runs; /* that each is the mean of */
	unsigned int oldest;
	uint32_t ends[FXB_G3RUH_FORESIGHT];
	struct fxb_g3ruh_slicer slicers[FXB_G3RUH_SLICERS];
	struct fxb_g3ruh_sequence detectors[FXB_G3RUH_DETECTORS];
	struct fxb_lane lanes[FXB_G3RUH_SLICERS + FXB_G3RUH_DETECTORS];
};

/* @g3ruh must be all zeros. */
void fxb_g3ruh_init(struct fxb_g3ruh *g3ruh, struct fxb_collector *collector);

/* @raw is @in with its clicks, which the sequence detectors need: each is a whole turn. */
void fxb_g3ruh_run(struct fxb_g3ruh *g3ruh, const int16_t in[FXB_RX_BLOCK],
		   const int16_t raw[FXB_RX_BLOCK]);
bool fxb_g3ruh_carrier(const struct fxb_g3ruh *g3ruh);

#endif
