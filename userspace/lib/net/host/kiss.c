// SPDX-License-Identifier: GPL-2.0-or-later
/* A KISS client of the station. */
#include <string.h>

#include "base/util.h"
#include "core/link/kiss.h"
#include "net/host/session.h"

#define TAG_WANTS_ACK 0x10000 /* with the id in the low bits */

/* A web page can make a browser post any bytes to a port on loopback. */
#define BROWSER_REQUEST "POST /"

struct kiss {
	struct session session;
	struct fxb_kiss_decoder decoder;
	bool started; /* an FXB_KISS_END has been seen */
};

static void heard(struct station_user *user, const struct reception *reception)
{
	struct session *session = container_of(user, struct session, user);
	uint8_t bytes[FXB_KISS_MAX_SIZE(FXB_MAX_FRAME)];

	if (session_keeps_up(session))
		buffer_add(&session->out, bytes,
			   fxb_kiss_encode_data(bytes, reception->data, reception->size));
}

static void sent(struct station_user *user, const struct outgoing *frame)
{
	struct session *session = container_of(user, struct session, user);
	uint8_t bytes[FXB_KISS_MAX_SIZE(FXB_KISS_ID_SIZE)];

	if (frame->sender == &user->sender && frame->tag & TAG_WANTS_ACK &&
	    session_keeps_up(session))
		buffer_add(&session->out, bytes, fxb_kiss_encode_ack(bytes, (uint16_t)frame->tag));
}

static void transmit(struct session *session, const struct fxb_kiss_request *request)
{
	uint32_t tag = request->wants_ack ? TAG_WANTS_ACK | request->ack_id : 0;

	if (!station_send_bytes(session->station, &session->user, request->data, request->size,
				tag))
		session_warn(session, "a frame of %zu bytes was not sent: the limits are %d to %d",
			     request->size, FXB_MIN_FRAME, FXB_MAX_FRAME);
}

static void set_parameter(const struct modem_control *modem, enum fxb_key key, uint32_t value)
{
	if (modem->get(modem->context, key) != value)
		modem->set(modem->context, key, value);
}

static void end_frame(struct kiss *kiss)
{
	bool from_browser = !kiss->started && kiss->decoder.size >= strlen(BROWSER_REQUEST) &&
			    !memcmp(kiss->decoder.frame, BROWSER_REQUEST, strlen(BROWSER_REQUEST));
	struct fxb_kiss_request request = fxb_kiss_end(&kiss->decoder);

	if (from_browser) {
		kiss->session.ended = true;
		session_warn(&kiss->session, "this is a web request, not KISS");
	} else if (request.action == FXB_KISS_DAMAGED) {
		session_warn(&kiss->session, "a frame with a bad escape was not sent");
	} else if (request.action == FXB_KISS_SEND) {
		transmit(&kiss->session, &request);
	} else if (request.action == FXB_KISS_SET) {
		set_parameter(kiss->session.modem, request.key, request.value);
	}
	kiss->started = true;
}

static bool work(struct session *session)
{
	struct kiss *kiss = container_of(session, struct kiss, session);

	for (; session->in.size && !session->ended; buffer_drop(&session->in, 1)) {
		if (session->in.data[0] != FXB_KISS_END)
			fxb_kiss_add(&kiss->decoder, session->in.data[0]);
		else if (station_has_room(session->station, &session->user))
			end_frame(kiss);
		else
			return false;
	}
	return true;
}

const struct session_protocol kiss_protocol = {
	.name = "KISS",
	.size = sizeof(struct kiss),
	.user = { heard, sent },
	.work = work,
};
