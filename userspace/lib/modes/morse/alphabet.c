// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/morse/alphabet.h"

#include <ctype.h>

#include "base/util.h"

static const struct {
	const char *text;
	const char *elements;
} signs[] = {
	{ "A", ".-" },	       { "B", "-..." },	       { "C", "-.-." },
	{ "D", "-.." },	       { "E", "." },	       { "F", "..-." },
	{ "G", "--." },	       { "H", "...." },	       { "I", ".." },
	{ "J", ".---" },       { "K", "-.-" },	       { "L", ".-.." },
	{ "M", "--" },	       { "N", "-." },	       { "O", "---" },
	{ "P", ".--." },       { "Q", "--.-" },	       { "R", ".-." },
	{ "S", "..." },	       { "T", "-" },	       { "U", "..-" },
	{ "V", "...-" },       { "W", ".--" },	       { "X", "-..-" },
	{ "Y", "-.--" },       { "Z", "--.." },	       { "0", "-----" },
	{ "1", ".----" },      { "2", "..---" },       { "3", "...--" },
	{ "4", "....-" },      { "5", "....." },       { "6", "-...." },
	{ "7", "--..." },      { "8", "---.." },       { "9", "----." },
	{ ".", ".-.-.-" },     { ",", "--..--" },      { ":", "---..." },
	{ "?", "..--.." },     { "'", ".----." },      { "-", "-....-" },
	{ "/", "-..-." },      { "(", "-.--." },       { ")", "-.--.-" },
	{ "\"", ".-..-." },    { "=", "-...-" },       { "+", ".-.-." },
	{ "@", ".--.-." },     { ";", "-.-.-." },      { "!", "-.-.--" },
	{ "_", "..--.-" },     { "$", "...-..-" },     { "&", ".-..." },
	{ "<SK>", "...-.-" },  { "<KA>", "-.-.-" },    { "<SN>", "...-." },
	{ "<BK>", "-...-.-" }, { "<HH>", "........" }, { "<SOS>", "...---..." },
};

const char *morse_elements(char c)
{
	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		if (signs[i].text[0] == toupper((unsigned char)c) && !signs[i].text[1])
			return signs[i].elements;
	return NULL;
}

static unsigned int code_of(const char *elements)
{
	unsigned int code = MORSE_EMPTY;

	for (; *elements; elements++)
		code = code << 1 | (*elements == '-');
	return code;
}

const char *morse_text(unsigned int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		if (code_of(signs[i].elements) == (morse_is_dot_run(code) ? MORSE_DOT_RUN : code))
			return signs[i].text;
	return NULL;
}
