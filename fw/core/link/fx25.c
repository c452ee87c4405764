// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Unlike the textbook's shortened codes, a short block is filled out with
 * zeros between the data and the check bytes.
 */
#include "core/link/fx25.h"

#include "core/math/fixed.h"

#define MAX_TAG_ERRORS 10 /* tags differ in 32 bits */
#define EACH_BYTE 0x01010101U
#define FORMATS (sizeof(formats) / sizeof(formats[0]))

struct fxb_fx25_format {
	uint32_t tag_high;
	uint32_t tag_low;
	uint8_t data;
	uint8_t check;
};

/* The smallest of each strength comes first. */
static const struct fxb_fx25_format formats[] = {
	{ 0x8f056eb4, 0x369660ee, 32, 16 },  { 0xc7dc0508, 0xf3d9b09e, 64, 16 },
	{ 0x26ff60a6, 0x00cc8fde, 128, 16 }, { 0xb74db7df, 0x8a532f3e, 239, 16 },
	{ 0xdbf869bd, 0x2dbb1776, 32, 32 },  { 0x1eb7b9cd, 0xbc09c00e, 64, 32 },
	{ 0xff94dc63, 0x4f1cff4e, 128, 32 }, { 0x6e260b1a, 0xc5835fae, 223, 32 },
	{ 0x4a4abec4, 0xa724b796, 64, 64 },  { 0xab69db6a, 0x543188d6, 128, 64 },
	{ 0x3adb0c13, 0xdeae2836, 191, 64 },
};

/* Returns the bits used, from the opening flag to the closing one; flags fill the rest. */
static unsigned int stuff(uint8_t *block, const uint8_t *data, size_t size)
{
	struct fxb_framer framer;
	unsigned int used = 0;

	__builtin_memset(block, 0, FXB_RS_SIZE);
	block[0] = FXB_HDLC_FLAG;
	fxb_framer_frame(&framer, data, size);
	for (unsigned int at = 8; at < 8 * FXB_RS_SIZE; at++) {
		int bit = fxb_framer_next(&framer);

		if (bit == FXB_NO_BIT) {
			used = at;
			fxb_framer_flags(&framer, FXB_RS_SIZE);
			bit = fxb_framer_next(&framer);
		}
		block[at / 8] |= (uint8_t)(bit << at % 8);
	}
	return used ? used : 8 * FXB_RS_SIZE;
}

size_t fxb_fx25_encode(uint8_t out[FXB_FX25_MAX_SIZE], const uint8_t *data, size_t size,
		       unsigned int check)
{
	const struct fxb_fx25_format *format = formats;
	uint8_t *block = out + FXB_FX25_TAG_SIZE;
	unsigned int bits = stuff(block, data, size);

	while (format->check != check || 8U * format->data < bits) {
		if (++format == formats + FORMATS)
			return 0;
	}
	for (unsigned int i = 0; i < FXB_FX25_TAG_SIZE; i++)
		out[i] = (uint8_t)((i < 4 ? format->tag_low : format->tag_high) >> i % 4 * 8);
	__builtin_memset(block + format->data, 0, FXB_RS_SIZE - format->data);
	fxb_rs_encode(block, check);
	__builtin_memmove(block + format->data, block + FXB_RS_SIZE - check, check);
	return FXB_FX25_TAG_SIZE + format->data + check;
}

/* Tags come after flags. Looking only there saves most of the work. */
static bool holds_a_flag(uint32_t bytes)
{
	bytes ^= FXB_HDLC_FLAG * EACH_BYTE;
	return (bytes - EACH_BYTE) & ~bytes & 0x80 * EACH_BYTE;
}

static void look_for_tag(struct fxb_fx25_receiver *fx25)
{
	for (const struct fxb_fx25_format *format = formats; format < formats + FORMATS; format++) {
		uint32_t errors = fxb_count_ones(fx25->window[0] ^ format->tag_low);

		if (errors <= MAX_TAG_ERRORS &&
		    errors + fxb_count_ones(fx25->window[1] ^ format->tag_high) <= MAX_TAG_ERRORS) {
			fx25->format = format;
			fx25->wanted = 8U * (format->data + format->check);
		}
	}
}

bool fxb_fx25_put(struct fxb_fx25_receiver *fx25, unsigned int bit)
{
	const struct fxb_fx25_format *format = fx25->format;

	fx25->before = fx25->before >> 1 | fx25->window[0] << 31;
	fx25->window[0] = fx25->window[0] >> 1 | fx25->window[1] << 31;
	fx25->window[1] = fx25->window[1] >> 1 | bit << 31;
	if (!fx25->wanted) {
		if (holds_a_flag(fx25->before))
			look_for_tag(fx25);
		return false;
	}
	if (--fx25->wanted % 8)
		return false;
	fx25->block[format->data + format->check - 1 - fx25->wanted / 8] =
		(uint8_t)(fx25->window[1] >> 24);
	if (fx25->wanted)
		return false;
	fx25->window[1] = FXB_HDLC_FLAG * EACH_BYTE; /* another tag may follow with no flags */
	return true;
}

bool fxb_fx25_decode(const struct fxb_fx25_receiver *fx25, struct fxb_deframer *deframer,
		     struct fxb_fx25_result *result)
{
	unsigned int data = fx25->format->data, check = fx25->format->check;
	uint8_t block[FXB_RS_SIZE] = { 0 };
	int corrected;

	__builtin_memcpy(block, fx25->block, data);
	__builtin_memcpy(block + FXB_RS_SIZE - check, fx25->block + data, check);
	corrected = fxb_rs_decode(block, check);
	if (corrected < 0)
		return false;

	fxb_deframer_reset(deframer);
	for (unsigned int at = 0; at < 8 * data; at++) {
		if (fxb_deframer_put(deframer, block[at / 8] >> at % 8 & 1) == FXB_HDLC_FRAME) {
			result->corrected = (unsigned int)corrected;
			result->bits_after = 8 * (data + check) - 1 - at;
			return true;
		}
	}
	return false;
}
