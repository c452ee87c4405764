// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each slicer compares the sizes of the two tones with its own allowance for
 * twist, and has its own second-order clock loop, which follows senders that
 * are 3% off. Edges that fall where the clock expects them speak for a carrier.
 */
#include "core/afsk_slicer.h"

#include "core/fixed.h"

#define PERIOD 65536
#define TICK (PERIOD / FXB_SLICER_TICKS)
#define PHASE_GAIN 48 /* in 1/256 */
#define RATE_SHIFT 3
#define RATE_LEAK_SHIFT 6
#define SIZE_SHIFT 4
#define GOOD_EDGE (PERIOD * 40 / 256)
#define GOOD_EDGE_EVIDENCE 10
#define BAD_EDGE_EVIDENCE (-30)
#define WEIGHTS 32

/* Of WEIGHTS; space has the rest. They span 11 dB each way. */
static const int8_t mark_weights[FXB_SLICERS] = { 16, 19, 13, 22, 10, 25, 7 };

void fxb_slicer_bank_init(struct fxb_slicer_bank *bank, unsigned int source)
{
	for (unsigned int i = 0; i < FXB_SLICERS; i++)
		fxb_lane_init(&bank->slicers[i].lane, false, source);
}

static void follow_edge(struct fxb_slicer *slicer)
{
	int32_t error = slicer->phase - (PERIOD + TICK) / 2;

	slicer->phase -= error * PHASE_GAIN >> 8;
	slicer->rate -= (error >> RATE_SHIFT) + (slicer->rate >> RATE_LEAK_SHIFT);
	slicer->evidence += fxb_abs(error) < GOOD_EDGE ? GOOD_EDGE_EVIDENCE : BAD_EDGE_EVIDENCE;
}

static bool slice(struct fxb_slicer *slicer, struct fxb_collector *collector, uint32_t time)
{
	struct fxb_decision decision = {
		.level = slicer->last > 0,
		.margin = fxb_abs(slicer->last) * FXB_CLEAN_MARGIN / (slicer->size + 1),
		.rival = 1,
		.evidence = slicer->evidence,
		.time = time,
	};

	slicer->phase -= PERIOD;
	slicer->size += (fxb_abs(slicer->last) - slicer->size) >> SIZE_SHIFT;
	slicer->evidence = 0;
	return fxb_collector_put(collector, &slicer->lane, &decision) == FXB_HDLC_FRAME;
}

static void measure_tones(struct fxb_slicer_bank *bank, const struct fxb_correlator *correlator,
			  const struct fxb_afsk_input *input, int32_t smooth[FXB_SLICER_TICKS][2])
{
	uint32_t end = input->count - correlator->length;

	__builtin_memcpy(bank->sizes, bank->sizes + FXB_SLICER_TICKS,
			 (FXB_SLICER_SMOOTHING - 1) * sizeof(bank->sizes[0]));
	for (unsigned int tick = 0; tick < FXB_SLICER_TICKS; tick++) {
		int32_t(*sizes)[2] = bank->sizes + tick;
		struct fxb_tone tones[2];

		end += correlator->length / FXB_SLICER_TICKS;
		fxb_correlate(correlator, &input->views[FXB_VIEW_PLAIN], end, tones);
		for (unsigned int tone = 0; tone < 2; tone++) {
			sizes[2][tone] = tones[tone].size;
			smooth[tick][tone] = sizes[0][tone] + sizes[1][tone] + sizes[2][tone];
		}
	}
}

bool fxb_slicer_bank_run(struct fxb_slicer_bank *bank, const struct fxb_correlator *correlator,
			 const struct fxb_afsk_input *input, struct fxb_collector *collector)
{
	uint32_t time = collector->now - input->delay - collector->bit_ticks / 2;
	int32_t sizes[FXB_SLICER_TICKS][2];
	bool heard = false;

	measure_tones(bank, correlator, input, sizes);
	for (unsigned int i = 0; i < FXB_SLICERS; i++) {
		struct fxb_slicer *slicer = &bank->slicers[i];
		int32_t mark = mark_weights[i], space = WEIGHTS - mark;

		for (unsigned int tick = 0; tick < FXB_SLICER_TICKS; tick++) {
			int32_t contrast = (sizes[tick][1] * mark - sizes[tick][0] * space) >> 5;

			slicer->phase += TICK + (slicer->rate >> 8);
			if ((contrast ^ slicer->last) < 0)
				follow_edge(slicer);
			slicer->last = contrast;
			if (slicer->phase >= PERIOD - TICK / 2)
				heard |= slice(slicer, collector, time);
		}
	}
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
