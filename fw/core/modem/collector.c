// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A 16-bit FCS lets through one bad frame in some 30000, and a dozen lanes
 * make that many in a day. So a frame must also have been decided with so few
 * close calls that it may well be right. One with no AX.25 addresses, as some
 * satellites send, is held to a standard that noise does not reach.
 */
#include "core/modem/collector.h"

#include "core/math/fixed.h"

#define ADDRESS_SIZE 7
#define SAME_END_BITS 64 /* under half of the shortest frame */
#define SENSE_BITS 24
#define REST_BITS 6 /* between corrections; a full queue is done before its blocks are lost */

/* Close calls. Noise gives one in about 12 bits; a good 100-byte frame seldom has 6. */
#define MAX_DOUBTS 6
#define MAX_REPAIR_DOUBTS 8
#define MAX_UNADDRESSED_DOUBTS 3 /* with a carrier */
#define BITS_PER_DOUBT 192 /* allowed to any frame on top */

void fxb_collector_init(struct fxb_collector *collector, const struct fxb_modem_config *config,
			fxb_frame_fn *deliver, void *context)
{
	collector->deliver = deliver;
	collector->context = context;
	collector->may_repair = config->repair;
	collector->bit_ticks = FXB_CLOCK_HZ / fxb_mode_baud(config->mode);
}

