// SPDX-License-Identifier: GPL-2.0-or-later
#include "rp2040/usb_descriptors.h"

#include "uapi/faxboard.h"

#define LE16(value) (value) & 0xff, (value) >> 8

#define CLASS_VENDOR 0xff
#define ENDPOINT_BULK 2
#define BUS_POWERED 0x80
#define MAX_CURRENT_MA 100
#define US_ENGLISH 0x0409

enum descriptor_type {
	DEVICE = 1,
	CONFIGURATION,
	STRING,
	INTERFACE,
	ENDPOINT
};
enum string_index {
	LANGUAGES,
	MANUFACTURER,
	PRODUCT,
	SERIAL
};

/* clang-format off */
static const uint8_t device[] = {
	18, DEVICE, LE16(0x0200),
	0, 0, 0, /* the interface gives the class */
	USB_PACKET_SIZE,
	LE16(FXB_USB_VENDOR), LE16(FXB_USB_PRODUCT),
	FXB_PROTOCOL_MINOR << 4, FXB_PROTOCOL_MAJOR,
	MANUFACTURER, PRODUCT, SERIAL,
	1, /* configurations */
};

static const uint8_t configuration[] = {
	9, CONFIGURATION, LE16(9 + 9 + 7 + 7),
	1, /* interfaces */
	USB_CONFIGURATION, 0, BUS_POWERED, MAX_CURRENT_MA / 2,

	9, INTERFACE, 0, 0,
	2, /* endpoints */
	CLASS_VENDOR, FXB_USB_SUBCLASS, FXB_USB_PROTOCOL, 0,

	7, ENDPOINT, FXB_USB_EP_OUT, ENDPOINT_BULK, LE16(USB_PACKET_SIZE), 0,
	7, ENDPOINT, FXB_USB_EP_IN, ENDPOINT_BULK, LE16(USB_PACKET_SIZE), 0,
};
/* clang-format on */

static const uint8_t languages[] = { 4, STRING, LE16(US_ENGLISH) };

static size_t copy(uint8_t *out, const uint8_t *descriptor, size_t size)
{
	__builtin_memcpy(out, descriptor, size);
	return size;
}

static size_t string(uint8_t *out, const char *ascii)
{
	size_t size = 2;

	while (*ascii && size + 2 < USB_PACKET_SIZE) {
		out[size++] = *ascii++;
		out[size++] = 0;
	}
	out[0] = size;
	out[1] = STRING;
	return size;
}

size_t usb_descriptor(uint8_t out[USB_PACKET_SIZE], uint16_t selector, const char *serial)
{
	switch (selector) {
	case DEVICE << 8:
		return copy(out, device, sizeof(device));
	case CONFIGURATION << 8:
		return copy(out, configuration, sizeof(configuration));
	case STRING << 8 | LANGUAGES:
		return copy(out, languages, sizeof(languages));
	case STRING << 8 | MANUFACTURER:
		return string(out, "faxboard");
	case STRING << 8 | PRODUCT:
		return string(out, "faxboard radio modem");
	case STRING << 8 | SERIAL:
		return string(out, serial);
	default:
		return 0;
	}
}
