// SPDX-License-Identifier: GPL-2.0-or-later
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "modes/table.h"
#include "modes/text_spelling.h"
#include "program/alloc.h"
#include "unit/unit.h"

struct example {
	const char *mode; /* NULL for all */
	const char *text;
	const char *spelt;
};

static const struct example examples[] = {
	{ NULL, "WØAW NØCALL DLØABC/P W1AW/Ø SMØ/W1AW 5NØ 1ØØ Ø.5 wøaw",
	  "W0AW N0CALL DL0ABC/P W1AW/0 SM0/W1AW 5N0 100 0.5 w0aw" },
	{ NULL, "Søren SØREN BJØRN MØLLER TROMSØ Øystein møde ØZ1ABC",
	  "Soren SOREN BJORN MOLLER TROMSO Oystein mode OZ1ABC" },
	{ NULL, "1½ -½ 1½2 1¹⁄₂", "1 1/2 -1/2 1 1/2 2 1 1/2" },
	{ NULL, "5m² m²3 H₂O 101₂", "5m2 m2 3 H2O 101 SUB 2" },
	{ NULL, "54°43′N 20℃ 5º −5 10–20 2×3", "54 DEG 43'N 20 DEG C 5 DEG -5 10-20 2 x 3" },
	{ NULL, "€5 5€ £1 5¢ 5‰ 50Ω 5µF ٣٤ １２",
	  "EUR 5 5 EUR GBP 1 5 CT 5 PER MILLE 50 OHM 5uF 34 12" },
	{ NULL, "12\03334 W1\u200bAW 1\u00a0000 W0\u0338AW", "12 34 W1AW 1 000 W0AW" },
	{ NULL, "14\u200b070 1\u00ad000 10\u03380\u0338 10\ufe000", "14070 1000 100 100" },
	{ "amtor-arq", "+\u200b?", "+ ?" },
	{ "rtty", "Größe [5%] a@b\033\n", "Grosse (5 PCT) a(AT)b\n" },
	{ "rtty", "100% 10² 10⁻³ 2^8 #5", "100 PCT 10 POW 2 10 POW-3 2 POW 8 #5" },
	{ "rtty", "X=5 ~5 <5 5>3 +5 2*3 1_0 1|2 == <SK> 1",
	  "X EQ 5 ABT 5 LT 5 5 GT 3 PLUS 5 2 X 3 1 0 1 / 2 -- (SK) 1" },
	{ "amtor-arq", "1;5 a;b 5\" $5 +日 +\033?", "1, 5 a,b 5'' USD 5 + ? + ?" },
	{ "cw", "100% <SK> 5>3 <10 #1 W1AW*", "100 PCT <SK> 5 GT 3 LT 10 NR 1 W1AW X" },
	{ "psk31", "100% 10² 10⁻³ ±3", "100% 10^2 10^-3 +/-3" },
};

static const struct mode *text_mode(int index)
{
	const struct mode *const *mode = all_modes;

	while (*mode && ((*mode)->content != MODE_TEXT || index--))
		mode++;
	return *mode;
}

START_TEST(numbers_and_callsigns_survive)
{
	const struct example *example = &examples[_i];

	for (int i = 0; text_mode(i); i++) {
		struct setup setup = setup_of(text_mode(i));
		struct respelling changes = { 0 };
		char *spelt = text_spell(&setup, example->text, &changes);

		if (!example->mode || mode_find(example->mode) == setup.mode)
			ck_assert_str_eq(spelt, example->spelt);
		free(spelt);
	}
}
END_TEST

static const struct example typed[] = {
	{ "rtty", "DE WØAW Søren BJØRN", "DE W0AW Soren BJORN" },
	{ "rtty", "1½2 5%5 X=5 1\0332", "1 1/2 2 5 PCT 5 X EQ 5 1 2" },
	{ "psk31", "10²3", "10^2 3" },
	{ "cw", "<SK> <5 5>3", "<SK> <>LT 5 5 GT 3" },
};

START_TEST(they_survive_being_typed_a_key_at_a_time)
{
	struct setup setup = setup_of(mode_find(typed[_i].mode));
	struct respelling changes = { 0 };
	char line[80] = "";
	uint32_t code;

	for (const char *key = typed[_i].text; *key; key += utf8_next(key, &code)) {
		char *utf8 = xasprintf("%.*s", (int)utf8_next(key, &code), key);
		char *spelt = text_spell_more(&setup, line, utf8, &changes);

		append(line, sizeof(line), "%s", spelt);
		free(spelt);
		free(utf8);
	}
	ck_assert_str_eq(line, typed[_i].spelt);
}
END_TEST

START_TEST(the_warning_says_what_became_what)
{
	struct setup setup = setup_of(&rtty_mode);
	struct respelling changes = { 0 };

	free(text_spell(&setup, "5% 6% WØAW\033\t\u200b1_0", &changes));
	ck_assert_uint_eq(changes.count, 7);
	ck_assert_str_eq(
		changes.list,
		"% as PCT, Ø as 0, U+001B left out, U+0009 as a space, U+200B left out, _ as a space");
}
END_TEST

static bool has_number(const char *text, const char *number)
{
	for (const char *at = text; (at = strstr(at, number)); at++)
		if ((at == text || !isdigit(at[-1])) && !isdigit(at[strlen(number)]))
			return true;
	return false;
}

static bool is_unseen_or_zero(uint32_t code)
{
	return code == 0xad || (code >= 0x200b && code <= 0x200d) || code == 0x2060 || code == U'∅';
}

/* All of ASCII and Latin-1, and the blocks of punctuation, currency, fractions and arithmetic. */
START_TEST(no_sign_joins_the_numbers_beside_it)
{
	for (uint32_t code = 1; code < 0x2300; code = code == 0xbf ? 0x2000 : code + 1) {
		const struct mode *mode = text_mode(_i);
		struct setup setup = setup_of(mode);
		struct respelling changes = { 0 };
		char sign[UTF8_MAX_SIZE + 1], *text, *spelt;

		if ((code >= '0' && code <= '9') || is_unseen_or_zero(code))
			continue;
		unicode_put(code, sign);
		text = xasprintf("471%s583", sign);
		spelt = text_spell(&setup, text, &changes);
		ck_assert_msg(has_number(spelt, "471") && has_number(spelt, "583"),
			      "%s spells U+%04X as %s", mode->name, code, spelt);
		if (code < 0x80 && strlen(spelt) == strlen(text) && strchr(".,-/:", spelt[3]))
			ck_assert_str_eq(spelt,
					 text); /* or it is a decimal, a range or a fraction */
		for (const char *c = spelt; *c; c++)
			ck_assert(setup_can_send(&setup, *c));
		ck_assert_int_eq(changes.count, strcmp(text, spelt) != 0);
		free(spelt);
		free(text);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	int count = 0;

	while (text_mode(count))
		count++;
	tcase_add_loop_test(tests, numbers_and_callsigns_survive, 0, ARRAY_SIZE(examples));
	tcase_add_loop_test(tests, they_survive_being_typed_a_key_at_a_time, 0, ARRAY_SIZE(typed));
	tcase_add_test(tests, the_warning_says_what_became_what);
	tcase_add_loop_test(tests, no_sign_joins_the_numbers_beside_it, 0, count);
}
