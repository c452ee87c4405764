// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/modem/receiver.h"

#include "core/math/fixed.h"

#define CLAIM_BITS 48 /* for a weak signal to show that it is flags */
#define REST_BLOCKS 96
#define TURN_BLOCKS 8
#define SLOW_TURN_BLOCKS 13 /* no whole number of bits, over which a pattern would even out */
#define FOLDED_FLAGS_HZ (FXB_BPSK_BAUD / 4 + 20)
#define ODD_TONES_HZ 300 /* some satellites send 2400 Hz for 2200 */

static struct fxb_band band_around(int32_t low_hz, int32_t high_hz, int32_t margin_hz)
{
	return (struct fxb_band){ low_hz - margin_hz, high_hz + margin_hz };
}

/* Scrambling leaves 9600 baud no lines. The other bands are as wide as the filters. */
static void prepare_audio(struct fxb_receiver *rx, const struct fxb_modem_config *config)
{
	int32_t low_hz = fxb_min(fxb_mark_hz(config), fxb_space_hz(config));
	int32_t high_hz = fxb_max(fxb_mark_hz(config), fxb_space_hz(config));
	int32_t middle_hz = fxb_bpsk_middle_hz(config->carrier_hz);
	struct fxb_whistle_plan plan = {
		.harmful = { 0, 6000 },
		.own = band_around(low_hz, high_hz, ODD_TONES_HZ),
		.patience = rx->collector.lag + CLAIM_BITS * rx->collector.bit_ticks,
		.rest = REST_BLOCKS,
		.turn = TURN_BLOCKS,
	};

	if (rx->mode == FXB_MODE_AFSK300) {
		plan.harmful = band_around(low_hz, high_hz, 700);
		plan.rest = 4 * REST_BLOCKS;
		plan.turn = SLOW_TURN_BLOCKS;
		plan.own_are_ragged = true;
		fxb_blanker_init(&rx->blanker, FXB_BLANKER_MAX_DELAY, 8);
	} else if (rx->mode == FXB_MODE_G3RUH9600) {
		plan.harmful.high_hz = 12000;
		plan.own = (struct fxb_band){ 0, 0 };
		fxb_blanker_init(&rx->blanker, 2, 5);
	} else {
		fxb_blanker_init(&rx->blanker, 3, 6);
	}
	if (rx->mode == FXB_MODE_BPSK1200) {
		plan.harmful = band_around(middle_hz, middle_hz, FXB_BPSK_BAND_STOP_HZ);
		plan.own = band_around(middle_hz, middle_hz, FXB_BPSK_REACH_HZ + FXB_BPSK_BAUD / 2);
	}
	fxb_whistles_init(&rx->whistles, &plan);
}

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
	prepare_audio(rx, config);
}

/*
 * Some AFSK senders begin with zeros, where only the slicers can tell data from a tone.
 * On a carrier of a quarter of the baud rate, BPSK's flags fall on their own image.
 */
static bool audio_makes_sense(const struct fxb_receiver *rx)
{
	if (fxb_receiver_reading(rx))
		return true;
	if (rx->mode == FXB_MODE_BPSK1200)
		return rx->bpsk.tuner.carrier_hz < FOLDED_FLAGS_HZ && fxb_bpsk_carrier(&rx->bpsk);
	return rx->mode != FXB_MODE_G3RUH9600 && fxb_slicer_bank_carrier(&rx->afsk.front);
}

static void run_block(struct fxb_receiver *rx)
{
	uint32_t bad_frames = rx->collector.bad_frames;
	const int16_t *unblanked;

	fxb_whistles_remove(&rx->whistles, rx->block, rx->whistles.trying && audio_makes_sense(rx));
	unblanked = fxb_blanker_run(&rx->blanker, rx->block);
	if (!unblanked)
		return;
	rx->collector.now += FXB_RX_BLOCK;
	if (rx->mode == FXB_MODE_BPSK1200)
		fxb_bpsk_run(&rx->bpsk, rx->block);
	else if (rx->mode == FXB_MODE_G3RUH9600)
		fxb_g3ruh_run(&rx->g3ruh, rx->block, unblanked);
	else
		fxb_afsk_run(&rx->afsk, rx->block, unblanked);
	fxb_collector_work(&rx->collector);
	/* One lane may have given up a frame that another is still reading. */
	if (rx->collector.bad_frames != bad_frames && !rx->collector.amid)
		fxb_whistles_blame(&rx->whistles);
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

bool fxb_receiver_reading(const struct fxb_receiver *rx)
{
	return rx->collector.sense;
}

bool fxb_receiver_sighted(struct fxb_receiver *rx, struct fxb_frame *frame)
{
	struct fxb_collector *collector = &rx->collector;

	if (!collector->addressed)
		return false;
	collector->measure(collector->demodulator, collector->addressed, frame);
	collector->addressed = NULL;
	return true;
}

uint32_t fxb_receiver_bad_frames(const struct fxb_receiver *rx)
{
	return rx->collector.bad_frames;
}

uint32_t fxb_receiver_modes(void)
{
	return (1U << FXB_MODE_COUNT) - 1;
}
