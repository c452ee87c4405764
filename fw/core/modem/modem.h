/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the packet receiver and transmitter have in common. */
#ifndef FXB_CORE_MODEM_MODEM_H
#define FXB_CORE_MODEM_MODEM_H

#include "core/link/wire.h"

#define FXB_MODE_COUNT (FXB_MODE_BPSK1200 + 1)
#define FXB_RX_BLOCK 40 /* samples that a demodulator takes at a time */

/* The fields are the FXB_SET_ settings of the same names. */
struct fxb_modem_config {
	enum fxb_mode mode;
	uint16_t mark_hz;
	uint16_t space_hz;
	uint16_t carrier_hz;
	uint8_t fx25;
	bool repair;
	bool scramble;
	bool manchester;
};

/* A frame with a good FCS. The fields are those of struct fxb_rx_frame. */
struct fxb_frame {
	const uint8_t *data;
	uint16_t size;
	uint32_t age; /* ticks from its closing flag to the end of the input so far */
	int16_t level;
	int16_t twist;
	int16_t offset;
	uint8_t flags;
	uint8_t corrected;
};

typedef void fxb_frame_fn(void *context, const struct fxb_frame *frame);

static inline uint32_t fxb_mode_baud(enum fxb_mode mode)
{
	if (mode == FXB_MODE_AFSK300)
		return 300;
	return mode == FXB_MODE_G3RUH9600 ? 9600 : 1200;
}

/* AFSK 1200 is always Bell 202. */
static inline int32_t fxb_mark_hz(const struct fxb_modem_config *config)
{
	return config->mode == FXB_MODE_AFSK300 ? config->mark_hz : 1200;
}

static inline int32_t fxb_space_hz(const struct fxb_modem_config *config)
{
	return config->mode == FXB_MODE_AFSK300 ? config->space_hz : 2200;
}

#endif