static bool has_addresses(const uint8_t *data)
{
	for (unsigned int i = 0; i < 2 * ADDRESS_SIZE; i++) {
		unsigned int c = data[i] >> 1;
		bool fits = c == ' ' || (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z');

		if (i % ADDRESS_SIZE != ADDRESS_SIZE - 1 && (!fits || data[i] & 1))
			return false;
	}
	return true;
}

static bool believable(const struct fxb_lane *lane)
{
	uint32_t allowed = 8U * lane->deframer.size / BITS_PER_DOUBT;

	if (has_addresses(lane->deframer.data))
		allowed += MAX_DOUBTS;
	else if (lane->carrier)
		allowed += MAX_UNADDRESSED_DOUBTS;
	return lane->trail.doubts <= allowed;
}

static bool same_end(const struct fxb_collector *collector, uint32_t a, uint32_t b)
{
	uint32_t tolerance = SAME_END_BITS * collector->bit_ticks;

	return a - b + tolerance < 2 * tolerance;
}

/* No two frames end together, so a second one that does is a copy, or false. */
static bool already_delivered(const struct fxb_collector *collector, uint32_t end)
{
	for (unsigned int i = 0; i < FXB_RECENT_FRAMES && i < collector->delivered; i++) {
		if (same_end(collector, collector->recent[i], end))
			return true;
	}
	return false;
}

static void note_success(struct fxb_collector *collector, uint32_t end)
{
	collector->recent[collector->delivered++ % FXB_RECENT_FRAMES] = end;
	if (same_end(collector, collector->casualty.end, end))
		collector->casualty.waiting = false;
}

void fxb_collector_deliver(struct fxb_collector *collector, struct fxb_frame *frame, uint32_t end)
{
	if (already_delivered(collector, end))
		return;
	note_success(collector, end);
	frame->age = (uint32_t)fxb_max(fxb_ticks(end, collector->input_end), 0);
	collector->deliver(collector->context, frame);
}

static void take_frame(struct fxb_collector *collector, const struct fxb_lane *lane)
{
	struct fxb_frame frame = { .data = lane->deframer.data, .size = lane->deframer.size };

	if (already_delivered(collector, lane->time) || !believable(lane))
		return;
	if (lane->fx25.wanted || lane->block_ended)
		frame.flags = FXB_FRAME_FX25;
	collector->measure(collector->demodulator, lane, &frame);
	fxb_collector_deliver(collector, &frame, lane->time);
}

static void take_casualty(struct fxb_collector *collector, const struct fxb_lane *lane,
			  uint32_t end, uint32_t doubts)
{
	struct fxb_casualty *casualty = &collector->casualty;

	if (already_delivered(collector, end))
		return;
	if (casualty->waiting && !same_end(collector, casualty->end, end))
		collector->bad_frames++;
	else if (casualty->waiting && casualty->doubts <= doubts)
		return;

	*casualty = (struct fxb_casualty){
		.waiting = true,
		.repairable = collector->may_repair && doubts <= MAX_REPAIR_DOUBTS,
		.end = end,
		.doubts = doubts,
	};
	if (casualty->repairable) {
		collector->measure(collector->demodulator, lane, &casualty->frame);
		fxb_repair_start(&collector->repair, &lane->trail);
	}
}

static void note_sense(struct fxb_collector *collector, struct fxb_lane *lane)
{
	const struct fxb_deframer *deframer = &lane->deframer;

	if (deframer->fill <= 2 * ADDRESS_SIZE)
		lane->addressed =
			deframer->fill == 2 * ADDRESS_SIZE && has_addresses(deframer->data);
	if (lane->addressed && deframer->fill == 2 * ADDRESS_SIZE)
		collector->addressed = lane;
	if (lane->addressed)
		collector->amid = SENSE_BITS * collector->bit_ticks;
	if (lane->carrier || lane->at_flag || lane->addressed)
		collector->sense = SENSE_BITS * collector->bit_ticks;
}

enum fxb_hdlc_event fxb_collector_put(struct fxb_collector *collector, struct fxb_lane *lane,
				      const struct fxb_decision *decision)
{
	enum fxb_hdlc_event event = fxb_lane_put(lane, decision);

	if (lane->framed || lane->fx25.wanted)
		note_sense(collector, lane);
	if (event == FXB_HDLC_FRAME)
		take_frame(collector, lane);
	else if (event == FXB_HDLC_BAD && !lane->fx25.wanted && has_addresses(lane->deframer.data))
		take_casualty(collector, lane, lane->time, lane->trail.doubts);
	if (lane->block_ended && collector->block_count < FXB_WAITING_BLOCKS)
		collector->blocks[collector->block_count++] =
			(struct fxb_waiting_block){ lane, lane->time };
	return event;
}

static void correct_block(struct fxb_collector *collector, const struct fxb_lane *lane,
			  uint32_t end)
{
	struct fxb_deframer *deframer = &collector->block_deframer;
	struct fxb_frame frame = { .data = deframer->data, .flags = FXB_FRAME_FX25 };
	struct fxb_fx25_result result;

	if (lane->fx25.wanted || already_delivered(collector, end))
		return;
	collector->last_correction = collector->now;
	if (!fxb_fx25_decode(&lane->fx25, deframer, &result)) {
		take_casualty(collector, lane, end, UINT32_MAX);
		return;
	}
	frame.size = deframer->size;
	frame.corrected = (uint8_t)result.corrected;
	collector->measure(collector->demodulator, lane, &frame);
	fxb_collector_deliver(collector, &frame, end - result.bits_after * collector->bit_ticks);
	note_success(collector, end);
}

static void settle_casualty(struct fxb_collector *collector)
{
	struct fxb_casualty *casualty = &collector->casualty;
	struct fxb_repair *repair = &collector->repair;
	enum fxb_repair_state state =
		casualty->repairable ? fxb_repair_step(repair) : FXB_REPAIR_FAILED;

	if (state == FXB_REPAIR_WORKING)
		return;
	casualty->waiting = false;
	if (state == FXB_REPAIR_FAILED || !has_addresses(repair->deframer.data)) {
		collector->bad_frames++;
		return;
	}
	casualty->frame.data = repair->deframer.data;
	casualty->frame.size = repair->deframer.size;
	casualty->frame.flags |= FXB_FRAME_REPAIRED;
	casualty->frame.corrected = (uint8_t)repair->changed;
	fxb_collector_deliver(collector, &casualty->frame, casualty->end);
}

void fxb_collector_work(struct fxb_collector *collector)
{
	const struct fxb_casualty *casualty = &collector->casualty;
	uint32_t now = collector->now;

	collector->sense -= collector->sense < FXB_RX_BLOCK ? collector->sense : FXB_RX_BLOCK;
	collector->amid -= collector->amid < FXB_RX_BLOCK ? collector->amid : FXB_RX_BLOCK;
	if (!collector->block_count) {
		if (casualty->waiting && now - casualty->end > collector->lag)
			settle_casualty(collector);
	} else if (now - collector->last_correction >= REST_BITS * collector->bit_ticks) {
		const struct fxb_waiting_block *block =
			&collector->blocks[--collector->block_count];

		correct_block(collector, block->lane, block->end);
	}
}
