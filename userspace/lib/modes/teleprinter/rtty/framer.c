// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Waiting for an edge fails long before the bits themselves do. Instead, a
 * Viterbi search tries a character ending at every tick, and scores each way of
 * cutting the signal into characters and idle mark against idle mark throughout.
 * A gap may also be silent, for a sender whose carrier drops between characters.
 *
 * The odds of each length of gap between characters are learnt. A machine soon
 * makes one length far likelier than the rest, which is a flywheel that carries
 * the timing through fades; a typist spreads them out, and it lets go.
 *
 * dsp/symbol_clock.h cannot serve: each character starts a clock of its own.
 */
#include "modes/teleprinter/rtty/framer.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define SHORTEST_GAP (-4) /* ticks: ASCII with one stop bit, 2% fast */
#define LONG_GAP FRAMER_GAPS
#define LONG_GAP_TICKS 60 /* over which that share is spread */
#define GAP_MEMORY 24.0f /* frames */
#define GAP_BLUR 0.04f /* the share that a gap lends to each neighbour */
#define LEAST_SHARE 0.0002f
#define DUE_SHARE 0.3f /* of all gaps */
#define LEAST_LONG_SHARE 0.01f

#define DROP_ODDS (-8.0f) /* that the carrier goes off */
#define FADING_DROP_ODDS (-40.0f) /* a quiet stretch is then seldom a gap */
#define SILENT_START 3 /* times the odds of silence, that count against a start bit */
#define SILENT_EDGE 5 /* and against an edge with no tone on either side */

static struct framer_node *node_at(struct framer *framer, int64_t tick)
{
	return &framer->nodes[tick & (FRAMER_HISTORY - 1)];
}

static int frame_ticks(const struct framer *framer)
{
	return (int)framer->bits * BIT_TICKS;
}

static void add_gap(struct framer *framer, int64_t ticks, float share)
{
	int64_t gap = CLAMP(ticks - SHORTEST_GAP, 0, LONG_GAP);

	framer->gap_share[gap] += share * (1 - 2 * GAP_BLUR);
	framer->gap_share[gap == LONG_GAP ? gap : MAX(gap - 1, 0)] += share * GAP_BLUR;
	framer->gap_share[MIN(gap + 1, LONG_GAP)] += share * GAP_BLUR;
}

static void update_gap_odds(struct framer *framer)
{
	float data_odds = -(float)M_LN2 * (framer->bits - 2);

	for (int gap = 0; gap < LONG_GAP; gap++)
		framer->gap_odds[gap] = data_odds + logf(framer->gap_share[gap] + LEAST_SHARE);
	framer->gap_odds[LONG_GAP] =
		data_odds + logf((framer->gap_share[LONG_GAP] + LEAST_LONG_SHARE) / LONG_GAP_TICKS);
}

/* One, one and a half or two stop bits, or a typist. */
static void add_usual_gaps(struct framer *framer, float share)
{
	add_gap(framer, 0, 0.16f * share);
	add_gap(framer, -2, 0.02f * share);
	add_gap(framer, 2, 0.02f * share);
	add_gap(framer, BIT_TICKS / 2, 0.4f * share);
	add_gap(framer, BIT_TICKS, 0.2f * share);
	add_gap(framer, INT32_MAX, 0.2f * share);
}

static void forget_gaps(struct framer *framer)
{
	memset(framer->gap_share, 0, sizeof(framer->gap_share));
	add_usual_gaps(framer, 1);
	update_gap_odds(framer);
}

void framer_init(struct framer *framer, const struct tones *tones, unsigned int data_bits)
{
	memset(framer, 0, sizeof(*framer));
	framer->tones = tones;
	framer->bits = data_bits + 2;
	slicer_init(&framer->slicer, tones);
	forget_gaps(framer);
}

void framer_rewind(struct framer *framer, int64_t tick)
{
	framer->now = MIN(framer->now, tick - 1);
	forget_gaps(framer);
}

static float silence_odds(const struct framer *framer, int64_t tick)
{
	const struct framer_node *node = &framer->nodes[tick & (FRAMER_HISTORY - 1)];

	return node->hush + node->balance - fabsf(node->balance);
}

bool framer_is_silent(const struct framer *framer, int64_t tick)
{
	return silence_odds(framer, tick) > 0;
}

bool framer_is_due(const struct framer *framer, int64_t ticks)
{
	int64_t gap = ticks - SHORTEST_GAP;
	float share = 0;

	for (int64_t near = MAX(gap - 1, 0); near <= MIN(gap + 1, LONG_GAP - 1); near++)
		share += framer->gap_share[near];
	return share > DUE_SHARE;
}

/* How much better a character that ends at @tick fits than idle mark does. */
static double frame_gain(struct framer *framer, int64_t tick)
{
	int64_t begin = tick - frame_ticks(framer);
	float fit = node_at(framer, tick)->balance - node_at(framer, begin + BIT_TICKS)->balance;

	for (unsigned int bit = 1; bit < framer->bits - 1; bit++)
		fit += fabsf(node_at(framer, tick - bit * BIT_TICKS)->balance);
	return fit - (node_at(framer, tick)->marks - node_at(framer, begin)->marks) / BIT_TICKS;
}

