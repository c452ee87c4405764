/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * As much AX.25 as IP needs. As on every Linux AX.25 port, a buffer holds a
 * KISS type byte and then the frame.
 */
#ifndef FXB_AX25_H
#define FXB_AX25_H

#include <linux/netdevice.h>

#define FXB_KISS_DATA 0
#define FXB_KISS_SIZE 1

#define FXB_ADDRESS_SIZE 7
#define FXB_MAX_ADDRESSES 10 /* destination, source and eight digipeaters */
#define FXB_MAX_HEADER (FXB_MAX_ADDRESSES * FXB_ADDRESS_SIZE + 2) /* with control and PID */

/*
 * IP on its way to the AX.25 stack, which sends it back to us as a frame. That
 * cannot be done from within ndo_start_xmit(), where the qdisc may hold its
 * busylock.
 */
struct fxb_detour {
	struct sk_buff_head packets;
	struct work_struct work;
};

extern const struct header_ops fxb_ax25_header_ops;
extern const u8 fxb_ax25_broadcast[FXB_ADDRESS_SIZE];

/* Up to six capitals and digits, padded with spaces and shifted? */
bool fxb_ax25_is_callsign(const u8 *address);

void fxb_detour_init(struct fxb_detour *detour);
void fxb_detour_cancel(struct fxb_detour *detour);

/* Returns false if it has taken @skb, to come back in another form or not at all. */
bool fxb_ax25_prepare(struct fxb_detour *detour, struct sk_buff *skb);

/* Passes a received frame up. */
void fxb_ax25_receive(struct sk_buff *skb);

#endif
