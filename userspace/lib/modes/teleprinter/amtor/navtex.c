// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Text passes straight through, except for what may be a header: that is held
 * until the id shows whether the message is wanted. Text with no good header
 * cannot be told to be a repeat, so it is shown unless a filter is set.
 *
 * An id does not make a repeat, for the first copy may have been wrong. A
 * message with a known id is held back, and let through as soon as it has
 * anything that the earlier copy had not.
 */
#include "modes/teleprinter/amtor/navtex.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/shifts.h"

#define MARKER_LENGTH 4
#define REMEMBER_S (72 * 3600)
#define QUIET_S 120 /* after which a message will not go on */
#define VITAL_SUBJECTS "ABDL"
#define VITAL_SERIAL "00"

bool navtex_is_id(const char *id)
{
	return strlen(id) == NAVTEX_ID_LENGTH && isupper(id[0]) && isupper(id[1]) &&
	       isdigit(id[2]) && isdigit(id[3]);
}

const char *navtex_subject(char letter)
{
	static const char *const subjects[] = {
		"navigational warning",
		"weather warning",
		"ice report",
		"search and rescue",
		"weather forecast",
		"pilot service",
		"AIS",
		"LORAN",
		"other",
		"satellite navigation",
		"other navigation aids",
		"navigational warning",
	};

	if (letter >= 'A' && letter <= 'L')
		return subjects[letter - 'A'];
	return letter == 'Z' ? "no messages on hand" : "other";
}

static bool lists(const char *letters, char letter)
{
	return !letters || strchr(letters, letter) || strchr(letters, tolower(letter));
}

static struct navtex_copy *find_copy(struct navtex *navtex, const char *id)
{
	for (size_t i = 0; i < MIN(navtex->seen_count, NAVTEX_REMEMBERED); i++)
		if (!strcmp(navtex->seen[i].id, id))
			return &navtex->seen[i];
	return NULL;
}

static const struct navtex_copy *earlier_copy(struct navtex *navtex, const char *id)
{
	const struct navtex_copy *copy = find_copy(navtex, id);

	if (!copy || !copy->text || navtex->filter.repeats || !strcmp(id + 2, VITAL_SERIAL))
		return NULL;
	return navtex->now_s - copy->time_s < REMEMBER_S ? copy : NULL;
}

static void remember(struct navtex *navtex)
{
	struct navtex_copy *copy = find_copy(navtex, navtex->message.id);

	if (!copy)
		copy = &navtex->seen[navtex->seen_count++ % NAVTEX_REMEMBERED];
	free(copy->text);
	*copy = (struct navtex_copy){ .time_s = navtex->now_s, .text = strdup(navtex->text) };
	memcpy(copy->id, navtex->message.id, sizeof(copy->id));
	if (!copy->text)
		navtex->events.no_memory(navtex->events.context);
}

/* Could @text be the start of @earlier, if each LOST_CHARACTER stands for any stretch? */
static bool adds_nothing(const char *text, const char *earlier)
{
	const char *end = earlier + strlen(earlier);

	for (bool first = true; *text; first = false) {
		size_t size = (size_t)(strchrnul(text, LOST_CHARACTER) - text);
		const char *found = memmem(earlier, (size_t)(end - earlier), text, size);

		if (!found || (first && found != earlier))
			return false;
		earlier = found + size;
		text += size + (text[size] != '\0');
	}
	return true;
}

/* NULL if it is wanted. */
static const char *reason_to_drop(const struct navtex *navtex, const char *id)
{
	const struct navtex_filter *filter = &navtex->filter;

	if (!*id)
		return filter->stations || filter->subjects ? "its header was missed" : NULL;
	if (!strcmp(id + 2, VITAL_SERIAL))
		return NULL;
	if (!lists(filter->stations, id[0]))
		return "another station";
	if (!lists(filter->subjects, id[1]) && !lists(VITAL_SUBJECTS, id[1]))
		return "another subject";
	return NULL;
}

