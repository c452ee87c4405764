/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What comes out of a modem, and of the port that it runs on. */
#ifndef FXB_MODES_EVENT_H
#define FXB_MODES_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/picture.h"
#include "core/modem/modem.h"

#define MESSAGE_LONGEST 16384 /* characters: 40 minutes of NAVTEX, where a station has ten */

/* Ends the text since the last of these. */
struct message_end {
	bool shown; /* else none of its text was passed on */
	bool complete;
	bool continues; /* it has only reached MESSAGE_LONGEST */
	size_t lost; /* characters that are marked as unread */
	const char *json; /* what is known of it, as members that each end with a comma */
};

struct drawing {
	struct picture *picture; /* whoever is given it frees it */
	double begin_s; /* on the modem's clock */
	char description[200]; /* "wefax, 1200 lines, 120 lpm" */
	const char *ending; /* "ended by its stop tone" */
};

/* As it came from the radio. */
struct block {
	const float *samples;
	size_t count;
	unsigned int flags; /* FXB_AUDIO_ */
};

#define LOST_CHARACTER '*' /* in received text */

enum event_kind {
	EVENT_TEXT, /* @c was received: any byte, with '\n' for a new line; @at is 0 for now */
	EVENT_SENT, /* @c has left by sample @at; in ARQ, it has been acknowledged */
	EVENT_MESSAGE,
	EVENT_FRAME, /* it ended at sample @at */
	EVENT_PICTURE,
	EVENT_NEWS, /* @words for the user: "linked to GPLX" */
	EVENT_FAILURE, /* @words say why the modem cannot go on */

	/* From "auto" alone: see modes/auto/auto.h. */
	EVENT_FOUND,
	EVENT_LOST,

	/* From a port alone. */
	EVENT_AUDIO,
	EVENT_PAUSE, /* the input has paused or ended, and all that was pending has come out */
	EVENT_CUT, /* @words say why the transmission was stopped */
};

struct modem_status;
struct track;

/* What it points to lasts only for the call. */
struct event {
	enum event_kind kind;
	uint64_t at;
	union {
		char c;
		const char *words;
		const struct message_end *message;
		const struct fxb_frame *frame;
		const struct drawing *drawing;
		const struct block *block;
	};
	const struct track *track; /* from "auto": whose it is; else NULL */
	const struct modem_status *status; /* when it was read, if that was not just now */
};

/* Either function may be NULL. */
struct sink {
	void *context;
	void (*take)(void *context, const struct event *event);
	int (*next_char)(void *context); /* ASCII to send, or -1 if there is none just now */
};

static inline void sink_put(const struct sink *sink, struct event event)
{
	if (sink->take)
		sink->take(sink->context, &event);
}

static inline void sink_text(const struct sink *sink, char c)
{
	sink_put(sink, (struct event){ EVENT_TEXT, .c = c });
}

static inline void sink_sent(const struct sink *sink, char c, uint64_t at)
{
	sink_put(sink, (struct event){ EVENT_SENT, at, .c = c });
}

static inline void sink_no_memory(const struct sink *sink)
{
	sink_put(sink, (struct event){ EVENT_FAILURE, .words = "out of memory" });
}

static inline int sink_next_char(const struct sink *sink)
{
	return sink->next_char ? sink->next_char(sink->context) : -1;
}

void sink_news(const struct sink *sink, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
