// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The 1988 FaxBoard: a port that reads as the present brightness, and nothing
 * else. This file plays the rest of a card, and paces the reads.
 *
 * A sample's number comes from the clock, never from counting ticks. A late
 * tick repeats its reading for those that it missed, so the picture stays put.
 */
#include <linux/hrtimer.h>
#include <linux/io.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/version.h>

#include "bus.h"
#include "message.h"

#define NAME "faxboard-1988"
#define SAMPLE_HZ 9600 /* four to a cycle of the subcarrier */
#define STEP (FXB_CLOCK_HZ / SAMPLE_HZ)
#define BLOCK_SAMPLES (SAMPLE_HZ / 20)
#define MAX_HELD SAMPLE_HZ /* a longer gap shows as a jump in time instead */
#define PEAK_SCALE 128 /* from 8 bits to the 15 of fxb_state */

static unsigned short video_io;
module_param_hw(video_io, ushort, ioport, 0444);
MODULE_PARM_DESC(video_io, "Port of a 1988 FaxBoard, such as 0x300 (none)");

static struct platform_device *video_device;

struct fxb_board {
	struct fxb_card *card;
	struct work_struct answer_work;
	union fxb_message command;
	union fxb_message answer;
	ktime_t epoch;
	bool sampling;
	u8 peak;

	/* The timer's own, while it runs. */
	struct hrtimer timer;
	u64 next_sample;
	unsigned int count;
	union fxb_message block;
};

static u64 sample_now(const struct fxb_board *board)
{
	return mul_u64_u32_div(ktime_get() - board->epoch, SAMPLE_HZ, NSEC_PER_SEC);
}

static ktime_t sample_start(const struct fxb_board *board, u64 sample)
{
	return board->epoch + mul_u64_u32_div(sample, NSEC_PER_SEC, SAMPLE_HZ) + 1;
}

static void send(struct fxb_board *board, union fxb_message *msg, enum fxb_type type, size_t size)
{
	msg->header.type = type;
	msg->header.length = cpu_to_le16(size);
	fxb_card_receive(board->card, msg, size);
}

static void send_block(struct fxb_board *board)
{
	struct fxb_video *video = &board->block.video;

	video->time = cpu_to_le32((board->next_sample - board->count) * STEP);
	video->step = cpu_to_le16(STEP);
	if (board->count)
		send(board, &board->block, FXB_MSG_RX_VIDEO,
		     offsetof(struct fxb_video, sample) + board->count);
	video->held = 0;
	board->count = 0;
}

static enum hrtimer_restart take_sample(struct hrtimer *timer)
{
	struct fxb_board *board = container_of(timer, struct fxb_board, timer);
	struct fxb_video *video = &board->block.video;
	u8 brightness = inb(video_io);
	u64 now = sample_now(board);

	if (now > board->next_sample + MAX_HELD) {
		send_block(board);
		board->next_sample = now;
	}
	while (board->next_sample <= now) {
		if (board->next_sample++ < now)
			le16_add_cpu(&video->held, 1);
		video->sample[board->count++] = brightness;
		if (board->count == BLOCK_SAMPLES)
			send_block(board);
	}

	if (brightness > READ_ONCE(board->peak))
		WRITE_ONCE(board->peak, brightness);
	hrtimer_set_expires(timer, sample_start(board, sample_now(board) + 1));
	return HRTIMER_RESTART;
}

static void set_sampling(struct fxb_board *board, bool on)
{
	if (on && !board->sampling) {
		board->next_sample = sample_now(board) + 1;
		board->count = 0;
		board->block.video.held = 0;
		hrtimer_start(&board->timer, sample_start(board, board->next_sample),
			      HRTIMER_MODE_ABS);
	} else if (!on) {
		hrtimer_cancel(&board->timer);
	}
	board->sampling = on;
}

static void send_identity(struct fxb_board *board)
{
	struct fxb_identity *identity = &board->answer.identity;

	*identity = (struct fxb_identity){
		.major = FXB_PROTOCOL_MAJOR,
		.minor = FXB_PROTOCOL_MINOR,
		.features = cpu_to_le32(FXB_FEATURE_VIDEO),
		.name = "1988 FaxBoard",
		.firmware = "none",
	};
	snprintf(identity->serial, sizeof(identity->serial), "port-%x", video_io);
	send(board, &board->answer, FXB_MSG_IDENTITY, sizeof(*identity));
}

