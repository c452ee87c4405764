// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A character is put into ASCII, and then whatever the mode lacks of that is put
 * into what it has. A stand-in for a letter is part of its word. One for a sign
 * is kept apart from letters and digits, or it would make a new number or call.
 */
#include "modes/text_spelling.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "modes/text_stand_ins.h"

#define MORE ", and more"

struct speller {
	const struct setup *setup;
	struct text_place place;
	char *spelt;
	size_t length;
	size_t room;
	bool no_memory;
	bool after_sign; /* a stand-in for one was the last thing put */
	bool dropped; /* something has been left out since then */
	bool parted; /* and it stood between its neighbours */
};

static char last(const struct speller *speller)
{
	return speller->length ? speller->spelt[speller->length - 1] : '\0';
}

static void put(struct speller *speller, char c)
{
	if (speller->length + 1 >= speller->room) {
		char *more = realloc(speller->spelt, 2 * speller->length + 2);

		speller->no_memory |= !more;
		if (!more)
			return;
		speller->spelt = more;
		speller->room = 2 * speller->length + 2;
	}
	speller->spelt[speller->length++] = c;
	speller->spelt[speller->length] = '\0';
}

static bool needs_space(const struct speller *speller, char next, bool sign)
{
	char before = last(speller);

	if (speller->parted && isdigit(before) && isdigit(next))
		return true;
	if ((sign || speller->dropped) && before == '+' && next == '?')
		return true; /* which would hand an AMTOR link over */
	return (sign || speller->after_sign) && isalnum(before) && isalnum(next);
}

static void put_piece(struct speller *speller, const char *piece, bool sign)
{
	if (!*piece) {
		speller->dropped = true;
		speller->parted |= !place_is_unseen(&speller->place);
		return;
	}
	if (needs_space(speller, *piece, sign))
		put(speller, ' ');
	while (*piece)
		put(speller, *piece++);
	speller->after_sign = sign;
	speller->dropped = speller->parted = false;
}

/* Morse takes angle brackets, but only to run letters together. */
static bool has_prosigns(const struct speller *speller)
{
	return setup_can_send(speller->setup, '<') && !setup_can_send(speller->setup, '[');
}

static bool can_send(const struct speller *speller, char c)
{
	if ((c == '<' || c == '>') && has_prosigns(speller))
		return place_is_prosign_mark(&speller->place);
	return setup_can_send(speller->setup, c);
}

static void put_ascii(struct speller *speller, char c, bool sign)
{
	char piece[STAND_IN_SIZE] = "";

	if (can_send(speller, c)) {
		put_piece(speller, (char[]){ c, '\0' }, sign);
		return;
	}
	for (const char *part = stand_in_for_ascii(c, &speller->place); *part; part++)
		if (can_send(speller, *part))
			append(piece, sizeof(piece), "%c", *part);
	put_piece(speller, piece, true);
}

static void put_other(struct speller *speller)
{
	char ascii[STAND_IN_SIZE];
	bool sign = stand_in_for_other(&speller->place, ascii);

	if (!*ascii)
		put_piece(speller, "", sign);
	for (const char *c = ascii; *c; c++) {
		bool whole = can_send(speller, *c);

		put_ascii(speller, *c, sign && c == ascii);
		speller->after_sign = !whole || (sign && !c[1]);
	}
}

/* @to is what was put for the character at @from. */
static void describe(const char *from, const char *to, char *text, size_t size)
{
	char copy[4 * STAND_IN_SIZE], *shown;
	uint32_t code;
	size_t length = utf8_next(from, &code);

	snprintf(copy, sizeof(copy), "%s", to);
	shown = text_trim(copy);
	if (length && (*shown || isgraph((unsigned char)*from)) && !text_is_unsafe(code))
		append(text, size, "%.*s", (int)length, from);
	else
		append(text, size, "U+%04X", code);

	if (*shown)
		append(text, size, " as %s", shown);
	else
		append(text, size,
		       !*to	   ? " left out" :
		       *to == '\n' ? " as a new line" :
				     " as a space");
}

static void note_change(struct respelling *changes, const char *from, const char *to)
{
	char entry[4 * STAND_IN_SIZE] = ", ", listed[sizeof(changes->list) + 2 * sizeof(", ")];

	changes->count++;
	describe(from, to, entry, sizeof(entry));
	append(entry, sizeof(entry), ", ");
	snprintf(listed, sizeof(listed), ", %s, ", changes->list);
	if (strstr(listed, entry) || strstr(listed, MORE))
		return;

	entry[strlen(entry) - strlen(", ")] = '\0';
	if (strlen(changes->list) + strlen(entry) + sizeof(MORE) > sizeof(changes->list))
		append(changes->list, sizeof(changes->list), MORE);
	else
		append(changes->list, sizeof(changes->list), "%s",
		       *changes->list ? entry : entry + strlen(", "));
}

/* Returns the size of the character. */
static size_t spell_character(struct speller *speller, struct respelling *changes)
{
	const char *at = speller->place.at;
	size_t start = speller->length;
	uint32_t code;
	size_t size = utf8_next(at, &code);

	if (size == 1)
		put_ascii(speller, *at, false);
	else
		put_other(speller);
	if (size != 1 || !can_send(speller, *at))
		note_change(changes, at, speller->spelt + start);
	return MAX(size, 1);
}

static char *spell(struct speller *speller, const char *before, const char *utf8,
		   struct respelling *changes)
{
	size_t known = strlen(before);
	char *text;

	speller->spelt = strdup(before);
	if (!speller->spelt || asprintf(&text, "%s%s", before, utf8) < 0) {
		free(speller->spelt);
		return NULL;
	}
	speller->length = known;
	speller->place.start = text;
	speller->place.at = text + known;

	/* The bracket has gone as the start of a prosign, but was not one. */
	if (has_prosigns(speller) && last(speller) == '<' && isdigit((unsigned char)*utf8))
		put_piece(speller, ">LT", true);
	while (*speller->place.at)
		speller->place.at += spell_character(speller, changes);

	if (speller->place.unfinished && needs_space(speller, '0', false)) /* a digit may come */
		put(speller, ' ');
	memmove(speller->spelt, speller->spelt + known, speller->length - known + 1);
	free(text);
	if (!speller->no_memory)
		return speller->spelt;
	free(speller->spelt);
	return NULL;
}

char *text_spell(const struct setup *setup, const char *utf8, struct respelling *changes)
{
	return spell(&(struct speller){ setup }, "", utf8, changes);
}

char *text_spell_more(const struct setup *setup, const char *before, const char *utf8,
		      struct respelling *changes)
{
	return spell(&(struct speller){ setup, .place.unfinished = true }, before, utf8, changes);
}
