// SPDX-License-Identifier: GPL-2.0-or-later
/* The rows of "fxb scan", given the events of made-up tracks. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/table.h"
#include "ui/scan/roster.h"
#include "unit/unit.h"

#define KEEP_S 100
#define DIAL_HZ 14070000

static struct track track_at(unsigned int id, const struct mode *mode, double hz)
{
	return (struct track){
		id,
		{ ODDS_SURE, setup_of(mode), hz, hz - 125, hz + 125 },
		.status = { .signal = true, .center_hz = hz },
	};
}

static void say(struct roster *roster, const struct track *track, const char *text)
{
	for (; *text; text++)
		roster_take(roster, &(struct event){ EVENT_TEXT, .c = *text, .track = track });
}

static void say_at(struct roster *roster, unsigned int id, double hz, const char *text)
{
	struct track track = track_at(id, &rtty_mode, hz);

	say(roster, &track, text);
}

static void follow(struct roster *roster, struct track track)
{
	roster_follow(roster, (const struct track *[]){ &track }, 1);
}

static double air_hz(const struct roster *roster, size_t index)
{
	return vfo_air_hz(roster->list[index]->dial, roster->list[index]->tone_hz);
}

static void turn(struct roster *roster, struct vfo dial)
{
	roster_detach(roster);
	roster->dial = dial;
}

START_TEST(rows_rise_in_frequency_and_the_choice_stays_with_its_signal)
{
	struct roster roster = { KEEP_S, { DIAL_HZ, _i ? SIDEBAND_LOWER : SIDEBAND_UPPER } };

	say_at(&roster, 1, 1500, "first");
	say_at(&roster, 2, 2500, "high");
	say_at(&roster, 3, 500, "low");
	ck_assert_str_eq(roster.list[0]->text, _i ? "high" : "low");
	ck_assert_double_eq(air_hz(&roster, 0), _i ? DIAL_HZ - 2500 : DIAL_HZ + 500);
	ck_assert_ptr_eq(roster.chosen, roster.list[1]);
	ck_assert_str_eq(roster.chosen->text, "first");
	roster_release(&roster);
}
END_TEST

START_TEST(neighbours_change_places_only_once_one_has_clearly_passed)
{
	struct roster roster = { KEEP_S };

	say_at(&roster, 1, 1000, "a");
	say_at(&roster, 2, 1005, "b");
	follow(&roster, track_at(1, &rtty_mode, 1015));
	ck_assert_str_eq(roster.list[0]->text, "a");
	follow(&roster, track_at(1, &rtty_mode, 1100));
	ck_assert_str_eq(roster.list[0]->text, "b");
	roster_release(&roster);
}
END_TEST

START_TEST(a_station_keeps_its_row_and_its_frequency_when_the_dial_turns)
{
	enum sideband sideband = _i ? SIDEBAND_LOWER : SIDEBAND_UPPER;
	struct roster roster = { KEEP_S, { DIAL_HZ, sideband } };
	double sign = _i ? -1 : 1, tone_hz;

	say_at(&roster, 1, 1500, "before");
	turn(&roster, (struct vfo){ DIAL_HZ + sign * 500, sideband });
	ck_assert(roster_tone_now(&roster, roster.chosen, &tone_hz));
	ck_assert_double_eq(tone_hz, 1000);

	/* Another station has come to the old tone, and the old number. */
	say_at(&roster, 1, 1500, "other");
	say_at(&roster, 2, 1000, "after");
	ck_assert_uint_eq(roster.count, 2);
	ck_assert_str_eq(roster.list[_i]->text, "before\nafter");
	ck_assert_double_eq(air_hz(&roster, _i), DIAL_HZ + sign * 1500);
	ck_assert_double_eq(air_hz(&roster, !_i), DIAL_HZ + sign * 2000);

	turn(&roster, (struct vfo){ roster.dial.hz, _i ? SIDEBAND_UPPER : SIDEBAND_LOWER });
	ck_assert(!roster_tone_now(&roster, roster.chosen, &tone_hz));
	roster_release(&roster);
}
END_TEST

START_TEST(a_track_that_hears_nothing_does_not_move_its_row)
{
	struct roster roster = { KEEP_S, { DIAL_HZ } };
	struct track track = track_at(1, &rtty_mode, 1500);

	say(&roster, &track, "a");
	track.status = (struct modem_status){ .center_hz = 1540 };
	roster.dial.hz += 10;
	follow(&roster, track);
	ck_assert_double_eq(air_hz(&roster, 0), DIAL_HZ + 1500);
	roster_release(&roster);
}
END_TEST

START_TEST(another_mode_on_the_same_frequency_gets_its_own_row)
{
	struct roster roster = { KEEP_S };
	struct track track = track_at(2, &psk31_mode, 1500);

	say_at(&roster, 1, 1500, "rtty");
	roster_detach(&roster);
	say(&roster, &track, "psk");
	ck_assert_uint_eq(roster.count, 2);
	roster_release(&roster);
}
END_TEST

START_TEST(quiet_rows_go_but_for_the_one_that_was_picked)
{
	struct roster roster = { KEEP_S, .picked = _i };

	say_at(&roster, 1, 1000, "chosen");
	say_at(&roster, 2, 1500, "quiet");
	say_at(&roster, 3, 2000, "busy");
	roster.now_s = KEEP_S;
	follow(&roster, track_at(3, &rtty_mode, 2000));
	roster_expire(&roster);
	ck_assert_uint_eq(roster.count, 3);
	roster.now_s++;
	roster_expire(&roster);
	ck_assert_uint_eq(roster.count, _i ? 2 : 1);
	ck_assert_str_eq(roster.chosen->text, _i ? "chosen" : "busy");
	roster_release(&roster);
}
END_TEST

START_TEST(rows_and_text_have_their_limits)
{
	struct roster roster = { KEEP_S };

	for (unsigned int id = 1; id <= ROWS_MOST + 10; id++, roster.now_s++)
		say_at(&roster, id, 200.0 * id, "a");
	ck_assert_uint_eq(roster.count, ROWS_MOST);
	ck_assert_ptr_eq(roster.chosen, roster.list[0]);
	ck_assert_double_eq(air_hz(&roster, 1), 200 * 12);

	for (size_t i = 0; i < ROW_TEXT_SIZE; i++)
		say_at(&roster, 1, 200, "abc");
	say_at(&roster, 1, 200, "end");
	ck_assert_uint_ge(strlen(roster.chosen->text), ROW_TEXT_SIZE / 2);
	ck_assert_str_eq(roster.chosen->text + roster.chosen->length - 6, "abcend");
	roster_release(&roster);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, rows_rise_in_frequency_and_the_choice_stays_with_its_signal, 0,
			    2);
	tcase_add_test(tests, neighbours_change_places_only_once_one_has_clearly_passed);
	tcase_add_loop_test(tests, a_station_keeps_its_row_and_its_frequency_when_the_dial_turns, 0,
			    2);
	tcase_add_test(tests, a_track_that_hears_nothing_does_not_move_its_row);
	tcase_add_test(tests, another_mode_on_the_same_frequency_gets_its_own_row);
	tcase_add_loop_test(tests, quiet_rows_go_but_for_the_one_that_was_picked, 0, 2);
	tcase_add_test(tests, rows_and_text_have_their_limits);
}
