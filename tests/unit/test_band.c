// SPDX-License-Identifier: GPL-2.0-or-later
/* The scanner's history, its taps, and the search for humps. */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "dsp/spectrum.h"
#include "scan/humps.h"
#include "scan/tap.h"
#include "unit/tape.h"

#define SECONDS 4
#define TICKS ((size_t)SECONDS * BAND_TICK_HZ)
#define IQ_HZ 48000

static void add_all(struct band *band, const float *samples, size_t count)
{
	for (size_t done = 0; done < count;)
		done += band_add(band, samples + done, count - done);
}

/* With @deviation_hz, it is frequency modulated by 1000 Hz. */
static void add_iq_tone(float *pairs, double hz, double size, double deviation_hz)
{
	for (size_t i = 0; i < (size_t)SECONDS * IQ_HZ; i++) {
		double turn = 2 * M_PI * (double)i / IQ_HZ;
		double phase = hz * turn + deviation_hz / 1000 * sin(1000 * turn);

		pairs[2 * i] += (float)(size * cos(phase));
		pairs[2 * i + 1] += (float)(size * sin(phase));
	}
}

static float *iq_noise(uint64_t seed)
{
	float *pairs = calloc((size_t)2 * SECONDS * IQ_HZ, sizeof(float));

	noise_add(&(struct rng){ seed }, pairs, (size_t)2 * SECONDS * IQ_HZ, 1e-3F);
	return pairs;
}

static struct band *band_of_iq(float *pairs)
{
	struct band *band = band_create(2 * IQ_HZ, true, 0, SECONDS);

	add_all(band, pairs, (size_t)2 * SECONDS * IQ_HZ);
	free(pairs);
	return band;
}

static double power_near(struct band *band, struct tap_params params, struct spans others,
			 double hz)
{
	struct spectrum *spectrum = spectrum_create(4096, BAND_TICK_HZ, 0);
	struct tap *tap = tap_create(band, &params, BAND_TICK_HZ);
	struct tape *heard = calloc(1, sizeof(*heard));
	double power;

	tap_run(tap, band->end, others, (struct span){ 0 }, tape_record, heard);
	spectrum_feed(spectrum, heard->samples, heard->count);
	power = spectrum_band(spectrum, hz - 10, hz + 10);
	spectrum_destroy(spectrum);
	tap_destroy(tap);
	free(heard);
	return power;
}

START_TEST(a_tap_gives_back_the_audio_however_the_input_pauses)
{
	struct band *band = band_create(BAND_TICK_HZ, false, 0, 1);
	struct tap *tap = tap_create(band, &(struct tap_params){ BAND_TICK_HZ }, 0);
	struct tape *sent = calloc(2, sizeof(*sent)), *heard = sent + 1;
	struct rng rng = { (uint64_t)_i };
	double error = 0;

	for (size_t i = 0; i < TICKS; i++)
		sent->samples[i] = (float)(sin(0.3 * (double)i) + sin(1.7 * (double)i));
	while (sent->count < TICKS) {
		size_t count = rng_below(&rng, 5000);

		count = MIN(count, TICKS - sent->count);
		add_all(band, sent->samples + sent->count, count);
		sent->count += count;
		if (sent->count == TICKS || rng_below(&rng, 2)) {
			band_hurry(band);
			ck_assert_int_eq(band->end, (int64_t)sent->count);
		}
		tap_run(tap, band->end, (struct spans){ 0 }, (struct span){ 0 }, tape_record,
			heard);
	}
	ck_assert_uint_eq(heard->count, TICKS);
	for (size_t i = 0; i < TICKS; i++)
		error += pow(heard->samples[i] - sent->samples[i], 2) / TICKS;
	ck_assert_double_lt(error, 1e-5);
	tap_destroy(tap);
	band_destroy(band);
	free(sent);
}
END_TEST

START_TEST(a_tone_in_iq_is_found_and_heard_beside_one_60_db_stronger)
{
	struct rng rng = { (uint64_t)_i };
	double hz = rng_uniform(&rng, -22000, 22000), loud_hz = hz + rng_uniform(&rng, 200, 900);
	struct span loud = { loud_hz - 50, loud_hz + 50, 1e-10 };
	float *pairs = iq_noise(rng_u32(&rng));
	struct tap_params params = { BAND_TICK_HZ };
	struct hump humps[8];
	struct band *band;

	add_iq_tone(pairs, hz, 1e-3, 0);
	add_iq_tone(pairs, loud_hz, 1, 0);
	band = band_of_iq(pairs);
	ck_assert_int_eq(humps_find(band, BAND_TICK_HZ, band->end, humps, 8), 2);
	ck_assert_double_eq_tol(humps[0].peak_hz, loud_hz, 1);
	ck_assert_double_eq_tol(humps[1].peak_hz, hz, 1);

	params.dial_hz = tap_dial_hz(band, hz);
	ck_assert_double_eq_tol(
		power_near(band, params, (struct spans){ &loud, 1 }, hz - params.dial_hz), 5e-7,
		1e-7);
	ck_assert_double_lt(
		power_near(band, params, (struct spans){ &loud, 1 }, loud_hz - params.dial_hz),
		1e-7);
	band_destroy(band);
}
END_TEST

START_TEST(fm_is_told_from_a_crowd_of_tones_and_is_detected)
{
	struct rng rng = { (uint64_t)_i };
	double hz = rng_uniform(&rng, 6000, 15000);
	float *pairs = iq_noise(rng_u32(&rng));
	struct hump humps[8];
	struct band *band;

	add_iq_tone(pairs, hz, 0.01, 3000);
	for (int i = 0; i < 12; i++)
		add_iq_tone(pairs, rng_uniform(&rng, -18000, -10000), 0.01, 0);
	band = band_of_iq(pairs);
	ck_assert_int_eq(humps_find_fm(band, BAND_TICK_HZ, band->end, humps, 8), 1);
	ck_assert_double_eq_tol(humps[0].peak_hz, hz, 400);
	ck_assert_double_eq_tol(
		power_near(band, (struct tap_params){ BAND_TICK_HZ, humps[0].peak_hz, 12500 },
			   (struct spans){ 0 }, 1000),
		pow(3000.0 / 12500, 2) / 2, 0.003);
	band_destroy(band);
}
END_TEST

START_TEST(noise_has_no_humps)
{
	struct band *band = band_of_iq(iq_noise((uint64_t)_i));
	struct hump humps[8];

	ck_assert_int_eq(humps_find(band, 0, band->end, humps, 8), 0);
	ck_assert_int_eq(humps_find_fm(band, 0, band->end, humps, 8), 0);
	band_destroy(band);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_tap_gives_back_the_audio_however_the_input_pauses, 0, 8);
	tcase_add_loop_test(tests, a_tone_in_iq_is_found_and_heard_beside_one_60_db_stronger, 0, 8);
	tcase_add_loop_test(tests, fm_is_told_from_a_crowd_of_tones_and_is_detected, 0, 3);
	tcase_add_loop_test(tests, noise_has_no_humps, 0, 4);
}
