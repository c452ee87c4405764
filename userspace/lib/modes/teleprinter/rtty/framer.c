// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Waiting for an edge fails long before the bits themselves do. Instead, a
 * Viterbi search tries a character ending at every tick, and scores each way of
 * cutting the signal into characters and idle mark against idle mark throughout.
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

#define SHORTEST_GAP (-2) /* ticks: a fast sender with one stop bit */
#define LONG_GAP FRAMER_GAPS
#define LONG_GAP_TICKS 60 /* over which that share is spread */
#define GAP_MEMORY 24.0f /* frames */
#define GAP_BLUR 0.04f /* the share that a gap lends to each neighbour */
#define LEAST_SHARE 0.0002f
#define LEAST_LONG_SHARE 0.01f

/* The odds of a bit at its peak level. Past the upper limit they would only mislead. */
#define WEAK_ODDS 16.0f
#define STRONG_ODDS 32.0f
#define LEVEL_KEEP 0.97f /* each bit */
#define THRESHOLD_SIGMAS 2.0f /* of noise, that the tones' peaks may differ by unheeded */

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
	add_gap(framer, 0, 0.2f * share);
	add_gap(framer, BIT_TICKS / 2, 0.4f * share);
	add_gap(framer, BIT_TICKS, 0.2f * share);
	add_gap(framer, INT32_MAX, 0.2f * share);
}

void framer_init(struct framer *framer, const struct tones *tones, unsigned int data_bits)
{
	memset(framer, 0, sizeof(*framer));
	framer->tones = tones;
	framer->bits = data_bits + 2;
	framer->level = sqrtf(TONES_SILENCE);
	add_usual_gaps(framer, 1);
	update_gap_odds(framer);
}

/* Every character has both tones, so the peaks around it show how each has faded. */
static void follow_peaks(struct framer *framer)
{
	const struct tones *tones = framer->tones;
	float *newest = framer->peaks[(size_t)(tones->now / BIT_TICKS) % ARRAY_SIZE(framer->peaks)];
	float peak[TONES] = { 0 }, excess;

	for (int tone = 0; tone < TONES; tone++) {
		newest[tone] = 0;
		for (int back = 0; back < BIT_TICKS; back++)
			newest[tone] =
				MAX(newest[tone], tones_at(tones, tones->now - back)->level[tone]);
		for (size_t i = 0; i < ARRAY_SIZE(framer->peaks); i++)
			peak[tone] = MAX(peak[tone], framer->peaks[i][tone]);
	}
	framer->level =
		MAX(MAX(peak[MARK], peak[SPACE]), framer->level * LEVEL_KEEP + TONES_SILENCE);
	framer->level = MAX(framer->level, sqrtf(TONES_SILENCE));

	excess = fabsf(peak[MARK] - peak[SPACE]) - THRESHOLD_SIGMAS * sqrtf(tones->noise);
	framer->threshold = copysignf(MAX(excess, 0) / 2, peak[MARK] - peak[SPACE]);
}

static float balance_at(const struct framer *framer, int64_t tick)
{
	const struct tones *tones = framer->tones;
	float odds = CLAMP(tones->signal / (tones->noise + TONES_SILENCE), WEAK_ODDS, STRONG_ODDS);

	if (tick > tones->now)
		return 0;
	return (tone_balance(tones_at(tones, tick)) - framer->threshold) * odds /
	       (2 * framer->level * (1 - fabsf(tones->overlap)));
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

static void extend_paths(struct framer *framer, int64_t tick)
{
	struct framer_node *node = node_at(framer, tick), *last = node_at(framer, tick - 1);
	int64_t nearest = tick - frame_ticks(framer) - SHORTEST_GAP;
	const struct framer_node *distant = node_at(framer, nearest - LONG_GAP);
	double odds = distant->leader_odds + framer->gap_odds[LONG_GAP];
	int64_t previous = distant->leader;

	node->balance = balance_at(framer, tick);
	node->marks = last->marks + node->balance;
	for (int gap = 0; gap < LONG_GAP; gap++) {
		double regular = node_at(framer, nearest - gap)->odds + framer->gap_odds[gap];

		previous = regular > odds ? nearest - gap : previous;
		odds = MAX(regular, odds);
	}
	node->odds = odds + frame_gain(framer, tick);
	node->previous = previous;
	node->leader = node->odds > last->leader_odds ? tick : last->leader;
	node->leader_odds = MAX(node->odds, last->leader_odds);
}

void framer_tick(struct framer *framer)
{
	if (framer->tones->now % BIT_TICKS == 0)
		follow_peaks(framer);
	if (framer->tones->now > FRAMER_PEAK_BITS * BIT_TICKS)
		extend_paths(framer, ++framer->now);
}

/* Newest first. A path may overlap what was taken from another by half a frame. */
static size_t trace_back(struct framer *framer, int64_t from, int64_t ends[FRAMER_MAX_FRAMES])
{
	int64_t end = node_at(framer, from)->leader;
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
