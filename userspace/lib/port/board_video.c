// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/board_video.h"

#include <math.h>

#include "io/resampler.h"
#include "base/util.h"
#include "modes/fax/format.h"

#define CYCLE 5 /* samples, of the subcarrier */
#define MAX_STEP 48 /* 1000 readings a second */
#define PEDESTAL 0.1f /* keeps the ringing at an edge from turning the subcarrier over */
#define DEPTH 0.6f

_Static_assert(FAX_AUDIO_HZ == CYCLE * FAX_AM_CARRIER_HZ, "a cycle is whole samples");

static void modulate(struct board_video *board, const float *levels, size_t count,
		     stream_fn *deliver, void *context)
{
	float audio[FXB_MAX_AUDIO];

	resampler_write(board->resampler, levels, count);
	while ((count = resampler_read(board->resampler, audio, ARRAY_SIZE(audio)))) {
		for (size_t i = 0; i < count; i++) {
			audio[i] *= cosf(2 * M_PI * board->phase / CYCLE);
			board->phase = (board->phase + 1) % CYCLE;
		}
		deliver(context, audio, count, 0);
	}
}

void board_video_receive(struct board_video *board, const struct fxb_video *video,
			 stream_fn *deliver, void *context)
{
	unsigned int step = fxb_le16(video->step);
	size_t count = FXB_ITEMS(video, sample);
	uint32_t time = fxb_le32(video->time);
	float levels[FXB_MAX_VIDEO] = { 0 };
	int32_t gap;

	if (!step || step > MAX_STEP)
		return;
	if (step != board->step) {
		board_video_release(board);
		/* Only the ratio counts, and this one is exact. */
		board->resampler = resampler_create(FXB_CLOCK_HZ, FAX_AUDIO_HZ * step);
		board->step = step;
		board->next_time = time;
	}

	gap = fxb_ticks(board->next_time, time);
	if (gap <= STREAM_MAX_GAP_S * FXB_CLOCK_HZ)
		for (gap /= (int32_t)step; gap > 0; gap -= FXB_MAX_VIDEO)
			modulate(board, levels, MIN(gap, FXB_MAX_VIDEO), deliver, context);

	for (size_t i = 0; i < count; i++)
		levels[i] = PEDESTAL + DEPTH * video->sample[i] / UINT8_MAX;
	modulate(board, levels, count, deliver, context);
	board->next_time = time + count * step;
}

void board_video_release(struct board_video *board)
{
	if (board->resampler)
		resampler_destroy(board->resampler);
}
