// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/modem/transmitter.h"
#include "dsp/spectrum.h"
#include "program/alloc.h"
#include "support/packet_score.h"
#include "unit/unit.h"

#define ROOM (30 * FXB_CLOCK_HZ)
#define FRAMES 2

static void drain(struct fxb_transmitter *tx, struct packet_signal *signal, size_t piece)
{
	size_t got;

	do {
		got = fxb_transmitter_run(tx, signal->samples + signal->count, piece);
		signal->count += got;
	} while (got == piece);
}

static struct packet_signal transmit(const struct fxb_modem_config *config, unsigned int size,
				     size_t piece)
{
	struct packet_signal signal = { xcalloc(ROOM, sizeof(int16_t)), .frames = FRAMES,
					.size = size };
	struct fxb_transmitter tx;
	uint8_t data[FXB_MAX_FRAME];

	fxb_transmitter_init(&tx, config);
	fxb_transmitter_flags(&tx, 200);
	drain(&tx, &signal, piece);
	ck_assert_uint_ge(signal.count, FXB_CLOCK_HZ / 5);
	for (unsigned int i = 0; i < FRAMES; i++) {
		packet_signal_frame(&signal, i, data);
		fxb_transmitter_frame(&tx, data, size);
		drain(&tx, &signal, piece);
	}
	fxb_transmitter_end(&tx);
	drain(&tx, &signal, piece);
	return signal;
}

/* Plain, in FX.25, and too long for FX.25; back to back and with no tail. */
START_TEST(every_mode_is_received)
{
	struct fxb_modem_config config = packet_config(_i % FXB_MODE_COUNT);
	int kind = _i / FXB_MODE_COUNT;
	struct packet_signal signal;
	struct packet_score score;

	config.fx25 = kind ? 64 : 0;
	signal = transmit(&config, kind == 2 ? 200 : 40, 48);
	score = packet_score(&config, &signal);
	ck_assert_uint_eq(score.good, FRAMES);
	ck_assert_uint_eq(score.wrong, 0);
	free(signal.samples);
}
END_TEST

START_TEST(any_tone_pair_is_received)
{
	static const uint16_t pairs[][2] = { { 300, 500 },   { 3400, 3200 }, { 2125, 2295 },
					     { 1000, 1100 }, { 1200, 1800 }, { 1200, 2200 } };
	struct fxb_modem_config config = { FXB_MODE_AFSK300, .mark_hz = pairs[_i][0],
					   .space_hz = pairs[_i][1] };
	struct packet_signal signal = transmit(&config, 30, 48);

	ck_assert_uint_eq(packet_score(&config, &signal).good, FRAMES);
	free(signal.samples);
}
END_TEST

START_TEST(the_waveform_does_not_depend_on_the_pieces)
{
	struct fxb_modem_config config = packet_config(_i);
	struct packet_signal a = transmit(&config, 30, 1), b = transmit(&config, 30, 4801);

	ck_assert_uint_eq(a.count, b.count);
	ck_assert(memcmp(a.samples, b.samples, a.count * sizeof(*a.samples)) == 0);
	free(a.samples);
	free(b.samples);
}
END_TEST

START_TEST(the_signal_is_clean)
{
	static const struct {
		double above_hz, limit_db;
	} masks[] = { { 4000, -35 }, { 2400, -45 }, { 7800, -50 } };
	struct fxb_modem_config config = packet_config(_i);
	struct packet_signal signal = transmit(&config, 200, 48);
	struct spectrum *spectrum = xcheck(spectrum_create(1024, FXB_CLOCK_HZ, 0));
	int peak = 0;

	for (size_t i = 0; i < signal.count; i++) {
		spectrum_feed(spectrum, &(float){ signal.samples[i] }, 1);
		peak = MAX(peak, abs(signal.samples[i]));
	}
	ck_assert_double_lt(10 * log10(spectrum_band(spectrum, masks[_i].above_hz, 23000) /
				       spectrum_band(spectrum, 0, 23000)),
			    masks[_i].limit_db);
	ck_assert_int_gt(peak, 30000);
	ck_assert_int_lt(abs(signal.samples[0]) + abs(signal.samples[1]), 500);
	ck_assert_int_eq(signal.samples[signal.count - 1], 0);
	spectrum_destroy(spectrum);
	free(signal.samples);
}
END_TEST

START_TEST(no_frame_outlasts_its_bound)
{
	static int16_t samples[ROOM];
	struct fxb_modem_config config = packet_config(FXB_MODE_G3RUH9600);
	struct fxb_transmitter tx;
	uint8_t ones[300];

	memset(ones, 0xff, sizeof(ones));
	config.fx25 = (uint8_t)(_i ? 8 << _i : 0);
	fxb_transmitter_init(&tx, &config);
	for (size_t size = FXB_MIN_FRAME; size <= sizeof(ones); size += 3) {
		fxb_transmitter_frame(&tx, ones, size);
		ck_assert_uint_le(fxb_transmitter_run(&tx, samples, ROOM),
				  fxb_transmitter_frame_ms(&config, size) * (FXB_CLOCK_HZ / 1000));
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, every_mode_is_received, 0, 3 * FXB_MODE_COUNT);
	tcase_add_loop_test(tests, any_tone_pair_is_received, 0, 6);
	tcase_add_loop_test(tests, the_waveform_does_not_depend_on_the_pieces, 0, FXB_MODE_COUNT);
	tcase_add_loop_test(tests, the_signal_is_clean, 0, FXB_MODE_G3RUH9600 + 1);
	tcase_add_loop_test(tests, no_frame_outlasts_its_bound, 0, 4);
}
