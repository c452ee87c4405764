/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FX.25: a tag, then an ordinary HDLC frame inside a Reed-Solomon block. */
#ifndef FXB_CORE_LINK_FX25_H
#define FXB_CORE_LINK_FX25_H

#include "core/link/hdlc.h"
#include "core/link/reed_solomon.h"

#define FXB_FX25_TAG_SIZE 8
#define FXB_FX25_MAX_SIZE (FXB_FX25_TAG_SIZE + FXB_RS_SIZE)

/* Returns the number of bytes to send, or 0 if no block with @check check bytes holds the frame. */
size_t fxb_fx25_encode(uint8_t out[FXB_FX25_MAX_SIZE], const uint8_t *data, size_t size,
		       unsigned int check);

struct fxb_fx25_format;

/* All zeros is a receiver that looks for a tag. */
struct fxb_fx25_receiver {
	uint32_t window[2]; /* the last 64 bits, the oldest in bit 0 of the first */
	uint32_t before; /* and the 32 before those */
	const struct fxb_fx25_format *format;
	uint32_t wanted; /* bits to come before the block is whole */
	uint8_t block[FXB_RS_SIZE];
};

/* True at the end of a block, which then keeps for at least 64 bits. */
bool fxb_fx25_put(struct fxb_fx25_receiver *fx25, unsigned int bit);

struct fxb_fx25_result {
	unsigned int corrected; /* bytes */
	unsigned int bits_after; /* from the frame's closing flag to the end of the block */
};

/* Corrects a whole block. If that gives a frame, it is in @deframer. */
bool fxb_fx25_decode(const struct fxb_fx25_receiver *fx25, struct fxb_deframer *deframer,
		     struct fxb_fx25_result *result);

#endif
