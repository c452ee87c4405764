// SPDX-License-Identifier: GPL-2.0-or-later
/* The packet receivers on simulated radios. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/math/filter.h"
#include "core/modem/receiver.h"
#include "dsp/noise.h"
#include "support/packet_score.h"
#include "unit/unit.h"

#define AFSK1200 FXB_MODE_AFSK1200
#define AFSK300 FXB_MODE_AFSK300
#define G3RUH FXB_MODE_G3RUH9600
#define BPSK FXB_MODE_BPSK1200
#define MODES (G3RUH + 1)
#define MAX_HEARD 8
#define CLEAN_DB 40

struct heard {
	unsigned int count;
	uint32_t position;
	struct fxb_frame frames[MAX_HEARD]; /* with the time of the end in place of the age */
};

static struct fxb_receiver rx;

static const unsigned int frames_to_try[MODES] = { 8, 3, 24 };

/* Each is about 2 dB above the point where half the frames come, and below atest's. */
static const struct packet_channel weak_channels[] = {
	{ AFSK1200, 4, .fm = false },
	{ AFSK1200, 4, .narrowing_hz = 100 },
	{ AFSK1200, 5.5, .offset_hz = -40 },
	{ AFSK1200, 4.5, .dull = true, .flags = 4 },
	{ AFSK1200, 5, .fm = true },
	{ AFSK1200, 5, .fm = true, .de_emphasis = true },
	{ AFSK1200, 6, .fm = true, .pre_emphasis = true },
	{ AFSK1200, 10, .clock_error = 0.03 },
	{ AFSK300, -2, .offset_hz = 100 },
	{ AFSK300, -1, .offset_hz = -67, .narrowing_hz = 15 },
	{ G3RUH, 6.5, .fm = true, .offset_hz = 1000 },
	{ G3RUH, 6.5, .fm = true, .squelch = true, .gaussian = true },
	{ G3RUH, 8.5, .fm = true, .gaussian = true, .deviation_hz = 2400 },
	{ G3RUH, 8.4, .fm = true, .coupling_hz = 40, .audio_hz = 6500 },
	{ G3RUH, 14.2, .fm = false },
};

#define WHISTLE(mode, snr_db, ...)                        \
	{                                                 \
		mode, snr_db, .whistles = { __VA_ARGS__ } \
	}
#define CLICKS(mode, ...)                           \
	{                                           \
		mode, 20, .clicks = { __VA_ARGS__ } \
	}

/* A whistle is inside the signal at 6 dB and outside at 20, but the weaker ones mislead more. */
static const struct packet_channel spoilt_channels[] = {
	WHISTLE(AFSK1200, 15, { 600, 20 }),
	WHISTLE(AFSK1200, 15, { 50, 20 }, { 2900, 20, -5 }),
	WHISTLE(AFSK1200, 15, { 1200, 6 }),
	WHISTLE(AFSK1200, 15, { 1640, 6, 10 }),
	WHISTLE(AFSK1200, 15, { 2150, -2 }),
	{ AFSK1200, 10, .fm = true, .whistles = { { 1700, 6 } } },
	WHISTLE(AFSK300, 10, { 1400, 20 }),
	WHISTLE(AFSK300, 10, { 1700, 6 }),
	WHISTLE(AFSK300, 10, { 1800, 0 }),
	WHISTLE(G3RUH, 25, { 100, 20 }, { 9000, 20 }),
	{ G3RUH, 12, .fm = true, .whistles = { { 2400, 6 } } },
	WHISTLE(BPSK, 15, { 2700, 20 }),
	WHISTLE(BPSK, 15, { 1450, 6 }),
	{ BPSK, 15, .scramble = true, .whistles = { { 1500, 6 } } },
	CLICKS(AFSK1200, 60, 30, 0.0004),
	CLICKS(AFSK300, 20, 30, 0.001),
	CLICKS(G3RUH, 50, 30, 0.00004),
	CLICKS(BPSK, 20, 30, 0.0002),
	{ AFSK1200, 15, .speed_error = -0.07 },
	{ AFSK1200, 15, .speed_error = 0.07 },
	{ AFSK300, 10, .speed_error = -0.06 },
	{ G3RUH, 12, .fm = true, .speed_error = 0.01 },
	{ G3RUH, 25, .speed_error = -0.007 },
	{ BPSK, 8, .speed_error = 0.007 },
	{ BPSK, 8, .speed_error = -0.01, .scramble = true },
};

