// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/text_spelling.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"

#define LONGEST_STAND_IN 4

static const char stand_ins[128][LONGEST_STAND_IN + 1] = {
	['\t'] = " ",	['\n'] = " ",  ['!'] = ".", ['"'] = "'", ['#'] = "NR",	 ['$'] = "USD",
	['%'] = "0/0",	['&'] = "AND", ['*'] = "X", [';'] = ",", ['<'] = "(",	 ['>'] = ")",
	['+'] = "PLUS", ['='] = "-",   ['['] = "(", [']'] = ")", ['@'] = "(AT)", ['\\'] = "/",
	['_'] = "-",	['`'] = "'",   ['{'] = "(", ['}'] = ")", ['|'] = "/",	 ['~'] = "-",
};

char *text_spell(const struct text_mode *mode, const struct text_params *params, const char *utf8,
		 size_t *changed)
{
	char *ascii = text_to_ascii(utf8, changed);
	char *spelt = xcalloc(strlen(ascii) + 1, LONGEST_STAND_IN), *end = spelt;

	for (const char *c = ascii; *c; c++) {
		const char *stand_in = stand_ins[toascii(*c)];

		if (mode->can_send(params, *c)) {
			*end++ = *c;
			continue;
		}
		++*changed;
		if (!*stand_in && isprint(*c))
			stand_in = "?";
		for (; *stand_in; stand_in++)
			if (mode->can_send(params, *stand_in))
				*end++ = *stand_in;
	}
	free(ascii);
	return spelt;
}
