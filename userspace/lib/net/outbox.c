// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/outbox.h"

#include <stdlib.h>

#include "base/util.h"

void outbox_init(struct outbox *outbox)
{
	*outbox = (struct outbox){ 0 };
	TAILQ_INIT(&outbox->frames);
}

bool outbox_has_room(const struct outbox *outbox, const struct sender *sender)
{
	return outbox->count < OUTBOX_MAX_FRAMES && sender->queued < OUTBOX_MAX_PER_SENDER;
}

struct outgoing *outbox_add(struct outbox *outbox, struct sender *sender)
{
	struct outgoing *frame = calloc(1, sizeof(*frame)), *ahead;

	if (!frame)
		return NULL;
	frame->sender = sender;
	frame->turn = MAX(outbox->turn, sender->last_turn) + 1;
	sender->last_turn = frame->turn;
	sender->queued++;
	outbox->count++;

	TAILQ_FOREACH_REVERSE(ahead, &outbox->frames, outgoing_list, entry)
		if (ahead->turn <= frame->turn)
			break;
	if (ahead)
		TAILQ_INSERT_AFTER(&outbox->frames, ahead, frame, entry);
	else
		TAILQ_INSERT_HEAD(&outbox->frames, frame, entry);
	return frame;
}

struct outgoing *outbox_take(struct outbox *outbox)
{
	struct outgoing *frame = TAILQ_FIRST(&outbox->frames);

	if (!frame)
		return NULL;

	TAILQ_REMOVE(&outbox->frames, frame, entry);
	outbox->count--;
	outbox->turn = frame->turn;
	if (frame->sender)
		frame->sender->queued--;
	return frame;
}

void outgoing_forget_sender(struct outgoing_list *list, const struct sender *sender)
{
	struct outgoing *frame;

	TAILQ_FOREACH(frame, list, entry)
		if (frame->sender == sender)
			frame->sender = NULL;
}
