// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "port/stream.h"
#include "support/desk_card.h"
#include "unit/unit.h"

static struct desk_card *card;

static void setup(void)
{
	card = desk_card_create("A");
	desk_set(card, FXB_SET_TX_LEVEL, 100);
}

static void teardown(void)
{
	free(card);
}

/* Runs for a second. Returns the time of the largest output, counted from the start. */
static int32_t loudest_output(void)
{
	int32_t time = -1, peak = 0;

	for (int ms = 0; ms < 1000; ms++) {
		desk_step(card, NULL);
		for (int i = 0; i < FXB_BLOCK; i++) {
			if (card->out[i] > peak) {
				peak = card->out[i];
				time = ms * FXB_BLOCK + i;
			}
		}
	}
	return time;
}

static const int16_t click[100] = { [60] = 20000 };

START_TEST(audio_leaves_at_its_very_sample)
{
	static const uint32_t skips[] = { 0, UINT32_MAX / FXB_BLOCK - 1100 }; /* the second wraps */

	fxb_card_set_latency(&card->core, 37, 5);
	for (size_t i = 0; i < ARRAY_SIZE(skips); i++) {
		fxb_card_skip(&card->core, skips[i]);
		desk_send_audio(card, card->core.time + 10004, click, 100, FXB_AUDIO_LAST);
		ck_assert_int_eq(loudest_output() + 37 * FXB_BLOCK, 10004 + 60 * FXB_AUDIO_STEP);
		ck_assert(!card->ptt);
	}
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_TX_UNDERRUNS), 0);
}
END_TEST

START_TEST(the_host_hears_at_once_that_its_audio_must_come_sooner)
{
	desk_step(card, NULL);
	desk_step(card, NULL);
	fxb_card_set_latency(&card->core, 80, 5);
	desk_step(card, NULL);
	ck_assert_uint_ge(fxb_le16(card->last[FXB_MSG_STATE].state.tx_lead), 80 * FXB_BLOCK);
}
END_TEST

START_TEST(a_late_block_loses_only_its_late_part)
{
	desk_send_audio(card, (uint32_t)-100, click, 100, FXB_AUDIO_LAST);
	ck_assert_int_eq(loudest_output(), -100 + 60 * FXB_AUDIO_STEP);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_TX_LATE_SAMPLES),
			  (100 + FXB_FILTER_DELAY) / FXB_AUDIO_STEP);
}
END_TEST

START_TEST(audio_beyond_the_window_is_refused)
{
	desk_send_audio(card, FXB_PLAYER_WINDOW * FXB_AUDIO_STEP, click, 100, FXB_AUDIO_LAST);
	ck_assert_uint_eq(card->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_FULL);
	ck_assert_int_eq(desk_until_ptt(card, true, 2000), -1);
}
END_TEST

START_TEST(an_underrun_holds_the_key_only_briefly)
{
	desk_send_audio(card, 0, click, 100, FXB_AUDIO_APPEND);
	ck_assert_int_le(abs(desk_until_ptt(card, false, 1000) - 260), 2);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_TX_UNDERRUNS), 1);
}
END_TEST

START_TEST(frames_wait_for_scheduled_audio)
{
	desk_send_audio(card, 200 * FXB_BLOCK, click, 100, FXB_AUDIO_LAST);
	desk_send_frame(card, 0, 20);
	ck_assert_int_le(abs(desk_until_ptt(card, true, 1000) - 200), 1);
	ck_assert_int_lt(desk_until_ptt(card, false, 1000), 12);
	ck_assert_int_ge(desk_until_ptt(card, true, 1000), 0);
}
END_TEST

/* Feeds a sine, and returns the largest error against @gain times it at the stamped times. */
static double recorded_error(double hz, double gain)
{
	const struct fxb_audio *audio = &card->last[FXB_MSG_RX_AUDIO].audio;
	double step = 2 * M_PI * hz / FXB_CLOCK_HZ, worst = 0;
	int16_t in[FXB_BLOCK];

	for (int ms = 0; ms < 30; ms++) {
		for (int i = 0; i < FXB_BLOCK; i++)
			in[i] = (int16_t)lround(10000 * sin(step * (card->core.time + i)));
		desk_step(card, in);
	}
	for (size_t i = 0; i < FXB_ITEMS(audio, sample); i++) {
		double ideal = gain * 10000 *
			       sin(step * (fxb_le32(audio->time) +
					   (double)i * FXB_CLOCK_HZ / FXB_AUDIO_HZ));

		worst = fmax(worst, fabs((int16_t)fxb_le16(audio->sample[i]) - ideal));
	}
	return worst / 10000;
}

START_TEST(received_audio_is_true_to_its_stamps_and_free_of_aliases)
{
	ck_assert_double_lt(recorded_error(300, 1), 0.002);
	ck_assert_double_lt(recorded_error(3900, 1), 0.002);
	ck_assert_double_lt(recorded_error(8100, 0), 0.001);
	ck_assert_double_lt(recorded_error(13000, 0), 0.001);
	desk_set(card, FXB_SET_RX_GAIN, 250);
	ck_assert_double_lt(recorded_error(1000, 2.5), 0.005);
}
END_TEST

static void count_gap(void *context, const float *samples, size_t count, unsigned int flags)
{
	(void)samples;
	*(size_t *)context += flags & STREAM_GAP ? count : 0;
}

START_TEST(the_stream_fills_what_the_card_lost)
{
	struct stream stream = { 0 };
	size_t gap = 0;

	for (int ms = 1; ms <= 100; ms++) {
		if (ms == 51)
			fxb_card_skip(&card->core, 123);
		desk_step(card, NULL);
		if (ms % 10 == 0)
			stream_receive(&stream, &card->last[FXB_MSG_RX_AUDIO].audio, count_gap,
				       &gap);
	}
	ck_assert_uint_eq(gap, 123 * FXB_AUDIO_BLOCK);
	ck_assert_uint_eq(stream.position, 223 * FXB_AUDIO_BLOCK);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_RX_LOST_SAMPLES), 123 * FXB_BLOCK);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, teardown);
	tcase_add_test(tests, audio_leaves_at_its_very_sample);
	tcase_add_test(tests, the_host_hears_at_once_that_its_audio_must_come_sooner);
	tcase_add_test(tests, a_late_block_loses_only_its_late_part);
	tcase_add_test(tests, audio_beyond_the_window_is_refused);
	tcase_add_test(tests, an_underrun_holds_the_key_only_briefly);
	tcase_add_test(tests, frames_wait_for_scheduled_audio);
	tcase_add_test(tests, received_audio_is_true_to_its_stamps_and_free_of_aliases);
	tcase_add_test(tests, the_stream_fills_what_the_card_lost);
}
