// SPDX-License-Identifier: GPL-2.0-or-later
/* HDLC, FX.25 and the collector, on bits with no modem between. */
#include <stdlib.h>
#include <string.h>

#include "core/modem/collector.h"
#include "dsp/noise.h"
#include "support/packet_signal.h"
#include "unit/unit.h"

#define MAX_BITS 45000
#define SIZE 60
#define PREAMBLE_FLAGS 8

struct line {
	size_t count;
	uint8_t bits[MAX_BITS];
	int16_t margins[MAX_BITS];
	unsigned int frames;
	struct fxb_frame frame;
	uint8_t data[FXB_MAX_FRAME];
	struct fxb_collector collector;
	struct fxb_lane lanes[2];
};

static struct line line;
static uint8_t sent[FXB_MAX_FRAME + 1];

static void drain(struct fxb_framer *framer)
{
	for (int bit; (bit = fxb_framer_next(framer)) != FXB_NO_BIT; line.count++) {
		line.bits[line.count] = (uint8_t)bit;
		line.margins[line.count] = FXB_CLEAN_MARGIN;
	}
}

static void add_flags(uint32_t count)
{
	struct fxb_framer framer;

	fxb_framer_flags(&framer, count);
	drain(&framer);
}

static void add_frame(size_t size)
{
	struct fxb_framer framer;

	fxb_framer_frame(&framer, sent, size);
	drain(&framer);
}

static void add_block(const uint8_t *block, size_t size)
{
	struct fxb_framer framer;

	fxb_framer_raw(&framer, block, size);
	drain(&framer);
	line.count -= 8; /* its flag */
}

static void start(void)
{
	memset(&line, 0, sizeof(line));
	packet_signal_frame(&(struct packet_signal){ .size = FXB_MAX_FRAME }, 0, sent);
	add_flags(PREAMBLE_FLAGS);
}

static void keep(void *context, const struct fxb_frame *frame)
{
	(void)context;
	line.frames++;
	line.frame = *frame;
	memcpy(line.data, frame->data, frame->size);
}

static void measure(const void *demodulator, const struct fxb_lane *lane, struct fxb_frame *frame)
{
	(void)demodulator;
	frame->level = lane->source;
}

/* Through two lanes. A negative margin stands for a wrong level. */
static unsigned int receive(bool repair, int32_t evidence)
{
	uint32_t nrzi = 0;

	add_flags(100);
	fxb_collector_init(&line.collector, &(struct fxb_modem_config){ .repair = repair }, keep,
			   NULL);
	line.collector.measure = measure;
	for (unsigned int i = 0; i < 2; i++)
		fxb_lane_init(&line.lanes[i], false, i);
	for (size_t n = 0; n < line.count; n++) {
		struct fxb_decision decision = {
			.level = fxb_nrzi_encode(&nrzi, line.bits[n]) ^ (line.margins[n] < 0),
			.margin = abs(line.margins[n]),
			.rival = 1,
			.evidence = evidence,
			.time = line.collector.now += line.collector.bit_ticks,
		};

		for (unsigned int i = 0; i < 2; i++)
			fxb_collector_put(&line.collector, &line.lanes[i], &decision);
		fxb_collector_work(&line.collector);
	}
	return line.frames;
}

static void expect_frame(size_t size, unsigned int flags, unsigned int corrected)
{
	ck_assert_uint_eq(line.frame.size, size);
	ck_assert_mem_eq(line.data, sent, size);
	ck_assert_uint_eq(line.frame.flags, flags);
	ck_assert_uint_eq(line.frame.corrected, corrected);
	ck_assert_uint_eq(line.collector.bad_frames, 0);
}

START_TEST(any_bytes_come_back)
{
	struct rng rng = { _i };
	size_t size = _i ? FXB_MIN_FRAME + rng_below(&rng, 300) : FXB_MAX_FRAME;

	start();
	for (size_t i = 0; i < size; i++)
		sent[i] = (uint8_t)(rng_u32(&rng) | (_i % 2 ? 0 : FXB_HDLC_FLAG));
	add_frame(size);
	ck_assert_uint_eq(receive(false, 8), 1);
	expect_frame(size, 0, 0);
}
END_TEST

START_TEST(frames_of_wrong_sizes_are_dropped_and_the_next_is_kept)
{
	start();
	add_frame(FXB_MIN_FRAME - 1);
	add_frame(FXB_MAX_FRAME + 1);
	add_frame(FXB_MIN_FRAME);
	ck_assert_uint_eq(receive(false, 8), 1);
	expect_frame(FXB_MIN_FRAME, 0, 0);
}
END_TEST

START_TEST(a_frame_sent_twice_comes_twice)
{
	start();
	add_frame(FXB_MIN_FRAME);
	add_frame(FXB_MIN_FRAME);
	ck_assert_uint_eq(receive(false, 8), 2);
}
END_TEST

START_TEST(a_damaged_frame_is_counted_once)
{
	start();
	add_frame(SIZE);
	line.margins[300] = -10;
	ck_assert_uint_eq(receive(false, 8), 0);
	ck_assert_uint_eq(line.collector.bad_frames, 1);
}
END_TEST

