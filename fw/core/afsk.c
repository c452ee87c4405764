// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Slicers give strong frames at once. Behind them, sequence detectors give the
 * weak ones, each on its own guess of what lies between it and the sender. At
 * 1200 baud the guesses are of the radio and of the sender's tones; at 300,
 * where the radio is SSB, they are of the tuning.
 */
#include "core/afsk.h"

#include "core/fixed.h"

#define LAG_BITS (FXB_AFSK_CLOCK_SPAN + FXB_AFSK_FORESIGHT + FXB_TRELLIS_DELAY + 4)
#define TRUST_BITS (LAG_BITS + 64)
#define TUNING_STEP_HZ 45
#define MEASURED_BITS 40
#define PAIR_WEIGHT 16

static const int8_t tuning_steps[FXB_AFSK_BRANCHES] = { 0, -1, 1, -2, 2 };

static int32_t measure_offset(const struct fxb_afsk_branch *branch)
{
	int32_t baud = FXB_AFSK_HZ / (int32_t)branch->correlator.length;
	const int32_t *errors = branch->errors[FXB_TONES_MEASURED];
	int32_t error = (errors[0] >> 17) + (errors[1] >> 17);

	return branch->offset_hz + ((error * baud + (1 << 15)) >> 16);
}

static const struct fxb_correlator *nearest_correlator(const struct fxb_afsk *afsk, int32_t hz)
{
	const struct fxb_afsk_branch *nearest = afsk->branches;

	for (unsigned int i = 1; i < afsk->branch_count; i++) {
		if (fxb_abs(afsk->branches[i].offset_hz - hz) < fxb_abs(nearest->offset_hz - hz))
			nearest = &afsk->branches[i];
	}
	return &nearest->correlator;
}

/* A lone bit is blurred by its neighbours, so the middles of pairs count for most. */
static void measure(const void *demodulator, const struct fxb_lane *lane, struct fxb_frame *frame)
{
	const struct fxb_afsk *afsk = demodulator;
	const struct fxb_afsk_input *input = &afsk->input;
	int32_t offset_hz = measure_offset(&afsk->branches[input->narrow ? lane->source : 0]);
	const struct fxb_correlator *correlator = nearest_correlator(afsk, offset_hz);
	uint32_t end =
		input->count - (afsk->collector->now - input->delay - lane->time) / FXB_AFSK_STEP;
	uint32_t sums[2] = { 0, 0 }, weights[2] = { 0, 0 }, low, high;

	for (uint32_t i = 1; i <= MEASURED_BITS; i++, end -= correlator->length) {
		unsigned int tone = fxb_trail_level(&lane->trail, lane->trail.count - i);
		bool pair = tone == fxb_trail_level(&lane->trail, lane->trail.count - i - 1);
		struct fxb_tone tones[2];

		fxb_correlate(correlator, &input->views[FXB_VIEW_PLAIN],
			      end - pair * correlator->length / 2, tones);
		sums[tone] += (uint32_t)tones[tone].size * (pair ? PAIR_WEIGHT : 1);
		weights[tone] += pair ? PAIR_WEIGHT : 1;
	}
	high = sums[afsk->mark_is_high] /
	       (weights[afsk->mark_is_high] + !weights[afsk->mark_is_high]);
	low = sums[!afsk->mark_is_high] /
	      (weights[!afsk->mark_is_high] + !weights[!afsk->mark_is_high]);
	frame->level = (int16_t)fxb_decibels((low + high) / 2, FXB_FULL_TONE);
	frame->twist = (int16_t)fxb_decibels(high, low);
	frame->offset = (int16_t)offset_hz;
}

static void init_detector(struct fxb_afsk_detector *detector, enum fxb_tone_guess guess,
			  unsigned int branch)
{
	detector->guess = guess;
	fxb_afsk_sequence_init(&detector->sequence);
	fxb_lane_init(&detector->lane, false, branch);
}

void fxb_afsk_init(struct fxb_afsk *afsk, const struct fxb_modem_config *config,
		   struct fxb_collector *collector)
{
	bool ssb = config->mode == FXB_MODE_AFSK300;

	collector->measure = measure;
	collector->demodulator = afsk;
	collector->lag = LAG_BITS * collector->bit_ticks;
	afsk->collector = collector;
	afsk->mark_is_high = fxb_mark_hz(config) > fxb_space_hz(config);
	afsk->branch_count = ssb ? FXB_AFSK_BRANCHES : FXB_VIEWS;
	fxb_afsk_input_init(&afsk->input, config);
	fxb_slicer_bank_init(&afsk->front, 0);
	for (unsigned int i = 0; i < afsk->branch_count; i++) {
		fxb_afsk_branch_init(&afsk->branches[i], config, ssb ? FXB_VIEW_PLAIN : i,
				     ssb ? tuning_steps[i] * TUNING_STEP_HZ : 0);
		init_detector(&afsk->detectors[i][0], ssb ? FXB_TONES_MISTUNED : FXB_TONES_STANDARD,
			      i);
		init_detector(&afsk->detectors[i][1], FXB_TONES_MEASURED, i);
	}
}

static void run_branch(struct fxb_afsk *afsk, unsigned int number)
{
	struct fxb_afsk_branch *branch = &afsk->branches[number];
	struct fxb_collector *collector = afsk->collector;
	const struct fxb_afsk_bit *bit;

	fxb_afsk_branch_advance(branch, &afsk->input);
	while ((bit = fxb_afsk_branch_next(branch, &afsk->input, collector->now))) {
		struct fxb_decision decisions[FXB_AFSK_GUESSES];
		struct fxb_afsk_detector *detectors = afsk->detectors[number];

		for (unsigned int i = 0; i < FXB_AFSK_GUESSES; i++)
			fxb_afsk_sequence_put(&detectors[i].sequence, bit,
					      branch->errors[detectors[i].guess], &decisions[i]);
		for (unsigned int i = 0; i < FXB_AFSK_GUESSES; i++) {
			decisions[i].time = bit->time - FXB_TRELLIS_DELAY * collector->bit_ticks;
			fxb_collector_put(collector, &detectors[i].lane, &decisions[i]);
		}
	}
}

void fxb_afsk_run(struct fxb_afsk *afsk, const int16_t in[FXB_RX_BLOCK])
{
	const struct fxb_correlator *nominal = &afsk->branches[0].correlator;
	bool heard;

	fxb_afsk_input_put(&afsk->input, in);
	if (afsk->input.count % nominal->length)
		return;

	heard = fxb_slicer_bank_run(&afsk->front, nominal, &afsk->input, afsk->collector);
	if (heard || (afsk->trust && fxb_slicer_bank_carrier(&afsk->front)))
		afsk->trust = TRUST_BITS;
	else if (afsk->trust)
		afsk->trust--;
	for (unsigned int i = 0; i < afsk->branch_count; i++)
		run_branch(afsk, i);
}

/* The detectors hear of a burst's end late, so they have no say in one that the slicers read. */
bool fxb_afsk_carrier(const struct fxb_afsk *afsk)
{
	for (unsigned int i = 0; i < afsk->branch_count && !afsk->trust; i++) {
		if (afsk->detectors[i][0].lane.carrier || afsk->detectors[i][1].lane.carrier)
			return true;
	}
	return fxb_slicer_bank_carrier(&afsk->front);
}
