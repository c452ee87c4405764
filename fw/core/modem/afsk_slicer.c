// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each slicer compares the sizes of the two tones with its own allowance for
 * twist, and has its own second-order clock loop. That pulls in senders that are
 * 3% off; the speed of those that are further off is measured on their flags.
 * Edges that fall where the clock expects them speak for a carrier.
 */
#include "core/modem/afsk_slicer.h"

#include "core/math/fixed.h"

#define PERIOD 65536
#define TICK (PERIOD / FXB_SLICER_TICKS)
#define PHASE_GAIN 56 /* in 1/256 */
#define RATE_GAIN 32 /* in 1/8192 */
#define RATE_LEAK_SHIFT 6
#define FLAG_TICKS (8 * FXB_SLICER_TICKS)
#define FLAG_SLACK 6 /* ticks */
#define FLAGS_TIMED 4
#define OFF_SPEED 6 /* ticks in those flags */
#define LONG_AGO (2 * FLAG_TICKS)
#define BIAS_PER_WEIGHT 900
#define SIZE_SHIFT 4
#define GOOD_EDGE (PERIOD * 5 / 32)
#define GOOD_EDGE_EVIDENCE 10
#define BAD_EDGE_EVIDENCE (-30)
#define WEIGHT_BITS 5

/* Space has what is left of 1 << WEIGHT_BITS. They span 11 dB each way. */
static const int8_t mark_weights[FXB_SLICERS] = { 16, 19, 13, 22, 10, 25, 7 };

/* The sizes of the tones at each tick of a nominal bit period. */
struct period {
	int32_t space[FXB_SLICER_TICKS];
	int32_t both[FXB_SLICER_TICKS];
	uint32_t time;
};

void fxb_slicer_bank_init(struct fxb_slicer_bank *bank, unsigned int source)
{
	for (unsigned int i = 0; i < FXB_SLICERS; i++) {
		bank->slicers[i].bias = (mark_weights[i] - mark_weights[0]) * BIAS_PER_WEIGHT;
		fxb_lane_init(&bank->slicers[i].lane, false, source);
	}
}

/* Flags have one rising edge each. No loop could follow them far off speed, with so few. */
static void time_flags(struct fxb_slicer *slicer, int32_t tick)
{
	int32_t excess = slicer->rose + tick - FLAG_TICKS;

	slicer->rose = -tick;
	if (fxb_abs(excess) <= FLAG_SLACK) {
		slicer->excess += excess;
		if (++slicer->flags < FLAGS_TIMED)
			return;
		slicer->usual_rate =
			fxb_abs(slicer->excess) < OFF_SPEED ?
				0 :
				slicer->excess * (256 * PERIOD / (FLAGS_TIMED * FLAG_TICKS));
		if (fxb_abs(slicer->rate - slicer->usual_rate) > 256 * PERIOD / 50)
			slicer->rate = slicer->usual_rate;
	}
	slicer->flags = 0;
	slicer->excess = 0;
}

/* Favouring a tone lengthens its bits. A clock that did not expect it could lock half a bit out. */
static void follow_edge(struct fxb_slicer *slicer, int32_t tick, bool rising)
{
	int32_t sign = 2 * rising - 1, expected = slicer->next - PERIOD / 2 - sign * slicer->bias;
	int32_t error = (int16_t)(tick * TICK - TICK / 2 - expected);

	slicer->next += error * PHASE_GAIN >> 8;
	slicer->rate +=
		(error * RATE_GAIN >> 5) - ((slicer->rate - slicer->usual_rate) >> RATE_LEAK_SHIFT);
	slicer->evidence += fxb_abs(error) < GOOD_EDGE ? GOOD_EDGE_EVIDENCE : BAD_EDGE_EVIDENCE;
	if (rising)
		time_flags(slicer, tick);
}

static bool slice(struct fxb_slicer *slicer, int32_t contrast, uint32_t time,
		  struct fxb_collector *collector)
{
	struct fxb_decision decision = {
		.level = contrast > 0,
		.margin = fxb_abs(contrast) * FXB_CLEAN_MARGIN / (slicer->size + 1),
		.rival = 1,
		.evidence = slicer->evidence,
		.time = time,
	};
	enum fxb_hdlc_event event;

