// SPDX-License-Identifier: GPL-2.0-or-later
/* KISS with ACKMODE, on port 0. */
#include <string.h>

#include "base/util.h"
#include "core/fcs.h"
#include "net/host/session.h"

#define FEND 0xc0
#define FESC 0xdb
#define TFEND 0xdc
#define TFESC 0xdd

/* A frame's first byte. */
enum kiss_type {
	KISS_DATA = 0x00,
	KISS_TXDELAY = 0x01,
	KISS_PERSIST = 0x02,
	KISS_SLOT = 0x03,
	KISS_TAIL = 0x04,
	KISS_FULL_DUPLEX = 0x05,
	KISS_ACKMODE = 0x0c,
	KISS_FLEXNET_DATA = 0x20,
	KISS_SMACK_DATA = 0x80,
};

#define KISS_TIME_UNIT_MS 10
#define CHECKSUM_SIZE 2
#define ACK_ID_SIZE 2
#define TAG_WANTS_ACK 0x10000 /* with the id in the low bits */

#define SMACK_POLYNOMIAL 0xa001
#define FLEXNET_TABLE_OFFSET 0x0f87
#define FLEXNET_GOOD 0x7070

/* A web page can make a browser post any bytes to a port on loopback. */
#define BROWSER_REQUEST "POST /"

struct kiss {
	struct session session;
	uint8_t frame[1 + ACK_ID_SIZE + FXB_MAX_FRAME];
	size_t size; /* may count past the end of frame[] */
	bool escaped;
	bool damaged;
	bool started; /* a FEND has been seen */
};

static void put_frame(struct session *session, enum kiss_type type, const uint8_t *data,
		      size_t size)
{
	uint8_t bytes[2 * FXB_MAX_FRAME + 3] = { FEND, type }, *out = bytes + 2;

	for (size_t i = 0; i < size; i++) {
		if (data[i] == FEND || data[i] == FESC) {
			*out++ = FESC;
			*out++ = data[i] == FEND ? TFEND : TFESC;
		} else {
			*out++ = data[i];
		}
	}
	*out++ = FEND;
	buffer_add(&session->out, bytes, out - bytes);
}

static void heard(struct station_user *user, const struct reception *reception)
{
	struct session *session = container_of(user, struct session, user);

	if (session_keeps_up(session))
		put_frame(session, KISS_DATA, reception->data, reception->size);
}

static void sent(struct station_user *user, const struct outgoing *frame)
{
	struct session *session = container_of(user, struct session, user);
	uint8_t id[ACK_ID_SIZE] = { (uint8_t)(frame->tag >> 8), (uint8_t)frame->tag };

	if (frame->sender == &user->sender && frame->tag & TAG_WANTS_ACK &&
	    session_keeps_up(session))
		put_frame(session, KISS_ACKMODE, id, sizeof(id));
}

/* Linux's mkiss tries each of these checksums on one real frame, to see if we answer in kind. */
static bool smack_good(const uint8_t *data, size_t size)
{
	uint16_t crc = 0;

	for (size_t i = 0; i < size; i++) {
		crc ^= data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? SMACK_POLYNOMIAL : 0);
	}
	return !crc;
}

static bool flexnet_good(const uint8_t *data, size_t size)
{
	uint16_t crc = 0xffff;

	for (size_t i = 0; i < size; i++)
		crc = (uint16_t)(crc << 8 ^ fxb_fcs_byte(crc >> 8, data[i]) ^ FLEXNET_TABLE_OFFSET);
	return crc == FLEXNET_GOOD;
}

/* Sends the frame without its first @head and last @tail bytes. */
static void transmit(struct kiss *kiss, size_t head, size_t tail, uint32_t tag)
{
	struct session *session = &kiss->session;
	size_t size = kiss->size - MIN(kiss->size, head + tail);

	if (size &&
	    !station_send_bytes(session->station, &session->user, kiss->frame + head, size, tag))
		session_warn(session, "a frame of %zu bytes was not sent: the limits are %d to %d",
			     size, FXB_MIN_FRAME, FXB_MAX_FRAME);
}

