/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Plays the host's audio at the times that it names. */
#ifndef FXB_CORE_CARD_PLAYER_H
#define FXB_CORE_CARD_PLAYER_H

#include "core/card/audio_filter.h"

#define FXB_PLAYER_RING 8192 /* a power of two */
#define FXB_PLAYER_WINDOW (FXB_PLAYER_RING - 1) /* the mark of the end takes a place */

/* All zero is the initial state. */
struct fxb_player {
	uint32_t next; /* the time of the next sample to play */
	uint32_t queued; /* places from there to the last one in use */
	uint32_t starved; /* samples missing in a row, within a burst */
	bool in_burst;
	bool ringing; /* the filter still holds the last block */
	uint32_t late_samples;
	uint32_t underruns;
	struct fxb_upsampler filter;
	uint16_t ring[FXB_PLAYER_RING]; /* indexed by time */
};

/* The next block that it gives goes on the air at @air_time. */
void fxb_player_seek(struct fxb_player *player, uint32_t air_time);

enum fxb_status fxb_player_queue(struct fxb_player *player, const struct fxb_audio *msg);
void fxb_player_abort(struct fxb_player *player);

static inline bool fxb_player_busy(const struct fxb_player *player)
{
	return player->queued || player->in_burst || player->ringing;
}

/* Returns true, and fills @out, if this block needs the transmitter. */
bool fxb_player_run(struct fxb_player *player, int16_t out[FXB_BLOCK]);

#endif
