// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "dsp/noise.h"
#include "support/desk_card.h"
#include "unit/unit.h"

static struct desk_card *card;

static void setup(void)
{
	card = desk_card_create("A");
}

static void teardown(void)
{
	free(card);
}

/* A host that never stops. Returns PTT. */
static bool step_with_audio(void)
{
	static const int16_t samples[FXB_AUDIO_BLOCK] = { 1000 };

	desk_send_audio(card, 0, samples, FXB_AUDIO_BLOCK, FXB_AUDIO_APPEND);
	return desk_step(card, NULL);
}

START_TEST(nothing_but_a_frame_or_audio_keys_it)
{
	struct rng rng = { 1 };
	union fxb_message msg;

	for (int i = 0; i < 3000; i++) {
		for (size_t n = 0; n < sizeof(msg); n++)
			msg.bytes[n] = (uint8_t)(n < 32 ? rng_u32(&rng) : 0);
		msg.header = fxb_header(msg.header.type, 4 + 4 * rng_below(&rng, 8));
		if (msg.header.type != FXB_CMD_TX_FRAME && msg.header.type != FXB_CMD_TX_AUDIO &&
		    fxb_message_valid(&msg, fxb_length(&msg.header)))
			desk_command(card, &msg.header);
		ck_assert(!desk_step(card, NULL));
	}
}
END_TEST

START_TEST(a_silent_host_unkeys_it)
{
	desk_send_frame(card, 0, FXB_MAX_FRAME);
	card->host_alive = false;
	ck_assert_int_eq(desk_until_ptt(card, false, 5000), 2000);
	ck_assert_uint_eq(card->done[0].status, FXB_ERR_HOST_GONE);
	ck_assert_int_eq(desk_until_ptt(card, true, 1000), -1);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_HOST_TIMEOUTS), 1);
}
END_TEST

START_TEST(an_abort_or_a_lost_bus_unkeys_it_at_once)
{
	struct fxb_header abort = fxb_header(FXB_CMD_ABORT, sizeof(abort));

	fxb_card_set_latency(&card->core, 200, 10);
	for (int lost = 0; lost <= 1; lost++) {
		desk_send_frame(card, 0, 200);
		desk_send_frame(card, 1, 200);
		ck_assert_int_ge(desk_until_ptt(card, true, 1000), 0);
		if (lost)
			fxb_card_host_lost(&card->core);
		else
			desk_command(card, &abort);
		ck_assert(!(fxb_card_flags(&card->core) & FXB_STATE_PTT));
		ck_assert_int_eq(desk_until_ptt(card, true, 1000), -1);
	}
	/* Only the first two are answered: the next host would not know the others. */
	ck_assert_uint_eq(card->count[FXB_MSG_TX_DONE], 2);
	ck_assert_uint_eq(card->done[1].status, FXB_ERR_ABORTED);
}
END_TEST

START_TEST(a_runaway_host_gets_the_key_once)
{
	int keyed_ms = 0;

	desk_set(card, FXB_SET_AUDIO_LIMIT_S, 1);
	for (int ms = 0; ms < 2 * FXB_REST_MS; ms++)
		keyed_ms += step_with_audio();
	ck_assert_int_eq(keyed_ms, 1000);
	ck_assert_uint_eq(card->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_KEY_LIMIT);

	ck_assert_int_eq(desk_until_ptt(card, true, FXB_REST_MS), -1);
	ck_assert(step_with_audio());
}
END_TEST

START_TEST(frames_are_split_to_fit_the_limit)
{
	desk_set(card, FXB_SET_FRAME_LIMIT_S, 3);
	desk_set(card, FXB_SET_FULL_DUPLEX, 1);
	desk_send_frame(card, 0, FXB_MAX_FRAME); /* can never fit */
	for (uint32_t id = 1; id <= 4; id++)
		desk_send_frame(card, id, 120);

	ck_assert_int_ge(desk_until_ptt(card, true, 100), 0);
	ck_assert_int_ge(desk_until_ptt(card, false, 3000), 0);
	ck_assert_int_ge(desk_until_ptt(card, true, 2000), 900);
	ck_assert_int_ge(desk_until_ptt(card, false, 3000), 0);

	ck_assert_uint_eq(card->done[0].status, FXB_ERR_KEY_LIMIT);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_TX_FRAMES), 4);
	ck_assert_uint_eq(desk_counter(card, FXB_COUNT_GUARD_TRIPS), 0);
}
END_TEST

START_TEST(ptt_covers_the_audio_through_deep_buffers)
{
	enum {
		ROUND_TRIP_MS = 500,
		INPUT_MS = 20,
		LENGTH_MS = 2000
	};
	bool sounding[LENGTH_MS] = { 0 }, ptt[LENGTH_MS];
	int sounding_ms = 0, keyed_ms = 0, done_ms = 0;

	fxb_card_set_latency(&card->core, ROUND_TRIP_MS, INPUT_MS);
	desk_set(card, FXB_SET_TAIL_MS, 0);
	desk_send_frame(card, 0, 50);
	for (int ms = 0; ms < LENGTH_MS; ms++) {
		ptt[ms] = desk_step(card, NULL);
		for (int i = 0; i < FXB_BLOCK; i++)
			sounding[ms] |= card->out[i] != 0;
		sounding_ms += sounding[ms];
		keyed_ms += ptt[ms];
		done_ms += !card->count[FXB_MSG_TX_DONE];
	}

	/* However late, up to INPUT_MS, the core is given its input. */
	for (int ms = 0; ms < LENGTH_MS - ROUND_TRIP_MS; ms++)
		if (sounding[ms])
			ck_assert(ptt[ms + ROUND_TRIP_MS - INPUT_MS] && ptt[ms + ROUND_TRIP_MS]);
	ck_assert_int_gt(sounding_ms, 600);
	ck_assert_int_eq(keyed_ms, card->core.sender.burst_ms + INPUT_MS);
	ck_assert_int_ge(done_ms + 1, sounding_ms + ROUND_TRIP_MS);
}
END_TEST

START_TEST(a_card_that_is_offline_sends_nothing)
{
	fxb_card_set_offline(&card->core, true);
	desk_send_frame(card, 0, 20);
	ck_assert(!step_with_audio());
	ck_assert_uint_eq(card->done[0].status, FXB_ERR_ABORTED);

	fxb_card_set_offline(&card->core, false);
	ck_assert_int_eq(desk_until_ptt(card, true, 500), -1);
	ck_assert(step_with_audio());
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, teardown);
	tcase_add_test(tests, nothing_but_a_frame_or_audio_keys_it);
	tcase_add_test(tests, a_silent_host_unkeys_it);
	tcase_add_test(tests, an_abort_or_a_lost_bus_unkeys_it_at_once);
	tcase_add_test(tests, a_runaway_host_gets_the_key_once);
	tcase_add_test(tests, frames_are_split_to_fit_the_limit);
	tcase_add_test(tests, ptt_covers_the_audio_through_deep_buffers);
	tcase_add_test(tests, a_card_that_is_offline_sends_nothing);
}