static void set_parameter(struct kiss *kiss, enum fxb_key key, uint32_t value)
{
	const struct modem_control *modem = kiss->session.modem;

	if (kiss->size == 2 && modem->get(modem->context, key) != value)
		modem->set(modem->context, key, value);
}

static void obey(struct kiss *kiss)
{
	const uint8_t *frame = kiss->frame;
	bool whole = kiss->size <= sizeof(kiss->frame);

	switch (frame[0]) {
	case KISS_DATA:
		transmit(kiss, 1, 0, 0);
		break;
	case KISS_ACKMODE:
		transmit(kiss, 1 + ACK_ID_SIZE, 0, TAG_WANTS_ACK | frame[1] << 8 | frame[2]);
		break;
	case KISS_SMACK_DATA:
		if (whole && smack_good(frame, kiss->size))
			transmit(kiss, 1, CHECKSUM_SIZE, 0);
		break;
	case KISS_FLEXNET_DATA:
		if (whole && flexnet_good(frame, kiss->size))
			transmit(kiss, 1, CHECKSUM_SIZE, 0);
		break;
	case KISS_TXDELAY:
		set_parameter(kiss, FXB_SET_TXDELAY_MS, frame[1] * KISS_TIME_UNIT_MS);
		break;
	case KISS_PERSIST:
		set_parameter(kiss, FXB_SET_PERSIST, frame[1]);
		break;
	case KISS_SLOT:
		set_parameter(kiss, FXB_SET_SLOT_MS, frame[1] * KISS_TIME_UNIT_MS);
		break;
	case KISS_TAIL:
		set_parameter(kiss, FXB_SET_TAIL_MS, frame[1] * KISS_TIME_UNIT_MS);
		break;
	case KISS_FULL_DUPLEX:
		set_parameter(kiss, FXB_SET_FULL_DUPLEX, frame[1] != 0);
		break;
	default: /* other ports, other commands, and text meant for a TNC's command mode */
		break;
	}
}

static void end_frame(struct kiss *kiss)
{
	if (!kiss->started && kiss->size >= strlen(BROWSER_REQUEST) &&
	    !memcmp(kiss->frame, BROWSER_REQUEST, strlen(BROWSER_REQUEST))) {
		kiss->session.ended = true;
		session_warn(&kiss->session, "this is a web request, not KISS");
	} else if (kiss->damaged || kiss->escaped) {
		session_warn(&kiss->session, "a frame with a bad escape was not sent");
	} else if (kiss->size) {
		obey(kiss);
	}
	kiss->size = 0;
	kiss->escaped = false;
	kiss->damaged = false;
	kiss->started = true;
}

static void add_byte(struct kiss *kiss, uint8_t byte)
{
	if (kiss->escaped) {
		kiss->escaped = false;
		kiss->damaged |= byte != TFEND && byte != TFESC;
		byte = byte == TFEND ? FEND : FESC;
	} else if (byte == FESC) {
		kiss->escaped = true;
		return;
	}
	if (kiss->size < sizeof(kiss->frame))
		kiss->frame[kiss->size] = byte;
	kiss->size++;
}

static bool work(struct session *session)
{
	struct kiss *kiss = container_of(session, struct kiss, session);

	for (; session->in.size && !session->ended; buffer_drop(&session->in, 1)) {
		if (session->in.data[0] != FEND)
			add_byte(kiss, session->in.data[0]);
		else if (station_has_room(session->station, &session->user))
			end_frame(kiss);
		else
			return false;
	}
	return true;
}

static void start(struct session *session)
{
	session->user.heard = heard;
	session->user.sent = sent;
}

const struct session_protocol kiss_protocol = {
	.name = "KISS",
	.size = sizeof(struct kiss),
	.start = start,
	.work = work,
};
