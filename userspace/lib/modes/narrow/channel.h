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

void channel_receive(struct channel *channel, const float *samples, size_t count);

/* Passes on what the audio so far holds. Unless it has @ended, more may follow. */
void channel_flush(struct channel *channel, bool ended);

/* For its reader. */
void channel_take_letter(struct channel *channel, const struct narrow_letter *letter);

bool channel_has_printed(const struct channel *channel);
double channel_hz(const struct channel *channel);
struct narrow_reading channel_reading(const struct channel *channel);

#endif
