/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which hidraw device belongs to which sound card. @sysfs is where that is mounted. */
#ifndef FXB_PTT_HIDRAW_H
#define FXB_PTT_HIDRAW_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Is this USB id that of a CM108, or of something that acts as one? */
bool hidraw_known(uint16_t vendor, uint16_t product);

/* Is the device at @path part of a USB sound card? */
bool hidraw_has_sound(const char *sysfs, const char *path);

/*
 * Gives the device of the card that ALSA calls @sound_device. A sound server
 * hides the card, and then the only known interface is taken.
 */
int hidraw_find(const char *sysfs, const char *sound_device, char *path, size_t size,
		struct error *err);

#endif
