// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's settings. It forgets them when it restarts, so we keep its last
 * report, send that back after any break, and let nothing be transmitted until
 * the card has confirmed it.
 */
#include <linux/slab.h>

#include "card.h"

/* What may not rise under another's transmission: the level and the guard's limits. */
#define GUARDED_KEYS                                                                       \
	(BIT(FXB_SET_TX_LEVEL) | BIT(FXB_SET_FRAME_LIMIT_S) | BIT(FXB_SET_AUDIO_LIMIT_S) | \
	 BIT(FXB_SET_HOST_TIMEOUT_MS))

#define MAX_ABSENT_CARDS 16

struct absent_card {
	struct list_head node;
	char serial[sizeof_field(struct fxb_identity, serial)];
	struct fxb_settings settings;
};

static LIST_HEAD(absent_cards); /* the latest to leave first */
static DEFINE_SPINLOCK(absent_lock); /* inside a card's lock */

/* The header is shorter than an item, and is rounded away. */
static size_t count_of(const struct fxb_settings *settings)
{
	return fxb_length(&settings->header) / sizeof(settings->item[0]);
}

/* Returns the place of @key, or -1. */
static int find(const struct fxb_settings *settings, __le16 key)
{
	int i;

	for (i = 0; i < count_of(settings); i++) {
		if (settings->item[i].key == key)
			return i;
	}
	return -1;
}

static bool holds(const struct fxb_settings *settings, const struct fxb_setting *item)
{
	int i = find(settings, item->key);

	return i >= 0 && settings->item[i].value == item->value;
}

static void end_restoring(struct fxb_card *card)
{
	card->restoring = false;
	card->restoring_overdue = false;
	fxb_tx_feed(card);
	fxb_net_update(card);
	wake_up(&card->wait);
}

void fxb_settings_restore(struct fxb_card *card)
{
	if (!count_of(&card->settings))
		return;

	card->restoring = true;
	card->restoring_since = jiffies;
	fxb_card_send(card, &card->settings.header);
	fxb_net_update(card);
}

void fxb_settings_reported(struct fxb_card *card, const struct fxb_settings *report)
{
	size_t i;

	if (card->restoring) {
		for (i = 0; i < count_of(&card->settings); i++) {
			if (!holds(report, &card->settings.item[i]))
				return;
		}
		dev_info_ratelimited(card->dev.parent, "the card's settings are restored\n");
		end_restoring(card);
	}
	memcpy(&card->settings, report, fxb_length(&report->header));
	card->settings.header.type = FXB_CMD_SET;
}

/* Other firmware may lack a setting that we kept. The rest still count. */
bool fxb_settings_refused(struct fxb_card *card, const struct fxb_refused *refused)
{
	struct fxb_settings *kept = &card->settings;
	int i = find(kept, refused->key);

	if (!card->restoring || refused->command != FXB_CMD_SET || i < 0)
		return false;

	/* Its KISS port is sending. The heartbeat asks again. */
	if (refused->status == FXB_ERR_BUSY)
		return true;

	dev_warn_ratelimited(card->dev.parent,
			     "the card refuses to restore setting %u to %u: check fxb config\n",
			     le16_to_cpu(refused->key), le32_to_cpu(kept->item[i].value));
	kept->item[i] = kept->item[count_of(kept) - 1];
	le16_add_cpu(&kept->header.length, -(int)sizeof(kept->item[0]));

	if (count_of(kept))
		fxb_settings_restore(card);
	else
		end_restoring(card);
	return true;
}

/* A setting that the card has never reported could be at its lowest. */
static bool exceeds(const struct fxb_settings *settings, const struct fxb_setting *item)
{
	int i = find(settings, item->key);

	return i < 0 || le32_to_cpu(item->value) > le32_to_cpu(settings->item[i].value);
}

static bool raises_guarded(struct fxb_card *card, const struct fxb_settings *msg)
{
	size_t i;

	for (i = 0; i < count_of(msg); i++) {
		u16 key = le16_to_cpu(msg->item[i].key);

		if (key < BITS_PER_LONG && BIT(key) & GUARDED_KEYS &&
		    exceeds(&card->settings, &msg->item[i]))
			return true;
	}
	return false;
}

int fxb_settings_change(struct fxb_file *file, const struct fxb_settings *msg)
{
	struct fxb_card *card = file->card;
	int err = fxb_settings_pending(card);

	if (err)
		return err;
	if (fxb_tx_by_another(file) && raises_guarded(card, msg))
		return -EBUSY;
	return fxb_card_send(card, &msg->header);
}

void fxb_card_remember(struct fxb_card *card)
{
	struct absent_card *absent, *next;
	unsigned int count = 0;

	if (!card->identity.serial[0] || !count_of(&card->settings))
		return;

	absent = kmalloc(sizeof(*absent), GFP_KERNEL);
	if (!absent)
		return;
	memcpy(absent->serial, card->identity.serial, sizeof(absent->serial));
	absent->settings = card->settings;

	spin_lock_irq(&absent_lock);
	list_add(&absent->node, &absent_cards);
	list_for_each_entry_safe(absent, next, &absent_cards, node) {
		if (++count > MAX_ABSENT_CARDS) {
			list_del(&absent->node);
			kfree(absent);
		}
	}
	spin_unlock_irq(&absent_lock);
}

void fxb_settings_recall(struct fxb_card *card)
{
	struct absent_card *absent;

	spin_lock(&absent_lock);
	list_for_each_entry(absent, &absent_cards, node) {
		if (!memcmp(absent->serial, card->identity.serial, sizeof(absent->serial))) {
			card->settings = absent->settings;
			list_del(&absent->node);
			kfree(absent);
			break;
		}
	}
	spin_unlock(&absent_lock);

	fxb_settings_restore(card);
}

void fxb_settings_exit(void)
{
	struct absent_card *absent, *next;

	list_for_each_entry_safe(absent, next, &absent_cards, node)
		kfree(absent);
}
