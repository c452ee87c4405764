/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The 1988 FaxBoard takes the video off its subcarrier. This puts it back on,
 * as unbroken audio at FAX_AUDIO_HZ, so that one receiver serves every card.
 */
#ifndef FXB_PORT_BOARD_VIDEO_H
#define FXB_PORT_BOARD_VIDEO_H

#include "port/stream.h"

/* All zero is the initial state. */
struct board_video {
	struct resampler *resampler;
	unsigned int step; /* ticks between readings */
	uint32_t next_time;
	unsigned int phase; /* of the subcarrier, in samples */
};

void board_video_receive(struct board_video *board, const struct fxb_video *video,
			 stream_fn *deliver, void *context);
void board_video_release(struct board_video *board);

#endif
