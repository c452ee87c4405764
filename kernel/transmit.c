// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Who may transmit, and the frames on their way.
 *
 * The network device and one file, the transmitter, share the card's slots.
 * Each has an allowance of its own, and frames wait here for a slot, so neither
 * notices the other. The card sees only ids of our making.
 */
#include <linux/slab.h>

#include "ax25.h"
#include "card.h"

/* An idle card that has not answered for a frame by now never will. */
#define ANSWER_LIMIT (5 * HZ)

/* An abort that has had no effect by now was lost on the link. */
#define ABORT_LIMIT HZ

#define HEARTBEAT_TICKS (FXB_HEARTBEAT_MS * (FXB_CLOCK_HZ / 1000U))

/* Beyond the card's window: the link's delay, the age of its state, and its wait for more. */
#define AUDIO_MARGIN_TICKS FXB_CLOCK_HZ

struct fxb_frame {
	struct list_head node;
	struct sk_buff *skb; /* from the network device */
	struct fxb_file *file; /* or from a file, unless that has closed */
	u32 file_id;
	bool may_repeat; /* a file's, which has not aborted it, on its first try */
	bool send_again; /* if an abort that is meant for others takes it too */
	bool withdrawn; /* its sender has aborted it, closed or gone down */
	bool in_card;
	unsigned long in_card_since; /* jiffies */
	struct fxb_tx_frame msg;
};

static void finish_frame(struct fxb_card *card, struct fxb_frame *frame, u8 status, u32 time)
{
	const struct fxb_tx_done done = {
		.header = FXB_HEADER(FXB_MSG_TX_DONE, sizeof(done)),
		.id = cpu_to_le32(frame->file_id),
		.time = cpu_to_le32(time),
		.status = status,
	};

	if (frame->in_card)
		card->frames_in_card--;
	if (frame->skb) {
		card->net_frames--;
		fxb_net_sent(card, frame->skb, status);
	} else if (frame->file) {
		frame->file->frames--;
		fxb_file_deliver(frame->file, &done.header);
		wake_up(&card->wait);
	}
	list_del(&frame->node);
	kfree(frame);
}

void fxb_tx_feed(struct fxb_card *card)
{
	struct fxb_frame *frame;

	if (card->restoring)
		return;

	list_for_each_entry(frame, &card->frames, node) {
		if (frame->send_again)
			return; /* it is on its way back, and keeps its turn */
		if (frame->in_card)
			continue;
		if (card->frames_in_card >= card->identity.tx_slots ||
		    fxb_card_send(card, &frame->msg.header))
			return;
		frame->in_card = true;
		frame->in_card_since = jiffies;
		card->frames_in_card++;
	}
}

static int may_transmit(struct fxb_card *card, struct fxb_file *file, u32 feature)
{
	if (!fxb_card_has(card, feature))
		return -EOPNOTSUPP;
	if (file && card->transmitter && card->transmitter != file)
		return -EBUSY;
	return card->present ? 0 : -ENOLINK;
}

static struct fxb_frame *add_frame(struct fxb_card *card, struct fxb_file *file, const u8 *data,
				   size_t size)
{
	int err = may_transmit(card, file, FXB_FEATURE_FRAMES);
	struct fxb_frame *frame;

	if (err)
		return ERR_PTR(err);
	if (size < FXB_MIN_FRAME)
		return ERR_PTR(-EINVAL);
	if (size > le16_to_cpu(card->identity.max_frame))
		return ERR_PTR(-EMSGSIZE);
	if (file && file->frames >= card->identity.tx_slots)
		return ERR_PTR(-EAGAIN);

	frame = kzalloc(sizeof(*frame), GFP_ATOMIC);
	if (!frame)
		return ERR_PTR(-ENOMEM);

	frame->msg.header.type = FXB_CMD_TX_FRAME;
	frame->msg.header.length = cpu_to_le16(offsetof(struct fxb_tx_frame, data) + size);
	frame->msg.id = cpu_to_le32(card->next_frame_id++);
	memcpy(frame->msg.data, data, size);
	list_add_tail(&frame->node, &card->frames);
	fxb_tx_feed(card);
	return frame;
}

int fxb_tx_frame(struct fxb_file *file, const struct fxb_tx_frame *msg)
{
	size_t size = fxb_length(&msg->header) - offsetof(struct fxb_tx_frame, data);
	struct fxb_frame *frame = add_frame(file->card, file, msg->data, size);

	if (IS_ERR(frame))
		return PTR_ERR(frame);

	frame->file = file;
	frame->may_repeat = true;
	frame->file_id = le32_to_cpu(msg->id);
	file->frames++;
	file->card->transmitter = file;
	return 0;
}

/* While we hold a buffer, TCP knows that it has not left, and does not send it again. */
int fxb_tx_skb(struct fxb_card *card, struct sk_buff *skb)
{
	struct fxb_frame *frame =
		add_frame(card, NULL, skb->data + FXB_KISS_SIZE, skb->len - FXB_KISS_SIZE);

	if (IS_ERR(frame))
		return PTR_ERR(frame);

	frame->skb = skb;
	card->net_frames++;
	return 0;
}

