/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A sound device as the analogue side of the soft card. */
#ifndef FXB_CARD_SOUND_H
#define FXB_CARD_SOUND_H

#include "card/server.h"
#include "card/spec.h"
#include "ptt/keyer.h"

struct sound;

/* With the last owner's @stamp_us, or 0, the card's clock jumps by the input lost since then. */
struct sound *sound_open(const struct card_options *options, int64_t stamp_us, struct error *err);
void sound_close(struct sound *sound);

/* Drops the audio that is waiting for its lead. @lead_ms is at most FXB_MAX_LATENCY_MS. */
void sound_set_lead(struct sound *sound, struct fxb_card *core, unsigned int lead_ms);

/* Runs the core for some blocks, or else waits a few milliseconds. */
void sound_step(struct sound *sound, struct server *server, struct keyer *keyer);

/* When the input at the card's present time came, by the monotonic clock. */
int64_t sound_stamp_us(const struct sound *sound);

#endif
