// SPDX-License-Identifier: GPL-2.0-or-later
/* Morse as real stations send it, and among other stations. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "support/hearing.h"
#include "support/narrow_signal.h"
#include "support/scene.h"
#include "unit/unit.h"

#define CALL "CQ DE N0CALL N0CALL PSE K"
#define OTHER "TEST W1AW W1AW TEST W1AW W1AW TEST"

static const struct narrow_path wanderers[] = {
	{ &cw_mode, 10, 700, .wpm = 20, .wander_hz = 250, .wander_s = 3 },
	{ &cw_mode, 3, 2000, .wpm = 12, .wander_hz = -70, .wander_s = 3 },
	{ &cw_mode, 10, 1200, .wpm = 25, .wander_hz = -250, .wander_s = 3, .slide_hz_s = 150 },
	{ &cw_mode, 3, 500, .wpm = 16, .wander_hz = 120, .wander_s = 4, .slide_hz_s = 30 },
	{ &cw_mode, 10, 1800, -40, .wpm = 20 },
};

static const struct narrow_path faults[] = {
	{ &cw_mode, 20, 700, .wpm = 20, .chirp_hz = 40, .chirp_s = 0.03 },
	{ &cw_mode, 10, 900, .wpm = 28, .chirp_hz = -60, .chirp_s = 0.06 },
	{ &cw_mode, 20, 700, .wpm = 20, .leak = 0.1 },
	{ &cw_mode, 30, 1500, .wpm = 8, .leak = 0.4, .leak_lead_s = 1.5, .restarts = true },
	{ &ccw_mode, 10, 700, .leak = 0.25, .leak_lead_s = 0.5 },
	{ &cw_mode, 15, 700, .wpm = 20, .weight = -0.6 },
	{ &cw_mode, 15, 700, .wpm = 30, .weight = 0.65 },
	{ &cw_mode, 10, 700, .wpm = 25, .stretch = 1.6, .jitter = 0.1 },
	{ &cw_mode, 10, 700, .wpm = 18, .stretch = 7.0 / 3 },
	{ &cw_mode, 10, 700, .wpm = 18, .stretch = 7.8 },
	{ &cw_mode, 20, 700, .wpm = 18, .bounce_s = 0.015 },
};

static struct recording record(const struct narrow_path *path, const char *text, uint64_t seed)
{
	struct recording recording = { 0 };

	narrow_record(&recording, path, text, &(struct rng){ seed });
	return recording;
}

/* With no noise of its own, and as far as @recording goes. */
static void add_station(struct recording *recording, double hz, double at_s, double gain_db,
			const char *text)
{
	struct narrow_path path = { &cw_mode, NARROW_CLEAN_DB, hz, .wpm = 27 };
	struct recording other = record(&path, text, 2);
	size_t at = (size_t)(at_s * TEXT_RATE_HZ);

	for (size_t i = 0; i < other.count && at + i < recording->count; i++)
		recording->samples[at + i] += (float)pow(10, gain_db / 20) * other.samples[i];
	free(other.samples);
}

/* With @hz 0 it searches. */
static void expect_text(const struct mode *mode, double hz, struct recording recording,
			const char *text)
{
	struct narrow_params params = narrow_defaults(mode);
	char *received;

	params.tuning.center_hz = hz;
	params.tuning.search = SEARCH_ALL & ~SEARCH_CENTER;
	received = narrow_decode(mode, hz ? &params : NULL, &recording);
	ck_assert_str_eq(received, text);
	free(received);
	free(recording.samples);
}

START_TEST(follows_a_tone_that_wanders)
{
	const struct narrow_path *path = &wanderers[_i / 2];

	expect_text(&cw_mode, _i % 2 ? path->hz : 0, record(path, CALL, _i), CALL);
}

START_TEST(auto_reads_a_wandering_tone_whole_and_once)
{
	const char *text = "HI HI DE N0CALL 73 TEMP 24 K";
	struct recording recording = record(&wanderers[_i / 2 * 2], text, _i);
	struct hearing *hearing =
		hear(&auto_mode, &(struct mix){ TEXT_RATE_HZ, recording.samples, recording.count });

	ck_assert_uint_eq(hearing->count, 1);
	ck_assert_msg(
		!hearing_outcome_in_turn(hearing, &(struct emission){ .text = (char *)text }, 1)
			 .errors,
		"%s", hearing->transcripts->text);
	hearing_free(hearing);
	free(recording.samples);
}

START_TEST(a_wandering_tone_need_not_begin_at_the_stated_centre)
{
	const struct narrow_path *path = &wanderers[2 * _i];

	expect_text(&cw_mode, path->hz + path->wander_hz / 2, record(path, CALL, 1), CALL);
}

