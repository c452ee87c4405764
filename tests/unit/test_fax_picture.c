// SPDX-License-Identifier: GPL-2.0-or-later
/* Pictures come out upright, in place and clean. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "support/chart.h"
#include "support/fax_trial.h"
#include "unit/unit.h"

#define WIDTH 1810

static const struct fax_framing brief = { .start_s = 2, .phasing_s = 8, .stop_s = 2, .black_s = 5 };
static const struct fax_framing bare;
static const struct fax_options plain = { .plain = true };

static struct fax_trial *trial;
static struct picture *sent;

static void tidy(void)
{
	fax_trial_destroy(trial);
	free(sent);
}

static const struct fax_picture *receive(struct fax_format format, struct fax_framing framing)
{
	fax_trial_send(trial, format, framing, sent);
	fax_trial_end(trial);
	ck_assert_uint_eq(trial->count, 1);
	return &trial->received[0];
}

static const struct fax_picture *receive_usual(struct fax_framing framing)
{
	return receive((struct fax_format){ 0 }, framing);
}

static double mean_grey(const struct picture *picture, size_t left, size_t width)
{
	double sum = 0;

	for (size_t y = 0; y < picture->height; y++)
		for (size_t x = left; x < left + width; x++)
			sum += picture_row(picture, y)[x];
	return sum / (width * picture->height);
}

static const struct fax_format formats[] = {
	{ .lpm = 60, .ioc = 576 },
	{ .lpm = 90, .ioc = 288 },
	{ .lpm = 120, .ioc = 288 },
	{ .lpm = 240, .ioc = 576 },
	{ .lpm = 240, .ioc = 288, .shift_hz = 300 },
};

START_TEST(line_rate_width_and_shift_are_recognised)
{
	struct fax_format format = fax_format_complete(formats[_i]);
	const struct fax_picture *got;

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 20, .ppm = -150 }, &plain);
	sent = chart_draw(fax_width(&format), 20, _i);
	got = receive(format, brief);
	ck_assert_double_eq(got->format.lpm, format.lpm);
	ck_assert_double_eq_tol(got->format.shift_hz, format.shift_hz, 10);
	ck_assert_uint_eq(got->picture->width, sent->width);
	ck_assert_uint_eq(got->picture->height, sent->height);
	ck_assert_double_eq_tol(got->clock_ppm, -150, 20);
}

START_TEST(a_weak_mistuned_slanted_chart_is_clean_and_in_place)
{
	struct fax_path path = { .snr_db = 5, .ppm = 300, .fading.shift_hz = -100 };
	const struct fax_picture *got;

	trial = fax_trial_create(&path, NULL);
	sent = chart_draw(WIDTH, 60, 1);
	got = receive_usual(brief);
	ck_assert_double_eq_tol(got->format.center_hz, 1800, 10);
	ck_assert_double_eq_tol(got->clock_ppm, 300, 3);
	ck_assert_double_gt(picture_psnr(sent, got->picture), 19); /* a discriminator has 14 */
}

START_TEST(a_sound_card_that_is_far_off_is_followed)
{
	trial = fax_trial_create(&(struct fax_path){ .snr_db = 15, .ppm = 6800 }, &plain);
	sent = chart_draw(WIDTH, 120, 1);
	ck_assert_double_eq_tol(receive_usual(_i ? bare : brief)->clock_ppm, 6800, 5);
}

START_TEST(a_chart_joined_late_is_upright_and_cut_at_its_margin)
{
	struct misplacement error;

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 15, .ppm = -280 }, &plain);
	sent = chart_draw(WIDTH, 150, 2);
	trial->drop = (struct mishap){ 0, 0.17 };
	ck_assert(!receive_usual(bare)->phased);
	ck_assert_uint_ge(trial->received[0].picture->height, sent->height - 1);
	error = picture_misplacement(sent, trial->received[0].picture);
	ck_assert_double_lt(error.drift, 1);
	ck_assert_double_lt(fabs(error.start), 10);
}

START_TEST(tuning_does_not_run_away_on_a_mostly_white_chart)
{
	const struct fax_picture *got;

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 15, .fading.shift_hz = 90 }, NULL);
	sent = picture_create(WIDTH, 50);
	for (size_t y = 0; y < sent->height; y++)
		memset(picture_row(sent, y) + 4, PICTURE_WHITE, WIDTH - 8);
	got = receive_usual(_i ? bare : brief);
	ck_assert_double_eq_tol(got->format.center_hz, 1990, 8);
	ck_assert_double_gt(mean_grey(got->picture, 100, 1600), 253);
}

START_TEST(paper_that_is_tuned_to_the_middle_is_white_but_unsure)
{
	static const double shifts_hz[] = { -200, -320, -400, -550 };
	struct fax_path path = { .snr_db = 10, .fading.shift_hz = shifts_hz[_i] };
	const struct fax_picture *got;

	trial = fax_trial_create(&path, &plain);
	sent = chart_draw(WIDTH, 60, 1);
	got = receive_usual(bare);
	ck_assert_double_eq_tol(got->format.center_hz, FAX_CENTER_HZ + shifts_hz[_i], 15);
	ck_assert_int_eq(got->unsure, _i > 0);
}

