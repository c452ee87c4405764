// SPDX-License-Identifier: GPL-2.0-or-later
/* What the commands take for granted of every mode in the table, and what they must not. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/preset.h"
#include "modes/table.h"
#include "modes/text.h"
#include "modes/text_spelling.h"
#include "unit/unit.h"

static void check_use(const struct mode *listed, enum mode_use use)
{
	const struct mode *mode = listed->stand_in[use] ? listed->stand_in[use] : listed;

	ck_assert_msg(mode->content != MODE_NOTHING && mode->defaults && mode->read_options &&
			      mode->create && mode->destroy,
		      "%s lacks what every mode has", mode->name);
	ck_assert_msg(use == MODE_ENCODE || mode->receive, "%s cannot receive", mode->name);
	ck_assert_msg(use != MODE_ENCODE || mode->transmit, "%s cannot transmit", mode->name);
	if (mode->transmit && mode->content != MODE_TEXT)
		ck_assert_msg(mode->send, "%s needs send()", mode->name);
	else if (mode->transmit)
		ck_assert_msg(mode->command && (use != MODE_OPERATE || mode->status),
			      "%s needs command() and status()", mode->name);
}

START_TEST(each_mode_has_what_its_uses_call)
{
	for (const struct mode *const *each = all_modes; *each; each++) {
		const struct mode *mode = *each;

		ck_assert_msg(mode_find(mode->name) == mode, "%s is there twice", mode->name);
		for (enum mode_use use = 0; use < MODE_USES; use++)
			if (use == MODE_OPERATE ? mode->content == MODE_TEXT :
						  !!mode->usage[use].summary)
				check_use(mode, use);
		ck_assert_msg(mode->content != MODE_TEXT || mode->rate_hz == TEXT_RATE_HZ,
			      "%s must run at the rate at which cards play", mode->name);
	}
}
END_TEST

static const struct option_spec *first_named(const char *name)
{
	const struct option_spec *spec = NULL;

	for (const struct mode *const *mode = all_modes; !spec; mode++)
		spec = usage_find(&(*mode)->usage[MODE_OPERATE], name, strlen(name));
	return spec;
}

/* The terminal parses its options before it knows the mode, by the first of each name. */
START_TEST(options_of_one_name_agree_in_the_terminal)
{
	const struct option_spec *spec;

	for (const struct mode *const *mode = all_modes; *mode; mode++)
		for (size_t i = 0; (spec = usage_option(&(*mode)->usage[MODE_OPERATE], i)); i++) {
			const struct option_spec *first = first_named(spec->name);

			ck_assert_msg(spec->kind == first->kind && spec->min >= first->min &&
					      spec->max <= first->max &&
					      (spec->kind != OPTION_CHOICE ||
					       !strcmp(spec->value, first->value)),
				      "--%s of %s means something else in an earlier mode",
				      spec->name, (*mode)->name);
		}
}
END_TEST

START_TEST(a_mode_may_leave_out_what_is_optional)
{
	static const int defaults = 1;
	static const struct knob baud = { "baud", "Speed", KNOB_CHOICE, .words = "10|20" };
	static const struct knob *const knobs[] = { &baud, NULL };
	static const struct mode bare = { "bare", TEXT_MODE, MODE_DEFAULTS(defaults),
					  .knobs = knobs };
	struct setup setup = setup_of(&bare);
	char *text = text_spell(&setup, "Café [ok]\n", &(struct respelling){ 0 });

	ck_assert_str_eq(text, "Cafe [ok]\n");
	ck_assert_double_eq(setup_aim(&setup).mark_hz, 1500);
	ck_assert_double_eq(setup_number(&setup, "baud"), 20);
	free(text);
}
END_TEST

START_TEST(options_that_are_not_given_change_nothing_that_an_operator_set)
{
	static const struct args none;
	struct error err;

	for (const struct mode *const *mode = all_modes; *mode; mode++) {
		struct setup set = setup_of(*mode), read;

		for (const struct knob *const *knob = (*mode)->knobs; knob && *knob; knob++) {
			if ((*knob)->get)
				continue;
			setup_turn(&set, (*knob)->name, 1, &err);
			setup_set(&set, "bits", "8", &err); /* with parity too */
			read = set;
			ck_assert(!(*mode)->read_options(&read.params, &none, MODE_OPERATE, &err));
			ck_assert_msg(
				!memcmp(read.params.bytes, set.params.bytes, (*mode)->params_size),
				"%s forgets something after %s", (*mode)->name, (*knob)->name);
		}
	}
}
END_TEST

static void expect_presets(const char *words)
{
	char *copy = strdup(words), *rest = copy;

	for (const char *name; (name = strsep(&rest, "|"));) {
		ck_assert_msg(preset_find(name), "there is no preset %s", name);
		ck_assert_str_eq(preset_find(name)->name, name);
	}
	free(copy);
}

START_TEST(each_preset_that_a_mode_offers_is_in_the_one_table)
{
	expect_presets(ALL_PRESETS);
	for (const struct mode *const *mode = all_modes; *mode; mode++)
		for (enum mode_use use = 0; use < MODE_USES; use++) {
			const struct option_spec *spec =
				usage_find(&(*mode)->usage[use], "preset", strlen("preset"));

			if (spec)
				expect_presets(spec->value);
		}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, each_mode_has_what_its_uses_call);
	tcase_add_test(tests, options_of_one_name_agree_in_the_terminal);
	tcase_add_test(tests, each_preset_that_a_mode_offers_is_in_the_one_table);
	tcase_add_test(tests, a_mode_may_leave_out_what_is_optional);
	tcase_add_test(tests, options_that_are_not_given_change_nothing_that_an_operator_set);
}
