// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "ui/editor.h"
#include "ui/keys.h"
#include "ui/macro.h"
#include "ui/terminal/controls.h"
#include "ui/terminal/heard.h"
#include "unit/unit.h"

static void expect_taken(struct editor *editor, const char *expected)
{
	char *text = editor_take(editor);

	ck_assert_str_eq(text, expected);
	free(text);
}

START_TEST(the_editor_keeps_a_history_and_the_line_in_hand)
{
	struct editor *editor = editor_create(20);

	editor_insert(editor, "first é€𝄞");
	expect_taken(editor, "first é€𝄞");
	editor_insert(editor, "unfinished");
	editor_key(editor, KEY_ARROW_UP);
	editor_key(editor, KEY_ARROW_UP);
	ck_assert_uint_eq(editor_length(editor), 9);
	editor_key(editor, KEY_ARROW_DOWN);
	ck_assert(!editor_insert(editor, "more than there is room for"));
	expect_taken(editor, "unfinished");
	editor_destroy(editor);
}
END_TEST

START_TEST(sending_from_the_front_does_not_move_the_cursor_in_the_text)
{
	struct editor *editor = editor_create(20);

	editor_insert(editor, "abcdf");
	editor_key(editor, KEY_ARROW_LEFT);
	editor_shift(editor, 2);
	editor_key(editor, 'e');
	expect_taken(editor, "cdef");
	editor_destroy(editor);
}
END_TEST

START_TEST(no_keys_take_the_editor_out_of_bounds)
{
	struct editor *editor = editor_create(12);
	struct rng rng = { 1 };

	for (int i = 0; i < 50000; i++) {
		uint32_t choice = rng_below(&rng, 100);

		if (choice < 2)
			free(editor_take(editor));
		else if (choice < 5)
			editor_shift(editor, rng_below(&rng, 4));
		else
			editor_key(editor, (int)(choice < 60 ? rng_below(&rng, 0x100) :
							       KEY_ARROW_UP + rng_below(&rng, 10)));
		ck_assert(editor_cursor(editor) <= editor_length(editor) &&
			  editor_length(editor) <= 12);
	}
	editor_destroy(editor);
}
END_TEST

static const struct {
	const char *text;
	const char *expected; /* or the start of the error */
	bool fails;
} macros[] = {
	{ "{tx}{DXCALL} de {call}{nl}{rx}", "W1XY de N0CALL\n" },
	{ "{date} {time} {{a}", "1970-01-02 0101Z {a}" },
	{ "ur {rst}", "{rst} is empty", true },
	{ "{qth}", "{qth} is empty", true },
	{ "{}", "{} is not a macro field", true },
	{ "a {call", "a { in the macro", true },
	{ "{", "a { in the macro", true },
};

START_TEST(a_macro_is_filled_in_whole_or_not_at_all)
{
	const struct macro_fields fields = { "N0CALL", "W1XY", .rst = "", .now = 90060 };
	struct macro macro;
	struct error err;

	ck_assert_int_eq(macro_expand(macros[_i].text, &fields, &macro, &err), -macros[_i].fails);
	if (macros[_i].fails)
		ck_assert_mem_eq(err.text, macros[_i].expected, strlen(macros[_i].expected));
	else
		ck_assert_str_eq(macro.text, macros[_i].expected);
	ck_assert(macro.transmit == !_i && macro.receive == !_i);
	free(macro.text);
}
END_TEST

static const char *const callers[][2] = {
	{ "CQ DE W1XY K", "W1XY" },
	{ "w1xy de\n\ndl/g3plx/p\n", "DL/G3PLX/P" },
	{ "DE W1XY DE 599 DE RYRY CODE K1AB ", "W1XY" },
	{ "DE A1AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA ", "" },
};

START_TEST(the_callsign_after_de_is_noted)
{
	struct heard heard = { 0 };

	for (const char *c = callers[_i][0]; *c; c++)
		heard_feed(&heard, *c);
	ck_assert_str_eq(heard.call, callers[_i][1]);
}
END_TEST

