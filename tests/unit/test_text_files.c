// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/text.h"
#include "base/util.h"
#include "dsp/noise.h"
#include "program/settings.h"
#include "unit/unit.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct {
	const char *data;
	size_t size;
} saved[] = {
	{ BYTES("a\xc3\xa9\n\nz\n") },
	{ BYTES("\xef\xbb\xbf"
		"a\xc3\xa9\r\n\r\nz") },
	{ BYTES("a\xe9\r\rz\r\x1a") },
	{ BYTES("\xff\xfe"
		"a\0\xe9\0\r\0\n\0\r\0\n\0z\0") },
	{ BYTES("\xfe\xff\0a\0\xe9\0\n\0\n\0z") },
	{ BYTES("a\0\xe9\0\n\0\n\0z\0\n\0") },
};

START_TEST(encodings_and_line_ends_read_alike)
{
	static const char *const expected[] = { "a\xc3\xa9", "", "z" };
	struct text_reader *reader = text_open_memory("test", saved[_i].data, saved[_i].size);
	struct error err;
	char *line;

	for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
		ck_assert_int_eq(text_read_line(reader, &line, &err), 1);
		ck_assert_str_eq(line, expected[i]);
	}
	ck_assert_int_eq(text_read_line(reader, &line, &err), 0);
	text_close(reader);
}
END_TEST

START_TEST(letters_are_transliterated_and_counted)
{
	size_t changed = 0;
	char *ascii = text_to_ascii("Straße café “x” 日\xff", &changed);

	ck_assert_str_eq(ascii, "Strasse cafe \"x\" ??");
	ck_assert_uint_eq(changed, 6);
	free(ascii);
}
END_TEST

START_TEST(safe_text_holds_no_control_character)
{
	char kept[] = "café \x1b[2J\xc2\x9b\x9b\xc0\x9b", text[33];
	struct rng rng = { 1 };

	text_make_safe(kept);
	ck_assert_str_eq(kept, "café ?[2J????");

	for (int i = 0; i < 2000; i++) {
		uint32_t code;

		for (size_t n = 0; n < sizeof(text); n++)
			text[n] = n + 1 < sizeof(text) ? (char)(1 + rng_below(&rng, 255)) : '\0';
		text_make_safe(text);
		for (const char *next = text; *next; next += utf8_next(next, &code))
			if (!utf8_next(next, &code) || code < ' ' || (code > '~' && code < 0xa0))
				ck_abort_msg("round %d is unsafe", i);
	}
}
END_TEST

START_TEST(safe_text_cannot_hide_reorder_or_break_a_line)
{
	char text[] = "a\xe2\x80\xae\xe2\x80\xac\u2028\u2029\u200b\u200f\xe2\x81\xa6\xe2\x81\xa9"
		      "\u061c\u00ad\ufeff\U000e0041z Жא€\u202f";

	text_make_safe(text);
	ck_assert_str_eq(text, "a????????????z Жא€\u202f");
}
END_TEST

START_TEST(numbers_take_a_decimal_comma_unless_it_is_ambiguous)
{
	double value;

	ck_assert(parse_number("45,45", &value) && value == 45.45);
	ck_assert(!parse_number("1,200", &value));
	ck_assert(!parse_number("12 Hz", &value) && !parse_number("nan", &value) &&
		  !parse_number("", &value));
}
END_TEST

START_TEST(settings_forgive_how_people_type)
{
	struct error err;
	int result = settings_replace(
		BYTES(" [ Station ] ; mine\nCALL=old\n\tCall\xc2\xa0=  n0call   # at home\nqth = \"Here, there\"\nname =\n"
		      "[macros]\nf1 = NR #1; a = b\n"),
		&err);

	ck_assert_int_eq(result, 0);
	ck_assert_str_eq(settings_get("station", "call"), "n0call");
	ck_assert_str_eq(settings_get("station", "qth"), "Here, there");
	ck_assert_ptr_null(settings_get("station", "name"));
	ck_assert_str_eq(settings_get("macros", "f1"), "NR #1; a = b");
}
END_TEST

START_TEST(storing_a_setting_keeps_every_other_line)
{
	char folder[] = "/tmp/fxb-settings-XXXXXX", *path, *text;
	struct error err;
	FILE *file;

	ck_assert_int_eq(setenv("XDG_CONFIG_HOME", mkdtemp(folder), 1), 0);
	path = config_path("faxboard.conf");
	ck_assert_int_eq(make_parent(path, &err), 0);
	file = fopen(path, "w");
	fputs("# Jos\xe9\r\n[station]\r\ncall = A1A\r\nfuture = 1\r\n#qth =\r\n", file);
	fclose(file);

	ck_assert_int_eq(settings_store("station", "call", "B2B", &err), 0);
	ck_assert_int_eq(settings_store("station", "qth", "Here", &err), 0);
	ck_assert_int_eq(settings_store("card", "mode", "afsk300", &err), 0);
	ck_assert_int_eq(settings_store("card", "mode", "a\n[b]", &err), -1);

	text = text_read_file(path, 1000, NULL, &err);
	ck_assert_str_eq(
		text,
		"# José\n[station]\ncall = B2B\nfuture = 1\n#qth =\nqth = Here\n\n[card]\nmode = afsk300\n");
	ck_assert_ptr_null(text_read_file(path, 10, NULL, &err));

	unlink(path);
	*strrchr(path, '/') = '\0';
	ck_assert(!rmdir(path) && !rmdir(folder));
	free(text);
	free(path);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, encodings_and_line_ends_read_alike, 0, ARRAY_SIZE(saved));
	tcase_add_test(tests, letters_are_transliterated_and_counted);
	tcase_add_test(tests, safe_text_holds_no_control_character);
	tcase_add_test(tests, safe_text_cannot_hide_reorder_or_break_a_line);
	tcase_add_test(tests, numbers_take_a_decimal_comma_unless_it_is_ambiguous);
	tcase_add_test(tests, settings_forgive_how_people_type);
	tcase_add_test(tests, storing_a_setting_keeps_every_other_line);
}
