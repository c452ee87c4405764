// SPDX-License-Identifier: GPL-2.0-or-later
/* A card's life: identification, heartbeat, loss and return; and messages to and from its bus. */
#include <linux/slab.h>

#include "card.h"

#define OUTBOX_SIZE (32 * 1024)

/* A card that has sent nothing for this long, not even its state, is lost. */
#define SILENCE_LIMIT (5 * HZ)

/* What must not stay lost on a damaged link is said again this often. */
#define BEATS_PER_REMINDER 4

/* A clock that seems to have wrapped by more than this has begun again. */
#define MAX_CLOCK_STEP (60 * FXB_CLOCK_HZ)

/* Nothing that was queued before a break may key the transmitter after it. */
static void start_afresh(struct fxb_card *card, enum fxb_status status, u32 streams)
{
	fxb_queue_clear(&card->outbox);
	fxb_card_send_abort(card);
	fxb_card_send_mask(card, FXB_CMD_SUBSCRIBE, streams);
	fxb_tx_fail_all(card, status);
}

/* After any break, the card may have restarted unseen. */
static void recover(struct fxb_card *card, enum fxb_status status)
{
	start_afresh(card, status, card->streams);
	fxb_settings_restore(card);
	card->time = 0;
}

static void note_restart(struct fxb_card *card)
{
	/* A new card gives its identity twice: as it starts, and because we asked. */
	if (card->time || fxb_length(&card->settings.header))
		dev_warn_ratelimited(card->dev.parent, "the card has restarted\n");
	recover(card, FXB_ERR_ABORTED);
}

/* Always on the one queue: on two, the work could run beside itself. */
static void set_heartbeat(struct fxb_card *card, unsigned long delay)
{
	mod_delayed_work(system_long_wq, &card->heartbeat, delay);
}

static void set_present(struct fxb_card *card, bool present)
{
	card->present = present;
	fxb_net_update(card);
	wake_up(&card->wait);
}

static bool is_identified(const struct fxb_card *card)
{
	return card->identity.header.type == FXB_MSG_IDENTITY;
}

/* It is still asked who it is, in case its firmware changes. */
static void turn_away(struct fxb_card *card, u8 major)
{
	if (card->foreign)
		return;

	card->foreign = true;
	dev_err_ratelimited(card->dev.parent,
			    "the card speaks protocol %u, this driver %u: update the older\n",
			    major, FXB_PROTOCOL_MAJOR);
	if (is_identified(card)) {
		set_present(card, false);
		start_afresh(card, FXB_ERR_HOST_GONE, 0);
	}
}

static int check_identity(struct fxb_card *card, const struct fxb_identity *identity)
{
	unsigned int max_frame = le16_to_cpu(identity->max_frame);

	if (identity->major != FXB_PROTOCOL_MAJOR) {
		turn_away(card, identity->major);
		return -EPROTONOSUPPORT;
	}
	if (le32_to_cpu(identity->features) & FXB_FEATURE_FRAMES &&
	    (!identity->tx_slots || max_frame < FXB_MIN_FRAME || max_frame > FXB_MAX_FRAME))
		return -EINVAL;
	return 0;
}

/* Files get the identity from our copy, so one that comes later means a restart. */
static int receive_identity(struct fxb_card *card, const struct fxb_identity *identity)
{
	bool first = !is_identified(card);
	int err = check_identity(card, identity);

	if (err)
		return err;

	card->foreign = false;
	card->identity = *identity;
	card->identity.header.length = cpu_to_le16(sizeof(*identity));
	if (first) {
		fxb_card_send_mask(card, FXB_CMD_SUBSCRIBE, card->streams);
		if (!card->bus->announces)
			fxb_settings_recall(card);
		set_heartbeat(card, 0);
	} else {
		note_restart(card);
	}
	return 0;
}

static void receive_state(struct fxb_card *card, const struct fxb_state *state)
{
	u32 time = le32_to_cpu(state->time);
	struct fxb_file *file;

	/* The identity that says so can be lost on the link. */
	if (time < card->time && time - card->time > MAX_CLOCK_STEP) {
		note_restart(card);
		list_for_each_entry(file, &card->files, node)
			fxb_file_deliver(file, &card->identity.header);
	}

	fxb_tx_time_passed(card, time - card->time);
	card->time = time;
	card->state_flags = le16_to_cpu(state->flags);
	if (state->tx_frames)
		fxb_tx_card_holds(card, state->tx_frames);
	else
		fxb_tx_card_is_idle(card);
	fxb_net_update(card);
}

