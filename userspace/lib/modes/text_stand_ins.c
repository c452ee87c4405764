// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/text_stand_ins.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"

#define REACH 12 /* characters to either side that can matter */
#define SUPERSCRIPTS U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
#define SUBSCRIPTS U"₀₁₂₃₄₅₆₇₈₉₊₋"
#define SCRIPT_ASCII "0123456789+-"
#define ONE_LETTER_PREFIXES "BFGIKMNRW"

/* The second choice is for beside a number, which the first would alter. */
static const struct {
	const char *usual;
	const char *by_number;
} for_ascii[128] = {
	['\t'] = { " " },	 ['\n'] = { " " },	['\v'] = { " " },
	['\f'] = { " " },	 ['!'] = { "." },	['"'] = { "'", "''" },
	['#'] = { "NR" },	 ['$'] = { "USD" },	['%'] = { "PCT" },
	['&'] = { "AND" },	 ['*'] = { "X" },	['+'] = { "PLUS" },
	[';'] = { ",", ", " },	 ['<'] = { "(", "LT" }, ['='] = { "-", "EQ" },
	['>'] = { ")", "GT" },	 ['@'] = { "(AT)" },	['['] = { "(" },
	['\\'] = { "/", " / " }, [']'] = { ")" },	['^'] = { "?", "POW" },
	['_'] = { "-", " " },	 ['`'] = { "'" },	['{'] = { "(" },
	['|'] = { "/", " / " },	 ['}'] = { ")" },	['~'] = { "-", "ABT" },
};

/* Where the C library has nothing, or what could be taken for part of a number. */
static const struct {
	uint32_t code;
	const char *ascii;
} for_signs[] = {
	{ U'°', "DEG" },     { U'˚', "DEG" },	  { U'℃', "DEG C" }, { U'℉', "DEG F" },
	{ U'′', "'" },	     { U'″', "\"" },	  { U'±', "+/-" },   { U'‰', "PER MILLE" },
	{ U'≈', "~" },	     { U'≠', "NOT EQ" },  { U'√', "SQRT" },  { U'∞', "INF" },
	{ U'¢', "CT" },	     { U'§', "SEC" },	  { U'№', "NR" },    { U'·', " . " },
	{ U'⋅', " x " },     { U'•', "*" },	  { U'…', "... " },  { U'—', " -- " },
	{ U'«', "\"" },	     { U'»', "\"" },	  { U'→', "TO" },    { U'\u2126', "OHM" },
	{ U'\u2028', "\n" }, { U'\u2029', "\n" }, { 0x85, "\n" },
};

/* Arabic, Persian, Devanagari, Bengali and Thai. */
static const uint32_t zeros[] = { 0x660, 0x6f0, 0x966, 0x9e6, 0xe50 };

/* The character @offset places on, or 0. */
static uint32_t code_at(const struct text_place *place, int offset)
{
	const char *at = place->at;
	uint32_t code;

	for (; offset < 0; offset++) {
		if (at == place->start)
			return 0;
		do
			at--;
		while (at > place->start && (*at & 0xc0) == 0x80);
	}
	for (; offset > 0 && *at; offset--) {
		size_t size = utf8_next(at, &code);

		at += MAX(size, 1);
	}
	return utf8_next(at, &code) ? code : '?';
}

/* -1 if it is not there. */
static int index_in(const uint32_t *codes, uint32_t code)
{
	for (int i = 0; codes[i]; i++)
		if (codes[i] == code)
			return i;
	return -1;
}

static bool is_in(const uint32_t *codes, uint32_t code)
{
	return index_in(codes, code) >= 0;
}

static bool is_digit(uint32_t code)
{
	return code >= '0' && code <= '9';
}

static bool is_slashed(uint32_t code)
{
	return code == U'Ø' || code == U'ø';
}

/* Letters and digits, roughly: all but the blocks that hold signs. */
static bool is_wordlike(uint32_t code)
{
	if (code < 0x80)
		return isalnum((int)code);
	if (code < 0xc0)
		return code == U'µ';
	if (code >= 0x2000 && code < 0x3400)
		return false;
	if (code >= 0xff00 && code < 0xff5f)
		return isalnum((int)(code - 0xff00 + ' ')); /* full width */
	return code != U'×' && code != U'÷' && code < 0x1f000;
}

