/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tunes a channel to whatever signal the audio holds, in time for its first letter. */
#ifndef FXB_MODES_NARROW_SEARCH_H
#define FXB_MODES_NARROW_SEARCH_H

#include "modes/narrow/channel.h"

struct narrow_search;

/* It searches only while @tuning, which must outlive it, says so. NULL if there is no memory. */
struct narrow_search *narrow_search_create(struct channel *channel, bool phase_keyed,
					   const struct text_tuning *tuning);
void narrow_search_destroy(struct narrow_search *search);

/* In place of channel_tune(), channel_receive() and channel_flush(). */
void narrow_search_tune(struct narrow_search *search, double hz);
void narrow_search_receive(struct narrow_search *search, const float *samples, size_t count);
void narrow_search_flush(struct narrow_search *search, bool ended);

#endif
