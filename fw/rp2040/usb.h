/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A full-speed, vendor-class USB device with one bulk endpoint each way. */
#ifndef FXB_RP2040_USB_H
#define FXB_RP2040_USB_H

#include "rp2040/port.h"

/* @serial must last. */
struct port *usb_start(const char *serial);
void usb_interrupt(void);

#endif