static bool number_follows(const struct text_place *place)
{
	int offset = 1;
	uint32_t code;

	while (offset < REACH && is_in(U" =+-−.$€£", code_at(place, offset)))
		offset++;
	code = code_at(place, offset);
	return is_digit(code) || is_in(U"¼½¾", code) || (!code && place->unfinished);
}

static bool is_by_number(char c, const struct text_place *place)
{
	bool after_digit = is_digit(code_at(place, -1));

	if (c == '"')
		return after_digit; /* inches or seconds, and not feet or minutes */
	if (strchr(";\\|", c))
		return after_digit && code_at(place, 1) != ' ' && number_follows(place);
	if (c == '>' && place_is_prosign_mark(place))
		return false;
	return is_in(U"≈≤≥" SUPERSCRIPTS, code_at(place, 0)) || number_follows(place);
}

const char *stand_in_for_ascii(char c, const struct text_place *place)
{
	size_t index = toascii(c);

	if (for_ascii[index].by_number && is_by_number(c, place))
		return for_ascii[index].by_number;
	if (for_ascii[index].usual)
		return for_ascii[index].usual;
	return isprint(c) ? "?" : "";
}

bool place_is_prosign_mark(const struct text_place *place)
{
	int step = *place->at == '<' ? 1 : -1, offset = step;
	uint32_t code;

	if (*place->at != '<' && *place->at != '>')
		return false;
	while (abs(offset) < REACH && (code = code_at(place, offset)) < 0x80 && isalpha((int)code))
		offset += step;
	code = code_at(place, offset);
	if (step < 0)
		return code == '<';
	return code == '>' || (!code && place->unfinished);
}

bool place_is_unseen(const struct text_place *place)
{
	uint32_t code = code_at(place, 0);

	return is_in(U"\u00ad\u200b\u200c\u200d\u2060\ufeff", code) ||
	       (code >= 0x300 && code < 0x370) || /* combining marks, such as a zero's slash */
	       (code >= 0xfe00 && code < 0xfe10); /* variation selectors */
}

/* The word about the place, and how far into it that is. Letters beyond ASCII become "?". */
static size_t get_word(const struct text_place *place, char word[2 * REACH + 1])
{
	int first = 0;
	size_t length = 0;

	while (first > -REACH && is_wordlike(code_at(place, first - 1)))
		first--;
	for (int offset = first; offset < REACH && is_wordlike(code_at(place, offset)); offset++) {
		uint32_t code = code_at(place, offset);

		word[length++] = (char)(code < 0x80 ? code : is_slashed(code) ? '/' : '?');
	}
	word[length] = '\0';
	return (size_t)-first;
}

/* Could the letters be a callsign's prefix, and the @suffix letters after its digit? */
static bool fits_callsign(const char *prefix, size_t length, size_t suffix)
{
	if (length == 1)
		return strchr(ONE_LETTER_PREFIXES, toupper(*prefix)) &&
		       suffix <= (strchr("KNW", toupper(*prefix)) ? 4 : 3);
	return length == 2 && suffix <= 4 && strncasecmp(prefix, "BJ", 2) != 0; /* BJØRN */
}

/*
 * Operators write zero as Ø. Where a word could be a callsign or a name, it is
 * taken for a callsign: K0GE can still be read as Køge, but KOGE is no station.
 */
static bool is_zero(const struct text_place *place)
{
	char word[2 * REACH + 1] = "";
	size_t prefix = get_word(place, word), length = strlen(word);
	uint32_t after = code_at(place, (int)(length - prefix));
	size_t suffix = length - prefix - 1;

	if (strchr(word, '?'))
		return false;
	if (!prefix && length > 3 && isalpha(word[1]) && isdigit(word[2]))
		return false; /* ØZ1ABC is Danish: no callsign starts with a zero */
	if (strpbrk(word, "0123456789") || strstr(word, "//"))
		return true;
	if (length == 1) /* as in W1AW/Ø and Ø.5 */
		return code_at(place, -1) == '/' ||
		       (is_in(U".,:", after) && is_digit(code_at(place, 2))) ||
		       (is_in(U".,:", code_at(place, -1)) && is_digit(code_at(place, -2)));
	if (code_at(place, 0) == U'ø' && tolower(*word) != 'w')
		return false; /* no Nordic word starts with wø */
	if (!suffix && after != '/' && (after || !place->unfinished))
		return false;
	return strchr(word, '/') == strrchr(word, '/') && fits_callsign(word, prefix, suffix);
}

