// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sample.h"
#include "core/modem/receiver.h"
#include "core/modem/transmitter.h"
#include "dsp/spectrum.h"
#include "net/frame_text.h"
#include "program/alloc.h"
#include "support/bpsk_signal.h"
#include "unit/unit.h"

#define AUDIO_SIZE (2 * FXB_CLOCK_HZ)
#define MS(count) ((count) * (FXB_CLOCK_HZ / 1000))

struct loop {
	struct fxb_receiver receiver;
	uint8_t sent[FXB_MAX_FRAME];
	size_t size;
	int16_t audio[AUDIO_SIZE];
	size_t frame_end; /* as it left the framer */
	unsigned int heard;
	struct fxb_frame last;
};

static void take_frame(void *context, const struct fxb_frame *frame)
{
	struct loop *loop = context;

	ck_assert_uint_eq(frame->size, loop->size);
	ck_assert_mem_eq(frame->data, loop->sent, loop->size);
	loop->last = *frame;
	loop->heard++;
}

/* The card's own transmitter sends a frame after 100 ms of silence and 200 ms of flags. */
static struct loop *send_frame(struct fxb_modem_config config)
{
	struct loop *loop = xcalloc(1, sizeof(*loop));
	struct fxb_transmitter tx;
	struct error err;
	size_t at = MS(100);

	config.mode = FXB_MODE_BPSK1200;
	loop->size = (size_t)frame_from_text(loop->sent, "N0CALL>CQ:<0xff><0x00>~~ by way of orbit",
					     &err);
	fxb_transmitter_init(&tx, &config);
	fxb_transmitter_flags(&tx, 200);
	at += fxb_transmitter_run(&tx, loop->audio + at, AUDIO_SIZE - at);
	fxb_transmitter_frame(&tx, loop->sent, loop->size);
	loop->frame_end = at += fxb_transmitter_run(&tx, loop->audio + at, AUDIO_SIZE - at);
	fxb_transmitter_end(&tx);
	fxb_transmitter_run(&tx, loop->audio + at, AUDIO_SIZE - at);

	config.carrier_hz = BPSK_NOMINAL_HZ;
	fxb_receiver_init(&loop->receiver, &config, take_frame, loop);
	return loop;
}

START_TEST(tells_plain_from_scrambled_on_any_carrier)
{
	uint16_t carrier_hz = (uint16_t)(1200 + 100 * _i);
	struct loop *loop = send_frame(
		(struct fxb_modem_config){ .carrier_hz = carrier_hz, .scramble = _i % 2 });
	size_t delay = FXB_BPSK_PULSE_SYMBOLS / 2 * FXB_BPSK_SYMBOL_TICKS;

	fxb_receiver_run(&loop->receiver, loop->audio, AUDIO_SIZE);
	ck_assert_uint_eq(loop->heard, 1);
	ck_assert_uint_eq(loop->last.flags, _i % 2 ? FXB_FRAME_SCRAMBLED : 0);
	ck_assert_int_le(abs(BPSK_NOMINAL_HZ + loop->last.offset - carrier_hz), 5);
	ck_assert_int_le(abs((int)(AUDIO_SIZE - loop->last.age - loop->frame_end - delay)),
			 FXB_BPSK_SYMBOL_TICKS);
	free(loop);
}

START_TEST(hears_any_level_from_clipped_to_a_few_steps_on_dc)
{
	static const double gains[] = { 30, 1, 0.03, 0.0003 };
	struct loop *loop = send_frame((struct fxb_modem_config){ .carrier_hz = 1700 });

	for (size_t i = 0; i < AUDIO_SIZE; i++)
		loop->audio[i] = sample_to_pcm(loop->audio[i] * gains[_i] / PCM_FULL_SCALE +
					       (_i == 3) * 0.1);
	fxb_receiver_run(&loop->receiver, loop->audio, AUDIO_SIZE);
	ck_assert_uint_eq(loop->heard, 1);
	free(loop);
}

START_TEST(uses_fx25_to_bridge_a_dropout)
{
	struct loop *loop = send_frame((struct fxb_modem_config){ .carrier_hz = 1600, .fx25 = 32 });

	memset(loop->audio + MS(450), 0, MS(30) * sizeof(*loop->audio));
	fxb_receiver_run(&loop->receiver, loop->audio, AUDIO_SIZE);
	ck_assert_uint_eq(loop->heard, 1);
	ck_assert(loop->last.flags & FXB_FRAME_FX25 && loop->last.corrected);
	free(loop);
}

/* As a satellite reads it: each bit is the sign of its first half less its second. */
START_TEST(manchester_is_the_data_xor_its_clock)
{
	struct loop *loop = send_frame((struct fxb_modem_config){ .manchester = true });
	const int half = FXB_BPSK_SYMBOL_TICKS / 2;
	struct fxb_deframer deframer = { 0 };
	uint32_t nrzi = 0, frames = 0;

	for (size_t at = MS(110) + half; at < loop->frame_end + 7 * half; at += 2 * half) {
		int first = loop->audio[at + half / 2], second = loop->audio[at + half + half / 2];

		ck_assert_int_lt(first * second, -INT16_MAX / 2 * (INT16_MAX / 2));
		frames += fxb_deframer_put(&deframer, fxb_nrzi_decode(&nrzi, first > 0)) ==
			  FXB_HDLC_FRAME;
	}
	ck_assert_uint_eq(frames, 1);
	fxb_receiver_run(&loop->receiver, loop->audio, AUDIO_SIZE);
	ck_assert_uint_eq(loop->heard, 1);
	free(loop);
}

