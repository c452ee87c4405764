/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the core, the character device and the network device share. */
#ifndef FXB_CARD_H
#define FXB_CARD_H

#include <linux/cdev.h>
#include <linux/netdevice.h>
#include <linux/workqueue.h>

#include "bus.h"
#include "message.h"

/* Only FXB_CMD_ABORT may use the end of the outbox, so that it is never lost. */
#define FXB_OUTBOX_RESERVE 64

struct fxb_card {
	struct device dev; /* faxboardN, which also counts the references */
	struct cdev cdev;
	const struct fxb_bus *bus;
	void *bus_data;
	struct delayed_work heartbeat; /* also registers the card, once it is identified */
	wait_queue_head_t wait; /* for registration, and for room to write */
	unsigned int beats;

	spinlock_t lock; /* guards the rest, and the state of the open files */
	struct fxb_identity identity; /* all zero until the card has sent one */
	int probe_result; /* -EINPROGRESS, then 0 if the card is registered */
	bool running; /* between fxb_card_start() and fxb_card_halt() */
	bool present; /* running, and heard lately */
	bool removed;
	unsigned long heard_at; /* jiffies */
	u32 time; /* these two are from the last FXB_MSG_STATE */
	u16 state_flags;
	u32 streams; /* what the card has been asked for */
	unsigned long link_errors;
	struct fxb_queue outbox; /* commands that the bus has yet to take */

	struct list_head files;
	struct net_device *net; /* NULL for a card without frames; else freed with it */
	bool net_up;

	struct list_head frames; /* awaiting FXB_MSG_TX_DONE, the oldest first */
	unsigned int frames_in_card;
	unsigned int net_frames;
	u32 next_frame_id;
	struct fxb_file *transmitter;
	bool sent_audio; /* by the present transmitter */
};

/* An open /dev/faxboardN. */
struct fxb_file {
	struct list_head node;
	struct fxb_card *card;
	wait_queue_head_t wait; /* for something to read */
	struct fxb_queue inbox;
	u32 streams;
	u32 lost; /* messages since the last FXB_MSG_OVERRUN */
	unsigned int frames; /* awaiting FXB_MSG_TX_DONE */
	bool asked_for_state;
};

/* These take the card's lock themselves, or need none. */

extern const struct attribute_group *fxb_card_groups[];

int fxb_chardev_init(void);
void fxb_chardev_exit(void);
int fxb_chardev_register(struct fxb_card *card);
void fxb_chardev_unregister(struct fxb_card *card);

int fxb_net_register(struct fxb_card *card);
void fxb_net_receive(struct net_device *net, const struct fxb_rx_frame *frame);

/* These are called with the card's lock held. */

int fxb_card_send(struct fxb_card *card, const struct fxb_header *msg);
void fxb_card_send_abort(struct fxb_card *card);
void fxb_card_update_streams(struct fxb_card *card);

void fxb_file_deliver(struct fxb_file *file, const struct fxb_header *msg);
void fxb_files_deliver(struct fxb_card *card, const union fxb_message *msg);

void fxb_net_update(struct fxb_card *card);
void fxb_net_sent(struct fxb_card *card, struct sk_buff *skb, enum fxb_status status);

int fxb_tx_skb(struct fxb_card *card, struct sk_buff *skb); /* keeps it for fxb_net_sent() */
int fxb_tx_frame(struct fxb_file *file, const struct fxb_tx_frame *msg);
int fxb_tx_audio(struct fxb_file *file, const struct fxb_audio *audio);
void fxb_tx_abort(struct fxb_card *card, struct fxb_file *file); /* NULL: the network device */
void fxb_tx_forget(struct fxb_file *file);
void fxb_tx_feed(struct fxb_card *card);
void fxb_tx_done(struct fxb_card *card, const struct fxb_tx_done *done);
void fxb_tx_card_is_idle(struct fxb_card *card);
void fxb_tx_fail_all(struct fxb_card *card, enum fxb_status status);

static inline bool fxb_card_has(const struct fxb_card *card, u32 feature)
{
	return le32_to_cpu(card->identity.features) & feature;
}

#endif