static int dispatch(struct fxb_card *card, const union fxb_message *msg)
{
	int err;

	if (!card->running)
		return -ENOLINK;

	if (msg->header.type == FXB_MSG_IDENTITY) {
		err = receive_identity(card, &msg->identity);
		if (err)
			return err;
	}
	if (!is_identified(card) || card->foreign)
		return -EPROTO;

	card->heard_at = jiffies;
	if (!card->present) {
		card->restoring_since = jiffies;
		set_present(card, true);
	}

	switch (msg->header.type) {
	case FXB_MSG_STATE:
		receive_state(card, &msg->state);
		break;
	case FXB_MSG_SETTINGS:
		fxb_settings_reported(card, &msg->settings);
		break;
	case FXB_MSG_REFUSED:
		if (fxb_settings_refused(card, &msg->refused))
			return 0;
		break;
	case FXB_MSG_TX_DONE:
		fxb_tx_done(card, &msg->tx_done);
		return 0;
	}
	fxb_files_deliver(card, msg);
	return 0;
}

int fxb_card_receive(struct fxb_card *card, const union fxb_message *msg, size_t size)
{
	struct net_device *net;
	unsigned long flags;
	int err;

	if (!fxb_message_valid(msg, size) || fxb_is_command(&msg->header)) {
		fxb_card_link_error(card);
		return -EINVAL;
	}

	spin_lock_irqsave(&card->lock, flags);
	err = dispatch(card, msg);
	net = card->net_up ? card->net : NULL;
	spin_unlock_irqrestore(&card->lock, flags);

	if (!err && net && msg->header.type == FXB_MSG_RX_FRAME)
		fxb_net_receive(net, &msg->rx_frame);
	return err;
}

int fxb_card_take(struct fxb_card *card, union fxb_message *msg, size_t size)
{
	unsigned long flags;
	int length;

	spin_lock_irqsave(&card->lock, flags);
	length = fxb_queue_get(&card->outbox, msg, size);
	if (length > 0) {
		fxb_tx_feed(card);
		wake_up(&card->wait);
	}
	spin_unlock_irqrestore(&card->lock, flags);
	return length;
}

bool fxb_card_has_commands(struct fxb_card *card)
{
	unsigned long flags;
	bool empty;

	spin_lock_irqsave(&card->lock, flags);
	empty = fxb_queue_empty(&card->outbox);
	spin_unlock_irqrestore(&card->lock, flags);
	return !empty;
}

static void count_link_error(struct fxb_card *card, bool sending)
{
	unsigned long flags;

	spin_lock_irqsave(&card->lock, flags);
	card->link_errors++;
	if (card->net && sending)
		card->net->stats.tx_errors++;
	else if (card->net)
		card->net->stats.rx_errors++;
	spin_unlock_irqrestore(&card->lock, flags);
}

void fxb_card_link_error(struct fxb_card *card)
{
	count_link_error(card, false);
}

void fxb_card_send_error(struct fxb_card *card)
{
	count_link_error(card, true);
}

static void register_devices(struct fxb_card *card)
{
	int err = 0;

	if (fxb_card_has(card, FXB_FEATURE_FRAMES))
		err = fxb_net_register(card);
	if (!err) {
		err = fxb_chardev_register(card);
		if (err && card->net)
			unregister_netdev(card->net);
	}

	if (err)
		dev_err(card->dev.parent, "cannot add the card: %pe\n", ERR_PTR(err));
	else
		dev_info(card->dev.parent, "card %s, %s\n", dev_name(&card->dev),
			 card->net ? netdev_name(card->net) : "no network device");

	spin_lock_irq(&card->lock);
	card->probe_result = err;
	spin_unlock_irq(&card->lock);
	wake_up(&card->wait);
}

static void remind(struct fxb_card *card)
{
	if (!is_identified(card) || card->foreign) {
		fxb_card_send_mask(card, FXB_CMD_QUERY,
				   FXB_MASK(FXB_MSG_IDENTITY) | FXB_MASK(FXB_MSG_SETTINGS));
		return;
	}

	fxb_card_send_mask(card, FXB_CMD_SUBSCRIBE, card->streams);
	if (card->restoring)
		fxb_card_send(card, &card->settings.header);
}