START_TEST(a_steady_tone_beside_the_stated_centre_is_not_read)
{
	struct narrow_path path = { &cw_mode, 15, 1000, .wpm = 25 };

	expect_text(&cw_mode, path.hz + 100, record(&path, CALL, 1), "");
}

START_TEST(prints_nothing_from_a_fading_carrier)
{
	struct scene *scene = scene_make("fading", _i + 2, 10 + 20 * _i, 15);
	struct recording recording = { scene->mix.samples, scene->mix.count };
	char *received = narrow_decode(&cw_mode, NULL, &recording);

	ck_assert_uint_eq(scene->mix.rate_hz, TEXT_RATE_HZ);
	ck_assert_str_eq(received, "");
	free(received);
	scene_free(scene);
}

static struct recording recording_of(const struct scene *scene)
{
	struct mix mix = { TEXT_RATE_HZ };

	mix_add(&mix, &scene->mix, 0, 10 * log10(mix_power(&scene->mix) / MIX_NOISE_POWER));
	return (struct recording){ mix.samples, mix.count };
}

START_TEST(prints_nothing_of_other_sounds)
{
	static const struct {
		const char *kind;
		uint64_t seed;
		double snr_db;
	} others[] = { { "navtex", 2, 21 }, { "navtex", 1, -3 },     { "wefax", 1, 6 },
		       { "speech", 5, 3 },  { "wefax-am", 1, 20.5 }, { "switched", 2, 20 } };
	struct scene *scene =
		scene_make(others[_i / 2].kind, others[_i / 2].seed, others[_i / 2].snr_db, 20);

	expect_text(_i % 2 ? &ccw_mode : &cw_mode, 0, recording_of(scene), "");
	scene_free(scene);
}

/* The tone comes and goes at random, as one of a teleprinter's does. */
static void add_shifted_tone(struct recording *recording, double hz, struct rng *rng)
{
	const size_t count = 5 * TEXT_RATE_HZ, bit = TEXT_RATE_HZ / 45;
	double turns = 0, shift_hz = 0;

	recording->samples =
		xreallocarray(recording->samples, recording->count + count, sizeof(float));
	for (size_t i = 0; i < count; i++) {
		shift_hz = i % bit ? shift_hz : 170.0 * rng_below(rng, 2);
		turns += (hz + shift_hz) / TEXT_RATE_HZ;
		recording->samples[recording->count++] = (float)(0.05 * sin(2 * M_PI * turns));
	}
}

START_TEST(reads_only_the_morse_between_two_teleprinters)
{
	struct narrow_path path = { &cw_mode, 30, 1500, .wpm = 20 };
	struct recording recording = { 0 };
	struct rng rng = { _i };

	add_shifted_tone(&recording, path.hz, &rng);
	narrow_record(&recording, &path, "TU 73", &rng);
	add_shifted_tone(&recording, path.hz, &rng);
	expect_text(&cw_mode, _i ? path.hz : 0, recording, "TU 73");
}

START_TEST(reads_a_beacon_that_shifts_its_tone)
{
	struct narrow_path path = { &cw_mode, NARROW_CLEAN_DB, 1000, .wpm = 20 };
	struct recording recording = record(&path, CALL, 1);
	float *samples = recording.samples;
	double turns = 0;

	for (size_t i = 0; i + 3 < recording.count; i++) {
		bool down =
			hypotf(samples[i], samples[i + 3]) > 0.025F; /* a quarter of a turn on */

		turns += (down ? path.hz : path.hz - 400) / TEXT_RATE_HZ;
		samples[i] = (float)(0.05 * sin(2 * M_PI * turns));
	}
	noise_add(&(struct rng){ 1 }, samples, recording.count, 0.01);
	expect_text(&cw_mode, path.hz, recording, CALL);
}

START_TEST(reads_an_over_that_shows_no_timing)
{
	static const char *const texts[] = { "K", "EE", "EEEEEEEE", "5NN" };
	struct narrow_path path = { &cw_mode, 5, 700, .wpm = _i == 2 ? 6 : 20 };

	expect_text(&cw_mode, 0, record(&path, texts[_i], 1), texts[_i]);
}

START_TEST(reads_a_short_over_that_is_fast_slow_or_weak)
{
	static const struct {
		const char *text;
		double wpm, snr_db;
	} overs[] = { { "K", 60, 10 },	   { "TU", 60, 25 }, { "R", 55, 10 }, { "EE", 42, 15 },
		      { "HI HI", 50, 20 }, { "EE", 5, 30 },  { "K", 20, -7 }, { "TU", 16, -7 } };
	struct narrow_path path = { &cw_mode, overs[_i].snr_db, 700, .wpm = overs[_i].wpm };

	expect_text(&cw_mode, 0, record(&path, overs[_i].text, 1), overs[_i].text);
}

