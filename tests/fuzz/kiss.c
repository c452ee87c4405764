// SPDX-License-Identifier: GPL-2.0-or-later
/* Bytes from a KISS client. Each frame that gets through is heard again, and must read back. */
#include <stdlib.h>
#include <string.h>

#include "support/stations.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const struct outgoing *frame, const struct modem_control *modem)
{
	struct station *station = plain_station();
	struct session *session = session_create(&kiss_protocol, station, modem, "second");
	const struct outgoing *again;

	hear_bytes(station, frame->data, frame->size);
	feed(session, session->out.data, session->out.size);
	again = station_next_frame(station);
	if (!again || again->size != frame->size ||
	    memcmp(again->data, frame->data, frame->size) != 0)
		abort();
	session_free(session);
	station_free(station);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct station *station = plain_station();
	const struct outgoing *frame;
	struct fake_modem modem;
	struct session *session;

	fake_modem_init(&modem);
	session = session_create(&kiss_protocol, station, &modem.control, "first");
	for (feed(session, data, size); (frame = station_next_frame(station));
	     session_work(session)) {
		check_round_trip(frame, &modem.control);
		station_frame_left(station, frame->id, true);
	}
	if (session->in.size && !session->ended)
		abort();
	session_free(session);
	station_free(station);
	return 0;
}