START_TEST(a_good_fcs_does_not_outweigh_many_close_calls)
{
	start();
	add_frame(SIZE);
	for (size_t n = 100; n < 500; n += 10)
		line.margins[n] = 1;
	ck_assert_uint_eq(receive(false, 8), 0);
}
END_TEST

START_TEST(a_doubtful_frame_needs_addresses_or_a_carrier)
{
	start();
	sent[0] |= _i != 1;
	add_frame(SIZE);
	for (size_t n = 100; n < 500; n += 100)
		line.margins[n] = 1;
	ck_assert_uint_eq(receive(false, _i == 2 ? 8 : -20), _i != 0);
}
END_TEST

START_TEST(repair_finds_the_wrong_bits_among_the_weak)
{
	start();
	/* Errors here upset the stuffing, but make no false flag, which would end the frame. */
	memset(sent + PACKET_HEADER_SIZE, 0x07, SIZE);
	add_frame(SIZE);
	line.margins[200 + 7 * _i] = -20;
	line.margins[250 + 7 * _i] = 5;
	line.margins[490] = -30;
	line.margins[510] = 25;
	ck_assert_uint_eq(receive(true, 8), 1);
	expect_frame(SIZE, FXB_FRAME_REPAIRED, 2);
}
END_TEST

START_TEST(repair_leaves_a_confident_error_alone)
{
	start();
	add_frame(SIZE);
	line.margins[200] = -FXB_CLEAN_MARGIN;
	line.margins[250] = 5;
	ck_assert_uint_eq(receive(true, 8), 0);
	ck_assert_uint_eq(line.collector.bad_frames, 1);
}
END_TEST

START_TEST(reed_solomon_corrects_up_to_half_its_check_bytes)
{
	unsigned int check = 16U << _i;
	struct rng rng = { _i };

	for (unsigned int errors = 0; errors <= check / 2 + 4; errors++) {
		uint8_t clean[FXB_RS_SIZE], block[FXB_RS_SIZE];
		unsigned int at = rng_below(&rng, FXB_RS_SIZE);

		for (unsigned int i = 0; i < FXB_RS_SIZE; i++)
			clean[i] = (uint8_t)rng_u32(&rng);
		fxb_rs_encode(clean, check);
		memcpy(block, clean, sizeof(block));
		for (unsigned int i = 0; i < errors; i++, at += 1 + rng_below(&rng, 6))
			block[at % FXB_RS_SIZE] ^= (uint8_t)(1 + rng_below(&rng, 255));
		ck_assert_int_eq(fxb_rs_decode(block, check),
				 errors <= check / 2 ? (int)errors : -1);
		ck_assert(errors > check / 2 || memcmp(block, clean, sizeof(block)) == 0);
	}
}
END_TEST

/* Every format, with a damaged tag, and a second block straight after the first. */
START_TEST(fx25_recovers_each_block_once)
{
	static const uint8_t sizes[] = { 20, 50, 110, 180 };
	unsigned int check = 16U << _i / 4, size = sizes[_i % 4];
	uint8_t block[FXB_FX25_MAX_SIZE];
	size_t coded;

	start();
	coded = fxb_fx25_encode(block, sent, size, check);
	ck_assert_uint_gt(coded, size + check);
	add_block(block, coded);
	block[3] ^= 0xff;
	for (unsigned int i = 0; i < check / 2; i++)
		block[FXB_FX25_TAG_SIZE + 2 * i] ^= 0x5a;
	add_block(block, coded);
	ck_assert_uint_eq(receive(false, 8), 2);
	expect_frame(size, FXB_FRAME_FX25, check / 2);
}
END_TEST

START_TEST(fx25_declines_what_no_block_holds)
{
	uint8_t block[FXB_FX25_MAX_SIZE];

	start();
	ck_assert_uint_eq(fxb_fx25_encode(block, sent, 188, 64), 0);
	ck_assert_uint_eq(fxb_fx25_encode(block, sent, FXB_MAX_FRAME, 16), 0);
	ck_assert_uint_eq(fxb_fx25_encode(block, sent, SIZE, 17), 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, any_bytes_come_back, 0, 20);
	tcase_add_test(tests, frames_of_wrong_sizes_are_dropped_and_the_next_is_kept);
	tcase_add_test(tests, a_frame_sent_twice_comes_twice);
	tcase_add_test(tests, a_damaged_frame_is_counted_once);
	tcase_add_test(tests, a_good_fcs_does_not_outweigh_many_close_calls);
	tcase_add_loop_test(tests, a_doubtful_frame_needs_addresses_or_a_carrier, 0, 3);
	tcase_add_loop_test(tests, repair_finds_the_wrong_bits_among_the_weak, 0, 10);
	tcase_add_test(tests, repair_leaves_a_confident_error_alone);
	tcase_add_loop_test(tests, reed_solomon_corrects_up_to_half_its_check_bytes, 0, 3);
	tcase_add_loop_test(tests, fx25_recovers_each_block_once, 0, 12);
	tcase_add_test(tests, fx25_declines_what_no_block_holds);
}
