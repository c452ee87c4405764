/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One detector's decisions on their way to frames. A receiver runs many side by side. */
#ifndef FXB_CORE_MODEM_LANE_H
#define FXB_CORE_MODEM_LANE_H

#include "core/link/fx25.h"
#include "core/link/hdlc.h"

#define FXB_CLEAN_MARGIN 256 /* by which a decision wins when there is no noise */
#define FXB_CARRIER_EVIDENCE 256
#define FXB_TRAIL_BITS 4096
#define FXB_SUSPECTS 8

struct fxb_decision {
	unsigned int level;
	int32_t margin;
	uint16_t rival; /* the runner-up differs in these levels; bit 0 is this one */
	int32_t evidence; /* for a carrier or against; FXB_CARRIER_EVIDENCE in all is enough */
	uint32_t time; /* of the end of the bit */
};

struct fxb_suspect {
	uint32_t at;
	int16_t margin;
	uint16_t rival;
};

/* The latest levels, and the narrowest decisions of the frame that they end with. */
struct fxb_trail {
	bool scrambled;
	uint32_t count; /* of all levels so far */
	uint32_t opened; /* the count at the frame's opening flag */
	uint32_t doubts; /* close calls since then */
	struct fxb_suspect suspects[FXB_SUSPECTS]; /* the narrowest first */
	uint8_t levels[FXB_TRAIL_BITS / 8];
};

struct fxb_line_decoder {
	uint32_t scrambler;
	uint32_t nrzi;
};

struct fxb_lane {
	struct fxb_line_decoder line;
	uint32_t time; /* of the last decision */
	uint8_t source; /* for the demodulator's own use */
	bool carrier;
	int32_t evidence;
	uint8_t flags; /* in a row, up to those that make it framed */
	bool framed; /* it has read flags or a frame, and nothing since was amiss */
	bool addressed; /* the frame so far begins with two callsigns */
	bool at_flag;
	bool block_ended;
	struct fxb_trail trail;
	struct fxb_fx25_receiver fx25;
	struct fxb_deframer deframer;
};

static inline unsigned int fxb_line_decode(struct fxb_line_decoder *line, bool scrambled,
					   unsigned int level)
{
	return fxb_nrzi_decode(&line->nrzi,
			       scrambled ? fxb_descramble(&line->scrambler, level) : level);
}

static inline unsigned int fxb_trail_level(const struct fxb_trail *trail, uint32_t at)
{
	return trail->levels[at % FXB_TRAIL_BITS / 8] >> at % 8 & 1;
}

/* @lane must be all zeros. */
void fxb_lane_init(struct fxb_lane *lane, bool scrambled, unsigned int source);

enum fxb_hdlc_event fxb_lane_put(struct fxb_lane *lane, const struct fxb_decision *decision);

#endif
