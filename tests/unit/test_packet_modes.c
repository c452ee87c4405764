// SPDX-License-Identifier: GPL-2.0-or-later
/* What the host adds to the card's packet receivers: their odds, and BPSK's search. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sample.h"
#include "base/util.h"
#include "core/modem/transmitter.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "support/emission.h"
#include "support/interference.h"
#include "support/packet_signal.h"
#include "unit/unit.h"

#define PIECE 1000

struct tally {
	unsigned int frames;
	uint64_t last_end;
	int offset_hz;
};

static const struct mode *const packet_modes[] = { &afsk1200_mode, &afsk300_mode, &g3ruh9600_mode,
						   &bpsk1200_mode };

/* 3 dB above where each loses one frame in fifty. */
static const double weak_db[] = { 7.5, 1.5, 18, 8.5 };

static void count_frame(void *context, const struct event *event)
{
	struct tally *tally = context;

	ck_assert_uint_gt(event->at, tally->last_end);
	tally->frames++;
	tally->last_end = event->at;
	tally->offset_hz = event->frame->offset;
}

/* With a pause in the input after each @pause_every pieces, if that is not 0. */
static struct tally read_with(const struct setup *setup, const struct mix *mix, size_t pause_every)
{
	const struct mode *mode = setup->mode;
	struct tally tally = { 0 };
	struct modem *modem =
		xcheck(mode->create(mode, &setup->params, &(struct sink){ &tally, count_frame }));

	for (size_t at = 0; at < mix->count; at += PIECE) {
		mode->receive(modem, mix->samples + at, MIN(PIECE, mix->count - at));
		if (pause_every && at / PIECE % pause_every == pause_every - 1)
			mode->flush(modem);
	}
	mode->finish(modem);
	mode->destroy(modem);
	return tally;
}

static struct mix on_air(const struct mix *sound, double snr_db, struct rng *rng)
{
	struct mix mix = { CLIP_RATE_HZ };

	mix_add(&mix, sound, 0.5, snr_db);
	mix_add_noise(&mix, rng);
	return mix;
}

static struct verdict judge(const struct mix *mix, const struct mode *mode, double seconds,
			    double hz)
{
	return mix_judge(mix, mode, 0, seconds, mode->fm_width_hz ? 0 : hz);
}

static void expect_refusal(const struct mix *mix, const struct mode *but, double hz,
			   const char *what)
{
	for (size_t i = 0; i < ARRAY_SIZE(packet_modes); i++) {
		const struct mode *mode = packet_modes[i];

		if (mode != but)
			ck_assert_msg(judge(mix, mode, CLIP_LONGEST_S, hz).odds < ODDS_SURE / 2.0,
				      "%s is taken for %s", what, mode->name);
	}
}

START_TEST(a_weak_or_strong_signal_is_known_from_its_first_frame)
{
	const struct mode *mode = packet_modes[_i % 4];
	double snr_db = _i < 12 ? weak_db[_i % 4] : 60;
	struct rng rng = { _i };
	struct emission sent = emission_choose(mode, &rng);
	struct verdict verdict;
	struct mix mix;

	emission_make(&sent, 2, &rng);
	mix = on_air(&sent.sound, snr_db, &rng);
	verdict = judge(&mix, mode, 2, emission_peak_hz(&sent));
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_ptr_eq(verdict.setup.mode, mode);
	if (!mode->fm_width_hz)
		ck_assert_double_eq_tol(verdict.center_hz, sent.center_hz, 15);
	if (!mode->fm_width_hz && _i < 12)
		ck_assert_double_eq_tol(verdict.snr_db, snr_db, 3);
	free(mix.samples);
	emission_free(&sent);
}
END_TEST

START_TEST(a_strong_neighbour_stops_neither_the_odds_nor_the_reading)
{
	const struct mode *mode = _i % 2 ? &bpsk1200_mode : &afsk300_mode;
	struct rng rng = { _i };
	struct emission sent = emission_choose(mode, &rng),
			other = emission_choose(&psk31_mode, &rng);
	struct mix mixes[] = { { CLIP_RATE_HZ }, { FXB_CLOCK_HZ } };
	struct verdict verdict;
	unsigned int lines = 1;

	sent.center_hz = 1630;
	other.center_hz = sent.center_hz + (_i < 2 ? 1 : -1) * (_i % 2 ? 1100 : 400);
	emission_make(&sent, 2, &rng);
	emission_make(&other, 3, &rng);
	for (size_t i = 0; i < ARRAY_SIZE(mixes); i++) {
		mix_add(&mixes[i], &sent.sound, 0.5, 15);
		mix_add(&mixes[i], &other.sound, 0, 45);
		mix_add_noise(&mixes[i], &rng);
	}
	verdict = judge(&mixes[0], mode, 3, emission_peak_hz(&sent));
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_double_lt(judge(&mixes[0], mode, 3, other.center_hz).odds, ODDS_SURE);
	for (const char *c = sent.text; *c; c++)
		lines += *c == '\n';
	ck_assert_uint_eq(read_with(&verdict.setup, &mixes[1], 40).frames, lines);
	free(mixes[0].samples);
	free(mixes[1].samples);
	emission_free(&sent);
	emission_free(&other);
}
END_TEST

