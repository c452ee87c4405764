/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parameters of the packet modes. */
#ifndef FXB_MODES_PACKET_PARAMS_H
#define FXB_MODES_PACKET_PARAMS_H

#include "core/card/config.h"
#include "modes/packet/listener.h"

struct packet_params {
	struct fxb_modem_config modem;
	enum packet_hearing hearing;
	uint32_t txdelay_ms;
	uint32_t tail_ms;
	double snr_db; /* of a signal that was recognised: the receivers do not measure it */
};

/* As a fresh card has them. */
static inline struct packet_params packet_usual_params(enum fxb_mode mode)
{
	struct fxb_config card;

	fxb_config_init(&card);
	card.value[FXB_SET_MODE] = mode;
	return (struct packet_params){ fxb_config_modem(&card), HEAR_AS_CARD,
				       card.value[FXB_SET_TXDELAY_MS],
				       card.value[FXB_SET_TAIL_MS] };
}

#endif
