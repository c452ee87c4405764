/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An event as the public sees it: a copy that can wait to be read. */
#ifndef FXB_API_EVENT_H
#define FXB_API_EVENT_H

#include <sys/queue.h>

#include "api/public.h"

#define EVENT_MAX_NUMBERS 8

struct named_number {
	const char *name; /* a literal; NULL ends the list */
	double value;
};

struct faxboard_event {
	enum faxboard_kind kind;
	double seconds;
	const char *text;
	const uint8_t *data;
	size_t size;
	size_t width;
	struct named_number numbers[EVENT_MAX_NUMBERS];

	STAILQ_ENTRY(faxboard_event) entry;
};

/* One block, with the text and the data in it, for free(). NULL without memory. */
struct faxboard_event *event_copy(const struct faxboard_event *event);

#endif