START_TEST(a_signal_is_known_under_a_whistle)
{
	const struct mode *mode = _i ? &bpsk1200_mode : &afsk300_mode;
	struct rng rng = { _i };
	struct emission sent = emission_choose(mode, &rng);
	struct mix whistle = interference_make(INTERFERENCE_STEADY, sent.center_hz + 40, 3, &rng),
		   mix;
	struct verdict verdict;

	emission_make(&sent, 2, &rng);
	mix = on_air(&sent.sound, 15, &rng);
	mix_add(&mix, &whistle, 0, 21);
	verdict = judge(&mix, mode, 3, sent.center_hz + 40);
	ck_assert_double_ge(verdict.odds, ODDS_SURE);
	ck_assert_double_eq_tol(verdict.center_hz, sent.center_hz, 30);
	free(whistle.samples);
	free(mix.samples);
	emission_free(&sent);
}
END_TEST

START_TEST(other_modes_are_refused)
{
	struct rng rng = { _i };
	struct emission sent = emission_choose(sendable_modes[_i], &rng);
	struct mix mix;

	sent.late = true;
	emission_make(&sent, 3, &rng);
	mix = on_air(&sent.sound, _i % 2 ? 20 : 60, &rng);
	expect_refusal(&mix, sent.mode, emission_peak_hz(&sent), sent.mode->name);
	free(mix.samples);
	emission_free(&sent);
}
END_TEST

START_TEST(interference_is_refused)
{
	struct rng rng = { _i };
	struct mix sound = interference_make(_i, 1500, 4, &rng), mix = on_air(&sound, 30, &rng);

	expect_refusal(&mix, NULL, 1500, interference_names[_i]);
	free(sound.samples);
	free(mix.samples);
}
END_TEST

/* The edges of the first receiver's range are heard by both. */
START_TEST(bpsk_is_found_anywhere_and_each_frame_is_given_once)
{
	static const int carriers_hz[] = { 750, 1040, 1110, 2190, 2750, 4800, 12000, 22500 };
	struct packet_channel channel = { FXB_MODE_BPSK1200, 8, .offset_hz = carriers_hz[_i] - 1500,
					  .size = 40, .scramble = _i % 2 };
	struct setup setup = setup_with(&bpsk1200_mode, MODE_DECODE, "");
	struct packet_signal signal;
	struct tally tally;
	struct mix mix;

	channel.whistles[0] = (struct packet_whistle){ 8000, 10 };
	signal = packet_signal_make(&channel, 3, _i);
	mix = (struct mix){ FXB_CLOCK_HZ, xcalloc(signal.count, sizeof(float)), signal.count };
	samples_from_pcm(mix.samples, signal.samples, signal.count);
	tally = read_with(&setup, &mix, _i % 3 ? 0 : 30);
	ck_assert_uint_eq(tally.frames, 3);
	ck_assert_int_le(abs(1600 + tally.offset_hz - carriers_hz[_i]), 6);
	free(signal.samples);
	free(mix.samples);
}
END_TEST

START_TEST(long_flags_on_the_lowest_bpsk_carrier_are_no_whistle)
{
	static const uint8_t frame[40] =
		"\xa8\x8a\xa6\xa8@@`\x9c`\x86\x82\x98\x98\x61\x03\xf0hello";
	struct fxb_modem_config config = { FXB_MODE_BPSK1200, .carrier_hz = 300 };
	struct setup setup = setup_with(&bpsk1200_mode, MODE_DECODE, "--center 300");
	size_t room = 2 * FXB_CLOCK_HZ;
	struct mix mix = { FXB_CLOCK_HZ, xcalloc(room, sizeof(float)) };
	int16_t *pcm = xcalloc(room, sizeof(*pcm));
	struct fxb_transmitter tx;

	fxb_transmitter_init(&tx, &config);
	fxb_transmitter_flags(&tx, 300 * _i);
	mix.count = fxb_transmitter_run(&tx, pcm, room);
	fxb_transmitter_frame(&tx, frame, sizeof(frame));
	mix.count += fxb_transmitter_run(&tx, pcm + mix.count, room - mix.count);
	fxb_transmitter_flags(&tx, 30);
	mix.count += fxb_transmitter_run(&tx, pcm + mix.count, room - mix.count);
	samples_from_pcm(mix.samples, pcm, mix.count);
	ck_assert_uint_eq(read_with(&setup, &mix, 0).frames, 1);
	free(pcm);
	free(mix.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	int modes = 0;

	while (sendable_modes[modes])
		modes++;
	tcase_add_loop_test(tests, a_weak_or_strong_signal_is_known_from_its_first_frame, 0, 16);
	tcase_add_loop_test(tests, a_strong_neighbour_stops_neither_the_odds_nor_the_reading, 0, 4);
	tcase_add_loop_test(tests, long_flags_on_the_lowest_bpsk_carrier_are_no_whistle, 1, 4);
	tcase_add_loop_test(tests, a_signal_is_known_under_a_whistle, 0, 2);
	tcase_add_loop_test(tests, other_modes_are_refused, 0, modes);
	tcase_add_loop_test(tests, interference_is_refused, 0, INTERFERENCE_KINDS);
	tcase_add_loop_test(tests, bpsk_is_found_anywhere_and_each_frame_is_given_once, 0, 8);
}
