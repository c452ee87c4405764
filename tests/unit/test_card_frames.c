// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>

#include "support/desk_card.h"
#include "unit/unit.h"

static struct desk_card *a, *b;

static void setup(void)
{
	a = desk_card_create("A");
	b = desk_card_create("B");
}

static void teardown(void)
{
	free(a);
	free(b);
}

/* Each hears the other. Returns the milliseconds for which both were keyed. */
static int run_pair(int ms)
{
	int both = 0;

	while (ms--) {
		desk_step(a, b->out);
		desk_step(b, a->out);
		both += a->ptt && b->ptt;
	}
	return both;
}

START_TEST(frames_of_every_size_cross_and_are_acknowledged_in_order)
{
	static const size_t sizes[] = { FXB_MIN_FRAME, 256, FXB_MAX_FRAME };

	for (uint32_t i = 0; i < 3; i++)
		desk_send_frame(a, 0xffffff00 + i, sizes[i]);
	run_pair(18000);

	ck_assert_uint_eq(b->count[FXB_MSG_RX_FRAME], 3);
	ck_assert_uint_eq(FXB_ITEMS(&b->last[FXB_MSG_RX_FRAME].rx_frame, data), FXB_MAX_FRAME);
	ck_assert_uint_eq(a->count[FXB_MSG_TX_DONE], 3);
	for (uint32_t i = 0; i < 3; i++) {
		ck_assert_uint_eq(fxb_le32(a->done[i].id), 0xffffff00 + i);
		ck_assert_uint_eq(a->done[i].status, FXB_OK);
	}
}
END_TEST

START_TEST(a_frame_that_cannot_be_taken_is_answered_at_once)
{
	desk_send_frame(a, 1, FXB_MIN_FRAME - 1);
	desk_send_frame(a, 2, FXB_MAX_FRAME + 1);
	for (uint32_t i = 0; i <= FXB_TX_SLOTS; i++)
		desk_send_frame(a, 10 + i, 20);

	ck_assert_uint_eq(a->count[FXB_MSG_TX_DONE], 3);
	ck_assert_uint_eq(a->done[0].status, FXB_ERR_LENGTH);
	ck_assert_uint_eq(a->done[1].status, FXB_ERR_LENGTH);
	ck_assert_uint_eq(a->done[2].status, FXB_ERR_FULL);
	ck_assert_uint_eq(fxb_le32(a->done[2].id), 10 + FXB_TX_SLOTS);
}
END_TEST

static int keyed_ms(uint32_t txdelay_ms, uint32_t tail_ms)
{
	desk_set(a, FXB_SET_TXDELAY_MS, txdelay_ms);
	desk_set(a, FXB_SET_TAIL_MS, tail_ms);
	desk_send_frame(a, 0, 20);
	ck_assert_int_ge(desk_until_ptt(a, true, 1000), 0);
	return desk_until_ptt(a, false, 5000);
}

START_TEST(txdelay_and_tail_lengthen_the_transmission)
{
	int shortest = keyed_ms(100, 20);

	ck_assert_int_le(abs(keyed_ms(600, 20) - shortest - 500), 7); /* one flag */
	ck_assert_int_le(abs(keyed_ms(100, 220) - shortest - 200), 7);
}
END_TEST

START_TEST(we_wait_for_the_last_of_three_frames)
{
	for (uint32_t i = 0; i < 3; i++)
		desk_send_frame(b, i, 100);
	run_pair(200);
	desk_send_frame(a, 0, 20);

	ck_assert_int_eq(run_pair(4000), 0);
	ck_assert_uint_eq(a->count[FXB_MSG_RX_FRAME], 3);
	ck_assert_uint_eq(b->count[FXB_MSG_RX_FRAME], 1);
}
END_TEST

START_TEST(full_duplex_sends_over_a_carrier_and_still_hears)
{
	desk_set(a, FXB_SET_FULL_DUPLEX, 1);
	desk_send_frame(b, 0, 100);
	run_pair(200);
	desk_send_frame(a, 0, 100);

	ck_assert_int_gt(run_pair(2000), 700);
	ck_assert_uint_eq(a->count[FXB_MSG_RX_FRAME], 1);
}
END_TEST

