// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A discriminator's output is the rate of change of the carrier's phase. Adding
 * it up again gives back the hard-limited IF signal, in which the noise is
 * white and a click is a whole turn: nothing at all. That is coherent FSK, for
 * a Viterbi detector with a phase-locked loop in each survivor. It takes a
 * guess at the deviation, good to about a tenth, to know how much is a turn.
 */
#include "core/modem/g3ruh_sequence.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define RADIAN 652 /* the phase of 1/256 radian at a gain of 1/4096 */
#define SCALE (2 * FXB_CLEAN_MARGIN / FXB_G3RUH_BIT) /* Q16, from a bit's samples to a margin */
#define MAX_DRIFT (1 << 30)
#define DRIFT_LEAK 7

struct vector {
	int32_t re;
	int32_t im;
};

void fxb_g3ruh_sequence_init(struct fxb_g3ruh_sequence *sequence,
			     const struct fxb_g3ruh_guess *guess)
{
	sequence->guess = *guess;
	sequence->step = (int32_t)fxb_phase_step(guess->deviation_hz, FXB_CLOCK_HZ);
	for (uint32_t i = 0; i < 2; i++) {
		sequence->turns[i][0] = fxb_cos((i + 1) * (uint32_t)sequence->step) / 2;
		sequence->turns[i][1] = fxb_sin((i + 1) * (uint32_t)sequence->step) / 2;
	}
	fxb_trellis_init(&sequence->trellis);
}

/* The IF signal in the bit's samples. As the clock moves, a sample is skipped or used twice. */
static void remodulate(struct fxb_g3ruh_sequence *sequence, const int16_t *audio, uint32_t first,
		       const struct fxb_g3ruh_scale *scale, struct vector *signal)
{
	uint32_t gain = (uint32_t)(sequence->step / scale->size), phase = sequence->carrier;
	int32_t dc = scale->dc;

	if ((first - sequence->added) % FXB_G3RUH_HISTORY == 1)
		phase += (uint32_t)(audio[(first - 1) % FXB_G3RUH_HISTORY] - dc) * gain;
	else if ((sequence->added - first) % FXB_G3RUH_HISTORY == 1)
		phase -= (uint32_t)(audio[first % FXB_G3RUH_HISTORY] - dc) * gain;
	for (uint32_t i = 0; i < FXB_G3RUH_BIT; i++) {
		phase += (uint32_t)(audio[(first + i) % FXB_G3RUH_HISTORY] - dc) * gain;
		signal[i] = (struct vector){ fxb_cos_coarse(phase), fxb_sin_coarse(phase) };
	}
	sequence->carrier = phase;
	sequence->added = first + FXB_G3RUH_BIT;
}

/* With the two deviations, about the middle sample. They differ only in the sign of a part. */
static void correlate(const struct fxb_g3ruh_sequence *sequence, const struct vector *signal,
		      struct vector tones[2])
{
	struct vector even = signal[2], odd = { 0, 0 };

	for (int i = 0; i < 2; i++) {
		const struct vector *early = &signal[1 - i], *late = &signal[3 + i];

		even.re += (late->re + early->re) * sequence->turns[i][0] >> 14;
		even.im += (late->im + early->im) * sequence->turns[i][0] >> 14;
		odd.re += (late->im - early->im) * sequence->turns[i][1] >> 14;
		odd.im += (early->re - late->re) * sequence->turns[i][1] >> 14;
	}
	tones[0] = (struct vector){ (even.re - odd.re) * SCALE >> 16,
				    (even.im - odd.im) * SCALE >> 16 };
	tones[1] = (struct vector){ (even.re + odd.re) * SCALE >> 16,
				    (even.im + odd.im) * SCALE >> 16 };
}

static inline struct fxb_g3ruh_belief follow(const struct fxb_g3ruh_belief *belief,
					     const struct fxb_g3ruh_guess *guess, int32_t error,
					     uint32_t advance)
{
	int32_t drift = fxb_leak(belief->drift, DRIFT_LEAK) + error * RADIAN * guess->drift_gain;
	int32_t pull = error * RADIAN * guess->phase_gain;

	drift = fxb_clamp(drift, -MAX_DRIFT, MAX_DRIFT);
	return (struct fxb_g3ruh_belief){ belief->phase + advance + (uint32_t)(drift + pull),
					  drift };
}

void fxb_g3ruh_sequence_put(struct fxb_g3ruh_sequence *sequence, const int16_t *audio, uint32_t end,
			    const struct fxb_g3ruh_scale *scale, struct fxb_decision *decision)
{
	uint32_t after = (end + 128) >> 8, advance = (uint32_t)sequence->step * FXB_G3RUH_BIT;
	uint32_t lead = advance / 2 + (uint32_t)(sequence->step >> 8) * ((after << 8) - end);
	struct fxb_trellis *trellis = &sequence->trellis;
	struct fxb_g3ruh_belief beliefs[FXB_STATES];
	struct vector signal[FXB_G3RUH_BIT], tones[2];
	int32_t gains[FXB_STATES][2];

	remodulate(sequence, audio, after - FXB_G3RUH_BIT, scale, signal);
	correlate(sequence, signal, tones);
	for (unsigned int state = 0; state < FXB_STATES; state++) {
		beliefs[state] = sequence->beliefs[state];
		gains[state][0] = fxb_along(tones[0].re, tones[0].im, beliefs[state].phase - lead);
		gains[state][1] = fxb_along(tones[1].re, tones[1].im, beliefs[state].phase + lead);
	}
	fxb_trellis_step(trellis, gains, decision);
	for (unsigned int state = 0; state < FXB_STATES; state++) {
		const struct fxb_g3ruh_belief *old = &beliefs[fxb_trellis_origin(trellis, state)];
		unsigned int level = fxb_trellis_level(trellis, state), sign = 2 * level - 1;
		const struct vector *tone = &tones[level];
		int32_t error = fxb_across(tone->re, tone->im, old->phase + sign * lead);

		sequence->beliefs[state] = follow(old, &sequence->guess, error, sign * advance);
	}
}
