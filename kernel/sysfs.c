// SPDX-License-Identifier: GPL-2.0-or-later
/* The attributes of /sys/class/faxboard/faxboardN. */
#include <linux/ctype.h>

#include "card.h"

static struct fxb_card *to_card(struct device *dev)
{
	return container_of(dev, struct fxb_card, dev);
}

/* The card chose this text, and it ends up in file names and on terminals. */
static ssize_t show_text(struct fxb_card *card, const char *text, size_t size, char *page)
{
	size_t i;

	spin_lock_irq(&card->lock);
	for (i = 0; i < size && text[i]; i++) {
		bool safe = isascii(text[i]) && (isalnum(text[i]) || strchr(" +-.", text[i]));

		page[i] = safe ? text[i] : '_';
	}
	spin_unlock_irq(&card->lock);

	page[i++] = '\n';
	return i;
}

static ssize_t model_show(struct device *dev, struct device_attribute *attr, char *page)
{
	struct fxb_card *card = to_card(dev);

	return show_text(card, card->identity.name, sizeof(card->identity.name), page);
}
static DEVICE_ATTR_RO(model);

static ssize_t firmware_show(struct device *dev, struct device_attribute *attr, char *page)
{
	struct fxb_card *card = to_card(dev);

	return show_text(card, card->identity.firmware, sizeof(card->identity.firmware), page);
}
static DEVICE_ATTR_RO(firmware);

static ssize_t serial_show(struct device *dev, struct device_attribute *attr, char *page)
{
	struct fxb_card *card = to_card(dev);

	return show_text(card, card->identity.serial, sizeof(card->identity.serial), page);
}
static DEVICE_ATTR_RO(serial);

static ssize_t bus_show(struct device *dev, struct device_attribute *attr, char *page)
{
	return sysfs_emit(page, "%s\n", to_card(dev)->bus->name);
}
static DEVICE_ATTR_RO(bus);

static ssize_t link_errors_show(struct device *dev, struct device_attribute *attr, char *page)
{
	return sysfs_emit(page, "%lu\n", READ_ONCE(to_card(dev)->link_errors));
}
static DEVICE_ATTR_RO(link_errors);

static struct attribute *card_attributes[] = {
	&dev_attr_model.attr, &dev_attr_firmware.attr,	  &dev_attr_serial.attr,
	&dev_attr_bus.attr,   &dev_attr_link_errors.attr, NULL,
};

static const struct attribute_group card_group = { .attrs = card_attributes };

const struct attribute_group *fxb_card_groups[] = { &card_group, NULL };
