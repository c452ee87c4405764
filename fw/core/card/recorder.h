/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gathers the input into FXB_MSG_RX_AUDIO. */
#ifndef FXB_CORE_CARD_RECORDER_H
#define FXB_CORE_CARD_RECORDER_H

#include "core/card/audio_filter.h"

/* 10 ms a message: AMTOR has to answer a block within some tens. */
#define FXB_RECORDER_SAMPLES 120

/* All zero is the initial state. */
struct fxb_recorder {
	struct fxb_downsampler filter;
	uint32_t next_time;
	uint16_t count;
	struct fxb_audio msg;
};

/* Returns a message when one is full. After a jump in @time it starts afresh. */
const struct fxb_header *fxb_recorder_run(struct fxb_recorder *recorder, uint32_t time,
					  const int16_t in[FXB_BLOCK], uint16_t flags);

#endif
