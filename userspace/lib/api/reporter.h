/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a port's events to public ones, whose text is what "fxb decode" prints. */
#ifndef FXB_API_REPORTER_H
#define FXB_API_REPORTER_H

#include "api/mailbox.h"
#include "base/text.h"
#include "port/lines.h"

/* All zero but the mailbox is the initial state. */
struct reporter {
	struct mailbox *mailbox;
	const struct port *port; /* NULL until there is one */
	struct escaper escaper;
	struct lines lines; /* instead, for "auto"; its owner releases them */
	bool begun; /* the text has */
	bool found; /* text, a frame or a picture */
};

/* For a sink. @context is the reporter. */
void reporter_take(void *context, const struct event *event);

void reporter_news(struct reporter *reporter, const char *words);

/* Ends the last line of text, and seals the mailbox. */
void reporter_finish(struct reporter *reporter, const struct error *failure);

#endif