static void keep(void *context, const struct fxb_frame *frame)
{
	struct heard *heard = context;

	ck_assert_uint_lt(heard->count, MAX_HEARD);
	heard->frames[heard->count] = *frame;
	heard->frames[heard->count++].age = heard->position - frame->age;
}

static void start(enum fxb_mode mode, struct heard *heard)
{
	struct fxb_modem_config config = packet_config(mode);

	memset(heard, 0, sizeof(*heard));
	fxb_receiver_init(&rx, &config, keep, heard);
}

static void feed(struct heard *heard, const int16_t *samples, size_t count)
{
	heard->position += (uint32_t)count;
	fxb_receiver_run(&rx, samples, count);
}

/* The gap after the last burst is shorter than the receiver's delay at 9600 baud. */
static void feed_a_moment_of_silence(struct heard *heard)
{
	static const int16_t silence[FXB_CLOCK_HZ / 200];

	feed(heard, silence, ARRAY_SIZE(silence));
}

static unsigned int good_frames(enum fxb_mode mode, bool repair, const struct packet_signal *signal)
{
	struct fxb_modem_config config = packet_config(mode);
	struct packet_score score;

	config.repair = repair;
	score = packet_score(&config, signal);
	ck_assert_uint_eq(score.wrong, 0);
	return score.good;
}

START_TEST(weak_signals_are_read)
{
	const struct packet_channel *channel = &weak_channels[_i];
	struct packet_signal signal = packet_signal_make(channel, frames_to_try[channel->mode], _i);

	ck_assert_uint_ge(good_frames(channel->mode, false, &signal), signal.frames * 2 / 3);
	free(signal.samples);
}
END_TEST

START_TEST(whistles_clicks_and_wrong_clocks_lose_no_frame)
{
	struct packet_channel channel = spoilt_channels[_i];
	struct packet_signal signal;

	channel.size = 40;
	channel.gap_bits = fxb_mode_baud(channel.mode) / 2;
	signal = packet_signal_make(&channel, channel.mode == AFSK300 ? 2 : 4, _i);
	ck_assert_uint_eq(good_frames(channel.mode, false, &signal), signal.frames);
	free(signal.samples);
}
END_TEST

/* The flags can still be read, and no gap is long enough to show the line for what it is. */
START_TEST(a_whistle_that_spoils_frames_is_found_in_unbroken_traffic)
{
	struct packet_channel channel = { AFSK1200, 15, .size = 40, .whistles = { { 1350, -3 } } };
	struct packet_signal signal = packet_signal_make(&channel, 8, 4);

	ck_assert_uint_ge(good_frames(AFSK1200, false, &signal), 6);
	free(signal.samples);
}
END_TEST

START_TEST(a_lone_whistle_is_out_before_an_early_frame_at_300_baud)
{
	struct packet_channel channel = { AFSK300,	  15,
					  .flags = 4,	  .size = 30,
					  .gap_bits = 60, .whistles = { { 1660, 6 } } };
	struct packet_signal signal = packet_signal_make(&channel, 1, 1);

	ck_assert_uint_eq(good_frames(AFSK300, false, &signal), 1);
	free(signal.samples);
}
END_TEST

/* Flags have a line with most of their power. */
START_TEST(a_weak_signal_is_not_taken_for_a_whistle)
{
	static const struct packet_channel channels[] = { { AFSK1200, 4, .flags = 300 },
							  { AFSK300, -2, .flags = 80 },
							  { BPSK, 6, .flags = 300 } };
	struct packet_signal signal = packet_signal_make(&channels[_i], 1, _i);
	struct heard heard;

	start(channels[_i].mode, &heard);
	while (heard.position + FXB_RX_BLOCK <= signal.count) {
		feed(&heard, signal.samples + heard.position, FXB_RX_BLOCK);
		if (rx.whistles.count)
			ck_abort_msg("a notch at sample %u", heard.position);
	}
	free(signal.samples);
}
END_TEST

