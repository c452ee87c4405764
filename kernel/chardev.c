// SPDX-License-Identifier: GPL-2.0-or-later
/* /dev/faxboardN: one card protocol message a read or write. */
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "card.h"

#define MAX_CARDS 64
#define INBOX_SIZE (256 * 1024) /* ten seconds of audio */

static DEFINE_IDA(fxb_minors);
static dev_t fxb_first_device;
static struct class fxb_class = { .name = "faxboard" };

/* Returns false if there is nothing yet; @result is as read() would return it. */
static bool try_read(struct fxb_file *file, union fxb_message *msg, size_t size, int *result)
{
	struct fxb_card *card = file->card;

	spin_lock_irq(&card->lock);
	*result = fxb_queue_get(&file->inbox, msg, size);
	if (fxb_queue_empty(&file->inbox))
		fxb_file_report_overrun(file, 0);
	if (*result == -EAGAIN && card->removed)
		*result = -ENODEV;
	spin_unlock_irq(&card->lock);
	return *result != -EAGAIN;
}

static ssize_t fxb_read(struct file *filp, char __user *buffer, size_t size, loff_t *offset)
{
	struct fxb_file *file = filp->private_data;
	union fxb_message *msg = kmalloc(sizeof(*msg), GFP_KERNEL);
	int ret;

	if (!msg)
		return -ENOMEM;

	if (filp->f_flags & O_NONBLOCK)
		try_read(file, msg, size, &ret);
	else if (wait_event_interruptible(file->wait, try_read(file, msg, size, &ret)))
		ret = -ERESTARTSYS;

	if (ret > 0 && copy_to_user(buffer, msg, ret))
		ret = -EFAULT;
	kfree(msg);
	return ret;
}

static int query(struct fxb_file *file, u32 mask)
{
	const struct fxb_mask rest = {
		.header = FXB_HEADER(FXB_CMD_QUERY, sizeof(rest)),
		.mask = cpu_to_le32(mask & ~FXB_MASK(FXB_MSG_IDENTITY)),
	};
	int err = rest.mask ? fxb_card_send(file->card, &rest.header) : 0;

	if (err)
		return err;

	if (mask & FXB_MASK(FXB_MSG_IDENTITY))
		fxb_file_deliver(file, &file->card->identity.header);
	if (mask & FXB_MASK(FXB_MSG_STATE))
		file->asked_for_state = true;
	return 0;
}

static int run_command(struct fxb_file *file, const union fxb_message *msg)
{
	struct fxb_card *card = file->card;

	switch (msg->header.type) {
	case FXB_CMD_KEEPALIVE:
		return 0;
	case FXB_CMD_QUERY:
		return query(file, le32_to_cpu(msg->mask.mask));
	case FXB_CMD_SUBSCRIBE:
		file->streams = le32_to_cpu(msg->mask.mask);
		fxb_card_update_streams(card);
		return 0;
	case FXB_CMD_SET:
		return fxb_settings_change(file, &msg->settings);
	case FXB_CMD_TX_FRAME:
		return fxb_tx_frame(file, &msg->tx_frame);
	case FXB_CMD_TX_AUDIO:
		return fxb_tx_audio(file, &msg->audio);
	case FXB_CMD_ABORT:
		fxb_tx_abort(file);
		return 0;
	default:
		if (!fxb_is_command(&msg->header))
			return -EINVAL;
		/* The boot loader, or something newer than us, may upset a transmission. */
		if ((card->transmitter && card->transmitter != file) || fxb_tx_by_another(file))
			return -EBUSY;
		return fxb_card_send(card, &msg->header);
	}
}

/* Returns false if there is no room yet. */
static bool try_write(struct fxb_file *file, const union fxb_message *msg, int *err)
{
	struct fxb_card *card = file->card;

	spin_lock_irq(&card->lock);
	*err = card->removed ? -ENODEV : run_command(file, msg);
	spin_unlock_irq(&card->lock);
	return *err != -EAGAIN;
}

static ssize_t fxb_write(struct file *filp, const char __user *buffer, size_t size, loff_t *offset)
{
	struct fxb_file *file = filp->private_data;
	union fxb_message *msg = fxb_message_from_user(buffer, size);
	int err;

	if (IS_ERR(msg))
		return PTR_ERR(msg);

	if (filp->f_flags & O_NONBLOCK)
		try_write(file, msg, &err);
	else if (wait_event_interruptible(file->card->wait, try_write(file, msg, &err)))
		err = -ERESTARTSYS;

	kfree(msg);
	return err ?: size;
}

