// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Timing: the contrast between the tones changes most from one bit to the next
 * when the correlator lines up with the bits, whatever the twist.
 * Tuning: from one bit to the next of the same tone, the phase gains the
 * tone's error. A sequence detector cannot find that for itself, since wrong
 * bits explain it as well.
 */
#include "core/modem/afsk_branch.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define QUARTERS 4
#define SLOTS (FXB_AFSK_FORESIGHT + 1)
#define TUNING_SHIFT 8 /* a time constant of 256 bits */
#define TUNING_INTERVAL 8 /* bits */
#define V23_ERROR ((int32_t)(UINT32_MAX / 12)) /* 100 Hz, as phase a bit at 1200 baud */

void fxb_afsk_branch_init(struct fxb_afsk_branch *branch, const struct fxb_modem_config *config,
			  enum fxb_afsk_view view, int32_t offset_hz)
{
	branch->view = view;
	branch->offset_hz = offset_hz;
	fxb_correlator_init(&branch->correlator, config, offset_hz);
	fxb_bit_clock_init(&branch->clock, FXB_AFSK_CLOCK_SPAN, 1);
}

void fxb_afsk_branch_advance(struct fxb_afsk_branch *branch, const struct fxb_afsk_input *input)
{
	uint32_t length = branch->correlator.length, end = input->count - length;
	int32_t change[QUARTERS], total = 0, unit;

	for (unsigned int i = 0; i < QUARTERS; i++, end += length / QUARTERS) {
		struct fxb_tone tones[2];

		fxb_correlate(&branch->correlator, &input->views[branch->view], end, tones);
		change[i] = tones[1].size - tones[0].size - branch->contrast[i];
		branch->contrast[i] += change[i];
		total += tones[0].size + tones[1].size;
	}
	unit = fxb_bit_clock_unit(&branch->clock, total / QUARTERS);
	for (unsigned int i = 0; i < QUARTERS; i++) {
		change[i] = fxb_min(fxb_abs(change[i]) / unit, 4 * FXB_CLOCK_UNITS);
		change[i] *= change[i];
	}
	fxb_bit_clock_put(&branch->clock, change[0] - change[2], change[1] - change[3]);
}

static unsigned int louder_tone(const struct fxb_afsk_bit *bit)
{
	return bit->tones[1].size > bit->tones[0].size;
}

static void measure_turn(struct fxb_afsk_branch *branch, const struct fxb_afsk_bit *last,
			 const struct fxb_afsk_bit *bit, unsigned int tone)
{
	const struct fxb_tone *a = &last->tones[tone], *b = &bit->tones[tone];
	int32_t unit = (a->size + b->size) / 64 + 1;
	int32_t a_re = a->re / unit, a_im = a->im / unit, b_re = b->re / unit, b_im = b->im / unit;
	int32_t re = b_re * a_re + b_im * a_im, im = b_im * a_re - b_re * a_im;
	uint32_t expected = last->advance[tone] - last->lead[tone] + bit->lead[tone];

	branch->turning[tone][0] += fxb_along(re * 4, im * 4, expected);
	branch->turning[tone][1] += fxb_across(re * 4, im * 4, expected);
}

static bool sounds_like_v23(int32_t turning[2][2])
{
	int32_t narrowing = fxb_atan2(turning[1][1] - turning[0][1], turning[1][0] + turning[0][0]);

	return narrowing > V23_ERROR / 2;
}

static void update_errors(struct fxb_afsk_branch *branch)
{
	int32_t(*turning)[2] = branch->turning;
	int32_t common = fxb_atan2(turning[1][1] + turning[0][1], turning[1][0] + turning[0][0]);
	int32_t narrowing = sounds_like_v23(turning) ? V23_ERROR : 0;

	for (unsigned int tone = 0; tone < 2; tone++) {
		branch->errors[FXB_TONES_MEASURED][tone] =
			fxb_atan2(turning[tone][1], turning[tone][0]);
		branch->errors[FXB_TONES_MISTUNED][tone] = common;
		branch->errors[FXB_TONES_STANDARD][tone] = tone ? narrowing : -narrowing;
		turning[tone][0] -= turning[tone][0] * TUNING_INTERVAL >> TUNING_SHIFT;
		turning[tone][1] -= turning[tone][1] * TUNING_INTERVAL >> TUNING_SHIFT;
	}
}

const struct fxb_afsk_bit *fxb_afsk_branch_next(struct fxb_afsk_branch *branch,
						const struct fxb_afsk_input *input, uint32_t now)
{
	const struct fxb_correlator *correlator = &branch->correlator;
	uint32_t back = (uint32_t)fxb_bit_clock_next(&branch->clock) * correlator->length;
	uint32_t end = input->count * FXB_BIT - back, sample = (end + FXB_BIT / 2) / FXB_BIT;
	uint32_t start = (sample - correlator->length) * FXB_BIT;
	const struct fxb_afsk_bit *last = &branch->bits[branch->newest];
	struct fxb_afsk_bit *bit;

	if (!back)
		return NULL;
	branch->newest = (branch->newest + 1) % SLOTS;
	bit = &branch->bits[branch->newest];
	fxb_correlate(correlator, &input->views[branch->view], sample, bit->tones);
	for (unsigned int tone = 0; tone < 2; tone++) {
		bit->lead[tone] = correlator->step[tone] / FXB_BIT * (start - branch->last_end);
		bit->advance[tone] = correlator->step[tone] / FXB_BIT * (end - branch->last_end);
	}
	bit->time = now - input->delay - back * FXB_AFSK_STEP / FXB_BIT;
	branch->last_end = end;

	if (louder_tone(bit) == louder_tone(last))
		measure_turn(branch, last, bit, louder_tone(bit));
	if (branch->newest % TUNING_INTERVAL == 0)
		update_errors(branch);
	return &branch->bits[(branch->newest + 1) % SLOTS];
}