static void close_message(struct navtex *navtex, bool complete)
{
	struct navtex_message *message = &navtex->message;
	bool clean = complete && !message->lost;

	message->complete = complete;
	if (navtex->earlier) {
		const char *worse = "a repeat, and worse than the copy that was shown";

		navtex->events.dropped(navtex->events.context, message->id,
				       clean ? "a repeat" : worse);
	} else if (navtex->open && navtex->wanted) {
		navtex->events.end(navtex->events.context, message);
		if (clean && *message->id && message->characters <= NAVTEX_LONGEST)
			remember(navtex);
	}
	navtex->earlier = NULL;
	navtex->open = false;
}

static void open_message(struct navtex *navtex, const char *id)
{
	const char *reason = reason_to_drop(navtex, id);

	close_message(navtex, false);
	navtex->message = (struct navtex_message){ 0 };
	append(navtex->message.id, sizeof(navtex->message.id), "%s", id);
	navtex->open = true;
	navtex->wanted = !reason;
	navtex->earlier = reason ? NULL : earlier_copy(navtex, id);
	navtex->end_count = 0;
	if (reason)
		navtex->events.dropped(navtex->events.context, id, reason);
}

static void show(struct navtex *navtex, char c)
{
	size_t length = navtex->message.characters;

	if (length < NAVTEX_LONGEST) {
		navtex->text[length] = c;
		navtex->text[length + 1] = '\0';
	}
	if (navtex->earlier) {
		if (length < NAVTEX_LONGEST && adds_nothing(navtex->text, navtex->earlier->text))
			return;
		navtex->earlier = NULL;
		for (size_t i = 0; i < length; i++)
			navtex->events.text(navtex->events.context, navtex->text[i]);
	}
	navtex->events.text(navtex->events.context, c);
}

static void pass(struct navtex *navtex, char c)
{
	if (!navtex->open && isspace(c))
		return;
	if (!navtex->open)
		open_message(navtex, "");
	if (navtex->wanted)
		show(navtex, c);
	navtex->message.characters++;
	navtex->message.lost += c == LOST_CHARACTER;

	navtex->end_count = c == NAVTEX_END[0] ? navtex->end_count + 1 : 0;
	if (navtex->end_count == MARKER_LENGTH)
		close_message(navtex, true);
}

static void pass_held(struct navtex *navtex, size_t count)
{
	for (size_t i = 0; i < count; i++)
		pass(navtex, navtex->held[i]);
	navtex->held_count -= count;
	memmove(navtex->held, navtex->held + count, navtex->held_count + 1);
}

/* Opens a message once the header that is held is long enough to tell. */
static void read_header(struct navtex *navtex)
{
	const char *id = navtex->held + MARKER_LENGTH;

	id += strspn(id, " ");
	if (strlen(id) < NAVTEX_ID_LENGTH && !strchr(id, '\n') &&
	    navtex->held_count < sizeof(navtex->held) - 1)
		return;
	open_message(navtex, navtex_is_id(id) ? id : "");
	pass_held(navtex, navtex->held_count);
}

void navtex_put(struct navtex *navtex, char c, double time_s)
{
	if (time_s - navtex->now_s > QUIET_S)
		navtex_finish(navtex);
	navtex->now_s = time_s;
	navtex->held[navtex->held_count++] = c;
	navtex->held[navtex->held_count] = '\0';

	while (strncmp(navtex->held, NAVTEX_START, MIN(navtex->held_count, MARKER_LENGTH)) != 0)
		pass_held(navtex, 1);
	if (navtex->held_count > MARKER_LENGTH)
		read_header(navtex);
}

void navtex_finish(struct navtex *navtex)
{
	pass_held(navtex, navtex->held_count);
	close_message(navtex, false);
}

void navtex_forget(struct navtex *navtex)
{
	for (size_t i = 0; i < NAVTEX_REMEMBERED; i++)
		free(navtex->seen[i].text);
	memset(navtex->seen, 0, sizeof(navtex->seen));
	navtex->seen_count = 0;
}
