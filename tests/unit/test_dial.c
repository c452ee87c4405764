// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/auto/likeness.h"
#include "port/seek.h"
#include "program/alloc.h"
#include "support/emission.h"
#include "support/text_path.h"
#include "unit/unit.h"

#define BLOCK 240
#define FOX "THE QUICK BROWN FOX 1234 JUMPS OVER THE LAZY DOG"
#define JUGS "PACK MY BOX WITH FIVE DOZEN LIQUOR JUGS 5678"

/* A terminal with no card, and what its radio hears. */
static struct desk {
	struct mix air;
	size_t heard;
	struct typist typist;
	struct dial *dial;
	struct setup wanted;
	struct error err;
} desk;

static void on_air(const char *mode, const char *options, const char *text, double at_s,
		   double snr_db)
{
	struct setup setup = setup_with(mode_find(mode), MODE_OPERATE, options);
	struct sound sound = { 0 };
	struct mix mix;

	sound_add_text(&sound, setup.mode, (const void *)&setup.params, text);
	mix = (struct mix){ CLIP_RATE_HZ, sound.samples, sound.count };
	mix_normalise(&mix, mix_power(&mix));
	desk.air.rate_hz = CLIP_RATE_HZ;
	mix_add(&desk.air, &mix, at_s, snr_db);
	free(mix.samples);
}

static void sit_down(const char *mode, const char *options)
{
	struct setup setup = setup_with(mode_find(mode), MODE_OPERATE, options);
	struct sink sink = typist_sink(&desk.typist);

	mix_extend(&desk.air, mix_seconds(&desk.air) + 3);
	mix_add_noise(&desk.air, &(struct rng){ 1 });
	desk.dial = xcheck(dial_create(&sink));
	desk.dial->lookout->cpu_share = INFINITY; /* so that looks fall alike on any computer */
	sink = dial_sink(desk.dial);
	ck_assert(!dial_take_port(desk.dial, port_open(&setup, &sink, &desk.err), &desk.err));
}

static void listen_until(double seconds)
{
	struct port *port = desk.dial->port;

	for (; desk.heard + BLOCK <= MIN(desk.air.count, seconds * CLIP_RATE_HZ);
	     desk.heard += BLOCK) {
		struct block block = { desk.air.samples + desk.heard, BLOCK };

		port_feed(port, block.samples, BLOCK, false);
		sink_put(&port->sink, (struct event){ EVENT_AUDIO, .block = &block });
		lookout_wait(desk.dial->lookout);
	}
}

static void listen_to_the_end(void)
{
	listen_until(mix_seconds(&desk.air));
	port_finish(desk.dial->port);
	dial_finish(desk.dial);
}

static void tune(int sought)
{
	ck_assert_msg(!sought && !dial_tune(desk.dial, &desk.wanted, &desk.err), "%s",
		      desk.err.text);
}

static void expect_transmitter(const char *mode, double hz)
{
	ck_assert_str_eq(desk.dial->port->setup.mode->name, mode);
	ck_assert_double_eq_tol(setup_number(&desk.dial->port->setup, "center"), hz, 6);
}

static void expect_once(const char *text)
{
	const char *place = strstr(desk.typist.received, text);

	ck_assert_msg(place && !strstr(place + 1, text), "%s", desk.typist.received);
}

static void expect_only(const char *text)
{
	ck_assert_str_eq(desk.typist.received + (*desk.typist.received == '\n'), text);
}

static void clear_desk(void)
{
	dial_close(desk.dial);
	typist_free(&desk.typist);
	free(desk.air.samples);
	memset(&desk, 0, sizeof(desk));
}

static const char *const strangers[][2] = {
	{ "rtty", "--center 1234 --preset weather --reverse" },
	{ "ascii", "--center 1234 --bits 7 --parity even" },
	{ "amtor-fec", "--center 1234 --reverse" },
	{ "cw", "--center 1234" },
	{ "psk31", "--center 1234" },
};

enum way {
	BY_NAME,
	BY_SEARCH,
	BY_AUTO,
	WAYS
};

START_TEST(tuning_to_a_signal_reads_all_of_it_once)
{
	const char *const *stranger = strangers[_i / WAYS];
	enum way way = _i % WAYS;

	on_air(stranger[0], stranger[1], FOX " " JUGS, 1, 10);
	sit_down(way == BY_AUTO ? "rtty" : stranger[0], "--center 2500");
	desk.wanted = desk.dial->port->setup;
	ck_assert(!setup_set(&desk.wanted, "find", way == BY_SEARCH ? "on" : "off", &desk.err));
	ck_assert(!dial_set(desk.dial, &desk.wanted, &desk.err));
	dial_set_automatic(desk.dial, way == BY_AUTO);

	listen_until(mix_seconds(&desk.air) * 0.6);
	expect_transmitter(way == BY_AUTO ? "rtty" : stranger[0], 2500);
	ck_assert_int_eq(dial_is_astray(desk.dial), way == BY_AUTO);
	tune(seek_signal(desk.dial, &desk.wanted, &desk.err));
	expect_transmitter(stranger[0], 1234);
	ck_assert_int_eq(dial_reading(desk.dial).copy, COPY_GOOD);
	listen_to_the_end();
	expect_only(FOX " " JUGS);
}
END_TEST

