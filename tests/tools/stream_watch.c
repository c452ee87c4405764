// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * stream_watch DEVICE
 *
 * Follows a card's audio, or the 1988 board's video, until it is stopped or the
 * device fails. Each second of the stream it prints a line of running totals.
 */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "base/util.h"
#include "core/link/wire.h"

#define TICKS_PER_MS (FXB_CLOCK_HZ / 1000)

struct watch {
	uint64_t ticks;
	uint32_t next_time;
	unsigned int gaps;
	unsigned int held;
	unsigned int brightness;
	int64_t first_lag_ms; /* of the stream behind our clock: the least in its first second */
	int64_t lag_ms; /* the least in this second */
};

static void add_block(struct watch *watch, uint32_t time, uint32_t ticks)
{
	uint64_t second = watch->ticks / FXB_CLOCK_HZ;

	watch->gaps += watch->ticks && time != watch->next_time;
	watch->next_time = time + ticks;
	watch->ticks += ticks;
	watch->lag_ms = MIN(watch->lag_ms, monotonic_ms() - (int64_t)watch->ticks / TICKS_PER_MS);
	if (watch->ticks / FXB_CLOCK_HZ == second)
		return;

	if (!second)
		watch->first_lag_ms = watch->lag_ms;
	printf("seconds %d gaps %u held %u brightness %u slip_ms %d\n", (int)second + 1,
	       watch->gaps, watch->held, watch->brightness,
	       (int)(watch->lag_ms - watch->first_lag_ms));
	fflush(stdout);
	watch->lag_ms = INT64_MAX;
}

static void add_video(struct watch *watch, const struct fxb_video *video)
{
	watch->held += fxb_le16(video->held);
	watch->brightness = video->sample[0];
	add_block(watch, fxb_le32(video->time), FXB_ITEMS(video, sample) * fxb_le16(video->step));
}

int main(int argc, char **argv)
{
	struct fxb_mask streams = fxb_mask(FXB_CMD_SUBSCRIBE,
					   FXB_MASK(FXB_MSG_RX_AUDIO) | FXB_MASK(FXB_MSG_RX_VIDEO));
	struct watch watch = { .lag_ms = INT64_MAX };
	int fd = argc == 2 ? open(argv[1], O_RDWR) : -1;
	union fxb_message msg;

	if (fd < 0 || write(fd, &streams, sizeof(streams)) < 0) {
		perror("stream_watch DEVICE");
		return 2;
	}
	puts("open");
	fflush(stdout);

	while (read(fd, &msg, sizeof(msg)) > 0) {
		if (msg.header.type == FXB_MSG_RX_VIDEO)
			add_video(&watch, &msg.video);
		else if (msg.header.type == FXB_MSG_RX_AUDIO)
			add_block(&watch, fxb_le32(msg.audio.time),
				  FXB_ITEMS(&msg.audio, sample) * FXB_AUDIO_STEP);
	}
	printf("ended: %m\n");
	return 1;
}
