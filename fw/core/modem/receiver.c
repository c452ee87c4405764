// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/modem/receiver.h"

void fxb_receiver_init(struct fxb_receiver *rx, const struct fxb_modem_config *config,
		       fxb_frame_fn *deliver, void *context)
{
	__builtin_memset(rx, 0, sizeof(*rx));
	rx->mode = config->mode;
	fxb_collector_init(&rx->collector, config, deliver, context);
	if (rx->mode == FXB_MODE_BPSK1200)
		fxb_bpsk_init(&rx->bpsk, config, &rx->collector);
	else if (rx->mode == FXB_MODE_G3RUH9600)
		fxb_g3ruh_init(&rx->g3ruh, &rx->collector);
	else
		fxb_afsk_init(&rx->afsk, config, &rx->collector);
}

static void run_block(struct fxb_receiver *rx)
{
	rx->collector.now += FXB_RX_BLOCK;
	if (rx->mode == FXB_MODE_BPSK1200)
		fxb_bpsk_run(&rx->bpsk, rx->block);
	else if (rx->mode == FXB_MODE_G3RUH9600)
		fxb_g3ruh_run(&rx->g3ruh, rx->block);
	else
		fxb_afsk_run(&rx->afsk, rx->block);
	fxb_collector_work(&rx->collector);
}

void fxb_receiver_run(struct fxb_receiver *rx, const int16_t *in, size_t count)
{
	rx->collector.input_end += (uint32_t)count;
	while (count) {
		size_t room = FXB_RX_BLOCK - rx->fill, part = count < room ? count : room;

		__builtin_memcpy(rx->block + rx->fill, in, part * sizeof(*in));
		in += part;
		count -= part;
		rx->fill += (unsigned int)part;
		if (rx->fill == FXB_RX_BLOCK) {
			run_block(rx);
			rx->fill = 0;
		}
	}
}

bool fxb_receiver_carrier(const struct fxb_receiver *rx)
{
	if (rx->mode == FXB_MODE_BPSK1200)
		return fxb_bpsk_carrier(&rx->bpsk);
	if (rx->mode == FXB_MODE_G3RUH9600)
		return fxb_g3ruh_carrier(&rx->g3ruh);
	return fxb_afsk_carrier(&rx->afsk);
}

uint32_t fxb_receiver_bad_frames(const struct fxb_receiver *rx)
{
	return rx->collector.bad_frames;
}

uint32_t fxb_receiver_modes(void)
{
	return (1U << FXB_MODE_COUNT) - 1;
}
