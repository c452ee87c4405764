// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/terminal/heard.h"

#include <ctype.h>
#include <string.h>

#define SHORTEST_CALL 3

/* Every callsign has a digit with a letter after it. */
static bool looks_like_call(const char *word)
{
	for (size_t i = 1; word[i]; i++)
		if (isdigit(word[i - 1]) && isalpha(word[i]))
			return strlen(word) >= SHORTEST_CALL;
	return false;
}

void heard_feed(struct heard *heard, char c)
{
	if (isascii(c) && (isalnum(c) || c == '/')) {
		if (heard->length < HEARD_CALL_SIZE)
			heard->word[heard->length++] = (char)toupper(c);
		return;
	}
	if (!heard->length)
		return;

	heard->word[heard->length < HEARD_CALL_SIZE ? heard->length : 0] = '\0';
	if (heard->after_de && looks_like_call(heard->word))
		memcpy(heard->call, heard->word, HEARD_CALL_SIZE);
	heard->after_de = !strcmp(heard->word, "DE");
	heard->length = 0;
}
