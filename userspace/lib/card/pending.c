// SPDX-License-Identifier: GPL-2.0-or-later
/* What a connection still owes its program: messages that it kept, and a TX_DONE for each frame. */
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>

#include "base/util.h"
#include "card/connection.h"

#define LOST_FRAME_MS 2000 /* far more than a full queue takes to cross a serial line */
#define NS_PER_MS 1000000

void card_wake(struct card *card)
{
	long interval_ms = card->handover_ms ? HANDOVER_STEP_MS : FXB_HEARTBEAT_MS;
	struct itimerspec timer = { .it_value.tv_nsec = 1,
				    .it_interval.tv_nsec = interval_ms * NS_PER_MS };

	timerfd_settime(card->timer_fd, 0, &timer, NULL);
}

void card_keep(struct card *card, const struct fxb_header *msg)
{
	struct kept_message *kept = calloc(1, sizeof(*kept));

	card_wake(card);
	if (!kept) {
		card->out_of_memory = true;
		return;
	}
	memcpy(&kept->msg, msg, fxb_length(msg));
	STAILQ_INSERT_TAIL(&card->kept, kept, link);
}

bool card_take_kept(struct card *card, union fxb_message *msg)
{
	struct kept_message *kept = STAILQ_FIRST(&card->kept);

	if (!kept)
		return false;
	STAILQ_REMOVE_HEAD(&card->kept, link);
	*msg = kept->msg;
	free(kept);
	return true;
}

static void forget_frames(struct card *card, unsigned int first, unsigned int count)
{
	card->pending -= count;
	memmove(card->pending_id + first, card->pending_id + first + count,
		(card->pending - first) * sizeof(card->pending_id[0]));
}

static void fail_oldest_frames(struct card *card, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		struct fxb_tx_done done = fxb_tx_done(card->pending_id[i],
						      fxb_le32(card->state.time), FXB_ERR_ABORTED);

		card_keep(card, &done.header);
	}
	forget_frames(card, 0, count);
}

void card_fail_frames(struct card *card)
{
	fail_oldest_frames(card, card->pending);
}

/* A serial line drops what it damages, be that a frame or its TX_DONE. */
static void fail_lost_frames(struct card *card, unsigned int count)
{
	if (!count || card_kind(card->spec) != CARD_SERIAL)
		return;
	host_notice(
		card->options.host,
		"the line to %s lost word of %u frame%s, which may not have been sent; check the cable",
		card->spec, count, count == 1 ? "" : "s");
	fail_oldest_frames(card, count);
}

/* Frames leave in order, so any before one that was sent are lost. */
void card_settle_frame(struct card *card, const struct fxb_tx_done *done)
{
	for (unsigned int i = 0; i < card->pending; i++) {
		if (card->pending_id[i] == fxb_le32(done->id)) {
			forget_frames(card, i, 1);
			fail_lost_frames(card, done->status == FXB_OK ? i : 0);
			return;
		}
	}
}

/* By both clocks, since reports may have waited for us, or frames for the line. */
void card_check_queue(struct card *card, const struct fxb_state *state)
{
	card->empty_reports = state->tx_frames ? 0 : card->empty_reports + 1;
	if (card->empty_reports > LOST_FRAME_MS / FXB_HEARTBEAT_MS &&
	    monotonic_ms() - card->frame_sent_ms > LOST_FRAME_MS)
		fail_lost_frames(card, card->pending);
}
