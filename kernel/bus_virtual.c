// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * /dev/faxboard-virtual: a program plays the card, one message a read or write.
 * The card appears when its identity is written, and goes when the file closes.
 */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "bus.h"
#include "message.h"

#define NAME "faxboard-virtual"

struct fxb_virtual {
	struct platform_device *parent; /* of this card's two devices, to pair them in sysfs */
	struct fxb_card *card;
	wait_queue_head_t wait;
};

static void virtual_kick(void *bus_data)
{
	struct fxb_virtual *virtual = bus_data;

	wake_up_interruptible(&virtual->wait);
}

static const struct fxb_bus virtual_bus = { .name = "virtual",
					    .kick = virtual_kick,
					    .announces = true };

static ssize_t virtual_read(struct file *filp, char __user *buffer, size_t size, loff_t *offset)
{
	struct fxb_virtual *virtual = filp->private_data;
	union fxb_message *msg = kmalloc(sizeof(*msg), GFP_KERNEL);
	int ret;

	if (!msg)
		return -ENOMEM;

	do {
		ret = fxb_card_take(virtual->card, msg, size);
		if (ret != -EAGAIN || filp->f_flags & O_NONBLOCK)
			break;
		ret = wait_event_interruptible(virtual->wait, fxb_card_has_commands(virtual->card));
	} while (!ret);

	if (ret > 0 && copy_to_user(buffer, msg, ret))
		ret = -EFAULT;
	kfree(msg);
	return ret;
}

static ssize_t virtual_write(struct file *filp, const char __user *buffer, size_t size,
			     loff_t *offset)
{
	struct fxb_virtual *virtual = filp->private_data;
	union fxb_message *msg = fxb_message_from_user(buffer, size);
	int err;

	if (IS_ERR(msg)) {
		fxb_card_link_error(virtual->card);
		return PTR_ERR(msg);
	}

	err = fxb_card_receive(virtual->card, msg, size);
	if (!err)
		err = fxb_card_wait(virtual->card, MAX_SCHEDULE_TIMEOUT);
	kfree(msg);
	return err ?: size;
}

static __poll_t virtual_poll(struct file *filp, poll_table *table)
{
	struct fxb_virtual *virtual = filp->private_data;
	__poll_t events = EPOLLOUT | EPOLLWRNORM;

	poll_wait(filp, &virtual->wait, table);
	if (fxb_card_has_commands(virtual->card))
		events |= EPOLLIN | EPOLLRDNORM;
	return events;
}

static int virtual_open(struct inode *inode, struct file *filp)
{
	struct fxb_virtual *virtual;
	int err;

	/* Whatever the file's mode: this makes network devices. */
	if (!capable(CAP_NET_ADMIN))
		return -EPERM;

	virtual = kzalloc(sizeof(*virtual), GFP_KERNEL);
	if (!virtual)
		return -ENOMEM;
	init_waitqueue_head(&virtual->wait);

	virtual->parent = platform_device_register_simple(NAME, PLATFORM_DEVID_AUTO, NULL, 0);
	if (IS_ERR(virtual->parent)) {
		err = PTR_ERR(virtual->parent);
		goto free;
	}

	virtual->card = fxb_card_create(&virtual->parent->dev, &virtual_bus, virtual);
	if (!virtual->card) {
		err = -ENOMEM;
		goto unregister;
	}

	fxb_card_start(virtual->card);
	filp->private_data = virtual;
	return stream_open(inode, filp);

unregister:
	platform_device_unregister(virtual->parent);
free:
	kfree(virtual);
	return err;
}

static int virtual_release(struct inode *inode, struct file *filp)
{
	struct fxb_virtual *virtual = filp->private_data;

	fxb_card_remove(virtual->card);
	fxb_card_put(virtual->card);
	platform_device_unregister(virtual->parent);
	kfree(virtual);
	return 0;
}

static const struct file_operations virtual_fops = {
	.owner = THIS_MODULE,
	.open = virtual_open,
	.release = virtual_release,
	.read = virtual_read,
	.write = virtual_write,
	.poll = virtual_poll,
};

static struct miscdevice virtual_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = NAME,
	.fops = &virtual_fops,
	.mode = 0600,
};

int __init fxb_virtual_init(void)
{
	return misc_register(&virtual_device);
}

void fxb_virtual_exit(void)
{
	misc_deregister(&virtual_device);
}
