/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps a card supplied with the audio that a keyboard mode or a test tone makes. */
#ifndef FXB_UI_PLAYOUT_H
#define FXB_UI_PLAYOUT_H

#include "card/stream.h"
#include "modes/text_modem.h"

typedef bool playout_fn(void *context, struct text_burst *burst);

/* Sends all that @transmit has ready. Its sample 0 is number @origin of @stream. */
int playout_run(const struct stream *stream, struct card *card, uint64_t origin,
		playout_fn *transmit, void *context, struct error *err);

/* Why @msg means that the card will not go on sending our audio, or NULL if it does not. */
const char *playout_obstacle(const union fxb_message *msg);

#endif
