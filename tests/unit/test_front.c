// SPDX-License-Identifier: GPL-2.0-or-later
/* Carriers and clicks are taken out ahead of every text mode, and nothing else is. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/blanker.h"
#include "dsp/canceller.h"
#include "port/port.h"
#include "support/arq_contact.h"
#include "support/hindrance.h"
#include "support/narrow_signal.h"
#include "unit/unit.h"

#define SNR_DB 8
#define CALL "CQ DE N0CALL K"
#define SECONDS(s) ((size_t)((s)*TEXT_RATE_HZ))

static const struct mode *const modes[] = { &rtty_mode,	     &ascii_mode, &amtor_fec_mode,
					    &amtor_arq_mode, &cw_mode,	  &psk31_mode };

static const struct hindrance hindrances[] = {
	{ { { PLACE_MIDDLE, 6 }, { PLACE_OUTSIDE, 20 } } },
	{ { { PLACE_INSIDE, 6 } }, .hz_a_second = 1, .quiet_s = 2.5, .lead_s = 1 },
};

static void keep(void *context, const float *samples, size_t count)
{
	sound_add(context, samples, count);
}

static struct own_signal as_fsk(void *context)
{
	(void)context;
	return (struct own_signal){ .high_hz = 6000, .fsk = true };
}

static struct own_signal as_morse(void *context)
{
	(void)context;
	return (struct own_signal){ .high_hz = 6000 };
}

static struct own_signal as_psk31(void *context)
{
	(void)context;
	return (struct own_signal){ .high_hz = 6000, .twin_hz = 31.25 };
}

/* In pieces of up to @piece samples. The caller frees the result. */
static struct sound cancel(const float *samples, size_t count, bool patient,
			   struct own_signal (*ask)(void *context), uint32_t piece)
{
	struct sound out = { 0 };
	struct canceller *canceller = canceller_create(false, ask, (struct outlet){ &out, keep });
	struct rng rng = { 1 };

	if (patient)
		canceller_be_patient(canceller);
	for (size_t at = 0, step; at < count; at += step) {
		step = 1 + rng_below(&rng, piece);
		step = MIN(step, count - at);
		canceller_put(canceller, samples + at, step);
	}
	canceller_flush(canceller);
	canceller_destroy(canceller);
	ck_assert_uint_eq(out.count, count);
	return out;
}

static struct sound blank(const float *samples, size_t count, double rate_hz, size_t piece)
{
	struct sound out = { 0 };
	struct blanker *blanker = blanker_create(rate_hz, false, (struct outlet){ &out, keep });

	for (size_t at = 0; at < count; at += piece)
		blanker_put(blanker, samples + at, MIN(piece, count - at));
	blanker_flush(blanker);
	blanker_destroy(blanker);
	ck_assert_uint_eq(out.count, count);
	return out;
}

static bool are_same(const float *a, const float *b, size_t count)
{
	while (count && a[count - 1] == b[count - 1])
		count--;
	return !count;
}

static double db_of(const float *samples, size_t count)
{
	double energy = 0;

	for (size_t i = 0; i < count; i++)
		energy += samples[i] * samples[i];
	return 10 * log10(energy / (double)count / MIX_NOISE_POWER);
}

START_TEST(text_is_read_through_carriers_from_its_first_character)
{
	struct rng rng = { _i };
	struct hindered hindered = hinder(modes[_i / 2], &hindrances[_i % 2], SNR_DB, &rng);

	ck_assert_double_eq(hindered_errors(&hindered, READ_GIVEN), 0);
	ck_assert_double_eq(hindered_errors(&hindered, 0), 0);
	hindered_free(&hindered);
}

START_TEST(auto_finds_a_signal_under_a_carrier)
{
	struct rng rng = { _i };
	struct hindrance hindrance = { { { PLACE_INSIDE, 6 } }, .lead_s = 3 * (_i % 2) };
	struct hindered hindered = hinder(modes[_i], &hindrance, SNR_DB, &rng);

	ck_assert_double_eq(hindered_errors(&hindered, READ_AUTO), 0);
	hindered_free(&hindered);
}

