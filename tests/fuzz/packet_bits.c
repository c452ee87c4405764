// SPDX-License-Identifier: GPL-2.0-or-later
/* Any bits off the air, through HDLC, FX.25 and repair. */
#include <stdlib.h>
#include <string.h>

#include "core/modem/collector.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_frame(void *context, const struct fxb_frame *frame)
{
	if (frame->size < FXB_MIN_FRAME || frame->size > FXB_MAX_FRAME)
		abort();
	memcpy(context, frame->data, frame->size);
}

static void measure(const void *demodulator, const struct fxb_lane *lane, struct fxb_frame *frame)
{
	(void)demodulator;
	frame->level = lane->source;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct fxb_collector collector = { .measure = measure };
	struct fxb_lane lane = { 0 };
	uint8_t copy[FXB_MAX_FRAME];
	uint32_t nrzi = 0;

	fxb_collector_init(&collector, &(struct fxb_modem_config){ .repair = true }, check_frame,
			   copy);
	fxb_lane_init(&lane, false, 0);
	for (size_t n = 0; n < 8 * size; n++) {
		uint8_t byte = data[n / 8];
		struct fxb_decision decision = {
			.level = fxb_nrzi_encode(&nrzi, byte >> n % 8 & 1),
			.margin = n % 8 ? FXB_CLEAN_MARGIN : byte,
			.rival = (uint16_t)(byte * 0x101 | 1),
			.time = collector.now += collector.bit_ticks,
		};

		fxb_collector_put(&collector, &lane, &decision);
		fxb_collector_work(&collector);
	}
	return 0;
}
