// SPDX-License-Identifier: GPL-2.0-or-later
/* An ARQ slave, against a master that is written out in the standard's words. */
#include "support/fsk_signal.h"
#include "unit/unit.h"

#define CALL_GPLX "BYBYBBY YBBYYBB BYBBYBY", "BYBYYBB YBYBBBY YBBYYBB"
#define HI_BETA "BYYBYBB BYBBYYB BBYYBBY"
#define THREE_RQ "YBBYYBB YBBYYBB YBBYYBB"
#define HOLED_RQ "YBBYYBB YB-YYBB YBBYYBB"
#define TWO_WORDS "------- -------"

/* A master that is written out bit by bit, a cycle a string, and never listens. */
static void expect_cycles(const char *const *cycles, const char *text)
{
	struct fsk_signal signal = { 2125, 2295, 100 };
	struct fsk_params params = fsk_defaults(&amtor_arq_mode);

	for (; *cycles; cycles++) {
		fsk_add_bits(&signal, "------------");
		fsk_add_bits(&signal, *cycles);
		fsk_add_bits(&signal, "------------");
	}
	sound_pass(&signal.sound, &(struct hf_path){ 10 }, 1);
	selcall_parse("G3PLX", params.own_selcall);
	ck_assert(sound_errors(&signal.sound, &amtor_arq_mode, &params, text) == 0);
}

START_TEST(a_call_and_good_blocks_in_the_standard_words_are_taken)
{
	static const char *const cycles[] = {
		CALL_GPLX,
		HI_BETA,
		"BYYBYBB BYBBYYB BBYBBBY", /* five marks */
		THREE_RQ,
		"YBBYBBY BBBYYBY YBBYBYB", /* FIGS 2 3 */
		NULL,
	};

	expect_cycles(cycles, "HI23");
}
END_TEST

/* What is ahead of the silence may have moved. By now, a jump of phase counts as usual. */
START_TEST(a_block_with_a_silent_bit_is_not_filled_in)
{
	static const char *const cycles[] = {
		CALL_GPLX, HI_BETA,  HOLED_RQ,
		HOLED_RQ,  HOLED_RQ, HOLED_RQ,
		HOLED_RQ,  HOLED_RQ, "BYYBYBB BYB-YYB BYBBBYY",
		THREE_RQ,  NULL,
	};

	expect_cycles(cycles, "HI");
}
END_TEST

/* It comes a third time because the second is not acknowledged. */
START_TEST(a_block_like_the_last_is_taken_when_it_has_come_once_more)
{
	static const char *const cycles[] = {
		CALL_GPLX, HI_BETA, "YBYBBYB BYYBYBB BYBBYYB", /* LTRS H I */
		HI_BETA,   HI_BETA, HI_BETA,
		NULL,
	};

	expect_cycles(cycles, "HIHIHIHI");
}
END_TEST

START_TEST(a_master_may_take_the_turn_with_one_rq_or_three)
{
	const char *const cycles[] = {
		CALL_GPLX,
		"YBBYBBY BBYYYBB YBYYBBB", /* FIGS + ? */
		"BBYYBBY BBBBYYY BBYYBBY", /* beta alpha beta */
		TWO_WORDS "BYBYYBB", /* CS1 */
		TWO_WORDS "BYYBBYB", /* CS3 */
		_i ? TWO_WORDS THREE_RQ : TWO_WORDS "YBBYYBB",
		"YBYBBYB BYYBYBB BYBBYYB", /* LTRS H I */
		NULL,
	};

	expect_cycles(cycles, "+?HI");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_call_and_good_blocks_in_the_standard_words_are_taken);
	tcase_add_test(tests, a_block_with_a_silent_bit_is_not_filled_in);
	tcase_add_test(tests, a_block_like_the_last_is_taken_when_it_has_come_once_more);
	tcase_add_loop_test(tests, a_master_may_take_the_turn_with_one_rq_or_three, 0, 2);
}