/* The receiver is on one of its tones, the wrong way up, at the wrong speed, or in the wrong mode. */
static const char *const mistakes[][2] = {
	{ "rtty", "--center 1950 --preset weather" },
	{ "rtty", "--center 1500 --preset weather --reverse" },
	{ "rtty", "--center 1500 --shift 450 --baud 75" },
	{ "amtor-fec", "--center 1500 --shift 450" },
};

START_TEST(what_is_misread_is_not_in_tune)
{
	on_air(mistakes[_i][0], mistakes[_i][1], FOX " " JUGS, 0, 20);
	sit_down("rtty", "--center 1500 --preset weather");
	for (int seconds = 5; seconds < 10; seconds++) {
		listen_until(seconds);
		ck_assert(dial_reading(desk.dial).signal);
		ck_assert_int_ne(dial_reading(desk.dial).copy, COPY_GOOD);
	}
}
END_TEST

/* What the same receiver reads with nothing in its way. */
static struct port *open_bare(struct typist *typist)
{
	struct sink sink = typist_sink(typist);

	return xcheck(port_open(&desk.dial->port->setup, &sink, &desk.err));
}

static size_t count_bare(void)
{
	struct typist typist = { 0 };
	struct port *bare = open_bare(&typist);
	size_t count;

	for (size_t done = 0; done + BLOCK <= desk.air.count; done += BLOCK)
		port_feed(bare, desk.air.samples + done, BLOCK, false);
	count = typist.lengths[0];
	port_close(bare);
	typist_free(&typist);
	return count;
}

/* The signal, and a receiver that makes letters of it. */
static const char *const impostors[][4] = {
	{ "cw", "--center 1415 --wpm 27", "rtty", "--center 1500 --baud 100" },
	{ "amtor-fec", "--center 1500", "psk31", "--center 1415" },
};

START_TEST(another_mode_prints_nothing_and_is_named_until_the_squelch_is_off)
{
	const char *const *impostor = impostors[_i];

	on_air(impostor[0], impostor[1], FOX " " JUGS, 1, 20);
	sit_down("rtty", "");
	desk.wanted = setup_with(mode_find(impostor[2]), MODE_OPERATE, impostor[3]);
	ck_assert(!dial_set(desk.dial, &desk.wanted, &desk.err));
	ck_assert_uint_gt(count_bare(), 5);
	listen_until(mix_seconds(&desk.air));
	port_pause(desk.dial->port);
	expect_only("");
	ck_assert_msg(strstr(desk.typist.news, impostor[0]), "%s", desk.typist.news);

	ck_assert(!setup_set(&desk.wanted, "squelch", "off", &desk.err));
	ck_assert(!dial_set(desk.dial, &desk.wanted, &desk.err));
	desk.heard = 0;
	listen_to_the_end();
	ck_assert_uint_gt(desk.typist.lengths[0], 5);
}
END_TEST

START_TEST(another_mode_is_stopped_when_it_follows_with_no_pause)
{
	double change_s;
	size_t shown;

	on_air("psk31", "--center 1415", "CQ CQ DE W1XY", 1, 20);
	change_s = mix_seconds(&desk.air);
	on_air("amtor-fec", "--center 1500", FOX " " JUGS " " FOX " " JUGS, change_s, 20);
	sit_down("psk31", "--center 1415");
	listen_until(change_s + 7); /* what was read about the change may be the end of the over */
	shown = desk.typist.lengths[0];
	listen_to_the_end();
	expect_once("CQ CQ DE W1XY");
	ck_assert_uint_eq(desk.typist.lengths[0], shown);
	ck_assert_uint_gt(count_bare(), 2 * shown);
}
END_TEST

START_TEST(true_text_comes_as_soon_as_it_is_read)
{
	const char *const *stranger = strangers[_i];
	struct typist typist = { 0 };
	struct port *bare;
	size_t late = 0;

	on_air(stranger[0], stranger[1], FOX, 1, 5);
	sit_down(stranger[0], stranger[1]);
	bare = open_bare(&typist);
	for (size_t done = 0; done + BLOCK <= desk.air.count; done += BLOCK) {
		port_feed(bare, desk.air.samples + done, BLOCK, false);
		port_feed(desk.dial->port, desk.air.samples + done, BLOCK, false);
		late += typist.lengths[0] != desk.typist.lengths[0];
	}
	ck_assert_uint_eq(late, 0);
	expect_once("QUICK BROWN FOX 1234 JUMPS");
	port_close(bare);
	typist_free(&typist);
}
END_TEST

