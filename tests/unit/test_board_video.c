// SPDX-License-Identifier: GPL-2.0-or-later
/* The 1988 board's video keeps its place in time. */
#include <math.h>
#include <string.h>

#include "port/board_video.h"
#include "unit/unit.h"

#define READINGS 480
#define BLOCKS 40
#define FIRST_TIME 0xffffc000u /* the clock wraps on the way */
#define BRIGHT 0.4f

struct listener {
	size_t count;
	size_t first_bright; /* 0 until then */
};

static void hear(void *context, const float *samples, size_t count, unsigned int flags)
{
	struct listener *listener = context;

	(void)flags;
	for (size_t i = 0; i < count; i++, listener->count++)
		if (!listener->first_bright && fabsf(samples[i]) > BRIGHT)
			listener->first_bright = listener->count;
}

START_TEST(lost_blocks_are_filled)
{
	unsigned int step = _i, white_from = BLOCKS / 2;
	struct listener listener = { 0 };
	struct board_video board = { 0 };

	for (unsigned int block = 0; block < BLOCKS; block++) {
		struct fxb_video video = {
			.header = fxb_header(FXB_MSG_RX_VIDEO,
					     FXB_LENGTH(fxb_video, sample, READINGS)),
			.time = fxb_le32(FIRST_TIME + block * READINGS * step),
			.step = fxb_le16(step),
		};

		memset(video.sample, block < white_from ? 0 : UINT8_MAX, READINGS);
		if (block < 5 || block > 11)
			board_video_receive(&board, &video, hear, &listener);
	}
	ck_assert_double_eq_tol(listener.first_bright,
				white_from * READINGS * step * (double)FXB_AUDIO_HZ / FXB_CLOCK_HZ,
				4);
	board_video_release(&board);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, lost_blocks_are_filled, 4, 8);
}