/* A weak tone leaves one of the two bits quiet. Only a fade leaves both so. */
static float edge_odds(struct framer *framer, int64_t begin)
{
	const struct framer_node *lead = node_at(framer, begin);
	const struct framer_node *start = node_at(framer, begin + BIT_TICKS);
	float silence = MIN(lead->hush + lead->balance, start->hush + start->balance);

	return framer->slicer.fading ? 0 : -SILENT_EDGE * MAX(silence, 0);
}

static struct framer_path better(struct framer_path a, struct framer_path b)
{
	return b.odds > a.odds ? b : a;
}

static void extend_gaps(struct framer *framer, int64_t tick)
{
	struct framer_node *node = node_at(framer, tick), *last = node_at(framer, tick - 1);

	node->silent = better(
		last->silent,
		(struct framer_path){
			last->leader.odds + (framer->slicer.fading ? FADING_DROP_ODDS : DROP_ODDS),
			last->leader.end });
	node->silent.odds += node->hush / BIT_TICKS;
	node->resumed = better(last->resumed, node->silent);
	node->leader = better(better(last->leader, node->silent),
			      (struct framer_path){ node->odds, tick });
}

/* With no flywheel to vouch for it, a start bit has to be a tone. */
static struct framer_path after_long_gap(struct framer *framer, int64_t begin)
{
	struct framer_path path = better(node_at(framer, begin - SHORTEST_GAP - LONG_GAP)->leader,
					 node_at(framer, begin)->resumed);

	path.odds += framer->gap_odds[LONG_GAP] -
		     SILENT_START * MAX(silence_odds(framer, begin + BIT_TICKS), 0);
	return path;
}

static void extend_paths(struct framer *framer, int64_t tick)
{
	struct framer_node *node = node_at(framer, tick);
	struct framer_path path = after_long_gap(framer, tick - frame_ticks(framer));
	int64_t nearest = tick - frame_ticks(framer) - SHORTEST_GAP, previous = path.end;
	struct slice slice = slicer_at(&framer->slicer, tick);
	const double *before = framer->ends + LONG_GAP + (nearest & (FRAMER_HISTORY - 1));
	double odds = path.odds;

	node->balance = slice.balance;
	node->hush = slice.silence - slice.balance;
	node->marks = node_at(framer, tick - 1)->marks + node->balance;
#pragma GCC unroll 32
	for (int gap = 0; gap < LONG_GAP; gap++) {
		double regular = before[-gap] + framer->gap_odds[gap];

		if (regular > odds) {
			odds = regular;
			previous = nearest - gap;
		}
	}
	node->odds =
		odds + frame_gain(framer, tick) + edge_odds(framer, tick - frame_ticks(framer));
	node->previous = previous;
	framer->ends[LONG_GAP + (tick & (FRAMER_HISTORY - 1))] = node->odds;
	if (((tick + LONG_GAP) & (FRAMER_HISTORY - 1)) < LONG_GAP)
		framer->ends[(tick + LONG_GAP) & (FRAMER_HISTORY - 1)] = node->odds;
	extend_gaps(framer, tick);
}

void framer_tick(struct framer *framer)
{
	if (framer->tones->now % BIT_TICKS == 0)
		slicer_add_bit(&framer->slicer);
	if (framer->tones->now > framer->now + (SLICER_BITS + 1) * BIT_TICKS)
		extend_paths(framer, ++framer->now);
}

/* Newest first. A path may overlap what was taken from another by half a frame. */
static size_t trace_back(struct framer *framer, int64_t from, int64_t ends[FRAMER_MAX_FRAMES])
{
	int64_t end = node_at(framer, from)->leader.end;
	size_t count = 0;

	while (end > framer->taken + frame_ticks(framer) / 2 && count < FRAMER_MAX_FRAMES) {
		ends[count++] = end;
		end = node_at(framer, end)->previous;
	}
	return count;
}

size_t framer_frames(struct framer *framer, struct frame_place frames[FRAMER_MAX_FRAMES])
{
	int64_t ends[FRAMER_MAX_FRAMES], place = framer->taken, newest = framer->now;
	int64_t limit = framer->tones->now + BIT_TICKS;
	int length = frame_ticks(framer);
	size_t left, count = 0;

	/*
	 * Paths can be compared only if each may end in an unfinished frame.
	 * These nodes are worked out afresh as the signal goes on.
	 */
	while (newest < framer->tones->now + length)
		extend_paths(framer, ++newest);

	for (left = trace_back(framer, newest, ends); count < FRAMER_MAX_FRAMES; count++) {
		int64_t next_start = left ? ends[left - 1] - length : framer->tones->now;
		bool idle = next_start >= place + length;

		if (!idle && (!left || ends[left - 1] > limit))
			break;
		place = idle ? place + length : ends[--left];
		frames[count] = (struct frame_place){ place, idle };
	}
	return count;
}

void framer_take(struct framer *framer, const struct frame_place *frame, bool clear)
{
	int64_t previous = node_at(framer, frame->end)->previous;

	framer->taken = frame->end;
	if (frame->idle)
		return;
	for (int gap = 0; gap <= LONG_GAP; gap++)
		framer->gap_share[gap] *= 1 - 1 / GAP_MEMORY;
	add_usual_gaps(framer, (clear ? 0.001f : 1) / GAP_MEMORY);
	if (clear)
		add_gap(framer, frame->end - frame_ticks(framer) - previous, 1 / GAP_MEMORY);
	update_gap_odds(framer);
}
