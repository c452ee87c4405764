/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the card says about itself on USB. */
#ifndef FXB_RP2040_USB_DESCRIPTORS_H
#define FXB_RP2040_USB_DESCRIPTORS_H

#include <stddef.h>
#include <stdint.h>

#define USB_PACKET_SIZE 64
#define USB_CONFIGURATION 1

/*
 * @selector is the wValue of GET_DESCRIPTOR. Returns the size, which is always
 * less than a packet, or 0 if there is no such descriptor.
 */
size_t usb_descriptor(uint8_t out[USB_PACKET_SIZE], uint16_t selector, const char *serial);

#endif