START_TEST(the_tuning_follows_a_change_of_mode_and_a_selcall_to_call_does_not)
{
	struct controls controls = { setup_of(&amtor_arq_mode) };
	struct error err;

	ck_assert(!control_set(&controls, "center", "1500", &err));
	ck_assert(!control_set(&controls, "dx-call", "w1xy", &err));
	ck_assert(!control_turn(&controls, "reverse", 1, &err));
	ck_assert(!strcmp(control_value(&controls, "to").text, "WWXY"));
	while (controls.setup.mode != &amtor_fec_mode)
		ck_assert(!control_turn(&controls, "mode", 1, &err));
	ck_assert(setup_number(&controls.setup, "center") == 1500);
	ck_assert(setup_number(&controls.setup, "reverse"));
	ck_assert(!*control_value(&controls, "to").text);
}
END_TEST

/* Under the sanitizers, this shows that no modem meets settings that it cannot take. */
START_TEST(every_modem_takes_whatever_the_knobs_allow)
{
	const struct sink sink = { 0 };
	struct controls controls = { setup_of(&rtty_mode) };
	struct modem *modem = rtty_mode.create(&rtty_mode, &controls.setup.params, &sink);
	struct rng rng = { _i };
	struct error err;

	for (int i = 0; i < 400; i++) {
		const struct knob *knob = control_at(&controls, i % 40 ? rng_below(&rng, 12) : 0);
		char *typed = xasprintf("%u", rng_below(&rng, i % 2 ? 400 : 6000));
		struct controls wanted = controls;
		float audio[240] = { 0 };

		if (knob && !(knob->kind >= KNOB_NUMBER && i % 3 ?
				      control_set(&wanted, knob->name, typed, &err) :
				      control_turn(&wanted, knob->name, 1, &err)))
			controls = wanted;
		free(typed);
		if (modem->mode != controls.setup.mode) {
			modem->mode->destroy(modem);
			modem = controls.setup.mode->create(controls.setup.mode,
							    &controls.setup.params, &sink);
		}
		modem->mode->configure(modem, &controls.setup.params);
		noise_add(&rng, audio, ARRAY_SIZE(audio), 0.1F);
		modem->mode->receive(modem, audio, ARRAY_SIZE(audio));
		ck_assert(!knob || knob->kind == KNOB_TEXT ||
			  *control_value(&controls, knob->name).text);
	}
	modem->mode->destroy(modem);
}
END_TEST

START_TEST(auto_is_one_step_before_rtty_and_is_left_for_the_transmitters_mode)
{
	struct controls controls = { setup_of(&rtty_mode) }, recalled = controls;
	struct setup psk31 = setup_of(&psk31_mode);
	struct memory memory;
	struct error err;

	ck_assert(!control_turn(&controls, "mode", -1, &err));
	ck_assert(controls.automatic && controls.setup.mode == &rtty_mode);
	ck_assert(!controls_tune_to(&controls, &psk31, &err));
	memory = controls_remember(&controls);
	controls_recall(&recalled, &memory);
	ck_assert(recalled.automatic);
	ck_assert(!control_turn(&controls, "mode", 1, &err));
	ck_assert(!controls.automatic && controls.setup.mode == &psk31_mode);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, auto_is_one_step_before_rtty_and_is_left_for_the_transmitters_mode);
	tcase_add_test(tests, the_editor_keeps_a_history_and_the_line_in_hand);
	tcase_add_test(tests, sending_from_the_front_does_not_move_the_cursor_in_the_text);
	tcase_add_test(tests, no_keys_take_the_editor_out_of_bounds);
	tcase_add_loop_test(tests, a_macro_is_filled_in_whole_or_not_at_all, 0, ARRAY_SIZE(macros));
	tcase_add_loop_test(tests, the_callsign_after_de_is_noted, 0, ARRAY_SIZE(callers));
	tcase_add_test(tests, the_tuning_follows_a_change_of_mode_and_a_selcall_to_call_does_not);
	tcase_add_loop_test(tests, every_modem_takes_whatever_the_knobs_allow, 0, 3);
}