/* Some senders begin with a plain tone, which is rightly notched until it stops. */
START_TEST(a_whistle_that_stops_leaves_nothing_behind)
{
	struct packet_channel channel = { _i ? BPSK : AFSK1200, CLEAN_DB, .flags = 6,
					  .gap_bits = 1600 };
	struct packet_signal signal = packet_signal_make(&channel, 1, _i);

	for (size_t i = 0; abs(signal.samples[i]) < 1000; i++)
		signal.samples[i] =
			(int16_t)(7000 * sin(2 * M_PI * 1700 * (double)i / FXB_CLOCK_HZ));
	ck_assert_uint_eq(good_frames(channel.mode, false, &signal), 1);
	free(signal.samples);
}
END_TEST

START_TEST(bpsk_is_read_on_the_carrier_that_is_set)
{
	static const uint16_t carriers_hz[] = { 500, 1000, 2400, 3400, 9600, 23000 };
	struct packet_channel channel = { BPSK, 15, .offset_hz = carriers_hz[_i] - 1500 + 30,
					  .size = 40 };
	struct packet_signal signal = packet_signal_make(&channel, 2, _i);
	struct fxb_modem_config config = { BPSK, .carrier_hz = carriers_hz[_i] };
	struct heard heard = { 0 };

	packet_receive(&config, &signal, keep, &heard);
	ck_assert_uint_eq(heard.count, 2);
	ck_assert_double_eq_tol(heard.frames[1].offset, 30, 6);
	free(signal.samples);
}
END_TEST

START_TEST(repair_brings_more_frames)
{
	struct packet_channel channel = { _i ? G3RUH : AFSK1200, _i ? 4.5 : 2, .fm = _i };
	struct packet_signal signal = packet_signal_make(&channel, _i ? 50 : 16, 1);

	ck_assert_uint_ge(good_frames(channel.mode, true, &signal),
			  good_frames(channel.mode, false, &signal) + 3);
	free(signal.samples);
}
END_TEST

/* Very quiet, quiet on a large DC, hard clipped, and inverted. */
START_TEST(any_level_is_read)
{
	static const double gains[] = { 0.004, 0.02, 100, -1 }, offsets[] = { 0, -20000, 0, 3000 };
	struct packet_channel channel = { _i % MODES, CLEAN_DB, .size = 30 };
	struct packet_signal signal = packet_signal_make(&channel, 2, _i);

	for (size_t i = 0; i < signal.count; i++)
		signal.samples[i] = fxb_saturate((int32_t)lrint(
			signal.samples[i] * gains[_i / MODES] + offsets[_i / MODES]));
	ck_assert_uint_eq(good_frames(channel.mode, false, &signal), 2);
	free(signal.samples);
}
END_TEST

START_TEST(the_longest_frame_is_read_weak_and_off_speed)
{
	struct packet_channel channel = { _i ? G3RUH : AFSK1200, _i ? 9 : 6, .fm = _i,
					  .size = FXB_MAX_FRAME };
	struct packet_signal signal = packet_signal_make(&channel, 1, 5);

	ck_assert_uint_eq(good_frames(channel.mode, false, &signal), 1);
	free(signal.samples);
}
END_TEST

START_TEST(cutting_the_input_changes_nothing)
{
	struct packet_channel channel = { _i, _i == G3RUH ? 15 : 5, .size = 30 };
	struct packet_signal signal = packet_signal_make(&channel, 3, 2);
	struct heard whole, pieces;
	struct rng rng = { 1 };

	start(_i, &whole);
	feed(&whole, signal.samples, signal.count);
	feed_a_moment_of_silence(&whole);
	start(_i, &pieces);
	while (pieces.position < signal.count) {
		size_t part = rng_below(&rng, 100);

		feed(&pieces, signal.samples + pieces.position,
		     MIN(part, signal.count - pieces.position));
	}
	feed_a_moment_of_silence(&pieces);
	ck_assert_uint_eq(whole.count, 3);
	ck_assert_uint_eq(pieces.count, 3);
	for (unsigned int i = 0; i < 3; i++) {
		ck_assert_uint_eq(whole.frames[i].age, pieces.frames[i].age);
		ck_assert_int_eq(whole.frames[i].level, pieces.frames[i].level);
	}
	free(signal.samples);
}
END_TEST