START_TEST(morse_names_another_mode_and_never_its_own)
{
	const char *const *stranger = strangers[_i / 2];
	bool own = !strcmp(stranger[0], "cw");
	struct setup sent = setup_with(mode_find(stranger[0]), MODE_OPERATE, stranger[1]);
	char options[32] = "";

	append(options, sizeof(options), "--center %.0f", setup_aim(&sent).mark_hz);
	on_air(stranger[0], stranger[1], own ? FOX : FOX " " JUGS " " FOX, 1, 15);
	mix_extend(&desk.air, mix_seconds(&desk.air) + (own ? 10 : 0));
	sit_down(_i % 2 && !own ? "ccw" : "cw", options);
	listen_to_the_end();
	expect_only(own ? FOX : "");
	ck_assert_msg(!strstr(desk.typist.news, own ? "seems to be" : stranger[0]) == own, "%s",
		      desk.typist.news);
}
END_TEST

/* An over ends, and the operator quits at once. */
START_TEST(closing_gives_up_the_text_that_is_held)
{
	const char *const *stranger = strangers[_i / 2];
	bool roving = _i % 2;
	const char *text = roving ? FOX " " JUGS : "DE W1XY";

	on_air(stranger[0], stranger[1], text, 1, 15);
	sit_down(stranger[0], roving ? "--center 2500" : stranger[1]);
	dial_set_automatic(desk.dial, roving);
	listen_until(mix_seconds(&desk.air) - 2.7);
	dial_close(desk.dial);
	desk.dial = NULL;
	expect_only(text);
}
END_TEST

static void resume_at(double seconds, const char *text, bool broken)
{
	desk.heard = (size_t)(seconds * CLIP_RATE_HZ);
	dial_resume(desk.dial,
		    &(struct handover){ text, { desk.air.samples, desk.heard }, broken });
}

/* The other receiver has shown a little less than this one would have, or a little more. */
START_TEST(text_follows_on_from_another_receiver_exactly)
{
	static const char whole[] = FOX " " JUGS;
	const char *const *stranger = strangers[_i / 2];
	size_t count = _i % 2 ? 60 : 30;
	char shown[sizeof(whole)] = "";

	on_air(stranger[0], stranger[1], whole, 1, 15);
	sit_down(stranger[0], stranger[1]);
	resume_at(mix_seconds(&desk.air) / 2, memcpy(shown, whole, count), false);
	listen_to_the_end();
	ck_assert_str_eq(desk.typist.received, whole + count);
}
END_TEST

START_TEST(a_join_that_is_in_doubt_is_marked)
{
	bool broken = _i == 1, early = _i == 2; /* before this receiver has text to compare */

	on_air("cw", "--center 1234", FOX, 1, 15);
	sit_down("cw", "--center 1234");
	resume_at(early ? 1 : 12, broken ? "THE QUICK" : "SOMETHING ELSE", broken);
	listen_to_the_end();
	expect_once(early ? FOX : "LAZY DOG");
	ck_assert_msg(strchr(desk.typist.received, LOST_CHARACTER), "%s", desk.typist.received);
}
END_TEST

START_TEST(while_text_prints_there_is_a_signal_however_weak)
{
	size_t printed = 0, moments = 0;

	on_air("psk31", "--center 1000", FOX, 0, -12);
	sit_down("psk31", "--center 1000");
	for (int tenth = 0; tenth < 10 * mix_seconds(&desk.air); tenth++) {
		listen_until(tenth / 10.0);
		if (strlen(desk.typist.received) == printed)
			continue;
		printed = strlen(desk.typist.received);
		ck_assert(dial_reading(desk.dial).signal);
		moments++;
	}
	ck_assert_uint_gt(moments, 10);
}
END_TEST

