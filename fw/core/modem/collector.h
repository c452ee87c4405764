/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Makes one stream of believable frames out of what a receiver's lanes find. */
#ifndef FXB_CORE_MODEM_COLLECTOR_H
#define FXB_CORE_MODEM_COLLECTOR_H

#include "core/modem/lane.h"
#include "core/modem/modem.h"
#include "core/modem/repair.h"

#define FXB_RECENT_FRAMES 4
#define FXB_WAITING_BLOCKS 10

/* Sets level, twist and offset from the signal that @lane has just been through. */
typedef void fxb_measure_fn(const void *demodulator, const struct fxb_lane *lane,
			    struct fxb_frame *frame);

/* A frame that failed in one lane, and that another may yet bring. */
struct fxb_casualty {
	bool waiting;
	bool repairable;
	uint32_t end;
	uint32_t doubts;
	struct fxb_frame frame;
};

/* An FX.25 block that awaits correction, in its lane. */
struct fxb_waiting_block {
	const struct fxb_lane *lane;
	uint32_t end;
};

struct fxb_collector {
	/* Set by the demodulator. */
	fxb_measure_fn *measure;
	const void *demodulator;
	uint32_t lag; /* ticks by which its slowest lane trails the input */

	fxb_frame_fn *deliver;
	void *context;
	bool may_repair;
	uint32_t bit_ticks;
	uint32_t now; /* ticks demodulated */
	uint32_t input_end; /* ticks given to the receiver */
	uint32_t bad_frames;
	uint32_t sense; /* ticks for which it still counts that a lane was reading */
	uint32_t amid; /* the same, for a lane that is past the addresses of a frame */
	const struct fxb_lane *addressed; /* the last to read flags and then two callsigns */

	uint32_t recent[FXB_RECENT_FRAMES]; /* when good frames and FX.25 blocks ended */
	unsigned int delivered;
	struct fxb_casualty casualty;
	struct fxb_waiting_block blocks[FXB_WAITING_BLOCKS];
	uint32_t last_correction; /* when one was tried */
	unsigned int block_count;
	struct fxb_deframer block_deframer;
	struct fxb_repair repair;
};

/* @collector must be all zeros. */
void fxb_collector_init(struct fxb_collector *collector, const struct fxb_modem_config *config,
			fxb_frame_fn *deliver, void *context);

/* Passes @decision through @lane, and deals with what comes of it. */
enum fxb_hdlc_event fxb_collector_put(struct fxb_collector *collector, struct fxb_lane *lane,
				      const struct fxb_decision *decision);

/* For a demodulator without lanes: delivers @frame, which ended at @end, unless it has been. */
void fxb_collector_deliver(struct fxb_collector *collector, struct fxb_frame *frame, uint32_t end);

/* A slice of the slow work, FX.25 and repair. Call it after each block. */
void fxb_collector_work(struct fxb_collector *collector);

#endif
