/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the signal on one frequency, and passes each letter on once only. */
#ifndef FXB_MODES_NARROW_CHANNEL_H
#define FXB_MODES_NARROW_CHANNEL_H

#include "modes/narrow/design.h"

/* @params and @sink must outlive it. NULL if there is no memory. */
struct channel *channel_create(const struct narrow_design *design,
			       const struct narrow_params *params, const struct sink *sink);
void channel_destroy(struct channel *channel);

/* Starts afresh, at sample number @at. That may lie in the past, to hear the audio again. */
void channel_tune(struct channel *channel, double hz, uint64_t at);

/*
 * Until it is next tuned, it keeps silent about a signal that was being sent
 * together with the last that it printed, and reports none.
 */
void channel_want_reply(struct channel *channel);

void channel_receive(struct channel *channel, const float *samples, size_t count);

/* Passes on what the audio so far holds. Unless it has @ended, more may follow. */
void channel_flush(struct channel *channel, bool ended);

/* For its reader. */
void channel_take_letter(struct channel *channel, const struct narrow_letter *letter);

bool channel_has_printed(const struct channel *channel);
bool channel_is_proven(const struct channel *channel); /* it has, from the signal that it is on */
bool channel_has_tone(const struct channel *channel); /* as tuner_has_tone() */

/* While a character is being passed on, both describe the signal as it was for that one. */
double channel_hz(const struct channel *channel);
struct narrow_reading channel_reading(const struct channel *channel);

#endif
