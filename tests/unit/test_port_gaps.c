// SPDX-License-Identifier: GPL-2.0-or-later
/* What a port calls a gap in its sending. The test makes the card's messages, so nothing is timed. */
#include "modes/table.h"
#include "port/on_card.h"
#include "unit/unit.h"

#define MESSAGE_MS (FXB_MAX_AUDIO * 1000 / FXB_AUDIO_HZ)

static struct error err;
static struct card *card;
static struct port *port;
static uint32_t now;

static int next_char(void *context)
{
	(void)context;
	return 'R';
}

static void hear(int ms, uint16_t flags)
{
	for (; ms > 0; ms -= MESSAGE_MS) {
		union fxb_message msg = { .audio = {
						  fxb_header(FXB_MSG_RX_AUDIO, sizeof(msg.audio)),
						  fxb_le32(now), fxb_le16(flags) } };

		ck_assert_int_eq(port_take(port, &msg, &err), 0);
		now += FXB_MAX_AUDIO * FXB_AUDIO_STEP;
	}
}

static void start_sending(void)
{
	const struct setup rtty = setup_of(&rtty_mode);

	card = card_open(&(struct card_options){ .spec = "alsa:null", .ptt = "none" }, &err);
	ck_assert_msg(card, "%s", err.text);
	port = port_on_card(card, &rtty, &(struct sink){ .next_char = next_char }, &err);
	ck_assert_int_eq(port_start(port, &err), 0);
	hear(40, 0);
	hear(500, FXB_AUDIO_KEYED);
	ck_assert_uint_eq(port->gaps, 0);
}

static void tidy(void)
{
	port_close(port);
	card_close(card);
}

START_TEST(audio_that_is_due_while_the_card_is_unkeyed_is_a_gap)
{
	hear(MESSAGE_MS, 0);
	ck_assert_uint_eq(port->gaps, 1);
}
END_TEST

START_TEST(audio_that_was_aborted_is_no_gap_in_the_next_transmission)
{
	port_abort(port);
	hear(_i * 50, 0);
	ck_assert_int_eq(port_start(port, &err), 0);
	hear(40, 0);
	hear(1000, FXB_AUDIO_KEYED);
	ck_assert_uint_eq(port->gaps, 0);

	hear(MESSAGE_MS, 0);
	ck_assert_uint_eq(port->gaps, 1);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, start_sending, tidy);
	tcase_add_test(tests, audio_that_is_due_while_the_card_is_unkeyed_is_a_gap);
	tcase_add_loop_test(tests, audio_that_was_aborted_is_no_gap_in_the_next_transmission, 0, 3);
}
