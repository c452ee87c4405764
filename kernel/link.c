// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/crc-ccitt.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "link.h"
#include "message.h"

#define FCS_INIT 0xffff
#define FCS_GOOD 0xf0b8 /* what data followed by its FCS leaves */

static void end_message(struct fxb_link *link)
{
	bool sound = !link->damaged && !link->escaped;
	size_t size = link->in_size;

	link->in_size = 0;
	link->escaped = false;
	link->damaged = false;

	if (sound && size > FXB_LINK_FCS_SIZE &&
	    crc_ccitt(FCS_INIT, link->in.bytes, size) == FCS_GOOD)
		fxb_card_receive(link->card, &link->in.msg, size - FXB_LINK_FCS_SIZE);
	else if (size || !sound)
		fxb_card_link_error(link->card);
}

static void add_byte(struct fxb_link *link, u8 byte)
{
	if (link->escaped) {
		link->escaped = false;
		if (byte != FXB_LINK_ESC_END && byte != FXB_LINK_ESC_ESC)
			link->damaged = true;
		byte = byte == FXB_LINK_ESC_END ? FXB_LINK_END : FXB_LINK_ESC;
	} else if (byte == FXB_LINK_ESC) {
		link->escaped = true;
		return;
	}

	if (link->in_size < sizeof(link->in.bytes))
		link->in.bytes[link->in_size++] = byte;
	else
		link->damaged = true;
}

void fxb_link_receive(struct fxb_link *link, const u8 *bytes, size_t size)
{
	size_t i;

	for (i = 0; i < size; i++) {
		if (bytes[i] == FXB_LINK_END)
			end_message(link);
		else
			add_byte(link, bytes[i]);
	}
}

static u8 *put_escaped(u8 *out, u8 byte)
{
	if (byte == FXB_LINK_END || byte == FXB_LINK_ESC) {
		*out++ = FXB_LINK_ESC;
		byte = byte == FXB_LINK_END ? FXB_LINK_ESC_END : FXB_LINK_ESC_ESC;
	}
	*out++ = byte;
	return out;
}

static bool frame_next_command(struct fxb_link *link)
{
	int length = fxb_card_take(link->card, &link->command, sizeof(link->command));
	u8 *out = link->out;
	u16 fcs;
	int i;

	if (length < 0)
		return false;

	fcs = ~crc_ccitt(FCS_INIT, link->command.bytes, length);
	*out++ = FXB_LINK_END;
	for (i = 0; i < length; i++)
		out = put_escaped(out, link->command.bytes[i]);
	out = put_escaped(out, fcs & 0xff);
	out = put_escaped(out, fcs >> 8);
	*out++ = FXB_LINK_END;

	link->out_size = out - link->out;
	link->out_taken = 0;
	return true;
}

size_t fxb_link_take(struct fxb_link *link, u8 *bytes, size_t size)
{
	size_t done = 0;

	while (done < size && (link->out_taken < link->out_size || frame_next_command(link))) {
		size_t part = min(size - done, link->out_size - link->out_taken);

		memcpy(bytes + done, link->out + link->out_taken, part);
		link->out_taken += part;
		done += part;
	}
	return done;
}
