// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/amtor/arq_outbox.h"
#include "support/arq_contact.h"
#include "support/arq_trial.h"
#include "support/score.h"
#include "unit/unit.h"

#define OUT "HELLO OM, UR RST 599 599 = NAME IS PETER"
#define BACK "R R TNX 73"

static const char *received(const struct arq_contact *contact, int station)
{
	return contact->stations[station].typist.received;
}

static struct arq_contact *link_up(struct arq_conditions conditions)
{
	struct arq_contact *contact = arq_contact_create(&conditions);

	arq_contact_command(contact, MASTER, MODEM_START);
	ck_assert(arq_contact_await(contact, MASTER, "ISS", 30));
	return contact;
}

static const struct {
	struct arq_conditions conditions;
	double outage_s;
	double limit_s;
} contacts[] = {
	{ { 30 }, 0, 17 },
	{ { 0, .delay_s = 0.03, .slave_ppm = 300 }, 0, 17 },
	{ { 0, { 0.002, 1 }, 0.03, -100 }, 20, 90 },
	{ { 10, .selcall = "NLNL" }, 16, 70 }, /* its letters are control signals */
	{ { 20, .delay_s = 0.067 }, 0, 50 }, /* the usual answer comes too late */
	{ { 10, .stall_chance = 0.5 }, 0, 40 },
	{ { 10, .host_lag_s = { 0.06, 0.06 } }, 0, 35 },
	{ { 10, .delay_s = 0.03, .host_lag_s = { 0.06, 0.06 } }, 0, 50 },
	{ { 10, .host_lag_s = { 0.2, 0.2 } }, 0, 50 },
};

START_TEST(a_contact_passes_its_text_exactly)
{
	struct arq_contact *contact = arq_contact_create(&contacts[_i].conditions);

	ck_assert(arq_contact_exchange(contact, OUT, BACK, contacts[_i].outage_s));
	ck_assert_str_eq(received(contact, SLAVE), OUT "+?");
	ck_assert_str_eq(received(contact, MASTER), BACK);
	ck_assert_str_eq(contact->stations[MASTER].typist.sent, OUT);
	ck_assert_double_lt((double)contact->now / TEXT_RATE_HZ, contacts[_i].limit_s);
	arq_contact_destroy(contact);
}
END_TEST

/* Release 0.1.0 answers no sooner, so the first answers must do though they end as we begin. */
START_TEST(an_answer_after_50_ms_fits_a_path_of_120_ms)
{
	struct arq_conditions conditions = { _i % 2 ? 3 : 25, .delay_s = 0.06 - 0.001 * (_i >> 1) };
	struct arq_contact *contact = arq_contact_create(&conditions);

	arq_contact_command(contact, MASTER, MODEM_START);
	ck_assert(arq_contact_await(contact, MASTER, "ISS", 3));
	ck_assert(arq_contact_exchange(contact, OUT, BACK, 0));
	ck_assert_str_eq(received(contact, SLAVE), OUT "+?");
	ck_assert_str_eq(received(contact, MASTER), BACK);
	ck_assert_double_lt((double)contact->now / TEXT_RATE_HZ, 32);
	arq_contact_destroy(contact);
}
END_TEST

/* An answer comes a cycle late, or two, and crosses the next block. */
START_TEST(a_long_path_doubles_nothing)
{
	static const double delays_s[] = { 0.2, 0.225, 0.25, 0.45 };
	struct arq_conditions conditions = { 20, .delay_s = delays_s[_i] };
	struct arq_contact *contact = arq_contact_create(&conditions);

	ck_assert(arq_contact_exchange(contact, "THE QUICK EEEEEEEEE", BACK, 0));
	ck_assert_str_eq(received(contact, SLAVE), "THE QUICK EEEEEEEEE+?");
	ck_assert_str_eq(received(contact, MASTER), BACK);
	arq_contact_destroy(contact);
}
END_TEST

START_TEST(delays_stalls_and_slips_leave_exact_text_or_a_prefix_and_a_failure)
{
	struct arq_trial trial = arq_trial_run(_i, USUAL_WARPS);

	ck_assert_msg(!*trial.fault, "seed %d: %s", _i, trial.fault);
}
END_TEST

