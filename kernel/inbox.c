// SPDX-License-Identifier: GPL-2.0-or-later
/* Messages for open files: which file gets which, and what a slow reader loses. */
#include "card.h"

#define INBOX_RESERVE (16 * 1024) /* which streams leave free for answers */

/* Types that this driver does not know yet count as streams. */
static bool is_stream(u8 type)
{
	return type > FXB_MSG_OVERRUN || FXB_MASK(type) & FXB_MASK_STREAMS;
}

bool fxb_file_report_overrun(struct fxb_file *file, size_t spare)
{
	const struct fxb_overrun overrun = {
		.header = FXB_HEADER(FXB_MSG_OVERRUN, sizeof(overrun)),
		.lost = cpu_to_le32(file->lost),
	};

	if (file->lost && fxb_queue_put(&file->inbox, &overrun.header, spare))
		file->lost = 0;
	return !file->lost;
}

static void put_in_inbox(struct fxb_file *file, const struct fxb_header *msg, size_t spare)
{
	if (fxb_file_report_overrun(file, spare + fxb_length(msg)) &&
	    fxb_queue_put(&file->inbox, msg, spare))
		wake_up_interruptible(&file->wait);
	else if (file->lost < U32_MAX)
		file->lost++;
}

void fxb_file_deliver(struct fxb_file *file, const struct fxb_header *msg)
{
	put_in_inbox(file, msg, 0);
}

static bool is_answer_for(struct fxb_file *file, const union fxb_message *msg)
{
	bool asked = file->asked_for_state;

	switch (msg->header.type) {
	case FXB_MSG_STATE:
		file->asked_for_state = false;
		return asked;
	case FXB_MSG_REFUSED:
		return msg->refused.command != FXB_CMD_TX_AUDIO || file == file->card->transmitter;
	default:
		return !is_stream(msg->header.type);
	}
}

void fxb_files_deliver(struct fxb_card *card, const union fxb_message *msg)
{
	u8 type = msg->header.type;
	struct fxb_file *file;

	if (!type || type >= BITS_PER_TYPE(file->streams))
		return;

	list_for_each_entry(file, &card->files, node) {
		if (is_answer_for(file, msg))
			fxb_file_deliver(file, &msg->header);
		else if (is_stream(type) && file->streams & FXB_MASK(type))
			put_in_inbox(file, &msg->header, INBOX_RESERVE);
	}
}
