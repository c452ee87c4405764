/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the core, the character device and the network device share. */
#ifndef FXB_CARD_H
#define FXB_CARD_H

#include <linux/cdev.h>
#include <linux/netdevice.h>
#include <linux/workqueue.h>

#include "ax25.h"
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
	bool foreign; /* its last identity was of a protocol that we do not speak */
	unsigned long heard_at; /* jiffies */
	u32 time; /* these two are from the last FXB_MSG_STATE */
	u16 state_flags;
	u32 streams; /* what the card has been asked for */
	unsigned long link_errors;
	struct fxb_queue outbox; /* commands that the bus has yet to take */

	struct fxb_settings settings; /* the last report, as a command; all zero until then */
	bool restoring; /* the card has yet to confirm that it has them again */
	bool restoring_overdue; /* and nothing waits for that any longer */
	unsigned long restoring_since; /* jiffies */

	struct list_head files;
	struct net_device *net; /* NULL for a card without frames; else freed with it */
	struct packet_type net_tap;
	struct fxb_detour net_detour;
	bool net_up;

	struct list_head frames; /* awaiting FXB_MSG_TX_DONE, the oldest first */
	unsigned int frames_in_card;
	unsigned int net_frames;
	u32 next_frame_id;
	unsigned long aborted_at; /* jiffies */
	struct fxb_file *transmitter;
	u32 audio_ticks; /* until the transmitter's audio has surely ended */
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

void fxb_settings_exit(void);

int fxb_net_register(struct fxb_card *card);
void fxb_net_fit_mtu(struct fxb_card *card);
void fxb_net_receive(struct net_device *net, const struct fxb_rx_frame *frame);

/* These are called with the card's lock held. */

int fxb_card_send(struct fxb_card *card, const struct fxb_header *msg);
void fxb_card_send_mask(struct fxb_card *card, enum fxb_type type, u32 mask);
void fxb_card_send_abort(struct fxb_card *card);
void fxb_card_update_streams(struct fxb_card *card);

bool fxb_file_report_overrun(struct fxb_file *file, size_t spare); /* nothing left to report? */
void fxb_file_deliver(struct fxb_file *file, const struct fxb_header *msg);
void fxb_files_deliver(struct fxb_card *card, const union fxb_message *msg);

void fxb_net_update(struct fxb_card *card);
void fxb_net_sent(struct fxb_card *card, struct sk_buff *skb, enum fxb_status status);

void fxb_settings_recall(struct fxb_card *card); /* what fxb_card_remember() kept */
void fxb_settings_restore(struct fxb_card *card);
void fxb_settings_reported(struct fxb_card *card, const struct fxb_settings *report);
bool fxb_settings_refused(struct fxb_card *card, const struct fxb_refused *refused); /* ours? */
int fxb_settings_change(struct fxb_file *file, const struct fxb_settings *msg);

bool fxb_tx_by_another(const struct fxb_file *file);
int fxb_tx_skb(struct fxb_card *card, struct sk_buff *skb); /* keeps it for fxb_net_sent() */
int fxb_tx_frame(struct fxb_file *file, const struct fxb_tx_frame *msg);
int fxb_tx_audio(struct fxb_file *file, const struct fxb_audio *audio);
void fxb_tx_abort(struct fxb_file *file);
void fxb_tx_abort_net(struct fxb_card *card);
void fxb_tx_forget(struct fxb_file *file);
void fxb_tx_feed(struct fxb_card *card);
void fxb_tx_done(struct fxb_card *card, const struct fxb_tx_done *done);
void fxb_tx_card_holds(struct fxb_card *card, unsigned int count);
void fxb_tx_card_is_idle(struct fxb_card *card);
void fxb_tx_time_passed(struct fxb_card *card, u32 ticks);
void fxb_tx_fail_all(struct fxb_card *card, enum fxb_status status);

static inline bool fxb_card_has(const struct fxb_card *card, u32 feature)
{
	return le32_to_cpu(card->identity.features) & feature;
}

/* With the lock held: 0, or why audio and settings cannot go to the card yet. */
static inline int fxb_settings_pending(const struct fxb_card *card)
{
	if (!card->restoring)
		return 0;
	return card->present && !card->restoring_overdue ? -EAGAIN : -ENOLINK;
}

#endif
