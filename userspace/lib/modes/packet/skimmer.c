// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Listening everywhere at once needs no search that a carrier could mislead,
 * loses no first frame, and copies several stations together. Neighbouring
 * channels may read the same frame; the one that hears it loudest is nearest.
 *
 * So it keeps no history and replays nothing, and has no use for scan/.
 */
#include "modes/packet/skimmer.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "core/card/config.h"

#define SPACING_HZ 200 /* each receiver reaches 100 Hz both ways */
#define SLICE 480 /* samples */
#define HOLD (2 * SLICE)
#define SAME_END (64 * FXB_CLOCK_HZ / 300) /* under half of the shortest frame */

static bool has_frame(const struct skimmer_channel *channel, const struct fxb_frame *frame,
		      uint64_t end)
{
	return channel->frame.size == frame->size &&
	       llabs((int64_t)(channel->end - end)) < SAME_END &&
	       memcmp(channel->data, frame->data, frame->size) == 0;
}

static void release(struct skimmer_channel *channel)
{
	struct skimmer *skimmer = channel->skimmer;

	channel->held = false;
	channel->frame.age = (uint32_t)(skimmer->input_end - channel->end);
	skimmer->deliver(skimmer->context, &channel->frame);
}

static void hold(void *context, const struct fxb_frame *frame)
{
	struct skimmer_channel *channel = context;
	struct skimmer *skimmer = channel->skimmer;
	uint64_t end = skimmer->position - frame->age;

	for (unsigned int i = 0; i < skimmer->count; i++) {
		struct skimmer_channel *other = &skimmer->channels[i];

		if (!has_frame(other, frame, end))
			continue;
		if (!other->held || other->frame.level >= frame->level)
			return;
		other->held = false;
		other->frame.size = 0;
	}
	if (channel->held)
		release(channel);
	channel->held = true;
	channel->due = skimmer->position + HOLD;
	channel->end = end;
	channel->frame = *frame;
	channel->frame.data = memcpy(channel->data, frame->data, frame->size);
	channel->frame.offset = (int16_t)(frame->offset + channel->offset_hz);
}

void skimmer_init(struct skimmer *skimmer, const struct fxb_modem_config *config, bool search,
		  fxb_frame_fn *deliver, void *context)
{
	int low_hz = MIN(config->mark_hz, config->space_hz);
	int high_hz = MAX(config->mark_hz, config->space_hz);
	int offset_hz = -(low_hz - FXB_MIN_TONE_HZ + SPACING_HZ / 2 - 1) / SPACING_HZ * SPACING_HZ;

	skimmer->deliver = deliver;
	skimmer->context = context;
	if (!search) {
		fxb_receiver_init(&skimmer->channels[0].receiver, config, deliver, context);
		return;
	}
	for (; high_hz + offset_hz < FXB_MAX_TONE_HZ + SPACING_HZ / 2 &&
	       skimmer->count < SKIMMER_CHANNELS;
	     offset_hz += SPACING_HZ) {
		struct skimmer_channel *channel = &skimmer->channels[skimmer->count++];
		struct fxb_modem_config tuned = *config;

		tuned.mark_hz = (uint16_t)(tuned.mark_hz + offset_hz);
		tuned.space_hz = (uint16_t)(tuned.space_hz + offset_hz);
		channel->skimmer = skimmer;
		channel->offset_hz = offset_hz;
		fxb_receiver_init(&channel->receiver, &tuned, hold, channel);
	}
}

static void release_due(struct skimmer *skimmer)
{
	for (unsigned int i = 0; i < skimmer->count; i++) {
		if (skimmer->channels[i].held && skimmer->channels[i].due <= skimmer->position)
			release(&skimmer->channels[i]);
	}
}

void skimmer_run(struct skimmer *skimmer, const int16_t *in, size_t count)
{
	if (!skimmer->count) {
		fxb_receiver_run(&skimmer->channels[0].receiver, in, count);
		return;
	}
	skimmer->input_end += count;
	while (count) {
		size_t part = MIN(count, SLICE - skimmer->position % SLICE);

		skimmer->position += part;
		for (unsigned int i = 0; i < skimmer->count; i++)
			fxb_receiver_run(&skimmer->channels[i].receiver, in, part);
		if (skimmer->position % SLICE == 0)
			release_due(skimmer);
		in += part;
		count -= part;
	}
}