START_TEST(text_is_read_through_clicks)
{
	struct hindered hindered;
	struct hindrance hindrance = { .clicks_a_second = 20, .click_s = 0.001 };

	hindrance.carriers[0].place = _i ? PLACE_INSIDE : PLACE_NONE;
	hindrance.carriers[0].db = 6;
	hindered = hinder(&rtty_mode, &hindrance, SNR_DB, &(struct rng){ 1 });
	ck_assert_double_eq(hindered_errors(&hindered, READ_GIVEN), 0);
	ck_assert_double_gt(hindered_errors(&hindered, READ_GIVEN | READ_BARE), 0.03);
	hindered_free(&hindered);
}

START_TEST(arq_keeps_its_timing_beside_a_carrier)
{
	static const double carriers[][2] = { { 2210, 6 }, { 2150, 6 }, { 2450, 20 } };
	struct arq_conditions conditions = { 10, .carrier_hz = carriers[_i][0],
					     .carrier_db = carriers[_i][1] };
	struct arq_contact *contact = arq_contact_create(&conditions);

	arq_contact_run(contact, 2);
	ck_assert(arq_contact_exchange(contact, CALL, "R 73", 0));
	ck_assert_str_eq(contact->stations[SLAVE].typist.received, CALL "+?");
	ck_assert_str_eq(contact->stations[MASTER].typist.received, "R 73");
	ck_assert_double_lt((double)contact->now / TEXT_RATE_HZ, 15);
	arq_contact_destroy(contact);
}

START_TEST(several_drifting_carriers_go_down_by_35_db)
{
	struct mix mix = { TEXT_RATE_HZ };
	struct sound whole, pieces;

	mix_extend(&mix, 5);
	for (int i = 0; i < 5; i++)
		mix_add_carrier(&mix, 400 + 433.3 * i, 2 * (i - 2), 40 - 3 * i, 0);
	whole = cancel(mix.samples, mix.count, _i, as_fsk, 1000000);
	pieces = cancel(mix.samples, mix.count, _i, as_fsk, 300);
	ck_assert_double_lt(db_of(whole.samples, whole.count), 40 - 35);
	ck_assert(are_same(whole.samples, pieces.samples, mix.count));
	free(whole.samples);
	free(pieces.samples);
	free(mix.samples);
}

/* These have lines that hold much of their power, and never waver. */
START_TEST(keyed_tones_pass_as_they_came)
{
	static const struct {
		const struct mode *mode;
		double baud, shift_hz;
		char c;
	} kinds[] = {
		{ &ascii_mode, 300, 170, 'U' }, { &ascii_mode, 300, 300, 'U' },
		{ &ascii_mode, 300, 900, '~' }, { &ascii_mode, 110, 170, '?' },
		{ &rtty_mode, 50, 450, 'V' },	{ &rtty_mode, 45.45, 170, 'T' },
		{ &rtty_mode, 50, 85, 'K' },	{ &amtor_fec_mode, 100, 200, 'R' },
	};
	struct fsk_params params = fsk_defaults(kinds[_i / 2].mode);
	struct sound sound = { 0 }, out;
	char text[200] = "";

	params.baud = kinds[_i / 2].baud;
	params.shift_hz = kinds[_i / 2].shift_hz;
	memset(text, kinds[_i / 2].c, (size_t)(params.baud / 2));
	sound_add_text(&sound, kinds[_i / 2].mode, &params, text);
	sound_pass(&sound, &(struct hf_path){ _i % 2 ? NO_NOISE_DB : 10 }, 1);
	out = cancel(sound.samples, sound.count, true, as_fsk, 1000);
	ck_assert(are_same(out.samples, sound.samples, sound.count));
	free(out.samples);
	free(sound.samples);
}

