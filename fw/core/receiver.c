// SPDX-License-Identifier: GPL-2.0-or-later
/* Two sliding correlators, a slicer and a bit clock. */
#include "core/receiver.h"

#include "core/fixed.h"
#include "core/sine.h"

void fxb_receiver_init(struct fxb_receiver *rx, const struct fxb_modem_config *config,
		       fxb_frame_fn *deliver, void *context)
{
	__builtin_memset(rx, 0, sizeof(*rx));
	rx->deliver = deliver;
	rx->context = context;
	rx->step[0] = fxb_phase_step(fxb_space_hz(config), FXB_CLOCK_HZ);
	rx->step[1] = fxb_phase_step(fxb_mark_hz(config), FXB_CLOCK_HZ);
	rx->clock_step = fxb_phase_step((int32_t)fxb_mode_baud(config->mode), FXB_CLOCK_HZ);
	rx->length = FXB_CLOCK_HZ / fxb_mode_baud(config->mode);
}

static void take_bit(struct fxb_receiver *rx)
{
	struct fxb_deframer *deframer = &rx->deframer;
	enum fxb_hdlc_event event =
		fxb_deframer_put(deframer, fxb_nrzi_decode(&rx->nrzi, rx->level));
	struct fxb_frame frame = { .data = deframer->data, .size = deframer->size };

	if (!(uint16_t)rx->nrzi || !(uint16_t)~rx->nrzi)
		rx->good_edges = 0;
	if (event == FXB_HDLC_FRAME)
		rx->deliver(rx->context, &frame);
	else if (event == FXB_HDLC_BAD && fxb_receiver_carrier(rx))
		rx->bad++;
}

void fxb_receiver_run(struct fxb_receiver *rx, const int16_t *in, size_t count)
{
	for (size_t n = 0; n < count; n++) {
		uint32_t level, before = rx->clock;

		for (unsigned int i = 0; i < 4; i++) {
			uint32_t phase = rx->phase[i / 2] + i % 2 * FXB_QUARTER_TURN;
			int16_t product = (int16_t)(in[n] * fxb_sin_coarse(phase) >> 15);

			rx->sum[i] += product - rx->products[rx->at][i];
			rx->products[rx->at][i] = product;
		}
		rx->at = rx->at + 1 < rx->length ? rx->at + 1 : 0;
		rx->phase[0] += rx->step[0];
		rx->phase[1] += rx->step[1];
		level = fxb_magnitude(rx->sum[2], rx->sum[3]) >
			fxb_magnitude(rx->sum[0], rx->sum[1]);
		rx->clock += rx->clock_step;
		if ((int32_t)before > 0 && (int32_t)rx->clock < 0)
			take_bit(rx);
		if (level != rx->level) {
			rx->good_edges =
				rx->good_edges << 1 | (fxb_abs((int32_t)rx->clock / 4) < 1 << 27);
			rx->clock -= (uint32_t)((int32_t)rx->clock / 4);
		}
		rx->level = level;
	}
}

bool fxb_receiver_carrier(const struct fxb_receiver *rx)
{
	return fxb_count_ones(rx->good_edges & 0xffffff) >= 19;
}

uint32_t fxb_receiver_bad_frames(const struct fxb_receiver *rx)
{
	return rx->bad;
}

uint32_t fxb_receiver_modes(void)
{
	return 1U << FXB_MODE_AFSK1200 | 1U << FXB_MODE_AFSK300;
}
