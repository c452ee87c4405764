// SPDX-License-Identifier: GPL-2.0-or-later
#include <string.h>

#include "core/link/fcs.h"
#include "core/link/link.h"
#include "dsp/noise.h"
#include "unit/unit.h"

static size_t random_message(struct rng *rng, union fxb_message *msg, uint8_t *wire)
{
	static const uint8_t awkward[] = { FXB_LINK_END, FXB_LINK_ESC, FXB_LINK_ESC_END, 0 };
	size_t size =
		sizeof(msg->header) + rng_below(rng, FXB_MAX_MESSAGE - sizeof(msg->header) + 1);

	for (size_t i = 0; i < size; i++)
		msg->bytes[i] =
			rng_below(rng, 2) ? awkward[rng_below(rng, 4)] : (uint8_t)rng_u32(rng);
	msg->header = fxb_header(0x7f, size); /* a type from the future */
	return fxb_link_encode(wire, &msg->header);
}

static int messages_in(struct fxb_link_decoder *decoder, const uint8_t *wire, size_t size)
{
	int count = 0;

	while (size--)
		count += fxb_link_decode(decoder, *wire++) == FXB_LINK_MESSAGE;
	return count;
}

START_TEST(the_fcs_has_the_published_check_value)
{
	ck_assert_uint_eq(fxb_fcs((const uint8_t *)"123456789", 9), 0x906e);
}
END_TEST

/* Released hosts and cards depend on these very bytes. */
START_TEST(the_wire_format_is_fixed)
{
	struct fxb_mask query = fxb_mask(FXB_CMD_QUERY, 0xdbc0);
	uint8_t wire[FXB_LINK_MAX_SIZE(sizeof(query))];

	ck_assert_uint_eq(fxb_link_encode(wire, &query.header), 14);
	ck_assert_mem_eq(wire, "\xc0\x81\x00\x08\x00\xdb\xdc\xdb\xdd\x00\x00\x06\x75\xc0", 14);
}
END_TEST

START_TEST(a_message_survives_whatever_came_before)
{
	uint8_t wire[FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)];
	struct fxb_link_decoder decoder = { 0 };
	struct rng rng = { 1 };
	union fxb_message msg;

	for (int i = 0; i < 300; i++) {
		size_t size = random_message(&rng, &msg, wire);

		if (i % 2)
			messages_in(&decoder, wire, rng_below(&rng, (uint32_t)size - 1));
		else
			for (uint32_t junk = rng_below(&rng, 3 * FXB_MAX_MESSAGE); junk; junk--)
				fxb_link_decode(&decoder, (uint8_t)rng_below(&rng, FXB_LINK_END));

		ck_assert_int_eq(messages_in(&decoder, wire, size), 1);
		ck_assert_mem_eq(&decoder.message, &msg, fxb_length(&msg.header));
	}
}
END_TEST

START_TEST(a_flipped_bit_is_caught)
{
	uint8_t wire[FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)];
	struct fxb_link_decoder decoder = { 0 };
	struct rng rng = { 2 };
	union fxb_message msg;

	for (int i = 0; i < 300; i++) {
		size_t size = random_message(&rng, &msg, wire);

		wire[1 + rng_below(&rng, (uint32_t)size - 2)] ^= 1 << rng_below(&rng, 8);
		ck_assert_int_eq(messages_in(&decoder, wire, size), 0);
	}
}
END_TEST

static bool valid(enum fxb_type type, size_t size)
{
	union fxb_message msg = { .header = fxb_header(type, size) };

	return fxb_message_valid(&msg, size);
}

START_TEST(lengths_must_suit_the_type)
{
	ck_assert(!valid(FXB_MSG_STATE, sizeof(struct fxb_state) - 1));
	ck_assert(valid(FXB_MSG_STATE, sizeof(struct fxb_state) + 8));
	ck_assert(valid(FXB_MSG_RX_FRAME, sizeof(struct fxb_rx_frame)));
	ck_assert(!valid(FXB_MSG_RX_FRAME, sizeof(struct fxb_rx_frame) + 1));
	ck_assert(!valid(FXB_CMD_TX_AUDIO, FXB_LENGTH(fxb_audio, sample, 10) + 1));
	ck_assert(!valid(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, FXB_MAX_SETTINGS + 1)));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, the_fcs_has_the_published_check_value);
	tcase_add_test(tests, the_wire_format_is_fixed);
	tcase_add_test(tests, a_message_survives_whatever_came_before);
	tcase_add_test(tests, a_flipped_bit_is_caught);
	tcase_add_test(tests, lengths_must_suit_the_type);
}
