/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A card's audio as an unbroken stream of floats, numbered from 0, and
 * transmit audio at FXB_AUDIO_HZ scheduled on the same numbers.
 */
#ifndef FXB_PORT_STREAM_H
#define FXB_PORT_STREAM_H

#include "card/card.h"

/* The longest gap that is filled. After a longer one the numbers just go on. */
#define STREAM_MAX_GAP_S 30

#define STREAM_GAP 0x8000 /* with the FXB_AUDIO_ flags: zeros in place of lost samples */

typedef void stream_fn(void *context, const float *samples, size_t count, unsigned int flags);

/* All zero is the initial state. */
struct stream {
	bool started;
	uint32_t next_time; /* on the card's clock */
	uint64_t position; /* the number of the next sample */
	uint64_t lost; /* samples filled in */
};

/* Passes a FXB_MSG_RX_AUDIO or FXB_MSG_RX_WIDE to @deliver, after whatever gap lies before it. */
void stream_receive(struct stream *stream, const struct fxb_audio *audio, stream_fn *deliver,
		    void *context);

/* The first sample that could still go out on time, if it were sent now. */
uint64_t stream_earliest(const struct stream *stream, const struct card *card);

/* How far to keep steady audio queued, against delays on this host. */
uint64_t stream_horizon(const struct stream *stream, const struct card *card);

/* Schedules samples from number @at. Full scale is 1; the card applies its level. */
int stream_send(const struct stream *stream, struct card *card, uint64_t at, const float *samples,
		size_t count, bool last, struct error *err);

#endif
