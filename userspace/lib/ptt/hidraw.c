// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * In sysfs a sound card hangs from an interface of a USB device, and a hidraw
 * device from a HID device on another. They belong together if they meet there.
 */
#include "ptt/hidraw.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/util.h"

#define VENDOR_CMEDIA 0x0d8c
#define VENDOR_SOLID_STATE 0x0c76
#define VENDOR_AIOC 0x1209
#define PRODUCT_AIOC 0x7388

bool hidraw_known(uint16_t vendor, uint16_t product)
{
	return vendor == VENDOR_CMEDIA || vendor == VENDOR_SOLID_STATE ||
	       (vendor == VENDOR_AIOC && product == PRODUCT_AIOC);
}

static glob_t list(const char *sysfs, const char *class_pattern)
{
	char pattern[PATH_MAX] = "";
	glob_t found = { 0 };

	append(pattern, sizeof(pattern), "%s/class/%s", sysfs, class_pattern);
	glob(pattern, 0, NULL, &found);
	return found;
}

static const char *last_name(const char *path)
{
	return strrchr(path, '/') + 1;
}

static bool same_usb_device(const char *hidraw, const char *card)
{
	char from_hid[PATH_MAX] = "", from_card[PATH_MAX] = "";
	struct stat a, b;

	append(from_hid, sizeof(from_hid), "%s/device/../..", hidraw);
	append(from_card, sizeof(from_card), "%s/device/..", card);
	return !stat(from_hid, &a) && !stat(from_card, &b) && a.st_ino == b.st_ino;
}

/* ALSA knows a card by its number or its id. An empty @name fits any. */
static bool card_is_named(const char *card, const char *name)
{
	char path[PATH_MAX] = "", id[64] = "";
	FILE *file;

	if (!*name || !strcmp(last_name(card) + strlen("card"), name))
		return true;

	append(path, sizeof(path), "%s/id", card);
	file = fopen(path, "re");
	if (!file)
		return false;
	if (fgets(id, sizeof(id), file))
		id[strcspn(id, "\n")] = '\0';
	fclose(file);
	return !strcmp(id, name);
}

static bool belongs_to(const char *sysfs, const char *hidraw, const char *card_name)
{
	glob_t cards = list(sysfs, "sound/card*");
	bool found = false;

	for (size_t i = 0; i < cards.gl_pathc && !found; i++)
		found = card_is_named(cards.gl_pathv[i], card_name) &&
			same_usb_device(hidraw, cards.gl_pathv[i]);
	globfree(&cards);
	return found;
}

bool hidraw_has_sound(const char *sysfs, const char *path)
{
	char *device = realpath(path, NULL), hidraw[PATH_MAX] = "";
	bool found;

	if (!device)
		return false;
	append(hidraw, sizeof(hidraw), "%s/class/hidraw/%s", sysfs, last_name(device));
	found = belongs_to(sysfs, hidraw, "");
	free(device);
	return found;
}

/* A HID device is named BUS:VENDOR:PRODUCT.NUMBER. */
static bool has_known_id(const char *hidraw)
{
	char link[PATH_MAX] = "", device[PATH_MAX], *next;
	unsigned long vendor;

	append(link, sizeof(link), "%s/device", hidraw);
	next = realpath(link, device) ? strchr(last_name(device), ':') : NULL;
	vendor = next ? strtoul(next + 1, &next, 16) : 0;
	return vendor && *next == ':' &&
	       hidraw_known((uint16_t)vendor, (uint16_t)strtoul(next + 1, NULL, 16));
}

/* From "hw:1,0", "plughw:Device" or "dsnoop:DEV=0,CARD=Device". A server's names have no card. */
static void name_card(char *name, size_t size, const char *sound_device)
{
	const char *start = strstr(sound_device, "CARD=");

	if (start)
		start += strlen("CARD=");
	else if (strncmp(sound_device, "pulse", strlen("pulse")) != 0 &&
		 strncmp(sound_device, "pipewire", strlen("pipewire")) != 0 &&
		 (start = strrchr(sound_device, ':')))
		start++;
	else
		start = "";
	start += strspn(start, "'\"");
	snprintf(name, size, "%.*s", (int)strcspn(start, ",'\""), start);
}

int hidraw_find(const char *sysfs, const char *sound_device, char *path, size_t size,
		struct error *err)
{
	glob_t all = list(sysfs, "hidraw/hidraw*");
	size_t count = 0;
	char card[64];

	name_card(card, sizeof(card), sound_device);
	*path = '\0';
	for (size_t i = 0; i < all.gl_pathc; i++) {
		const char *hidraw = all.gl_pathv[i];

		if (belongs_to(sysfs, hidraw, card) && (card[0] || has_known_id(hidraw)))
			append(path, size, "%s/dev/%s", count++ ? " or " : "", last_name(hidraw));
	}
	globfree(&all);

	if (count > 1)
		return fail(err, "it could be %s; name one, as in cm108:/dev/hidraw0", path);
	if (count)
		return 0;
	if (card[0])
		return fail(err, "sound card %s has no hidraw device, so no pin to key with", card);
	return fail(err,
		    "no CM108 is plugged in; if yours has another id, give cm108:/dev/hidrawN");
}
