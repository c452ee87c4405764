// SPDX-License-Identifier: GPL-2.0-or-later
#include "api/mailbox.h"

#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#define FULL_BYTES (MAILBOX_FULL_MB * (size_t)1000000)

bool mailbox_init(struct mailbox *mailbox)
{
	*mailbox = (struct mailbox){
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.taken = PTHREAD_COND_INITIALIZER,
		.fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
		.outcome = FAXBOARD_NOT_YET,
	};
	STAILQ_INIT(&mailbox->events);
	return mailbox->fd >= 0;
}

void mailbox_release(struct mailbox *mailbox)
{
	struct faxboard_event *event;
	struct error ignored;

	while (mailbox_take(mailbox, &event, &ignored) == FAXBOARD_EVENT)
		free(event);
	if (mailbox->fd >= 0)
		close(mailbox->fd);
	pthread_cond_destroy(&mailbox->taken);
	pthread_mutex_destroy(&mailbox->lock);
}

static size_t bytes_of(const struct faxboard_event *event)
{
	return sizeof(*event) + event->size + strlen(event->text);
}

void mailbox_post(struct mailbox *mailbox, const struct faxboard_event *event)
{
	struct faxboard_event *copy = event_copy(event);

	if (!copy) {
		mailbox_seal(mailbox, &(struct error){ "out of memory" });
		return;
	}
	pthread_mutex_lock(&mailbox->lock);
	if (mailbox->outcome == FAXBOARD_NOT_YET) {
		STAILQ_INSERT_TAIL(&mailbox->events, copy, entry);
		mailbox->bytes += bytes_of(copy);
		eventfd_write(mailbox->fd, 1);
	} else {
		free(copy);
	}
	pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_seal(struct mailbox *mailbox, const struct error *failure)
{
	pthread_mutex_lock(&mailbox->lock);
	if (mailbox->outcome == FAXBOARD_NOT_YET) {
		mailbox->outcome = failure ? FAXBOARD_FAILED : FAXBOARD_ENDED;
		if (failure)
			mailbox->failure = *failure;
		eventfd_write(mailbox->fd, 1);
	}
	pthread_mutex_unlock(&mailbox->lock);
}

bool mailbox_full(struct mailbox *mailbox)
{
	bool full;

	pthread_mutex_lock(&mailbox->lock);
	full = mailbox->bytes > FULL_BYTES;
	pthread_mutex_unlock(&mailbox->lock);
	return full;
}

bool mailbox_await_room(struct mailbox *mailbox)
{
	bool welcome;

	pthread_mutex_lock(&mailbox->lock);
	while (mailbox->bytes > FULL_BYTES && !mailbox->hurried)
		pthread_cond_wait(&mailbox->taken, &mailbox->lock);
	welcome = !mailbox->hurried && mailbox->outcome == FAXBOARD_NOT_YET;
	pthread_mutex_unlock(&mailbox->lock);
	return welcome;
}

void mailbox_hurry(struct mailbox *mailbox)
{
	pthread_mutex_lock(&mailbox->lock);
	mailbox->hurried = true;
	pthread_cond_signal(&mailbox->taken);
	pthread_mutex_unlock(&mailbox->lock);
}

enum faxboard_result mailbox_take(struct mailbox *mailbox, struct faxboard_event **event,
				  struct error *err)
{
	enum faxboard_result result;
	eventfd_t posts;

	pthread_mutex_lock(&mailbox->lock);
	*event = STAILQ_FIRST(&mailbox->events);
	result = *event ? FAXBOARD_EVENT : mailbox->outcome;
	if (*event) {
		STAILQ_REMOVE_HEAD(&mailbox->events, entry);
		mailbox->bytes -= bytes_of(*event);
		pthread_cond_signal(&mailbox->taken);
		if (STAILQ_EMPTY(&mailbox->events) && mailbox->outcome == FAXBOARD_NOT_YET)
			eventfd_read(mailbox->fd, &posts);
	}
	if (result == FAXBOARD_FAILED)
		*err = mailbox->failure;
	pthread_mutex_unlock(&mailbox->lock);
	return result;
}