/* In these, a block comes early by two bits or more, and the code could fill in its end. */
START_TEST(a_block_whose_last_bits_are_missing_is_not_filled_in)
{
	static const uint64_t seeds[] = { 7000945, 7002097 };
	struct arq_trial trial = arq_trial_run(seeds[_i], 0);

	ck_assert_str_eq(trial.fault, "");
}
END_TEST

START_TEST(a_cycle_that_is_played_again_is_not_printed_again)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });

	contact->stations[MASTER].typist.to_send = OUT;
	arq_contact_command(contact, MASTER, MODEM_END);
	arq_contact_run(contact, 3 + 0.05 * _i);
	arq_contact_slip(contact, MASTER, OUTPUT_REPEATED, 0.45, false);
	ck_assert(arq_contact_await(contact, MASTER, "standby", 60));
	ck_assert_str_eq(received(contact, SLAVE), OUT);
	arq_contact_destroy(contact);
}
END_TEST

/* A copy that passed for a new block would put every later acknowledgement a block ahead. */
START_TEST(a_cycle_that_is_played_again_on_an_idle_link_acknowledges_nothing)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });
	int sender = _i % 2, replayer = _i / 2 % 2;
	struct typist *typist = &contact->stations[sender].typist;

	arq_contact_command(contact, sender, MODEM_START);
	ck_assert(arq_contact_await(contact, sender, "ISS", 10));
	typist->to_send = _i / 4 % 2 ? "1+" : "CQ";
	arq_contact_run(contact, 6 + 0.15 * (_i >> 3));
	arq_contact_slip(contact, replayer, OUTPUT_REPEATED, 0.45, false);
	arq_contact_run(contact, 4);
	typist->to_send = "ABCDEFGHIJKL";
	for (int step = 0; step < 400; step++) {
		arq_contact_run(contact, 0.05);
		ck_assert_uint_le(strlen(typist->sent), strlen(received(contact, !sender)));
	}
	ck_assert_str_eq(received(contact, !sender) + 2, "ABCDEFGHIJKL");
	arq_contact_destroy(contact);
}
END_TEST

/* Else --linger runs out on a link that keeps coming back, with the other's text unsent. */
START_TEST(a_link_that_is_back_is_stalled_until_a_block_has_passed)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });
	struct modem_status status;

	arq_contact_outage(contact, 16);
	ck_assert(arq_contact_await(contact, MASTER, "ISS", 10));
	amtor_arq_mode.status(contact->stations[MASTER].modem, &status);
	ck_assert(status.stalled);
	arq_contact_run(contact, 3);
	amtor_arq_mode.status(contact->stations[MASTER].modem, &status);
	ck_assert(!status.stalled);
	arq_contact_destroy(contact);
}
END_TEST

/* Moved by a bit, RQ RQ RQ reads as III. Then a dropout takes its end off, at every place. */
START_TEST(a_late_block_that_is_cut_short_is_not_printed)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });

	contact->stations[MASTER].deaf = true;
	arq_contact_run(contact, 1);
	arq_contact_slip(contact, MASTER, OUTPUT_LATE, 0.01, false);
	arq_contact_run(contact, 0.9 + 0.01 * _i);
	arq_contact_outage(contact, 1);
	ck_assert_str_eq(received(contact, SLAVE), "");
	arq_contact_destroy(contact);
}
END_TEST

/* As recorded from a sound server: RQ RQ RQ, two bits late and two bits short, reads as FFF. */
START_TEST(a_block_that_is_moved_and_cut_to_end_in_its_place_is_not_printed)
{
	static const struct arq_warp warps[] = {
		{ 0.02, 1 }, { 0.01, 1 }, { 0.01, 0.7 }, { -0.02, 1 }, { -0.02, 0.7 },
	};
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });

	contact->stations[MASTER].deaf = true;
	arq_contact_run(contact, 1);
	for (int burst = 0; burst < 3; burst++) {
		contact->stations[MASTER].warp = warps[_i];
		arq_contact_run(contact, 0.45);
	}
	arq_contact_run(contact, 1);
	ck_assert_str_eq(received(contact, SLAVE), "");
	arq_contact_destroy(contact);
}
END_TEST