static void send_state(struct fxb_board *board)
{
	board->answer.state = (struct fxb_state){
		.time = cpu_to_le32(sample_now(board) * STEP),
		.peak = cpu_to_le16(READ_ONCE(board->peak) * PEAK_SCALE),
	};
	WRITE_ONCE(board->peak, 0);
	send(board, &board->answer, FXB_MSG_STATE, sizeof(board->answer.state));
}

static void send_reports(struct fxb_board *board, u32 mask)
{
	if (mask & FXB_MASK(FXB_MSG_IDENTITY))
		send_identity(board);
	if (mask & FXB_MASK(FXB_MSG_SETTINGS))
		send(board, &board->answer, FXB_MSG_SETTINGS, sizeof(struct fxb_header));
	if (mask & FXB_MASK(FXB_MSG_STATE))
		send_state(board);
	if (mask & FXB_MASK(FXB_MSG_COUNTERS))
		send(board, &board->answer, FXB_MSG_COUNTERS, sizeof(struct fxb_header));
}

static void refuse(struct fxb_board *board, const union fxb_message *command)
{
	board->answer.refused = (struct fxb_refused){
		.command = command->header.type,
		.status = FXB_ERR_UNSUPPORTED,
	};
	if (command->header.type == FXB_CMD_SET &&
	    fxb_length(&command->header) > sizeof(command->header))
		board->answer.refused.key = command->settings.item[0].key;
	send(board, &board->answer, FXB_MSG_REFUSED, sizeof(board->answer.refused));
}

static void answer_work(struct work_struct *work)
{
	struct fxb_board *board = container_of(work, struct fxb_board, answer_work);
	union fxb_message *command = &board->command;

	while (fxb_card_take(board->card, command, sizeof(*command)) > 0) {
		switch (command->header.type) {
		case FXB_CMD_QUERY:
			send_reports(board, le32_to_cpu(command->mask.mask));
			break;
		case FXB_CMD_SUBSCRIBE:
			set_sampling(board,
				     le32_to_cpu(command->mask.mask) & FXB_MASK(FXB_MSG_RX_VIDEO));
			fallthrough;
		case FXB_CMD_KEEPALIVE:
			/* One of the two comes with each of the core's heartbeats. */
			send_state(board);
			break;
		case FXB_CMD_SET:
		case FXB_CMD_BOOTLOADER:
			refuse(board, command);
			break;
		}
	}
}

static void video_kick(void *bus_data)
{
	struct fxb_board *board = bus_data;

	schedule_work(&board->answer_work);
}

static const struct fxb_bus video_bus = { .name = "1988", .kick = video_kick };

static void video_remove(void *data)
{
	struct fxb_board *board = data;

	fxb_card_remove(board->card);
	cancel_work_sync(&board->answer_work);
	set_sampling(board, false);
	fxb_card_put(board->card);
}

/* There is nothing to test: an empty port reads as white. */
static int video_probe(struct platform_device *device)
{
	struct device *dev = &device->dev;
	struct fxb_board *board = devm_kzalloc(dev, sizeof(*board), GFP_KERNEL);
	int err;

	if (!board)
		return -ENOMEM;

	if (!devm_request_region(dev, video_io, 1, NAME)) {
		dev_err(dev, "port %#x belongs to another driver: see /proc/ioports\n", video_io);
		return -ENODEV;
	}

	board->epoch = ktime_get();
	INIT_WORK(&board->answer_work, answer_work);
#if KERNEL_VERSION(6, 13, 0) <= LINUX_VERSION_CODE
	hrtimer_setup(&board->timer, take_sample, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(&board->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	board->timer.function = take_sample;
#endif

	board->card = fxb_card_create(dev, &video_bus, board);
	if (!board->card)
		return -ENOMEM;

	fxb_card_start(board->card);
	err = devm_add_action_or_reset(dev, video_remove, board);
	return err ?: fxb_card_wait(board->card, MAX_SCHEDULE_TIMEOUT);
}

static struct platform_driver video_driver = {
	.driver = { .name = NAME },
};

int __init fxb_video_init(void)
{
	if (video_io)
		video_device = platform_create_bundle(&video_driver, video_probe, NULL, 0, NULL, 0);
	return PTR_ERR_OR_ZERO(video_device);
}

void fxb_video_exit(void)
{
	if (!video_device)
		return;

	platform_device_unregister(video_device);
	platform_driver_unregister(&video_driver);
}
