/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The fields of an AX.25 frame, to and from its bytes (without the FCS). */
#ifndef FXB_NET_FRAME_H
#define FXB_NET_FRAME_H

#include <stddef.h>

#include "net/callsign.h"
#include "uapi/faxboard.h"

#define FRAME_MAX_VIA 8
#define FRAME_MODULUS 8 /* of sequence numbers */

/* Addresses, control and PID. */
#define FRAME_HEADER_SIZE(via_count) ((2 + (via_count)) * CALLSIGN_WIRE_SIZE + 2)

#define PID_IP 0xcc
#define PID_ARP 0xcd
#define PID_TEXT 0xf0

/* The control byte without its sequence numbers and P/F bit. */
enum frame_type {
	FRAME_I = 0x00,
	FRAME_RR = 0x01,
	FRAME_RNR = 0x05,
	FRAME_REJ = 0x09,
	FRAME_SREJ = 0x0d,
	FRAME_UI = 0x03,
	FRAME_DM = 0x0f,
	FRAME_SABM = 0x2f,
	FRAME_DISC = 0x43,
	FRAME_UA = 0x63,
	FRAME_SABME = 0x6f,
	FRAME_FRMR = 0x87,
	FRAME_XID = 0xaf,
	FRAME_TEST = 0xe3,
};

enum frame_role {
	FRAME_COMMAND,
	FRAME_RESPONSE,
	FRAME_UNMARKED, /* both C bits alike, as before version 2.0 */
};

struct route {
	struct callsign source;
	struct callsign destination;
	struct callsign via[FRAME_MAX_VIA];
	uint8_t via_count;
	uint8_t repeated; /* how many of via[] have passed it on */
};

struct frame {
	struct route route;
	enum frame_role role;
	enum frame_type type; /* may be a value that has no name */
	bool poll; /* or final, in a response */
	uint8_t ns; /* I frames */
	uint8_t nr; /* I and supervisory frames */
	uint8_t pid; /* I and UI frames */
	const uint8_t *info; /* borrowed */
	size_t info_size;
};

enum frame_form {
	FRAME_VALID,
	FRAME_ODD, /* the fields are there, but an address is invalid or the PID missing */
	FRAME_FOREIGN, /* no address field can be made out: @frame is empty */
};

enum frame_form frame_unpack(struct frame *frame, const uint8_t *data, size_t size);

/* Returns the size, or 0 if the frame would be over FXB_MAX_FRAME. */
size_t frame_pack(const struct frame *frame, uint8_t data[FXB_MAX_FRAME]);

/* Sets the has-been-repeated bit of digipeater @index in a packed frame. */
void frame_mark_repeated(uint8_t *data, unsigned int index);

struct frame frame_ui(const struct route *route, uint8_t pid, const void *info, size_t size);

uint8_t frame_control(const struct frame *frame);

/* "SABM"; "U" for a type that has no name. */
const char *frame_type_name(enum frame_type type);

static inline bool frame_is_supervisory(const struct frame *frame)
{
	return (frame->type & 3) == 1;
}

static inline bool frame_has_pid(const struct frame *frame)
{
	return frame->type == FRAME_I || frame->type == FRAME_UI;
}

/* Has every digipeater done its part? */
static inline bool route_complete(const struct route *route)
{
	return route->repeated == route->via_count;
}

struct path_text {
	char text[(1 + FRAME_MAX_VIA) * CALLSIGN_TEXT_SIZE + sizeof("via ")];
};

/* The destination and digipeaters, as "DEST via VIA1,VIA2". */
struct path_text route_format_path(const struct route *route);

/* The way back. */
struct route route_reverse(const struct route *route);

/*
 * Sets the destination and digipeaters from "DEST,VIA1,VIA2" or "DEST via VIA1
 * VIA2". A star after a digipeater marks it, and those before it, as passed.
 */
int route_parse_path(struct route *route, const char *text, struct error *err);

#endif