/* The join falls at several places in either control signal, while the slave hears no block. */
START_TEST(a_control_signal_that_is_moved_and_cut_acknowledges_nothing)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });
	const char *sent;

	contact->stations[MASTER].typist.to_send = OUT;
	arq_contact_run(contact, 1.8 + 0.45 * (_i % 2));
	contact->stations[SLAVE].deaf = true;
	arq_contact_run(contact, 0.7);
	contact->stations[SLAVE].warp =
		(struct arq_warp){ _i & 2 ? 0.01 : -0.01, 0.4 + 0.05 * (_i >> 2) };
	arq_contact_run(contact, 1);
	sent = contact->stations[MASTER].typist.sent;
	ck_assert_int_eq(strncmp(received(contact, SLAVE), sent, strlen(sent)), 0);
	arq_contact_destroy(contact);
}
END_TEST

/* The slave's blocks end just before the master's bursts, which then cut off what comes late. */
START_TEST(a_late_block_whose_end_the_master_drowns_is_not_printed)
{
	struct arq_conditions conditions = { 25, .delay_s = _i % 2 ? 0.0535 : 0.048 };
	struct arq_contact *contact = link_up(conditions);

	arq_contact_command(contact, MASTER, MODEM_FINISH);
	ck_assert(arq_contact_await(contact, SLAVE, "ISS", 30));
	arq_contact_run(contact, 2);
	contact->stations[SLAVE].deaf = true;
	arq_contact_slip(contact, SLAVE, OUTPUT_LATE, 0.018 + 0.0005 * _i, false);
	arq_contact_run(contact, 5);
	ck_assert_str_eq(received(contact, MASTER), "");
	arq_contact_destroy(contact);
}
END_TEST

START_TEST(a_link_that_cannot_hold_its_timing_says_so)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });
	struct modem_status status;

	/* From now on the answers fall on the master's own bursts. */
	arq_contact_slip(contact, SLAVE, OUTPUT_LATE, 0.25, false);
	for (int station = MASTER; station <= SLAVE; station++) {
		ck_assert(arq_contact_await(contact, station, "standby", 120));
		amtor_arq_mode.status(contact->stations[station].modem, &status);
		ck_assert(status.failed);
	}
	ck_assert_ptr_nonnull(strstr(contact->stations[SLAVE].typist.news, "but answers do not"));
	arq_contact_destroy(contact);
}
END_TEST

static void drain(struct arq_contact *contact, int sender)
{
	arq_contact_command(contact, sender, MODEM_START);
	ck_assert(arq_contact_await(contact, sender, "ISS", 60));
	for (int i = 0; i < 60 && *contact->stations[sender].typist.to_send; i++)
		arq_contact_run(contact, 1);
	arq_contact_run(contact, 3);
}

/* Breaks, and outages one way or both, fall on every step of a changeover. */
START_TEST(break_ins_and_outages_lose_and_double_nothing)
{
	static const char *const texts[] = { "A1B2C3 D4E5F6 G7H8I9 J0K.L,M",
					     "1Z2Y3X 4W5V6U 7T8S9R 0Q" };
	struct arq_contact *contact = link_up((struct arq_conditions){
		10, .host_lag_s = { _i % 3 == 1 ? 0.15 : 0, _i % 4 == 3 ? 0.15 : 0 }, .seed = _i });
	struct rng rng = { _i };

	for (int station = MASTER; station <= SLAVE; station++)
		contact->stations[station].typist.to_send = texts[station];
	for (int round = 0; round < 3; round++) {
		uint32_t deaf = 1 + rng_below(&rng, 3);

		arq_contact_command(contact, !(round % 2), MODEM_START);
		arq_contact_run(contact, rng_uniform(&rng, 0, 2.5));
		contact->stations[MASTER].deaf = deaf & 1;
		contact->stations[SLAVE].deaf = deaf & 2;
		arq_contact_run(contact, rng_below(&rng, 2) ? 1 : 15.5);
		arq_contact_outage(contact, 0);
		ck_assert(arq_contact_await(contact, !(round % 2), "ISS", 40));
		arq_contact_run(contact, 1);
	}
	drain(contact, MASTER);
	drain(contact, SLAVE);
	ck_assert_str_eq(received(contact, SLAVE), texts[MASTER]);
	ck_assert_str_eq(received(contact, MASTER), texts[SLAVE]);
	arq_contact_destroy(contact);
}
END_TEST

static bool stays_silent(struct arq_contact *contact, int station)
{
	arq_contact_run(contact, 1 + (double)ARQ_RING / TEXT_RATE_HZ);
	for (size_t i = 0; i < ARQ_RING; i++)
		if (contact->stations[station].air[i] != 0)
			return false;
	return true;
}