START_TEST(long_dashes_and_a_closing_carrier_pass_as_they_came)
{
	static const struct narrow_path paths[] = {
		{ &cw_mode, NARROW_CLEAN_DB, 700, .wpm = 5 },
		{ &cw_mode, -8, 700, .wpm = 12 },
		{ &cw_mode, 0, 700, .wpm = 40, .weight = 0.3 },
		{ &psk31_mode, NARROW_CLEAN_DB, 700 },
		{ &psk31_mode, -9, 700 },
	};
	struct recording recording = { 0 };
	struct sound out, blanked;

	narrow_record(&recording, &paths[_i], "0 09", &(struct rng){ 1 });
	out = cancel(recording.samples, recording.count, true,
		     paths[_i].mode == &cw_mode ? as_morse : as_psk31, 1000);
	ck_assert(are_same(out.samples, recording.samples, out.count));
	blanked = blank(out.samples, out.count, TEXT_RATE_HZ, 1000);
	ck_assert(paths[_i].snr_db < NARROW_CLEAN_DB ||
		  are_same(blanked.samples, out.samples, out.count));
	free(blanked.samples);
	free(out.samples);
	free(recording.samples);
}

START_TEST(psk31_may_idle_for_as_long_as_it_likes)
{
	struct mix mix = { TEXT_RATE_HZ };
	struct sound out;

	mix_extend(&mix, 4);
	mix_add_carrier(&mix, 1000, 0, 10, 0);
	mix_add_carrier(&mix, 1031.25, 0, 8, 0);
	out = cancel(mix.samples, mix.count, true, as_psk31, 1000);
	ck_assert(are_same(out.samples, mix.samples, mix.count));
	free(out.samples);
	free(mix.samples);
}

/* Each letter of @text is followed by a pause of its own, on steady mark. */
static struct sound type_slowly(const struct setup *setup, const char *text, struct rng *rng)
{
	struct typist typist = { "" };
	struct sink sink = typist_sink(&typist);
	struct modem *modem = rtty_mode.create(&rtty_mode, &setup->params, &sink);
	float samples[TEXT_RATE_HZ];
	struct burst burst = { .samples = samples, .max = TEXT_RATE_HZ };
	struct sound sound = { 0 };
	char letter[2] = "";

	rtty_mode.command(modem, MODEM_START);
	for (size_t i = 0; i <= strlen(text); i++) {
		burst.horizon += SECONDS(rng_uniform(rng, i % 3 ? 0.4 : 2, i % 3 ? 1.6 : 4));
		while (rtty_mode.transmit(modem, &burst))
			sound_add(&sound, samples, burst.count);
		letter[0] = text[i];
		typist.to_send = letter;
	}
	rtty_mode.destroy(modem);
	typist_free(&typist);
	return sound;
}

START_TEST(no_letter_between_idle_marks_is_touched)
{
	struct setup setup = setup_with(&rtty_mode, MODE_OPERATE, "--no-diddle");
	struct sound sound = type_slowly(&setup, "VKQX", &(struct rng){ _i });
	struct sound clean = { 0 }, out;
	float mark = 2 * cosf(2 * M_PI * 2125 / TEXT_RATE_HZ);
	size_t spaces = 0;

	sound_add(&clean, sound.samples, sound.count);
	sound_pass(&sound, &(struct hf_path){ _i / 2 ? NO_NOISE_DB : 0 }, 1);
	out = cancel(sound.samples, sound.count, _i % 2, as_fsk, 1000);
	ck_assert(!are_same(out.samples, sound.samples, sound.count));
	for (size_t i = SECONDS(1); i + SECONDS(0.3) < sound.count; i += 50) {
		const float *at = clean.samples + i;

		if (fabsf(at[-1] + at[1] - mark * *at) < 0.05f)
			continue;
		spaces++;
		ck_assert(are_same(out.samples + i - SECONDS(0.3), sound.samples + i - SECONDS(0.3),
				   SECONDS(0.5)));
	}
	ck_assert_uint_gt(spaces, 20);
	free(clean.samples);
	free(sound.samples);
	free(out.samples);
}

