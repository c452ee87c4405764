// SPDX-License-Identifier: GPL-2.0-or-later
#include "rp2040/usb_acm.h"

#include "core/link/kiss.h"

enum request {
	SET_LINE_CODING = 0x2021,
	GET_LINE_CODING = 0x21a1,
	SET_CONTROL_LINE_STATE = 0x2221,
};

#define LINE_DTR 0x01

/* A bad escape, which spoils any frame that the last writer left unfinished. */
static const uint8_t spoiler[] = { FXB_KISS_ESC, FXB_KISS_ESC };

static_assert(2 * sizeof(spoiler) <= PIPE_SPARE_BYTES, "one before a packet, and one after it");

void acm_configure(struct usb_acm *acm, bool configured)
{
	static const uint8_t coding_9600_8n1[ACM_CODING_SIZE] = { 0x80, 0x25, 0, 0, 0, 0, 8 };

	pipe_configure(&acm->pipe, configured);
	endpoint_enable(&acm->notices, USB_INTERRUPT, configured);
	__builtin_memcpy(acm->coding, coding_9600_8n1, sizeof(acm->coding));
	acm->dtr = false;
	acm->closed_at = acm->pipe.port.from_host.written;
}

/* Whole frames that were written are still sent. */
static void close_port(struct usb_acm *acm)
{
	struct queue *from_host = &acm->pipe.port.from_host;

	pipe_collect(&acm->pipe);
	pipe_flush(&acm->pipe);
	if (from_host->written != acm->closed_at)
		queue_put(from_host, spoiler, sizeof(spoiler));
	acm->closed_at = from_host->written;
}

int acm_answer(struct usb_acm *acm, const struct usb_setup *setup, uint8_t *data)
{
	if (!acm->notices.enabled || setup->index != USB_INTERFACE_ACM)
		return USB_REFUSED;

	switch (setup->request) {
	case SET_LINE_CODING:
		if (setup->length != sizeof(acm->coding))
			return USB_REFUSED;
		__builtin_memcpy(acm->coding, data, sizeof(acm->coding));
		return 0;
	case GET_LINE_CODING:
		__builtin_memcpy(data, acm->coding, sizeof(acm->coding));
		return sizeof(acm->coding);
	case SET_CONTROL_LINE_STATE:
		if (acm->dtr && !(setup->value & LINE_DTR))
			close_port(acm);
		acm->dtr = setup->value & LINE_DTR;
		return 0;
	default:
		return USB_REFUSED;
	}
}