static struct fxb_frame measured(const struct packet_channel *channel, double *peak_db)
{
	struct packet_signal signal = packet_signal_make(channel, 1, 3);
	struct heard heard;
	int peak = 0;

	for (size_t i = 0; i < signal.count; i++)
		peak = MAX(peak, signal.samples[i]);
	*peak_db = 20 * log10(peak / 32767.0);
	start(channel->mode, &heard);
	feed(&heard, signal.samples, signal.count);
	feed_a_moment_of_silence(&heard);
	ck_assert_uint_eq(heard.count, 1);
	free(signal.samples);
	return heard.frames[0];
}

START_TEST(level_twist_and_offset_are_reported)
{
	double peak_db;
	struct fxb_frame frame =
		measured(&(struct packet_channel){ AFSK1200, 80, .offset_hz = 25 }, &peak_db);

	ck_assert_double_eq_tol(frame.level / 10.0, peak_db, 0.5);
	ck_assert_double_eq_tol(frame.twist / 10.0, 0, 0.5);
	ck_assert_double_eq_tol(frame.offset, 25, 5);

	frame = measured(&(struct packet_channel){ AFSK1200, 80, .pre_emphasis = true }, &peak_db);
	ck_assert_double_eq_tol(frame.twist / 10.0, 5.1, 0.5);

	frame = measured(&(struct packet_channel){ AFSK300, 80, .offset_hz = -80 }, &peak_db);
	ck_assert_double_eq_tol(frame.level / 10.0, peak_db, 0.5);
	ck_assert_double_eq_tol(frame.offset, -80, 5);

	frame = measured(&(struct packet_channel){ G3RUH, 80, .fm = true, .squelch = true,
						   .gaussian = true, .offset_hz = -600 },
			 &peak_db);
	ck_assert_double_eq_tol(frame.offset, -600, 100);
}
END_TEST

/* Returns the times at which the carrier last came and went, in bits, and how often it came. */
static unsigned int watch_carrier(enum fxb_mode mode, const struct packet_signal *signal,
				  double edges[2], struct heard *heard)
{
	static const int16_t silence[FXB_RX_BLOCK];
	unsigned int rises = 0;
	bool on = false;

	start(mode, heard);
	while (heard->position < signal->count + FXB_CLOCK_HZ / 2) {
		bool ended = heard->position + FXB_RX_BLOCK > signal->count;

		feed(heard, ended ? silence : signal->samples + heard->position, FXB_RX_BLOCK);
		if (fxb_receiver_carrier(&rx) == on)
			continue;
		edges[on] = (double)heard->position * fxb_mode_baud(mode) / FXB_CLOCK_HZ;
		on = !on;
		rises += on;
	}
	return rises;
}

START_TEST(carrier_detect_is_quick_both_ways)
{
	struct packet_signal signal =
		packet_signal_make(&(struct packet_channel){ _i, 25, .squelch = true }, 1, 4);
	double edges[2] = { 0, 0 }, bits_per_sample = (double)fxb_mode_baud(_i) / FXB_CLOCK_HZ;
	size_t first = 0, last = signal.count - 1;
	struct heard heard;

	while (!signal.samples[first])
		first++;
	while (!signal.samples[last])
		last--;
	ck_assert_uint_eq(watch_carrier(_i, &signal, edges, &heard), 1);
	ck_assert_double_lt(edges[0] - (double)first * bits_per_sample, _i == G3RUH ? 240 : 64);
	ck_assert_double_lt(edges[1] - (double)last * bits_per_sample, _i == G3RUH ? 200 : 32);
	ck_assert_double_gt(edges[1], (double)last * bits_per_sample);
	/* Two flags follow the closing one. */
	ck_assert_double_eq_tol((double)(last - heard.frames[0].age) * bits_per_sample, 16, 2);
	free(signal.samples);
}
END_TEST

