// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/link/hdlc.h"

#include "core/link/fcs.h"

#define MARKER 0x100
#define STUFF_AFTER 5
#define FLAG_ONES 6

void fxb_framer_flags(struct fxb_framer *framer, uint32_t count)
{
	*framer = (struct fxb_framer){ .flags = count };
}

void fxb_framer_frame(struct fxb_framer *framer, const uint8_t *data, size_t size)
{
	*framer = (struct fxb_framer){
		.data = data,
		.size = (uint32_t)size,
		.fcs = fxb_fcs(data, size),
		.fcs_size = FXB_FCS_SIZE,
		.flags = 1,
	};
}

void fxb_framer_raw(struct fxb_framer *framer, const uint8_t *data, size_t size)
{
	*framer = (struct fxb_framer){
		.data = data, .size = (uint32_t)size, .flags = 1, .raw = true
	};
}

static bool load_byte(struct fxb_framer *framer)
{
	framer->stuffing = !framer->raw;
	if (framer->size) {
		framer->size--;
		framer->shift = MARKER | *framer->data++;
	} else if (framer->fcs_size) {
		framer->fcs_size--;
		framer->shift = MARKER | (framer->fcs & 0xff);
		framer->fcs >>= 8;
	} else if (framer->flags) {
		framer->flags--;
		framer->shift = MARKER | FXB_HDLC_FLAG;
		framer->stuffing = false;
	} else {
		return false;
	}
	return true;
}

int fxb_framer_next(struct fxb_framer *framer)
{
	int bit;

	if (framer->ones == STUFF_AFTER) {
		framer->ones = 0;
		return 0;
	}
	if (framer->shift <= 1 && !load_byte(framer))
		return FXB_NO_BIT;

	bit = framer->shift & 1;
	framer->shift >>= 1;
	framer->ones = bit && framer->stuffing ? framer->ones + 1 : 0;
	return bit;
}

static bool checks(const struct fxb_deframer *deframer)
{
	const uint8_t *fcs = deframer->data + deframer->size;

	return fxb_fcs(deframer->data, deframer->size) == (fcs[0] | fcs[1] << 8);
}

/* The flag's first zero and five of its ones have been taken for data. */
static enum fxb_hdlc_event end_at_flag(struct fxb_deframer *deframer)
{
	bool was_open = deframer->open, whole_bytes = deframer->bits == 1 + STUFF_AFTER;
	unsigned int fill = deframer->fill;

	deframer->open = true;
	deframer->fill = 0;
	deframer->bits = 0;
	if (was_open && !fill && whole_bytes)
		return FXB_HDLC_IDLE;
	if (!was_open || fill < FXB_MIN_FRAME + FXB_FCS_SIZE)
		return FXB_HDLC_OPEN;

	deframer->size = (uint16_t)(fill - FXB_FCS_SIZE);
	return whole_bytes && checks(deframer) ? FXB_HDLC_FRAME : FXB_HDLC_BAD;
}

static enum fxb_hdlc_event give_up(struct fxb_deframer *deframer)
{
	deframer->open = false;
	return FXB_HDLC_ABORT;
}

enum fxb_hdlc_event fxb_deframer_put(struct fxb_deframer *deframer, unsigned int bit)
{
	unsigned int ones = deframer->ones;

	deframer->ones = (uint8_t)((ones + (ones <= FLAG_ONES)) * bit);
	if (ones >= STUFF_AFTER) {
		if (ones != FLAG_ONES)
			return FXB_HDLC_NOTHING;
		return bit ? give_up(deframer) : end_at_flag(deframer);
	}
	if (!deframer->open)
		return FXB_HDLC_NOTHING;

	deframer->shift = (uint8_t)(deframer->shift >> 1 | bit << 7);
	if (++deframer->bits < 8)
		return FXB_HDLC_NOTHING;
	if (deframer->fill == sizeof(deframer->data))
		return give_up(deframer);
	deframer->data[deframer->fill++] = deframer->shift;
	deframer->bits = 0;
	return FXB_HDLC_NOTHING;
}
