// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Slicers give strong frames at once. Behind them, sequence detectors give the
 * weak ones, each on its own guess of what lies between it and the sender. At
 * 1200 baud the guesses are of the radio and of the sender's tones; at 300,
 * where the radio is SSB, they are of the tuning.
 */
#include "core/modem/afsk.h"

#include "core/math/fixed.h"

#define LAG_BITS (FXB_AFSK_CLOCK_SPAN + FXB_AFSK_FORESIGHT + FXB_TRELLIS_DELAY + 4)
#define TRUST_BITS (LAG_BITS + 64)
#define MEASURED_BITS 40 /* with LAG_BITS, all that the input keeps */
#define PAIR_WEIGHT 128
#define LONE_WEIGHT 8

static int32_t measure_offset(const struct fxb_afsk_branch *branch)
{
	int32_t baud = FXB_AFSK_HZ / (int32_t)branch->correlator.length;
	const int32_t *errors = branch->errors[FXB_TONES_MEASURED];
	int32_t error = (errors[0] >> 17) + (errors[1] >> 17);

	return branch->offset_hz + ((error * baud + (1 << 15)) >> 16);
}

/* The branch that is best tuned measures best. */
static const struct fxb_afsk_branch *nearest_branch(const struct fxb_afsk *afsk,
						    unsigned int source)
{
	const struct fxb_afsk_branch *nearest = afsk->branches;
	int32_t hz = measure_offset(&afsk->branches[source]);

	for (unsigned int i = 1; i < afsk->branch_count; i++) {
		if (fxb_abs(afsk->branches[i].offset_hz - hz) < fxb_abs(nearest->offset_hz - hz))
			nearest = &afsk->branches[i];
	}
	return nearest;
}

/* A lone bit is blurred by its neighbours, so the middles of pairs count for most. */
static void measure(const void *demodulator, const struct fxb_lane *lane, struct fxb_frame *frame)
{
	const struct fxb_afsk *afsk = demodulator;
	const struct fxb_afsk_input *input = &afsk->input;
	const struct fxb_afsk_branch *branch = nearest_branch(afsk, lane->source);
	const struct fxb_correlator *correlator = &branch->correlator;
	uint32_t end =
		input->count - (afsk->collector->now - input->delay - lane->time) / FXB_AFSK_STEP;
	uint32_t sizes[2] = { 0, 0 }, weights[2] = { 1, 1 };

	for (uint32_t i = 1; i <= MEASURED_BITS; i++, end -= correlator->length) {
		unsigned int tone = fxb_trail_level(&lane->trail, lane->trail.count - i);
		bool pair = tone == fxb_trail_level(&lane->trail, lane->trail.count - i - 1);
		struct fxb_tone tones[2];

		fxb_correlate(correlator, &input->views[FXB_VIEW_PLAIN],
			      end - pair * correlator->length / 2, tones);
		sizes[tone] += (uint32_t)tones[tone].size * (pair ? PAIR_WEIGHT : LONE_WEIGHT);
		weights[tone] += pair ? PAIR_WEIGHT : LONE_WEIGHT;
	}
	sizes[0] /= weights[0];
	sizes[1] /= weights[1];
	frame->level = (int16_t)fxb_decibels((sizes[0] + sizes[1]) / 2, FXB_FULL_TONE);
	frame->twist = (int16_t)fxb_decibels(sizes[afsk->mark_is_high], sizes[!afsk->mark_is_high]);
	frame->offset = (int16_t)measure_offset(branch);
}

static void add_branch(struct fxb_afsk *afsk, const struct fxb_modem_config *config,
		       enum fxb_afsk_view view, int32_t offset_hz)
{
	fxb_afsk_branch_init(&afsk->branches[afsk->branch_count++], config, view, offset_hz);
}

/* To the last branch. */
static void add_detector(struct fxb_afsk *afsk, enum fxb_tone_guess guess)
{
	struct fxb_afsk_detector *detector = &afsk->detectors[afsk->detector_count++];

	detector->guess = guess;
	fxb_afsk_sequence_init(&detector->sequence);
	fxb_lane_init(&detector->lane, false, afsk->branch_count - 1);
}

static void plan_for_fm(struct fxb_afsk *afsk, const struct fxb_modem_config *config)
{
	for (enum fxb_afsk_view view = FXB_VIEW_PLAIN; view < FXB_VIEWS; view++) {
		add_branch(afsk, config, view, 0);
		add_detector(afsk, FXB_TONES_STANDARD);
		/* Odd tones are rare; this view serves them fairly on any radio. */
		if (view == FXB_VIEW_CLIPPED)
			add_detector(afsk, FXB_TONES_MEASURED);
	}
}

static void plan_for_ssb(struct fxb_afsk *afsk, const struct fxb_modem_config *config)
{
	static const int8_t offsets_hz[FXB_AFSK_BRANCHES] = { 0, -45, 45, -90, 90 };

	for (unsigned int i = 0; i < FXB_AFSK_BRANCHES; i++) {
		add_branch(afsk, config, FXB_VIEW_PLAIN, offsets_hz[i]);
		add_detector(afsk, FXB_TONES_MISTUNED);
		add_detector(afsk, FXB_TONES_MEASURED);
	}
}

void fxb_afsk_init(struct fxb_afsk *afsk, const struct fxb_modem_config *config,
		   struct fxb_collector *collector)
{
	collector->measure = measure;
	collector->demodulator = afsk;
	collector->lag = LAG_BITS * collector->bit_ticks;
	afsk->collector = collector;
	afsk->mark_is_high = fxb_mark_hz(config) > fxb_space_hz(config);
	fxb_afsk_input_init(&afsk->input, config);
	fxb_slicer_bank_init(&afsk->front, 0);
	if (config->mode == FXB_MODE_AFSK300)
		plan_for_ssb(afsk, config);
	else
		plan_for_fm(afsk, config);
}

static void detect(struct fxb_afsk *afsk, unsigned int source, const struct fxb_afsk_bit *bit)
{
	for (unsigned int i = 0; i < afsk->detector_count; i++) {
		struct fxb_afsk_detector *detector = &afsk->detectors[i];
		struct fxb_decision decision;

		if (detector->lane.source != source)
			continue;
		fxb_afsk_sequence_put(&detector->sequence, bit,
				      afsk->branches[source].errors[detector->guess], &decision);
		decision.time = bit->time - FXB_TRELLIS_DELAY * afsk->collector->bit_ticks;
		fxb_collector_put(afsk->collector, &detector->lane, &decision);
	}
}

static void run_branch(struct fxb_afsk *afsk, unsigned int number)
{
	struct fxb_afsk_branch *branch = &afsk->branches[number];
	const struct fxb_afsk_bit *bit;

	fxb_afsk_branch_advance(branch, &afsk->input);
	while ((bit = fxb_afsk_branch_next(branch, &afsk->input, afsk->collector->now)))
		detect(afsk, number, bit);
}

void fxb_afsk_run(struct fxb_afsk *afsk, const int16_t in[FXB_RX_BLOCK],
		  const int16_t raw[FXB_RX_BLOCK])
{
	const struct fxb_correlator *nominal = &afsk->branches[0].correlator;
	bool heard;

	fxb_afsk_input_put(&afsk->input, in, raw);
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
	for (unsigned int i = 0; i < afsk->detector_count && !afsk->trust; i++) {
		if (afsk->detectors[i].lane.carrier)
			return true;
	}
	return fxb_slicer_bank_carrier(&afsk->front);
}