START_TEST(a_carrier_is_gone_at_once_after_our_own_over)
{
	struct rng rng = { 1 };
	struct hindered hindered = hinder(&rtty_mode, &hindrances[0], SNR_DB, &rng);
	struct setup setup = setup_of(&rtty_mode);
	struct fsk_params *params = (struct fsk_params *)&setup.params;
	struct typist typist = { 0 };
	struct sink sink = typist_sink(&typist);
	static const float silence[1000];
	struct error error;
	struct port *port;

	params->tuning.center_hz = hindered.emission.center_hz;
	params->reverse = hindered.emission.reverse;
	port = port_open(&setup, &sink, &error);
	for (int over = 0; over < 2; over++) {
		port->muted = true;
		port_feed(port, silence, ARRAY_SIZE(silence), false);
		port->muted = false;
		port_feed(port, hindered.mix.samples, hindered.mix.count, false);
	}
	port_finish(port);
	ck_assert_ptr_nonnull(strstr(typist.received, hindered.emission.text));
	ck_assert_ptr_nonnull(strstr(strstr(typist.received, hindered.emission.text) + 1,
				     hindered.emission.text));
	port_close(port);
	typist_free(&typist);
	hindered_free(&hindered);
}

START_TEST(clicks_are_blanked_at_any_rate)
{
	struct mix mix = { ((unsigned int[]){ 8000, 12000, 48000, 192000 })[_i] };
	struct sound whole, pieces;
	struct rng rng = { 1 };

	mix_extend(&mix, 1);
	mix_add_carrier(&mix, 1234, 0, 0, 0);
	for (size_t at = mix.count / 10; at < mix.count * 9 / 10; at += mix.count / 20)
		noise_add(&rng, mix.samples + at, mix.rate_hz / 1000, 0.05f);
	whole = blank(mix.samples, mix.count, mix.rate_hz, mix.count);
	pieces = blank(mix.samples, mix.count, mix.rate_hz, 7);
	ck_assert_double_gt(db_of(mix.samples, mix.count), 20);
	ck_assert_double_eq_tol(db_of(whole.samples, mix.count), 0, 0.2);
	ck_assert(are_same(whole.samples, pieces.samples, mix.count));
	free(whole.samples);
	free(pieces.samples);
	free(mix.samples);
}

START_TEST(one_fast_bit_on_the_stronger_tone_is_no_click)
{
	float samples[TEXT_RATE_HZ];
	struct sound out;

	for (int i = 0; i < TEXT_RATE_HZ; i++) {
		bool strong = i >= 6000 + 5 * _i && i < 6040 + 5 * _i;

		samples[i] = strong ? sinf(1.2f * (float)i) : 0.1f * sinf(1.1f * (float)i);
	}
	out = blank(samples, TEXT_RATE_HZ, TEXT_RATE_HZ, 1000);
	ck_assert(are_same(out.samples, samples, out.count));
	free(out.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, text_is_read_through_carriers_from_its_first_character, 0,
			    2 * ARRAY_SIZE(modes));
	tcase_add_loop_test(tests, auto_finds_a_signal_under_a_carrier, 0, ARRAY_SIZE(modes));
	tcase_add_loop_test(tests, text_is_read_through_clicks, 0, 2);
	tcase_add_loop_test(tests, arq_keeps_its_timing_beside_a_carrier, 0, 3);
	tcase_add_loop_test(tests, several_drifting_carriers_go_down_by_35_db, 0, 2);
	tcase_add_loop_test(tests, keyed_tones_pass_as_they_came, 0, 16);
	tcase_add_loop_test(tests, long_dashes_and_a_closing_carrier_pass_as_they_came, 0, 5);
	tcase_add_test(tests, psk31_may_idle_for_as_long_as_it_likes);
	tcase_add_loop_test(tests, no_letter_between_idle_marks_is_touched, 0, 4);
	tcase_add_test(tests, a_carrier_is_gone_at_once_after_our_own_over);
	tcase_add_loop_test(tests, clicks_are_blanked_at_any_rate, 0, 4);
	tcase_add_loop_test(tests, one_fast_bit_on_the_stronger_tone_is_no_click, 0, 5);
}