START_TEST(a_station_answers_only_its_own_call_and_a_caller_gives_up)
{
	struct arq_contact *contact = arq_contact_create(&(struct arq_conditions){ 10 });
	struct fsk_params params = fsk_defaults(&amtor_arq_mode);

	selcall_parse("GPLY", params.own_selcall);
	amtor_arq_mode.configure(contact->stations[SLAVE].modem, &params);
	arq_contact_command(contact, MASTER, MODEM_START);
	ck_assert(!stays_silent(contact, MASTER) && stays_silent(contact, SLAVE));
	ck_assert(arq_contact_await(contact, MASTER, "standby", 60));
	ck_assert(stays_silent(contact, MASTER));
	arq_contact_destroy(contact);
}
END_TEST

START_TEST(an_abort_is_silent_at_once_and_the_other_end_gives_up)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 10 });

	arq_contact_run(contact, 1.2);
	arq_contact_command(contact, _i, MODEM_ABORT);
	contact->stations[_i].deaf = true;
	ck_assert(stays_silent(contact, _i));
	ck_assert(arq_contact_await(contact, !_i, "standby", 45));
	ck_assert(stays_silent(contact, !_i));
	ck_assert_ptr_nonnull(strstr(contact->stations[!_i].typist.news, "the link is lost"));
	arq_contact_destroy(contact);
}
END_TEST

static void leave_in_mid_text(struct arq_contact *contact, int leaver, int cycles)
{
	contact->stations[!leaver].typist.to_send = "ABCDEFGHIJKLMNOPQRSTUVWXYZABCDEFGHIJKLM";
	arq_contact_command(contact, !leaver, MODEM_START);
	ck_assert(arq_contact_await(contact, !leaver, "ISS", 10));
	arq_contact_run(contact, 1.2 + 0.45 * cycles);
	contact->stations[leaver].deaf = true;
	arq_contact_run(contact, 0.3);
	arq_contact_command(contact, leaver, MODEM_ABORT);
	arq_contact_run(contact, 5);
	contact->stations[leaver].deaf = false;
}

/* The slave hears the master rephase, or the master calls again. Either block number is open. */
START_TEST(a_station_that_has_left_acknowledges_nothing_by_starting_afresh)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });
	int leaver = _i % 2;
	const char *sent;

	leave_in_mid_text(contact, leaver, _i / 2);
	if (leaver == MASTER)
		arq_contact_command(contact, MASTER, MODEM_START);
	ck_assert(arq_contact_await(contact, !leaver, "standby", 60));
	sent = contact->stations[!leaver].typist.sent;
	ck_assert_int_eq(strncmp(received(contact, leaver), sent, strlen(sent)), 0);

	arq_contact_command(contact, MASTER, MODEM_START);
	ck_assert(arq_contact_await(contact, MASTER, "ISS", 30));
	arq_contact_destroy(contact);
}
END_TEST

START_TEST(a_lost_link_names_the_characters_that_it_has_dropped)
{
	static const char text[] = "A1B2C3 4444444444 DEFGHIJKLMNOP";
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });
	struct typist *sender = &contact->stations[MASTER].typist;
	char whole[2 * sizeof(text)] = "";
	const char *quoted;

	sender->to_send = text;
	arq_contact_run(contact, 0.5 + 0.45 * _i);
	arq_contact_outage(contact, 45);
	quoted = strchr(sender->news, '"');
	ck_assert_ptr_nonnull(quoted++);
	append(whole, sizeof(whole), "%s%.*s%s", sender->sent, (int)strcspn(quoted, "\""), quoted,
	       sender->to_send);
	ck_assert_str_eq(whole, text);
	arq_contact_destroy(contact);
}
END_TEST

START_TEST(a_call_soon_after_an_abort_starts_a_new_line)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 20 });

	contact->stations[MASTER].typist.to_send = "QRG 14070123456789";
	arq_contact_run(contact, 1.7 + 0.45 * _i);
	arq_contact_command(contact, MASTER, MODEM_ABORT);
	arq_contact_run(contact, 3);
	contact->stations[MASTER].typist.to_send = "55 NEW";
	arq_contact_command(contact, MASTER, MODEM_START);
	arq_contact_run(contact, 10);
	ck_assert_str_eq(received(contact, SLAVE), _i ? "QRG 140701\n55 NEW" : "QRG 140\n55 NEW");
	arq_contact_destroy(contact);
}
END_TEST

