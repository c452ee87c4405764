/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The card's packet modems, run on the host. */
#ifndef FXB_MODES_PACKET_PACKET_H
#define FXB_MODES_PACKET_PACKET_H

#include "modes/mode.h"

struct packet_params {
	struct fxb_modem_config modem;
	bool search; /* AFSK 300: listen over the whole band */
	uint32_t txdelay_ms;
	uint32_t tail_ms;
};

struct modem *packet_create(const struct mode *mode, const struct packet_params *params,
			    const struct sink *sink);
void packet_destroy(struct modem *modem);
void packet_receive(struct modem *modem, const float *samples, size_t count);
void packet_flush(struct modem *modem);
void packet_finish(struct modem *modem);
int packet_send(struct modem *modem, const struct event *item, struct error *err);
bool packet_transmit(struct modem *modem, struct burst *burst);

#define PACKET_OPERATIONS                                                            \
	.destroy = packet_destroy, .receive = packet_receive, .flush = packet_flush, \
	.finish = packet_finish, .send = packet_send, .transmit = packet_transmit

#endif