START_TEST(keys_and_clicks_go_from_signal_to_signal_and_change_the_mode_only_when_asked)
{
	on_air("psk31", "--center 700", FOX, 0, 10);
	on_air("rtty", "--center 1400", JUGS " " JUGS, 0, 25);
	on_air("rtty", "--center 2600 --baud 75", "DE W1XY " FOX " " FOX, 0, 5);
	sit_down("rtty", "--center 2000");
	listen_until(9);

	tune(seek_beside(desk.dial, 1, &desk.wanted, &desk.err));
	expect_transmitter("rtty", 2600);
	expect_once("DE W1XY THE QUICK");
	ck_assert(seek_beside(desk.dial, 1, &desk.wanted, &desk.err));
	tune(seek_at(desk.dial, 1500, 40, &desk.wanted, &desk.err));
	expect_transmitter("rtty", 1400);
	ck_assert_double_eq_tol(setup_number(&desk.wanted, "baud"), 45.45, 0.1);
	tune(seek_beside(desk.dial, -1, &desk.wanted, &desk.err));
	expect_transmitter("rtty", 700);
	tune(seek_signal(desk.dial, &desk.wanted, &desk.err));
	expect_transmitter("psk31", 700);
	tune(seek_at(desk.dial, 3100, 40, &desk.wanted, &desk.err));
	expect_transmitter("psk31", 3100);

	ck_assert(!port_start(desk.dial->port, &desk.err));
	ck_assert(seek_beside(desk.dial, -1, &desk.wanted, &desk.err));
	ck_assert(seek_at(desk.dial, 700, 40, &desk.wanted, &desk.err));
	ck_assert(seek_signal(desk.dial, &desk.wanted, &desk.err));
}
END_TEST

START_TEST(a_navtex_message_is_tuned_to_as_any_other_signal_is)
{
	on_air("navtex", "--center 1500", "ZCZC EA01\n" FOX "\nNNNN\n", 1, 15);
	sit_down("rtty", "");
	listen_until(mix_seconds(&desk.air) - 6);
	tune(seek_signal(desk.dial, &desk.wanted, &desk.err));
	expect_transmitter("rtty", 1500);
	tune(seek_signal(desk.dial, &desk.wanted, &desk.err));
	expect_transmitter("navtex", 1500);
	ck_assert_int_eq(dial_reading(desk.dial).copy, COPY_GOOD);
	listen_to_the_end();
	expect_once(FOX);
}
END_TEST

START_TEST(auto_reads_one_station_after_another_and_leaves_the_transmitter_alone)
{
	on_air("rtty", "--center 900", FOX, 1, 20);
	on_air("psk31", "--center 1500", JUGS, 6, 5);
	on_air("amtor-fec", "--center 900", "CQ CQ DE W1XY PSE K", 24, 10);
	mix_extend(&desk.air, 45);
	sit_down("rtty", "");
	dial_set_automatic(desk.dial, true);
	listen_to_the_end();
	expect_once(FOX);
	expect_once(JUGS);
	expect_once("CQ CQ DE W1XY PSE K");
	expect_transmitter("rtty", 2210);
}
END_TEST

START_TEST(auto_waits_for_an_answer_where_it_has_sent)
{
	on_air("psk31", "--center 1500", JUGS " " FOX " " JUGS, 0, 20);
	on_air("rtty", "", "N0CALL DE W1XY K", 20, 10);
	sit_down("rtty", "");
	dial_set_automatic(desk.dial, true);
	listen_until(8);
	ck_assert(dial_is_astray(desk.dial));
	ck_assert(!port_start(desk.dial->port, &desk.err));
	listen_until(9);
	port_abort(desk.dial->port);
	listen_until(30);
	ck_assert(!dial_is_astray(desk.dial));
	expect_once("N0CALL DE W1XY K");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, clear_desk);
	tcase_add_loop_test(tests, tuning_to_a_signal_reads_all_of_it_once, 0,
			    WAYS * ARRAY_SIZE(strangers));
	tcase_add_loop_test(tests, what_is_misread_is_not_in_tune, 0, ARRAY_SIZE(mistakes));
	tcase_add_loop_test(tests,
			    another_mode_prints_nothing_and_is_named_until_the_squelch_is_off, 0,
			    ARRAY_SIZE(impostors));
	tcase_add_test(tests, another_mode_is_stopped_when_it_follows_with_no_pause);
	tcase_add_loop_test(tests, true_text_comes_as_soon_as_it_is_read, 0, ARRAY_SIZE(strangers));
	tcase_add_loop_test(tests, morse_names_another_mode_and_never_its_own, 0,
			    2 * ARRAY_SIZE(strangers));
	tcase_add_loop_test(tests, closing_gives_up_the_text_that_is_held, 0,
			    2 * ARRAY_SIZE(strangers));
	tcase_add_loop_test(tests, text_follows_on_from_another_receiver_exactly, 0,
			    2 * ARRAY_SIZE(strangers));
	tcase_add_loop_test(tests, a_join_that_is_in_doubt_is_marked, 0, 3);
	tcase_add_test(tests, while_text_prints_there_is_a_signal_however_weak);
	tcase_add_test(
		tests,
		keys_and_clicks_go_from_signal_to_signal_and_change_the_mode_only_when_asked);
	tcase_add_test(tests,
		       auto_reads_one_station_after_another_and_leaves_the_transmitter_alone);
	tcase_add_test(tests, a_navtex_message_is_tuned_to_as_any_other_signal_is);
	tcase_add_test(tests, auto_waits_for_an_answer_where_it_has_sent);
}