/* Faint blips come first, one within the AFC's reach and the next further off. */
START_TEST(scraps_of_a_neighbour_do_not_cost_the_first_letters)
{
	struct narrow_path path = { &cw_mode, 30, 1000, .wpm = 25 };
	struct recording recording = record(&path, CALL, _i);
	size_t first = 0;

	while (fabsf(recording.samples[first]) < 0.025F)
		first++;
	for (int blip = 0; blip < 4; blip++) {
		size_t length = TEXT_RATE_HZ / 25, at = first - (size_t)(8 - 2 * blip) * length;
		double hz = path.hz + (_i ? -1 : 1) * (blip ? 85 : 24);

		for (size_t i = 0; i < length; i++)
			recording.samples[at + i] +=
				(float)(0.004 * sin(2 * M_PI * hz * (double)i / TEXT_RATE_HZ));
	}
	expect_text(&cw_mode, path.hz, recording, CALL);
}

START_TEST(auto_reads_the_first_letters_in_a_crowd)
{
	static const struct {
		uint64_t seed;
		const char *start;
	} crowds[] = { { 9, "DE RAIN EVENING" }, { 4, "HERE MILES AGAIN" } };
	struct scene *scene = scene_make("crowd", crowds[_i].seed, 0, 30);
	struct hearing *hearing = hear(&auto_mode, &scene->mix);
	const char *start = crowds[_i].start;
	int found = 0;

	for (size_t i = 0; i < hearing->count; i++)
		found += !strncmp(hearing->transcripts[i].text, start, strlen(start));
	ck_assert_int_eq(found, 1);
	hearing_free(hearing);
	scene_free(scene);
}

START_TEST(a_faster_reply_may_begin_with_a_dot)
{
	struct narrow_path path = { &cw_mode, 20, 700, .wpm = 12 };
	struct recording recording = record(&path, "73 TU", 1);

	path.wpm = 35;
	narrow_record(&recording, &path, "EA1AA", &(struct rng){ 2 });
	expect_text(&cw_mode, 0, recording, "73 TU EA1AA");
}

START_TEST(reads_a_faulty_or_unusual_signal)
{
	expect_text(faults[_i].mode, 0, record(&faults[_i], CALL, 1), CALL);
}

START_TEST(single_letters_stay_words)
{
	struct narrow_path path = { &cw_mode, 10, 700, .wpm = 20 };

	expect_text(&cw_mode, 0, record(&path, "R R R K V A", 1), "R R R K V A");
}

/* It begins while the first is sending, and goes on after that has ended. */
START_TEST(never_goes_to_a_neighbour)
{
	static const double neighbours[][2] = { { 50, 0 }, { -40, -6 }, { -90, 3 }, { 240, 0 } };
	struct narrow_path path = { &cw_mode, 15, 1000, .wpm = 18 };
	struct recording recording = record(&path, CALL, 1);

	add_station(&recording, path.hz + neighbours[_i][0], 3, neighbours[_i][1], OTHER);
	expect_text(&cw_mode, path.hz, recording, CALL);
}

START_TEST(wanders_beside_a_neighbour)
{
	struct narrow_path path = {
		&cw_mode, 15, 1000, .wpm = 18, .wander_hz = 150, .wander_s = 3
	};
	struct recording recording = record(&path, CALL, 3);

	add_station(&recording, 880, 3, 0, OTHER);
	expect_text(&cw_mode, _i ? path.hz : 0, recording, CALL);
}

START_TEST(a_search_waits_for_a_station_that_pauses)
{
	struct narrow_path path = { &cw_mode, 15, 1000, .wpm = 25 };
	struct recording recording = record(&path, CALL, 1);

	narrow_record(&recording, &path, "", &(struct rng){ 2 });
	narrow_record(&recording, &path, "DE N0CALL", &(struct rng){ 3 });
	add_station(&recording, _i ? 1200 : 2000, 4, 0, OTHER " " OTHER);
	expect_text(&cw_mode, 0, recording, CALL " DE N0CALL");
}

START_TEST(a_search_goes_on_to_a_far_station_in_the_end)
{
	struct narrow_path path = { &cw_mode, 15, 1000, .wpm = 25 };
	struct recording recording = record(&path, CALL, 1);

	path.hz = 2000;
	narrow_record(&recording, &path, _i ? OTHER : "DE W1AW", &(struct rng){ 2 });
	expect_text(&cw_mode, 0, recording, _i ? CALL "\n" OTHER : CALL "\nDE W1AW");
}

