/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The card's packet receivers on the host's audio, which has any level and may pause. */
#ifndef FXB_MODES_PACKET_LISTENER_H
#define FXB_MODES_PACKET_LISTENER_H

#include "modes/event.h"

/* How much of the audio is heard. */
enum packet_hearing {
	HEAR_AS_CARD,
	HEAR_ANYWHERE, /* for the modes of SSB radios */
	HEAR_ONE_SIGNAL, /* through a filter that keeps strong neighbours out */
};

struct packet_listener;

/* It gives EVENT_FRAME to @sink. NULL if there is no memory. */
struct packet_listener *packet_listener_create(const struct fxb_modem_config *config,
					       enum packet_hearing hearing,
					       const struct sink *sink);
void packet_listener_destroy(struct packet_listener *listener);

/* As for a struct mode. */
void packet_listener_receive(struct packet_listener *listener, const float *samples, size_t count);
void packet_listener_flush(struct packet_listener *listener);
void packet_listener_finish(struct packet_listener *listener);

/* As for a struct fxb_receiver. */
bool packet_listener_reading(const struct packet_listener *listener);
bool packet_listener_sighted(struct packet_listener *listener, struct fxb_frame *frame);

/* Midway between the tones, or the carrier; as the last frame had it. 0 for 9600 baud. */
double packet_listener_center_hz(const struct packet_listener *listener);

#endif
