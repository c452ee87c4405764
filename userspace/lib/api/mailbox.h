/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Events on their way from the thread that decodes to the one that reads. */
#ifndef FXB_API_MAILBOX_H
#define FXB_API_MAILBOX_H

#include <pthread.h>

#include "api/event.h"
#include "base/error.h"

#define MAILBOX_FULL_MB 16

struct mailbox {
	pthread_mutex_t lock; /* over all but @fd */
	pthread_cond_t taken;
	int fd; /* readable while there are events, and once it is sealed */
	STAILQ_HEAD(, faxboard_event) events;
	size_t bytes;
	bool hurried;
	enum faxboard_result outcome; /* FAXBOARD_NOT_YET until it is sealed */
	struct error failure;
};

/* False if there is no descriptor to be had; it may be released even so. */
bool mailbox_init(struct mailbox *mailbox);
void mailbox_release(struct mailbox *mailbox);

/* Posts a copy, however full it is. Without memory for that, it is sealed as failed. */
void mailbox_post(struct mailbox *mailbox, const struct faxboard_event *event);

/* Nothing is posted after this. @failure is NULL for a good end. Only the first call counts. */
void mailbox_seal(struct mailbox *mailbox, const struct error *failure);

bool mailbox_full(struct mailbox *mailbox);

/* Waits while it is full. False if it has been sealed or hurried. */
bool mailbox_await_room(struct mailbox *mailbox);
void mailbox_hurry(struct mailbox *mailbox);

/* Never waits. The caller frees @event. */
enum faxboard_result mailbox_take(struct mailbox *mailbox, struct faxboard_event **event,
				  struct error *err);

#endif