START_TEST(a_mostly_grey_picture_is_not_taken_for_paper)
{
	trial = fax_trial_create(&(struct fax_path){ .snr_db = 10 }, &plain);
	sent = chart_draw(WIDTH, 60, 1);
	for (size_t i = 0; i < sent->width * sent->height; i++)
		sent->pixels[i] = i % WIDTH < 300 ? 0 : i % WIDTH < 400 ? 255 : 128;
	ck_assert_double_eq_tol(receive_usual(bare)->format.center_hz, FAX_CENTER_HZ, 15);
}

START_TEST(paper_with_only_thin_lines_is_found_too)
{
	struct fax_path path = { .snr_db = 10, .fading.shift_hz = -400 };

	trial = fax_trial_create(&path, &plain);
	sent = chart_draw(WIDTH, 60, 1);
	for (size_t i = 0; i < sent->width * sent->height; i++)
		sent->pixels[i] = i % WIDTH % 70 < 3 ? 0 : 255;
	ck_assert_double_eq_tol(receive_usual(bare)->format.center_hz, FAX_CENTER_HZ - 400, 15);
}

START_TEST(the_greys_of_clouds_joined_late_are_unsure)
{
	trial = fax_trial_create(&(struct fax_path){ .snr_db = 15 }, &plain);
	sent = clouds_draw(WIDTH, 60, _i);
	ck_assert(receive_usual(bare)->unsure);
}

START_TEST(dropped_samples_leave_no_lasting_jump)
{
	static const double lost_s[] = { 0.002, 0.0853, 1.4 };

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 15, .ppm = 100 }, &plain);
	sent = chart_draw(WIDTH, 160, 3);
	trial->drop = (struct mishap){ brief.start_s + brief.phasing_s + 50.1, lost_s[_i] };
	receive_usual(brief);
	ck_assert_double_lt(picture_misplacement(sent, trial->received[0].picture).drift, 1.5);
}

START_TEST(clouds_keep_their_greys_and_are_not_mended)
{
	trial = fax_trial_create(&(struct fax_path){ .snr_db = 10 }, NULL);
	sent = clouds_draw(WIDTH, 100, 1);
	ck_assert_double_gt(picture_psnr(sent, receive_usual(brief)->picture), 29);
}

START_TEST(a_satellite_picture_sets_its_own_gain)
{
	struct fax_options options = { .format.mode = FAX_AM };
	const struct picture *got;

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 35, .ppm = 200 }, &options);
	sent = clouds_draw(SATELLITE_WIDTH, 60, 1);
	got = receive(options.format, fax_usual_framing(FAX_AM))->picture;
	ck_assert_uint_eq(got->width, SATELLITE_WIDTH);
	ck_assert_uint_eq(got->height, sent->height);
	ck_assert_double_gt(picture_psnr(sent, got), 28);
}

START_TEST(apt_locks_to_its_sync_through_lost_samples)
{
	struct fax_options options = { .format.mode = FAX_APT };
	size_t space = APT_SYNC_WIDTH + 1, width = APT_SPACE_WIDTH - 2;
	const struct picture *got;

	trial = fax_trial_create(&(struct fax_path){ .snr_db = 20, .ppm = 250 }, &options);
	sent = clouds_draw(APT_IMAGE_WIDTH, 60, 1);
	fax_trial_pause(trial, 7.2);
	trial->drop = (struct mishap){ 15.3, 0.1 };
	got = receive(options.format, bare)->picture;
	ck_assert_uint_eq(got->width, APT_WIDTH);
	ck_assert_double_eq_tol(got->height, sent->height, 1.5);
	ck_assert_double_lt(mean_grey(got, space, width), 30);
	ck_assert_double_gt(mean_grey(got, APT_WIDTH / 2 + space, width), 225);
	ck_assert_double_gt(mean_grey(got, 4, 2) - mean_grey(got, 6, 2), 120);
}

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, NULL, tidy);
	tcase_add_loop_test(tests, line_rate_width_and_shift_are_recognised, 0,
			    ARRAY_SIZE(formats));
	tcase_add_test(tests, a_weak_mistuned_slanted_chart_is_clean_and_in_place);
	tcase_add_loop_test(tests, a_sound_card_that_is_far_off_is_followed, 0, 2);
	tcase_add_test(tests, a_chart_joined_late_is_upright_and_cut_at_its_margin);
	tcase_add_loop_test(tests, tuning_does_not_run_away_on_a_mostly_white_chart, 0, 2);
	tcase_add_loop_test(tests, paper_that_is_tuned_to_the_middle_is_white_but_unsure, 0, 4);
	tcase_add_test(tests, a_mostly_grey_picture_is_not_taken_for_paper);
	tcase_add_test(tests, paper_with_only_thin_lines_is_found_too);
	tcase_add_loop_test(tests, the_greys_of_clouds_joined_late_are_unsure, 0, 3);
	tcase_add_loop_test(tests, dropped_samples_leave_no_lasting_jump, 0, 3);
	tcase_add_test(tests, clouds_keep_their_greys_and_are_not_mended);
	tcase_add_test(tests, a_satellite_picture_sets_its_own_gain);
	tcase_add_test(tests, apt_locks_to_its_sync_through_lost_samples);
}
