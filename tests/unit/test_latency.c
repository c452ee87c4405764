// SPDX-License-Identifier: GPL-2.0-or-later
/* Readings as a sound server gives them, one each 10 ms. */
#include <stdlib.h>

#include "card/latency.h"
#include "support/desk_card.h"
#include "unit/unit.h"

static struct desk_card *card;
static struct latency latency;

static void setup(void)
{
	card = desk_card_create("A");
	latency_init(&latency);
}

static void teardown(void)
{
	free(card);
}

/* Returns false if one of them counted as a gap. */
static bool read_output(int count, double ms, bool restart, bool sending)
{
	bool whole = true;

	for (int i = 0; i < count; i++) {
		struct latency_reading reading = { .out = { ms, ms },
						   .restart = restart && !i,
						   .sending = sending };

		whole &= latency_follow(&latency, &reading, &card->core);
	}
	return whole;
}

START_TEST(an_empty_reading_after_an_underrun_makes_no_second_gap)
{
	ck_assert(read_output(200, 40, true, true));
	ck_assert(read_output(1, 0, true, true));
	ck_assert(read_output(200, 80, false, true));
	ck_assert_uint_eq(card->core.guard.round_trip_ms, 80);
}
END_TEST

START_TEST(a_large_rise_in_a_transmission_is_a_gap)
{
	ck_assert(read_output(200, 50, true, true));
	ck_assert(!read_output(200, 100, false, true));
}
END_TEST

static bool read_buffers(double in_ms, double out_ms)
{
	struct latency_reading reading = { { in_ms, in_ms }, { out_ms, out_ms }, .sending = true };

	return latency_follow(&latency, &reading, &card->core);
}

/* As PulseAudio showed two stalls, of which one left a hole of 20 ms. */
START_TEST(a_late_step_is_a_gap_only_if_more_is_in_flight_afterwards)
{
	double hole_ms = _i ? 20 : 0;

	ck_assert(read_output(200, 50, true, true));
	ck_assert(read_buffers(30, 20));
	ck_assert(read_buffers(40, 100));
	for (int waiting_ms = 20; waiting_ms >= 0; waiting_ms -= 10)
		ck_assert(read_buffers(waiting_ms, 50 - waiting_ms));
	ck_assert_int_eq(read_output(3, 50 + hole_ms, false, true), !_i);
	ck_assert(read_output(200, 50 + hole_ms, false, true));
}
END_TEST

START_TEST(a_wandering_report_hardly_moves_bursts)
{
	ck_assert(read_output(200, 50, true, false));
	ck_assert(read_output(200, 70, false, false));
	ck_assert_uint_le(card->core.guard.round_trip_ms, 51);
}
END_TEST

START_TEST(a_cushion_that_a_bad_spell_widened_comes_down_at_rest_alone)
{
	struct latency_reading resting = { .out = { 400, 400 }, .at_rest = true };

	for (int i = 0; i < 30; i++)
		latency_widen_cushion(&latency);
	read_output(100 * 600, 400, true, true);
	ck_assert(latency.cushion_ms == 400);
	for (int i = 0; i < 100 * 3600; i++)
		latency_follow(&latency, &resting, &card->core);
	ck_assert(latency.cushion_ms == 140);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, teardown);
	tcase_add_test(tests, an_empty_reading_after_an_underrun_makes_no_second_gap);
	tcase_add_test(tests, a_large_rise_in_a_transmission_is_a_gap);
	tcase_add_loop_test(tests, a_late_step_is_a_gap_only_if_more_is_in_flight_afterwards, 0, 2);
	tcase_add_test(tests, a_wandering_report_hardly_moves_bursts);
	tcase_add_test(tests, a_cushion_that_a_bad_spell_widened_comes_down_at_rest_alone);
}