static bool may_write(struct fxb_file *file)
{
	struct fxb_card *card = file->card;

	return fxb_queue_room(&card->outbox) >= FXB_MAX_MESSAGE + FXB_OUTBOX_RESERVE &&
	       (!file->frames || file->frames < card->identity.tx_slots) &&
	       fxb_settings_pending(card) != -EAGAIN;
}

static __poll_t fxb_poll(struct file *filp, poll_table *table)
{
	struct fxb_file *file = filp->private_data;
	struct fxb_card *card = file->card;
	__poll_t events = 0;

	poll_wait(filp, &file->wait, table);
	poll_wait(filp, &card->wait, table);

	spin_lock_irq(&card->lock);
	if (!fxb_queue_empty(&file->inbox))
		events |= EPOLLIN | EPOLLRDNORM;
	if (card->removed)
		events |= EPOLLHUP | EPOLLERR;
	else if (may_write(file))
		events |= EPOLLOUT | EPOLLWRNORM;
	spin_unlock_irq(&card->lock);
	return events;
}

static void free_file(struct fxb_file *file)
{
	fxb_queue_free(&file->inbox);
	kfree(file);
}

static int attach_file(struct fxb_card *card, struct fxb_file *file, bool reads)
{
	if (card->removed)
		return -ENODEV;

	if (reads && fxb_card_has(card, FXB_FEATURE_VIDEO))
		file->streams = FXB_MASK(FXB_MSG_RX_VIDEO);
	else if (reads)
		file->streams = FXB_MASK(FXB_MSG_RX_FRAME) | FXB_MASK(FXB_MSG_STATE);
	file->card = card;
	list_add_tail(&file->node, &card->files);
	fxb_card_update_streams(card);
	return 0;
}

/* The open file holds the cdev, which holds the card. */
static int fxb_open(struct inode *inode, struct file *filp)
{
	struct fxb_card *card = container_of(inode->i_cdev, struct fxb_card, cdev);
	struct fxb_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	int err;

	if (!file)
		return -ENOMEM;

	init_waitqueue_head(&file->wait);
	err = fxb_queue_init(&file->inbox, INBOX_SIZE);
	if (!err) {
		spin_lock_irq(&card->lock);
		err = attach_file(card, file, filp->f_mode & FMODE_READ);
		spin_unlock_irq(&card->lock);
	}
	if (err) {
		free_file(file);
		return err;
	}

	filp->private_data = file;
	return stream_open(inode, filp);
}

static int fxb_release(struct inode *inode, struct file *filp)
{
	struct fxb_file *file = filp->private_data;
	struct fxb_card *card = file->card;

	spin_lock_irq(&card->lock);
	fxb_tx_forget(file);
	list_del(&file->node);
	fxb_card_update_streams(card);
	spin_unlock_irq(&card->lock);

	free_file(file);
	return 0;
}

static const struct file_operations fxb_fops = {
	.owner = THIS_MODULE,
	.open = fxb_open,
	.release = fxb_release,
	.read = fxb_read,
	.write = fxb_write,
	.poll = fxb_poll,
};

int fxb_chardev_register(struct fxb_card *card)
{
	int minor = ida_alloc_max(&fxb_minors, MAX_CARDS - 1, GFP_KERNEL);
	int err;

	if (minor < 0)
		return minor;

	card->dev.class = &fxb_class;
	card->dev.groups = fxb_card_groups;
	card->dev.devt = MKDEV(MAJOR(fxb_first_device), minor);
	cdev_init(&card->cdev, &fxb_fops);
	card->cdev.owner = THIS_MODULE;

	err = dev_set_name(&card->dev, "faxboard%d", minor);
	if (!err)
		err = cdev_device_add(&card->cdev, &card->dev);
	if (err)
		ida_free(&fxb_minors, minor);
	return err;
}

/* The number is free at once, so a card that returns has its old name. */
void fxb_chardev_unregister(struct fxb_card *card)
{
	struct fxb_file *file;

	cdev_device_del(&card->cdev, &card->dev);
	ida_free(&fxb_minors, MINOR(card->dev.devt));

	spin_lock_irq(&card->lock);
	card->removed = true;
	list_for_each_entry(file, &card->files, node)
		wake_up_interruptible_all(&file->wait);
	spin_unlock_irq(&card->lock);
	wake_up_all(&card->wait);
}

int __init fxb_chardev_init(void)
{
	int err = alloc_chrdev_region(&fxb_first_device, 0, MAX_CARDS, "faxboard");

	if (err)
		return err;

	err = class_register(&fxb_class);
	if (err)
		unregister_chrdev_region(fxb_first_device, MAX_CARDS);
	return err;
}

void fxb_chardev_exit(void)
{
	class_unregister(&fxb_class);
	unregister_chrdev_region(fxb_first_device, MAX_CARDS);
	ida_destroy(&fxb_minors);
}
