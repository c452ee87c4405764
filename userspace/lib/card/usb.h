/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The USB card through libusb, for systems without the module. */
#ifndef FXB_CARD_USB_H
#define FXB_CARD_USB_H

#include "base/error.h"

struct usb_card;

/*
 * Claims the card that has this @serial, or the first free one if that is NULL.
 * *@fd, which the caller closes, is a stream socket that carries the bytes of
 * the bulk endpoints. It reads as ended once the card is unplugged.
 */
struct usb_card *usb_card_open(const char *serial, int *fd, struct error *err);

/* First delivers what was written to the socket. */
void usb_card_close(struct usb_card *card);

/* Is one plugged in, whether or not it can be opened? */
bool usb_card_present(void);

#endif
