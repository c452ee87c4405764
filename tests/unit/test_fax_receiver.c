// SPDX-License-Identifier: GPL-2.0-or-later
/* Pictures begin and end where they should. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "program/alloc.h"
#include "support/chart.h"
#include "support/fax_trial.h"
#include "support/not_fax.h"
#include "unit/unit.h"

#define WIDTH 1810
#define LEAD_S 10 /* of brief framing */

static const struct fax_framing brief = { .start_s = 3, .phasing_s = 7, .stop_s = 3, .black_s = 5 };
static const struct fax_format usual;

static struct fax_trial *trial;
static struct picture *chart;

static void start(size_t height, double max_minutes)
{
	struct fax_options options = { .plain = true, .max_minutes = max_minutes };

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 15, .ppm = 60 }, &options);
	chart = chart_draw(WIDTH, height, 1);
}

static void tidy(void)
{
	fax_trial_destroy(trial);
	free(chart);
}

static void expect_whole(size_t index, enum fax_ending ending)
{
	const struct picture *got = trial->received[index].picture;

	ck_assert_uint_gt(trial->count, index);
	ck_assert_int_eq(trial->ending[index], ending);
	ck_assert_uint_ge(got->height, chart->height);
	ck_assert_uint_le(got->height, chart->height + (ending == FAX_END_STOP_TONE ? 0 : 8));
	ck_assert_double_lt(fabs(picture_misplacement(chart, got).start), 2);
}

static void hatch(size_t top, size_t lines, double hz)
{
	for (size_t y = top; y < top + lines; y++)
		for (size_t x = 0; x < WIDTH; x++)
			picture_row(chart, y)[x] =
				fmod(x * hz / (2 * WIDTH), 1) < 0.5 ? PICTURE_BLACK : PICTURE_WHITE;
}

START_TEST(hatching_like_a_tone_chops_no_chart)
{
	static const double tones_hz[] = { FAX_STOP_HZ, FAX_START_576_HZ, FAX_START_288_HZ };

	start(110, 0);
	hatch(52, 12, tones_hz[_i]);
	hatch(66, 12, tones_hz[(_i + 1) % 3]);
	fax_trial_send(trial, usual, brief, chart);
	ck_assert_uint_eq(trial->count, 1);
	expect_whole(0, FAX_END_STOP_TONE);
}

START_TEST(a_long_fade_chops_no_chart)
{
	start(160, 0);
	trial->fade = (struct mishap){ LEAD_S + 26, 45 };
	fax_trial_send(trial, usual, brief, chart);
	expect_whole(0, FAX_END_STOP_TONE);
}

/* The next comes at once or after noise, and with or without its own start tone. */
START_TEST(after_a_missed_stop_tone_the_next_chart_is_phased)
{
	start(60, 0);
	fax_trial_send(trial, usual, (struct fax_framing){ .start_s = 3, .phasing_s = 7 }, chart);
	fax_trial_pause(trial, _i & 1 ? 12.3 : 0.2);
	fax_trial_send(trial, usual, (struct fax_framing){ _i & 2 ? 0 : 3, 9, 3, 5 }, chart);
	expect_whole(0, FAX_END_NEXT_PICTURE);
	expect_whole(1, FAX_END_STOP_TONE);
}

START_TEST(a_start_tone_without_phasing_gives_the_width)
{
	start(50, 0);
	fax_trial_pause(trial, 2);
	fax_trial_send(trial, (struct fax_format){ .ioc = 288 }, (struct fax_framing){ 5, 0, 3, 5 },
		       chart);
	ck_assert_uint_eq(trial->count, 1);
	ck_assert_uint_eq(trial->received[0].picture->width, 905);
	ck_assert_double_eq_tol(trial->received[0].picture->height, 25, 1.5);
}

START_TEST(a_lost_signal_ends_the_chart_without_its_noise)
{
	start(50, 0);
	fax_trial_send(trial, usual, (struct fax_framing){ .phasing_s = 7 }, chart);
	fax_trial_pause(trial, FAX_LOST_AFTER_S + 3);
	expect_whole(0, FAX_END_SIGNAL_LOST);
}

START_TEST(at_the_longest_length_the_rest_becomes_another_picture)
{
	start(110, 0.5);
	fax_trial_send(trial, usual, brief, chart);
	ck_assert_uint_eq(trial->count, 2);
	ck_assert_int_eq(trial->ending[0], FAX_END_LENGTH);
	ck_assert_uint_eq(trial->received[0].picture->height, 60);
	ck_assert_double_eq_tol(trial->received[1].picture->height, 50, 1.5);
}

START_TEST(a_black_margin_is_not_taken_for_phasing)
{
	start(60, 0);
	for (size_t y = 0; y < chart->height; y++) {
		memset(picture_row(chart, y), PICTURE_BLACK, 45);
		memset(picture_row(chart, y) + WIDTH - 45, PICTURE_BLACK, 45);
	}
	fax_trial_send(trial, usual, brief, chart);
	expect_whole(0, FAX_END_STOP_TONE);
}

START_TEST(white_paper_from_a_satellite_is_not_taken_for_phasing)
{
	struct fax_options options = { .format.mode = FAX_AM };
	struct fax_framing framing = { .start_s = _i ? 0 : 3, .phasing_s = 5 };

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 25 }, &options);
	chart = picture_create(SATELLITE_WIDTH - SATELLITE_BURST_WIDTH, 60);
	memset(chart->pixels, PICTURE_WHITE, chart->width * chart->height);
	fax_trial_send(trial, options.format, framing, chart);
	fax_trial_end(trial);
	ck_assert_uint_eq(trial->count, 1);
	ck_assert_uint_eq(trial->received[0].picture->height, chart->height);
}

START_TEST(other_signals_give_no_picture)
{
	size_t count = 20 * FAX_AUDIO_HZ;
	float *samples = xcalloc(count, sizeof(*samples));
	struct rng rng = { 7 };

	start(20, 0);
	for (int i = 0; i < (_i == NOT_FAX_RTTY ? 12 : 3); i++) {
		not_fax_make(_i, &rng, samples, count);
		fax_trial_play(trial, samples, count);
	}
	fax_trial_end(trial);
	ck_assert_uint_eq(trial->count, 0);
	free(samples);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, tidy);
	tcase_add_loop_test(tests, hatching_like_a_tone_chops_no_chart, 0, 3);
	tcase_add_test(tests, a_long_fade_chops_no_chart);
	tcase_add_loop_test(tests, after_a_missed_stop_tone_the_next_chart_is_phased, 0, 4);
	tcase_add_test(tests, a_start_tone_without_phasing_gives_the_width);
	tcase_add_test(tests, a_lost_signal_ends_the_chart_without_its_noise);
	tcase_add_test(tests, at_the_longest_length_the_rest_becomes_another_picture);
	tcase_add_test(tests, a_black_margin_is_not_taken_for_phasing);
	tcase_add_loop_test(tests, white_paper_from_a_satellite_is_not_taken_for_phasing, 0, 2);
	tcase_add_loop_test(tests, other_signals_give_no_picture, 0, NOT_FAX_KINDS);
}