static void beat(struct fxb_card *card)
{
	const struct fxb_header keepalive = FXB_HEADER(FXB_CMD_KEEPALIVE, sizeof(keepalive));

	if (card->present && time_after(jiffies, card->heard_at + SILENCE_LIMIT)) {
		dev_warn(card->dev.parent, "the card has stopped answering\n");
		set_present(card, false);
		recover(card, FXB_ERR_HOST_GONE);
	}
	if (card->present && card->restoring &&
	    time_after(jiffies, card->restoring_since + SILENCE_LIMIT)) {
		if (!card->restoring_overdue)
			dev_warn(card->dev.parent,
				 "not sending: the card has not taken its settings\n");
		card->restoring_overdue = true;
		recover(card, FXB_ERR_ABORTED);
		wake_up(&card->wait);
	}

	if (!fxb_queue_empty(&card->outbox))
		card->bus->kick(card->bus_data);
	else if (card->beats++ % BEATS_PER_REMINDER)
		fxb_card_send(card, &keepalive);
	else
		remind(card);
}

static void heartbeat_work(struct work_struct *work)
{
	struct fxb_card *card = container_of(work, struct fxb_card, heartbeat.work);
	bool is_new = false;

	spin_lock_irq(&card->lock);
	if (card->running && (is_identified(card) || !card->bus->announces)) {
		is_new = is_identified(card) && card->probe_result == -EINPROGRESS;
		beat(card);
		set_heartbeat(card, msecs_to_jiffies(FXB_HEARTBEAT_MS));
	}
	spin_unlock_irq(&card->lock);

	if (is_new)
		register_devices(card);
	else if (!card->probe_result && card->net)
		fxb_net_fit_mtu(card);
}

void fxb_card_start(struct fxb_card *card)
{
	spin_lock_irq(&card->lock);
	card->running = true;
	card->beats = 0;
	card->heard_at = jiffies;
	if (is_identified(card) && !card->foreign) {
		recover(card, FXB_ERR_HOST_GONE);
		set_present(card, true);
	}
	set_heartbeat(card, 0);
	spin_unlock_irq(&card->lock);
}

int fxb_card_wait(struct fxb_card *card, long timeout)
{
	if (!wait_event_timeout(card->wait, READ_ONCE(card->probe_result) != -EINPROGRESS, timeout))
		return -ETIMEDOUT;
	return card->probe_result;
}

void fxb_card_halt(struct fxb_card *card)
{
	spin_lock_irq(&card->lock);
	if (card->running) {
		set_present(card, false);
		start_afresh(card, FXB_ERR_HOST_GONE, 0);
		card->running = false;
	}
	spin_unlock_irq(&card->lock);

	cancel_delayed_work_sync(&card->heartbeat);
}

void fxb_card_remove(struct fxb_card *card)
{
	fxb_card_halt(card);
	if (card->probe_result)
		return;

	fxb_chardev_unregister(card);
	if (card->net)
		unregister_netdev(card->net);
}

static void release_card(struct device *dev)
{
	struct fxb_card *card = container_of(dev, struct fxb_card, dev);

	if (card->net)
		free_netdev(card->net);
	fxb_queue_free(&card->outbox);
	kfree(card);
}

struct fxb_card *fxb_card_create(struct device *parent, const struct fxb_bus *bus, void *bus_data)
{
	struct fxb_card *card = kzalloc(sizeof(*card), GFP_KERNEL);

	if (!card)
		return NULL;

	device_initialize(&card->dev);
	card->dev.parent = parent;
	card->dev.release = release_card;
	card->bus = bus;
	card->bus_data = bus_data;
	card->probe_result = -EINPROGRESS;
	card->streams = FXB_MASK(FXB_MSG_STATE);
	INIT_DELAYED_WORK(&card->heartbeat, heartbeat_work);
	init_waitqueue_head(&card->wait);
	spin_lock_init(&card->lock);
	INIT_LIST_HEAD(&card->files);
	INIT_LIST_HEAD(&card->frames);

	if (fxb_queue_init(&card->outbox, OUTBOX_SIZE)) {
		fxb_card_put(card);
		return NULL;
	}
	return card;
}

void fxb_card_put(struct fxb_card *card)
{
	put_device(&card->dev);
}