START_TEST(a_weak_frame_holds_the_carrier_to_its_end)
{
	struct packet_signal signal = packet_signal_make(
		&(struct packet_channel){ _i, _i ? -3 : 3.5, .fm = false }, 1, 4);
	struct heard heard;
	double edges[2] = { 0, 0 };

	ck_assert_uint_eq(watch_carrier(_i, &signal, edges, &heard), 1);
	ck_assert_double_lt(edges[0], 100 + 24 * 8);
	ck_assert_double_gt(edges[1],
			    (double)signal.count * fxb_mode_baud(_i) / FXB_CLOCK_HZ - 100);
	free(signal.samples);
}
END_TEST

/* White noise, an open squelch flat and through a loudspeaker's filters, silence, a tone. */
START_TEST(what_is_not_packet_gives_nothing)
{
	int kind = _i / MODES;
	struct packet_channel channel = { .snr_db = -100,
					  .fm = kind,
					  .de_emphasis = kind == 2,
					  .audio_hz = kind == 2 ? 3000 : 0 };
	struct packet_signal signal = packet_signal_make(&channel, 4, _i);
	struct heard heard;
	double edges[2];

	for (size_t i = 0; kind > 2 && i < signal.count; i++)
		signal.samples[i] =
			(int16_t)(kind == 4 ?
					  9000 * sin(2 * M_PI * 1200 * (double)i / FXB_CLOCK_HZ) :
					  0);
	ck_assert_uint_eq(watch_carrier(_i % MODES, &signal, edges, &heard), 0);
	ck_assert_uint_eq(heard.count + fxb_receiver_bad_frames(&rx), 0);
	free(signal.samples);
}
END_TEST

/* Under the sanitizers, this looks for overflow. */
START_TEST(the_worst_samples_leave_it_working)
{
	struct packet_signal signal =
		packet_signal_make(&(struct packet_channel){ _i, CLEAN_DB, .size = 30 }, 1, 6);
	struct rng rng = { _i };
	struct heard heard;
	int16_t burst[2000];

	start(_i, &heard);
	for (int n = 0; n < 100; n++) {
		uint32_t half_period = 1 + rng_below(&rng, 1U << rng_below(&rng, 12));
		int shift = n % 3 ? 0 : 15;

		for (size_t i = 0; i < ARRAY_SIZE(burst); i++)
			burst[i] =
				(int16_t)((i / half_period % 2 ? INT16_MAX : INT16_MIN) >> shift);
		feed(&heard, burst, ARRAY_SIZE(burst));
	}
	feed(&heard, signal.samples, signal.count);
	feed_a_moment_of_silence(&heard);
	ck_assert_uint_eq(heard.count, 1);
	free(signal.samples);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, weak_signals_are_read, 0, ARRAY_SIZE(weak_channels));
	tcase_add_loop_test(tests, whistles_clicks_and_wrong_clocks_lose_no_frame, 0,
			    ARRAY_SIZE(spoilt_channels));
	tcase_add_test(tests, a_whistle_that_spoils_frames_is_found_in_unbroken_traffic);
	tcase_add_test(tests, a_lone_whistle_is_out_before_an_early_frame_at_300_baud);
	tcase_add_loop_test(tests, a_weak_signal_is_not_taken_for_a_whistle, 0, 3);
	tcase_add_loop_test(tests, a_whistle_that_stops_leaves_nothing_behind, 0, 2);
	tcase_add_loop_test(tests, bpsk_is_read_on_the_carrier_that_is_set, 0, 6);
	tcase_add_loop_test(tests, repair_brings_more_frames, 0, 2);
	tcase_add_loop_test(tests, any_level_is_read, 0, 4 * MODES);
	tcase_add_loop_test(tests, the_longest_frame_is_read_weak_and_off_speed, 0, 2);
	tcase_add_loop_test(tests, cutting_the_input_changes_nothing, 0, MODES);
	tcase_add_test(tests, level_twist_and_offset_are_reported);
	tcase_add_loop_test(tests, carrier_detect_is_quick_both_ways, 0, MODES);
	tcase_add_loop_test(tests, a_weak_frame_holds_the_carrier_to_its_end, 0, 2);
	tcase_add_loop_test(tests, what_is_not_packet_gives_nothing, 0,
			    5 * MODES - 1); /* 9600 takes a tone for a carrier */
	tcase_add_loop_test(tests, the_worst_samples_leave_it_working, 0, MODES);
}