START_TEST(no_run_of_symbols_overflows)
{
	struct fxb_bpsk_modulator bpsk;

	fxb_bpsk_modulator_init(&bpsk, &(struct fxb_modem_config){ .manchester = _i });
	for (int tick = 0; tick < FXB_BPSK_SYMBOL_TICKS; tick++) {
		int worst = 0;

		for (int k = 0; k < FXB_BPSK_PULSE_SYMBOLS; k++)
			worst += abs(bpsk.pulse[k * FXB_BPSK_SYMBOL_TICKS + tick]);
		ck_assert_int_le(worst, INT16_MAX);
	}
}

START_TEST(fits_an_ssb_channel)
{
	struct loop *loop =
		send_frame((struct fxb_modem_config){ .carrier_hz = 1600, .scramble = true });
	struct spectrum *spectrum = xcheck(spectrum_create(2048, FXB_CLOCK_HZ, 0));
	float *audio = xcalloc(AUDIO_SIZE, sizeof(*audio));

	samples_from_pcm(audio, loop->audio, AUDIO_SIZE);
	spectrum_feed(spectrum, audio, AUDIO_SIZE);
	ck_assert_double_gt(spectrum_band(spectrum, 600, 2600) / spectrum_band(spectrum, 0, 24000),
			    0.9999);
	spectrum_destroy(spectrum);
	free(audio);
	free(loop);
}

START_TEST(carrier_detect_spans_a_transmission)
{
	struct loop *loop =
		send_frame((struct fxb_modem_config){ .carrier_hz = 1300, .scramble = _i });

	for (size_t at = 0; at < AUDIO_SIZE; at += MS(1)) {
		fxb_receiver_run(&loop->receiver, loop->audio + at, MS(1));
		if (at > MS(100 + 80) && at < loop->frame_end)
			ck_assert(fxb_receiver_carrier(&loop->receiver));
		if (at < MS(100) || at > loop->frame_end + MS(600))
			ck_assert(!fxb_receiver_carrier(&loop->receiver));
	}
	free(loop);
}

START_TEST(noise_or_a_steady_tone_leaves_the_channel_clear)
{
	struct loop *loop = send_frame((struct fxb_modem_config){ .carrier_hz = 1500 });
	struct rng rng = { 1 };
	unsigned int busy_ms = 0, tick = 0;

	for (int ms = 0; ms < 10000; ms++) {
		for (int i = 0; i < MS(1); i++)
			loop->audio[i] = sample_to_pcm(0.05F * rng_gauss(&rng) +
						       _i * 0.1 * sin(0.2 * tick++));
		fxb_receiver_run(&loop->receiver, loop->audio, MS(1));
		busy_ms += fxb_receiver_carrier(&loop->receiver);
	}
	ck_assert_uint_lt(busy_ms, 400);
	ck_assert_uint_eq(loop->heard, 0);
	free(loop);
}

START_TEST(hears_half_of_the_frames_at_8_db)
{
	static const struct bpsk_path paths[] = {
		{ 8, 1200, 50, -500 },
		{ 8, 2100, -50, 500, BPSK_SQUARE },
	};
	struct bpsk_outcome outcome = bpsk_try(&paths[_i], 100, 20, &(struct rng){ 1 });

	ck_assert_uint_ge(outcome.heard, 10);
	ck_assert_uint_eq(outcome.copies, outcome.heard);
	ck_assert_uint_eq(outcome.false_frames, 0);
	ck_assert_double_eq_tol(outcome.last.level / 10.0, 20 * log10(BPSK_AMPLITUDE), 1.5);
}

/* The shorter trail lasts for a frame and a third, and so seldom holds a whole one. */
START_TEST(a_meteor_burst_yields_a_frame)
{
	struct bpsk_path path = { bpsk_ebn0_db(10), 1700, .trail_s = _i ? 0.22 : 0.4,
				  .decay_s = 0.4 };
	struct bpsk_outcome outcome = bpsk_try(&path, BPSK_METEOR_BYTES, 10, &(struct rng){ 1 });

	ck_assert_uint_ge(outcome.heard, 9);
	ck_assert_uint_le(outcome.copies, _i ? 10 : 20);
	ck_assert_uint_eq(outcome.false_frames, 0);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, tells_plain_from_scrambled_on_any_carrier, 0, 10);
	tcase_add_loop_test(tests, hears_any_level_from_clipped_to_a_few_steps_on_dc, 0, 4);
	tcase_add_test(tests, uses_fx25_to_bridge_a_dropout);
	tcase_add_test(tests, manchester_is_the_data_xor_its_clock);
	tcase_add_loop_test(tests, no_run_of_symbols_overflows, 0, 2);
	tcase_add_test(tests, fits_an_ssb_channel);
	tcase_add_loop_test(tests, carrier_detect_spans_a_transmission, 0, 2);
	tcase_add_loop_test(tests, noise_or_a_steady_tone_leaves_the_channel_clear, 0, 2);
	tcase_add_loop_test(tests, hears_half_of_the_frames_at_8_db, 0, 2);
	tcase_add_loop_test(tests, a_meteor_burst_yields_a_frame, 0, 2);
}