START_TEST(our_own_signal_is_not_received)
{
	desk_send_frame(a, 0, 50);
	for (int ms = 0; ms < 1500; ms++)
		desk_step(a, a->out);
	ck_assert_uint_eq(a->count[FXB_MSG_TX_DONE], 1);
	ck_assert_uint_eq(a->count[FXB_MSG_RX_FRAME], 0);
}
END_TEST

START_TEST(persistence_is_the_chance_of_taking_a_slot)
{
	struct fxb_header abort = fxb_header(FXB_CMD_ABORT, sizeof(abort));
	const int trials = 300, slot_ms = 10;
	int slots = 0;

	desk_set(a, FXB_SET_PERSIST, 63);
	desk_set(a, FXB_SET_SLOT_MS, slot_ms);
	for (int i = 0; i < trials; i++) {
		desk_send_frame(a, 0, 20);
		slots += 1 + desk_until_ptt(a, true, 10000) / slot_ms;
		desk_command(a, &abort);
		desk_until_ptt(a, true, 2 * slot_ms);
	}
	ck_assert_double_eq_tol((double)trials / slots, 0.25, 0.04);
}
END_TEST

START_TEST(an_acknowledgement_waits_for_room)
{
	desk_send_frame(a, 7, 20);
	a->host_full = true;
	run_pair(1000);
	a->host_full = false;
	run_pair(1);
	ck_assert_uint_eq(a->count[FXB_MSG_TX_DONE], 1);
	ck_assert_uint_gt(desk_counter(a, FXB_COUNT_LINK_DROPS), 0);
}
END_TEST

START_TEST(settings_change_whole_or_not_at_all)
{
	struct fxb_settings msg = {
		fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, 2)),
		{ fxb_setting(FXB_SET_TXDELAY_MS, 10), fxb_setting(FXB_SET_TX_LEVEL, 0x10032) },
	};

	desk_command(a, &msg.header);
	ck_assert_uint_eq(a->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_RANGE);
	ck_assert_uint_eq(fxb_le16(a->last[FXB_MSG_REFUSED].refused.key), FXB_SET_TX_LEVEL);
	ck_assert_uint_eq(a->core.config.value[FXB_SET_TXDELAY_MS], 300);

	desk_set(a, 999, 0);
	ck_assert_uint_eq(a->last[FXB_MSG_REFUSED].refused.status, FXB_ERR_UNSUPPORTED);
}
END_TEST

START_TEST(frames_cross_while_the_clock_wraps)
{
	fxb_card_skip(&a->core, UINT32_MAX / FXB_BLOCK - 400);
	desk_send_frame(a, 0, 50);
	run_pair(1200);
	ck_assert_uint_eq(b->count[FXB_MSG_RX_FRAME], 1);
	ck_assert_uint_eq(a->count[FXB_MSG_TX_DONE], 1);
	ck_assert_uint_lt(fxb_le32(a->done[0].time), FXB_CLOCK_HZ);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, teardown);
	tcase_add_test(tests, frames_of_every_size_cross_and_are_acknowledged_in_order);
	tcase_add_test(tests, a_frame_that_cannot_be_taken_is_answered_at_once);
	tcase_add_test(tests, txdelay_and_tail_lengthen_the_transmission);
	tcase_add_test(tests, we_wait_for_the_last_of_three_frames);
	tcase_add_test(tests, full_duplex_sends_over_a_carrier_and_still_hears);
	tcase_add_test(tests, our_own_signal_is_not_received);
	tcase_add_test(tests, persistence_is_the_chance_of_taking_a_slot);
	tcase_add_test(tests, an_acknowledgement_waits_for_room);
	tcase_add_test(tests, settings_change_whole_or_not_at_all);
	tcase_add_test(tests, frames_cross_while_the_clock_wraps);
}