int fxb_tx_audio(struct fxb_file *file, const struct fxb_audio *audio)
{
	struct fxb_card *card = file->card;
	int err = may_transmit(card, file, FXB_FEATURE_TX_AUDIO);

	if (!err)
		err = fxb_settings_pending(card) ?: fxb_card_send(card, &audio->header);
	if (err)
		return err;

	card->transmitter = file;
	card->audio_ticks =
		le16_to_cpu(card->identity.tx_window) * FXB_AUDIO_STEP + AUDIO_MARGIN_TICKS;
	return 0;
}

/* A file that merely holds the transmitter is not transmitting. */
bool fxb_tx_by_another(const struct fxb_file *file)
{
	const struct fxb_card *card = file->card;
	const struct fxb_file *holder = card->transmitter;

	return card->net_frames ||
	       (holder && holder != file && (holder->frames || card->audio_ticks));
}

/* Returns whether the card may still hold anything of the file's. */
static bool give_up_transmitter(struct fxb_file *file)
{
	struct fxb_card *card = file->card;
	struct fxb_frame *frame, *next;
	bool had_audio = card->audio_ticks;

	list_for_each_entry_safe(frame, next, &card->frames, node) {
		frame->may_repeat = false;
		frame->send_again = false;
		if (frame->file != file)
			continue;
		frame->withdrawn = true;
		if (!frame->in_card)
			finish_frame(card, frame, FXB_ERR_ABORTED, card->time);
	}

	card->transmitter = NULL;
	card->audio_ticks = 0;
	return file->frames || had_audio;
}

/* The card aborts everything or nothing, so an idle file spares the network's frames. */
void fxb_tx_abort(struct fxb_file *file)
{
	struct fxb_card *card = file->card;

	if (file != card->transmitter)
		return;
	if (give_up_transmitter(file) || !card->net_frames || !card->net_up)
		fxb_card_send_abort(card);
}

/* A file's frames can be sent again. Its audio cannot, so that is left to end first. */
void fxb_tx_abort_net(struct fxb_card *card)
{
	struct fxb_frame *frame, *next;

	list_for_each_entry_safe(frame, next, &card->frames, node) {
		if (!frame->skb)
			continue;
		frame->withdrawn = true;
		if (!frame->in_card)
			finish_frame(card, frame, FXB_ERR_ABORTED, card->time);
	}
	if (!card->net_frames || card->audio_ticks)
		return;

	list_for_each_entry(frame, &card->frames, node)
		frame->send_again = frame->in_card && frame->may_repeat;
	fxb_card_send_abort(card);
}

void fxb_tx_time_passed(struct fxb_card *card, u32 ticks)
{
	/* A longer step says nothing of audio that was written at its end. */
	card->audio_ticks -= min3(card->audio_ticks, ticks, HEARTBEAT_TICKS);
	if (!card->net_up)
		fxb_tx_abort_net(card);
}

/* An idle file leaves quietly: the card may be sending for its serial port. */
void fxb_tx_forget(struct fxb_file *file)
{
	struct fxb_frame *frame;

	if (file == file->card->transmitter && give_up_transmitter(file))
		fxb_card_send_abort(file->card);
	list_for_each_entry(frame, &file->card->frames, node) {
		if (frame->file == file)
			frame->file = NULL;
	}
}

/* An unknown id is ignored: we may have given its frame up before the card did. */
void fxb_tx_done(struct fxb_card *card, const struct fxb_tx_done *done)
{
	struct fxb_frame *frame;

	list_for_each_entry(frame, &card->frames, node) {
		if (!frame->in_card || frame->msg.id != done->id)
			continue;

		if (frame->send_again && done->status == FXB_ERR_ABORTED) {
			frame->may_repeat = false;
			frame->send_again = false;
			frame->in_card = false;
			card->frames_in_card--;
		} else {
			finish_frame(card, frame, done->status, le32_to_cpu(done->time));
		}
		fxb_tx_feed(card);
		return;
	}
}

/* Our keepalives would let the card send every frame whose abort was lost. */
void fxb_tx_card_holds(struct fxb_card *card, unsigned int count)
{
	unsigned int withdrawn = 0;
	struct fxb_frame *frame;

	if (card->audio_ticks || time_before(jiffies, card->aborted_at + ABORT_LIMIT))
		return;

	list_for_each_entry(frame, &card->frames, node)
		withdrawn += frame->withdrawn;

	/* If the others account for all that it holds, only an answer was lost. */
	if (withdrawn && count > card->frames_in_card - withdrawn)
		fxb_card_send_abort(card);
}

/* Damage on the link can lose a frame or its answer, and with it a slot. */
void fxb_tx_card_is_idle(struct fxb_card *card)
{
	struct fxb_frame *frame, *next;

	list_for_each_entry_safe(frame, next, &card->frames, node) {
		if (frame->in_card && time_after(jiffies, frame->in_card_since + ANSWER_LIMIT))
			finish_frame(card, frame, FXB_ERR_ABORTED, card->time);
	}
	fxb_tx_feed(card);
}

void fxb_tx_fail_all(struct fxb_card *card, enum fxb_status status)
{
	struct fxb_frame *frame, *next;

	list_for_each_entry_safe(frame, next, &card->frames, node)
		finish_frame(card, frame, status, card->time);
	card->audio_ticks = 0;
}