START_TEST(reads_the_ends_of_its_ranges)
{
	struct narrow_path path = { &cw_mode, 20, _i % 2 ? NARROW_HIGHEST_HZ : LOWEST_TONE_HZ,
				    .wpm = _i % 2 ? 60 : 5 };
	const char *text = _i % 2 ? CALL : "CQ DX";

	expect_text(&cw_mode, _i / 2 ? path.hz : 0, record(&path, text, 1), text);
}

struct witness {
	const struct narrow_path *paths;
	struct modem *modem;
	size_t line, letters;
};

static void check_figures(void *context, const struct event *event)
{
	struct witness *witness = context;
	const struct narrow_path *path = &witness->paths[witness->line];
	struct modem_status status;

	if (event->kind != EVENT_TEXT)
		return;
	path->mode->status(witness->modem, &status);
	ck_assert(status.signal);
	ck_assert_double_eq_tol(status.center_hz, path->hz, 4);
	ck_assert_double_eq_tol(status.speed, path->wpm, 0.13 * path->wpm);
	ck_assert_double_eq_tol(status.snr_db, path->snr_db, 4);
	witness->letters++;
	witness->line += event->c == '\n';
	ck_assert_uint_lt(witness->line, 2);
}

START_TEST(status_is_that_of_the_letter_being_passed_on)
{
	static const struct narrow_path contacts[][2] = {
		{ { &cw_mode, 12, 700, .wpm = 14 }, { &cw_mode, 0, 850, .wpm = 30 } },
		{ { &cw_mode, 0, 700, .wpm = 30 }, { &cw_mode, 12, 1900, .wpm = 14 } },
		{ { &psk31_mode, 6, 700, .wpm = 31 }, { &psk31_mode, -4, 900, .wpm = 31 } },
	};
	const struct mode *mode = contacts[_i]->mode;
	struct narrow_params params = narrow_defaults(mode);
	struct recording recording = record(&contacts[_i][0], "CQ DE N0CALL", 1);
	struct witness witness = { contacts[_i] };

	narrow_record(&recording, &contacts[_i][1], "DE W1AW K", &(struct rng){ 2 });
	params.tuning.search = SEARCH_ALL;
	witness.modem = mode->create(mode, &params, &(struct sink){ &witness, check_figures });
	mode->receive(witness.modem, recording.samples, recording.count);
	mode->finish(witness.modem);
	ck_assert_uint_eq(witness.letters, strlen("CQ DE N0CALL\nDE W1AW K"));
	mode->destroy(witness.modem);
	free(recording.samples);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, follows_a_tone_that_wanders, 0, 2 * ARRAY_SIZE(wanderers));
	tcase_add_loop_test(tests, auto_reads_a_wandering_tone_whole_and_once, 0, 4);
	tcase_add_loop_test(tests, reads_a_faulty_or_unusual_signal, 0, ARRAY_SIZE(faults));
	tcase_add_loop_test(tests, a_wandering_tone_need_not_begin_at_the_stated_centre, 0, 2);
	tcase_add_test(tests, a_steady_tone_beside_the_stated_centre_is_not_read);
	tcase_add_loop_test(tests, prints_nothing_from_a_fading_carrier, 0, 2);
	tcase_add_loop_test(tests, prints_nothing_of_other_sounds, 0, 12);
	tcase_add_loop_test(tests, reads_only_the_morse_between_two_teleprinters, 0, 2);
	tcase_add_test(tests, reads_a_beacon_that_shifts_its_tone);
	tcase_add_loop_test(tests, reads_an_over_that_shows_no_timing, 0, 4);
	tcase_add_loop_test(tests, reads_a_short_over_that_is_fast_slow_or_weak, 0, 8);
	tcase_add_loop_test(tests, scraps_of_a_neighbour_do_not_cost_the_first_letters, 0, 2);
	tcase_add_loop_test(tests, auto_reads_the_first_letters_in_a_crowd, 0, 2);
	tcase_add_test(tests, a_faster_reply_may_begin_with_a_dot);
	tcase_add_test(tests, single_letters_stay_words);
	tcase_add_loop_test(tests, never_goes_to_a_neighbour, 0, 4);
	tcase_add_loop_test(tests, wanders_beside_a_neighbour, 0, 2);
	tcase_add_loop_test(tests, a_search_waits_for_a_station_that_pauses, 0, 2);
	tcase_add_loop_test(tests, a_search_goes_on_to_a_far_station_in_the_end, 0, 2);
	tcase_add_loop_test(tests, reads_the_ends_of_its_ranges, 0, 4);
	tcase_add_loop_test(tests, status_is_that_of_the_letter_being_passed_on, 0, 3);
}
