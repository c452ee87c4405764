// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/morse/alphabet.h"

#include <ctype.h>
#include <string.h>

#include "base/util.h"

#define MOST_ELEMENTS 9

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

const char *morse_text(unsigned int code)
{
	char elements[MOST_ELEMENTS + 1] = "", *first = elements + MOST_ELEMENTS;

	if (code <= MORSE_EMPTY || code >= MORSE_CODES)
		return NULL;
	for (code = morse_is_dot_run(code) ? MORSE_DOT_RUN : code; code > MORSE_EMPTY; code >>= 1)
		*--first = code & 1 ? '-' : '.';
	for (size_t i = 0; i < ARRAY_SIZE(signs); i++)
		if (*signs[i].elements == *first && !strcmp(signs[i].elements, first))
			return signs[i].text;
	return NULL;
}
