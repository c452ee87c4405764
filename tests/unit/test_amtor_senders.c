// SPDX-License-Identifier: GPL-2.0-or-later
/* FEC and overheard ARQ with given tones: callers off tune, bad clocks and strong neighbours. */
#include <math.h>
#include <stdlib.h>

#include "support/text_path.h"
#include "unit/unit.h"

#define FOX "THE QUICK BROWN FOX"
#define DOG "JUMPS OVER THE DOG"

static const struct mode *listener_of(bool arq)
{
	return arq ? &amtor_listen_mode : &amtor_fec_mode;
}

static void add_station(struct sound *sound, bool arq, const char *text, double off_hz, double db)
{
	const struct mode *mode = arq ? amtor_arq_mode.stand_in[MODE_ENCODE] : &amtor_fec_mode;
	struct fsk_params params = fsk_defaults(mode);
	size_t from = sound->count;

	params.tuning.center_hz += off_hz;
	if (arq)
		selcall_parse("GPLX", params.peer_selcall);
	sound_add_text(sound, mode, &params, text);
	for (size_t i = from; i < sound->count; i++)
		sound->samples[i] *= pow(10, db / 20);
	sound_add_silence(sound, 0.5);
}

static double errors_in(struct sound *sound, bool arq, const char *text)
{
	return sound_errors(sound, listener_of(arq), &amtor_defaults, text);
}

START_TEST(a_weak_caller_off_tune_is_read_after_one_on_the_other_side)
{
	double off_hz = (_i & 2 ? 100 : 80) * (_i & 4 ? 1 : -1);
	struct sound sound = { 0 };

	add_station(&sound, _i & 1, FOX, -off_hz, 0);
	add_station(&sound, _i & 1, DOG, off_hz, -15);
	sound_pass(&sound, &(struct hf_path){ 20 }, _i);
	ck_assert(errors_in(&sound, _i & 1, FOX "\n" DOG) == 0);
}
END_TEST

START_TEST(the_clock_may_be_1_percent_off)
{
	struct sound sound = { 0 };

	add_station(&sound, _i & 1, FOX " " DOG, 0, 0);
	sound_pass(&sound, &(struct hf_path){ _i & 4 ? 3 : 30, .sender_ppm = _i & 2 ? 1e4 : -1e4 },
		   _i);
	ck_assert(errors_in(&sound, _i & 1, FOX " " DOG) == 0);
}
END_TEST

START_TEST(a_stronger_neighbour_does_not_draw_the_tuning_away)
{
	struct fsk_params params = fsk_defaults(&rtty_mode);
	struct sound sound = { 0 }, neighbour = { 0 };

	sound_add_silence(&sound, 5);
	add_station(&sound, _i & 1, FOX, 0, 0);
	params.tuning.center_hz += (_i & 2 ? 1 : -1) * (_i & 4 ? 350 : 300);
	while (neighbour.count < sound.count)
		sound_add_text(&neighbour, &rtty_mode, &params, FOX " " DOG " " FOX " " DOG);
	for (size_t i = 0; i < sound.count; i++)
		sound.samples[i] += neighbour.samples[i] * pow(10, _i & 4 ? 0.5 : 0.25);
	sound_pass(&sound, &(struct hf_path){ 5 }, _i);
	ck_assert(errors_in(&sound, _i & 1, FOX) == 0);
	free(neighbour.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_weak_caller_off_tune_is_read_after_one_on_the_other_side, 0,
			    8);
	tcase_add_loop_test(tests, the_clock_may_be_1_percent_off, 0, 8);
	tcase_add_loop_test(tests, a_stronger_neighbour_does_not_draw_the_tuning_away, 0, 8);
}
