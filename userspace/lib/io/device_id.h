/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells whether two ALSA names are one device, without opening it. */
#ifndef FXB_IO_DEVICE_ID_H
#define FXB_IO_DEVICE_ID_H

#include <stdbool.h>

struct device_id {
	char text[48]; /* empty for ALSA's null device, which is no device */
};

struct device_id device_identify(const char *name, bool capture);

#endif