/* As in m², where a plain digit is understood. */
static bool is_power_of_unit(const struct text_place *place)
{
	char word[2 * REACH + 1] = "";
	size_t length = get_word(place, word);

	return length && length <= 2 + strspn(word, "0123456789") && isalpha(word[length - 1]) &&
	       is_in(U"²³", code_at(place, 0)) && !is_in(SUPERSCRIPTS, code_at(place, 1));
}

/* A raised or lowered digit must not join the number before it. Returns as stand_in_for_other(). */
static bool spell_script(const struct text_place *place, const uint32_t *script, char *ascii)
{
	uint32_t before = code_at(place, -1), after = code_at(place, 1);
	bool raised = *script == U'⁰', first = !is_in(script, before);
	int end = 1;

	while (end < REACH && is_in(script, code_at(place, end)))
		end++;
	if (first && raised && is_in(U"⁄/", code_at(place, end))) /* ¹⁄₂ */
		append(ascii, STAND_IN_SIZE, is_digit(before) ? " " : "");
	else if (first && raised && !is_power_of_unit(place))
		append(ascii, STAND_IN_SIZE, "^");
	else if (first && is_digit(before))
		append(ascii, STAND_IN_SIZE, " SUB ");
	append(ascii, STAND_IN_SIZE, "%c", SCRIPT_ASCII[index_in(script, code_at(place, 0))]);
	if (is_digit(after) || (!after && place->unfinished))
		append(ascii, STAND_IN_SIZE, " ");
	return false;
}

static const char *own_stand_in(const struct text_place *place, uint32_t code)
{
	bool after_number = is_digit(code_at(place, -1));

	if (code == U'º' && after_number)
		return "DEG";
	if (code == U'Ω' && !is_wordlike(code_at(place, 1)))
		return "OHM";
	if (is_in(U"—…", code) && !is_digit(code_at(place, 1)))
		return NULL;
	if (place_is_unseen(place))
		return "";
	if (text_is_unsafe(code) && code != U'\u2028' && code != U'\u2029' && code != 0x85)
		return "";
	for (size_t i = 0; i < ARRAY_SIZE(for_signs); i++)
		if (for_signs[i].code == code)
			return for_signs[i].ascii;
	return NULL;
}

static int digit_value(const struct text_place *place, uint32_t code)
{
	if (code == U'∅' || (is_slashed(code) && is_zero(place)))
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(zeros); i++)
		if (code - zeros[i] < 10)
			return (int)(code - zeros[i]);
	return -1;
}

bool stand_in_for_other(const struct text_place *place, char ascii[STAND_IN_SIZE])
{
	uint32_t code = code_at(place, 0);
	const char *own = own_stand_in(place, code);
	int digit = digit_value(place, code);
	char character[sizeof("\U0010ffff")] = "", *nearest;
	size_t size, changed = 0;

	*ascii = '\0';
	if (is_in(SUPERSCRIPTS, code) || is_in(SUBSCRIPTS, code))
		return spell_script(place, is_in(SUBSCRIPTS, code) ? SUBSCRIPTS : SUPERSCRIPTS,
				    ascii);
	if (digit >= 0 || own) {
		append(ascii, STAND_IN_SIZE, "%s",
		       own ? own : (char[]){ (char)('0' + digit), '\0' });
		return own;
	}

	size = utf8_next(place->at, &code);
	memcpy(character, place->at, MAX(size, 1));
	nearest = text_to_ascii(character, &changed);
	if (nearest)
		append(ascii, STAND_IN_SIZE, "%s",
		       strlen(nearest) > 1 ? text_trim(nearest) : nearest);
	else
		append(ascii, STAND_IN_SIZE, "?"); /* which is listed among the changes */
	free(nearest);
	return !is_wordlike(code) || *ascii == '?';
}
