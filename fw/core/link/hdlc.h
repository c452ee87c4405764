/* SPDX-License-Identifier: GPL-2.0-or-later */
/* HDLC a bit at a time: flags, stuffing and FCS, and the line codes beneath them. */
#ifndef FXB_CORE_LINK_HDLC_H
#define FXB_CORE_LINK_HDLC_H

#include "core/link/wire.h"

#define FXB_HDLC_FLAG 0x7e
#define FXB_FCS_SIZE 2
#define FXB_NO_BIT (-1)

/* Each call that queues something replaces what was queued. All zeros is an empty framer. */
struct fxb_framer {
	const uint8_t *data;
	uint32_t size; /* bytes left at data */
	uint32_t flags; /* to send after them */
	uint16_t fcs;
	uint8_t fcs_size;
	uint8_t ones;
	uint16_t shift; /* the byte being sent, under a marker bit */
	bool stuffing;
	bool raw;
};

void fxb_framer_flags(struct fxb_framer *framer, uint32_t count);

/* @data, its FCS and a closing flag. */
void fxb_framer_frame(struct fxb_framer *framer, const uint8_t *data, size_t size);

/* @data as it is, with no stuffing, and a flag. */
void fxb_framer_raw(struct fxb_framer *framer, const uint8_t *data, size_t size);

/* Returns 0, 1 or FXB_NO_BIT. */
int fxb_framer_next(struct fxb_framer *framer);

enum fxb_hdlc_event {
	FXB_HDLC_NOTHING,
	FXB_HDLC_IDLE, /* a flag straight after a flag */
	FXB_HDLC_OPEN, /* a flag after less than a frame, or after an abort */
	FXB_HDLC_BAD, /* a flag after enough for a frame, which does not check */
	FXB_HDLC_FRAME,
	FXB_HDLC_ABORT, /* seven ones, or too long a frame */
};

/* All zeros is a deframer that waits for a flag. */
struct fxb_deframer {
	uint8_t ones;
	uint8_t bits; /* in shift */
	uint8_t shift;
	bool open;
	uint16_t fill;
	uint16_t size; /* after FXB_HDLC_FRAME or FXB_HDLC_BAD: the bytes in data, less the FCS */
	uint8_t data[FXB_MAX_FRAME + FXB_FCS_SIZE];
};

static inline void fxb_deframer_reset(struct fxb_deframer *deframer)
{
	deframer->ones = 0;
	deframer->open = false;
}

/* Takes a bit that is already free of NRZI and scrambling. */
enum fxb_hdlc_event fxb_deframer_put(struct fxb_deframer *deframer, unsigned int bit);

/* For each line code, @history starts at 0 and holds the latest levels, the newest in bit 0. */
static inline unsigned int fxb_nrzi_encode(uint32_t *history, unsigned int bit)
{
	*history = (*history ^ bit ^ 1) & 1;
	return *history;
}

static inline unsigned int fxb_nrzi_decode(uint32_t *history, unsigned int level)
{
	*history = *history << 1 | level;
	return ~(*history ^ *history >> 1) & 1;
}

/* G3RUH: 1 + x^12 + x^17. */
static inline unsigned int fxb_scramble(uint32_t *history, unsigned int level)
{
	*history = *history << 1 | ((level ^ *history >> 11 ^ *history >> 16) & 1);
	return *history & 1;
}

static inline unsigned int fxb_descramble(uint32_t *history, unsigned int level)
{
	*history = *history << 1 | level;
	return (*history ^ *history >> 12 ^ *history >> 17) & 1;
}

#endif