	slicer->size += (fxb_abs(contrast) - slicer->size) >> SIZE_SHIFT;
	slicer->evidence = 0;
	event = fxb_collector_put(collector, &slicer->lane, &decision);
	if (event == FXB_HDLC_ABORT && !slicer->flags && !slicer->lane.carrier)
		slicer->usual_rate = 0;
	return event == FXB_HDLC_FRAME;
}

/* Without a count-zeros instruction. @bits is a byte. */
static int32_t lowest_bit(uint32_t bits)
{
	static const int8_t places[8] = { 0, 1, 6, 2, 7, 5, 4, 3 }; /* de Bruijn's sequence 0x1d */

	return places[(bits & -bits) * 0x1d >> 5 & 7];
}

static bool run_slicer(struct fxb_slicer *slicer, int32_t mark_weight, const struct period *period,
		       struct fxb_collector *collector)
{
	int32_t contrast[FXB_SLICER_TICKS];
	uint32_t marks = 0;
	bool heard = false;

#pragma GCC unroll 8
	for (unsigned int tick = 0; tick < FXB_SLICER_TICKS; tick++) {
		contrast[tick] =
			(period->both[tick] * mark_weight >> WEIGHT_BITS) - period->space[tick];
		marks |= (uint32_t)-contrast[tick] >> 31 << tick;
	}
	for (uint32_t edges = (marks ^ (marks << 1 | slicer->last)) & 0xff; edges;
	     edges &= edges - 1)
		follow_edge(slicer, lowest_bit(edges), marks & edges & -edges);
	slicer->last = marks >> (FXB_SLICER_TICKS - 1);

	for (; slicer->next < PERIOD - TICK / 2; slicer->next += PERIOD + (slicer->rate >> 8)) {
		int32_t tick = fxb_max(slicer->next + TICK / 2, 0) / TICK;

		heard |= slice(slicer, contrast[tick], period->time, collector);
	}
	slicer->next -= PERIOD;
	slicer->rose = fxb_min(slicer->rose + FXB_SLICER_TICKS, LONG_AGO);
	return heard;
}

static void measure_tones(struct fxb_slicer_bank *bank, const struct fxb_correlator *correlator,
			  const struct fxb_afsk_input *input, struct period *period)
{
	uint32_t end = input->count - correlator->length;

	for (unsigned int tick = 0; tick < FXB_SLICER_TICKS; tick++) {
		struct fxb_tone tones[2];
		int32_t sums[2];

		end += correlator->length / FXB_SLICER_TICKS;
		fxb_correlate(correlator, &input->views[FXB_VIEW_PLAIN], end, tones);
		for (unsigned int tone = 0; tone < 2; tone++) {
			int32_t *earlier = bank->sizes[tone];

			sums[tone] = earlier[0] + earlier[1] + tones[tone].size;
			earlier[0] = earlier[1];
			earlier[1] = tones[tone].size;
		}
		period->space[tick] = sums[0];
		period->both[tick] = sums[0] + sums[1];
	}
}

bool fxb_slicer_bank_run(struct fxb_slicer_bank *bank, const struct fxb_correlator *correlator,
			 const struct fxb_afsk_input *input, struct fxb_collector *collector)
{
	struct period period;
	bool heard = false;

	period.time = collector->now - input->delay - collector->bit_ticks / 2;
	measure_tones(bank, correlator, input, &period);
	for (unsigned int i = 0; i < FXB_SLICERS; i++)
		heard |= run_slicer(&bank->slicers[i], mark_weights[i], &period, collector);
	return heard;
}

bool fxb_slicer_bank_carrier(const struct fxb_slicer_bank *bank)
{
	for (unsigned int i = 0; i < FXB_SLICERS; i++) {
		if (bank->slicers[i].lane.carrier)
			return true;
	}
	return false;
}