START_TEST(the_receiving_station_can_end_and_retuning_keeps_the_link)
{
	struct arq_contact *contact = link_up((struct arq_conditions){ 10 });
	struct fsk_params params = fsk_defaults(&amtor_arq_mode);

	params.tuning.center_hz += 10;
	amtor_arq_mode.configure(contact->stations[MASTER].modem, &params);
	contact->stations[SLAVE].typist.to_send = BACK;
	arq_contact_command(contact, SLAVE, MODEM_END);
	ck_assert(arq_contact_await(contact, MASTER, "standby", 10));
	ck_assert_str_eq(received(contact, MASTER), BACK);
	arq_contact_destroy(contact);
}
END_TEST

/* Two overs in a row are nothing but FIGS + ?, so the second has a beta put in. */
START_TEST(a_changeover_like_the_last_is_not_held_up)
{
	struct fsk_params params = fsk_defaults(&amtor_arq_mode);
	struct typist typist = { "" };
	struct sink sink = typist_sink(&typist);
	struct arq_outbox out;

	arq_outbox_init(&out, &params, &sink);
	for (int over = 0; over < 2; over++) {
		arq_outbox_end_turn(&out);
		out.hands_over = true;
		arq_outbox_open(&out);
	}
	ck_assert_int_eq(out.block[2], BAUDOT_PLUS);
	ck_assert_int_eq(out.pause, 0);

	/* After a break-in, the next turn does not start with the ? that was left over. */
	arq_outbox_end_turn(&out);
	arq_outbox_open(&out);
	ck_assert_mem_eq(out.block, idle_block, BLOCK_WORDS);
	typist_free(&typist);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_contact_passes_its_text_exactly, 0, ARRAY_SIZE(contacts));
	tcase_add_loop_test(tests, an_answer_after_50_ms_fits_a_path_of_120_ms, 0, 12);
	tcase_add_loop_test(tests, a_long_path_doubles_nothing, 0, 4);
	tcase_add_loop_test(
		tests, delays_stalls_and_slips_leave_exact_text_or_a_prefix_and_a_failure, 0, 100);
	tcase_add_loop_test(tests, a_cycle_that_is_played_again_is_not_printed_again, 0, 9);
	tcase_add_loop_test(
		tests, a_cycle_that_is_played_again_on_an_idle_link_acknowledges_nothing, 0, 48);
	tcase_add_test(tests, a_link_that_is_back_is_stalled_until_a_block_has_passed);
	tcase_add_loop_test(tests, a_late_block_that_is_cut_short_is_not_printed, 0, 45);
	tcase_add_loop_test(tests, a_station_that_has_left_acknowledges_nothing_by_starting_afresh,
			    0, 4);
	tcase_add_loop_test(tests, a_block_whose_last_bits_are_missing_is_not_filled_in, 0, 2);
	tcase_add_test(tests, a_changeover_like_the_last_is_not_held_up);
	tcase_add_loop_test(tests, a_block_that_is_moved_and_cut_to_end_in_its_place_is_not_printed,
			    0, 5);
	tcase_add_loop_test(tests, a_control_signal_that_is_moved_and_cut_acknowledges_nothing, 0,
			    28);
	tcase_add_loop_test(tests, a_late_block_whose_end_the_master_drowns_is_not_printed, 0, 16);
	tcase_add_test(tests, a_link_that_cannot_hold_its_timing_says_so);
	tcase_add_loop_test(tests, break_ins_and_outages_lose_and_double_nothing, 0, 12);
	tcase_add_test(tests, a_station_answers_only_its_own_call_and_a_caller_gives_up);
	tcase_add_loop_test(tests, an_abort_is_silent_at_once_and_the_other_end_gives_up, MASTER,
			    SLAVE + 1);
	tcase_add_loop_test(tests, a_lost_link_names_the_characters_that_it_has_dropped, 0, 9);
	tcase_add_loop_test(tests, a_call_soon_after_an_abort_starts_a_new_line, 0, 2);
	tcase_add_test(tests, the_receiving_station_can_end_and_retuning_keeps_the_link);
}
