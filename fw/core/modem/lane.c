// SPDX-License-Identifier: GPL-2.0-or-later
#include "core/modem/lane.h"

#include "core/math/fixed.h"

#define DOUBT_MARGIN (FXB_CLEAN_MARGIN / 8)
#define SUSPECT_MARGIN (FXB_CLEAN_MARGIN / 2)
#define MAX_EVIDENCE (FXB_CARRIER_EVIDENCE * 3 / 2)
#define LEAST_EVIDENCE (FXB_CARRIER_EVIDENCE / 4) /* that keeps a carrier on */
#define FLAG_EVIDENCE 40
#define FRAMING_FLAGS 3
#define STUCK_EVIDENCE (-32)
#define STUCK_MASK 0xfff
#define CYCLE_MASK 0xffffff

static void open_trail(struct fxb_trail *trail)
{
	trail->opened = trail->count;
	trail->doubts = 0;
	for (unsigned int i = 0; i < FXB_SUSPECTS; i++)
		trail->suspects[i] = (struct fxb_suspect){ .margin = SUSPECT_MARGIN };
}

void fxb_lane_init(struct fxb_lane *lane, bool scrambled, unsigned int source)
{
	lane->source = (uint8_t)source;
	lane->trail.scrambled = scrambled;
	open_trail(&lane->trail);
}

static void add_suspect(struct fxb_trail *trail, const struct fxb_decision *decision)
{
	struct fxb_suspect *slot = &trail->suspects[FXB_SUSPECTS - 1];

	for (; slot > trail->suspects && slot[-1].margin > decision->margin; slot--)
		slot[0] = slot[-1];
	*slot = (struct fxb_suspect){ trail->count, (int16_t)decision->margin, decision->rival };
}

static void extend_trail(struct fxb_trail *trail, const struct fxb_decision *decision)
{
	uint8_t *byte = &trail->levels[trail->count % FXB_TRAIL_BITS / 8];
	unsigned int place = trail->count % 8;

	*byte = (uint8_t)((*byte & ~(1U << place)) | decision->level << place);
	trail->doubts += decision->margin < DOUBT_MARGIN;
	if (decision->margin < trail->suspects[FXB_SUSPECTS - 1].margin)
		add_suspect(trail, decision);
	trail->count++;
}

/* Silence or a steady tone gives one level, or a short cycle that no scrambler would. */
static bool stuck(const struct fxb_lane *lane)
{
	const struct fxb_line_decoder *line = &lane->line;

	if (lane->trail.scrambled)
		return !((line->scrambler ^ line->scrambler >> 4) & CYCLE_MASK);
	return ((line->nrzi + 1) & STUCK_MASK) <= 1;
}

static void weigh_carrier(struct fxb_lane *lane, int32_t evidence, enum fxb_hdlc_event event)
{
	if (event == FXB_HDLC_IDLE)
		evidence += FLAG_EVIDENCE;
	if (stuck(lane))
		evidence = STUCK_EVIDENCE;
	lane->evidence = fxb_clamp(lane->evidence + evidence, 0, MAX_EVIDENCE);
	lane->carrier = lane->evidence >= (lane->carrier ? LEAST_EVIDENCE : FXB_CARRIER_EVIDENCE);
}

static void follow_framing(struct fxb_lane *lane, enum fxb_hdlc_event event)
{
	if (event == FXB_HDLC_FRAME)
		lane->flags = FRAMING_FLAGS;
	else if (event == FXB_HDLC_IDLE)
		lane->flags += lane->flags < FRAMING_FLAGS;
	else
		lane->flags = event != FXB_HDLC_ABORT;
	lane->framed = lane->flags == FRAMING_FLAGS;
}

enum fxb_hdlc_event fxb_lane_put(struct fxb_lane *lane, const struct fxb_decision *decision)
{
	unsigned int bit = fxb_line_decode(&lane->line, lane->trail.scrambled, decision->level);
	enum fxb_hdlc_event event = fxb_deframer_put(&lane->deframer, bit);

	/* The trail outlives its closing flag by a bit, for the caller to look at. */
	if (lane->at_flag)
		open_trail(&lane->trail);
	extend_trail(&lane->trail, decision);
	weigh_carrier(lane, decision->evidence, event);
	if (event != FXB_HDLC_NOTHING)
		follow_framing(lane, event);
	lane->at_flag = event != FXB_HDLC_NOTHING && event != FXB_HDLC_ABORT;
	lane->block_ended = fxb_fx25_put(&lane->fx25, bit);
	lane->time = decision->time;
	return event;
}
