/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text that waits until it is known to come from the mode that read it. */
#ifndef FXB_MODES_AUTO_HELD_H
#define FXB_MODES_AUTO_HELD_H

#include "modes/mode.h"

#define HELD_MOST 1024 /* characters */
#define HELD_DOUBT (-3.0) /* odds below which text is dropped, when it can wait no longer */

struct held {
	size_t count;
	struct {
		char c;
		uint64_t at;
		struct modem_status status;
	} each[HELD_MOST];
};

/* Returns false if it is full, and the character was not taken. */
static inline bool held_add(struct held *held, char c, uint64_t at,
			    const struct modem_status *status)
{
	if (held->count == HELD_MOST)
		return false;
	held->each[held->count].c = c;
	held->each[held->count].at = at;
	held->each[held->count++].status = *status;
	return true;
}

/* Too much of it is no text. */
static inline bool held_is_scrap(const struct held *held)
{
	size_t letters = 0, others = 0;

	for (size_t i = 0; i < held->count; i++) {
		unsigned char c = (unsigned char)held->each[i].c;

		letters += c > ' ' && c <= '~' && c != LOST_CHARACTER;
		others += c > '~' || c == LOST_CHARACTER || (c < ' ' && c != '\n' && c != '\r');
	}
	return letters <= 2 * others;
}

static inline void held_release(struct held *held, const struct sink *sink,
				const struct track *track)
{
	for (size_t i = 0; i < held->count; i++)
		sink_put(sink, (struct event){ EVENT_TEXT, held->each[i].at, .c = held->each[i].c,
					       .track = track, .status = &held->each[i].status });
	held->count = 0;
}

#endif
