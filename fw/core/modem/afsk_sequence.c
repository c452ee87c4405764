// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The bits so far fix the phase at which the next one starts, so a wrong bit
 * spoils the fit of those that follow. A Viterbi detector uses that, with a
 * phase-locked loop in each survivor. The loops also learn what real senders
 * and radios do to the tones; each of these beliefs leaks back to the ideal,
 * so that noise cannot lead it far before a burst begins.
 */
#include "core/modem/afsk_sequence.h"

#include "core/math/fixed.h"
#include "core/math/sine.h"

#define UNIT_BITS 8 /* a tone of the mean size, once weighed */
#define UNIT (1 << UNIT_BITS)

/* Loop gains are in 1/4096; leaks and the level's time constant are powers of two of bits. */
#define RADIAN 652 /* the phase of 1/UNIT radian at a gain of 1 */
#define PHASE_GAIN 600
#define SKEW_GAIN 128
#define DRIFT_GAIN 16
#define SPREAD_GAIN 8
#define SKEW_LEAK 6
#define DRIFT_LEAK 7
#define LEVEL_SHIFT 4
#define TWIST_GAIN 2
#define TWIST_LEAK 9
#define MAX_SKEW ((int32_t)FXB_QUARTER_TURN)
#define MAX_TWIST 45000 /* 14.6 dB */
#define LEARNING_DELAY 3 /* bits, after which the best path is seldom wrong */

/* Squared distance from the best path's tone, of UNIT. Noise is about twice as far. */
#define NEUTRAL_MISFIT 90
#define WORST_MISFIT 400
#define EVIDENCE_SHIFT 3

/* A tone's correlation, scaled by how strong the tone should be. */
struct weighed {
	int32_t re;
	int32_t im;
	uint32_t lead;
	uint32_t advance;
	int32_t sign;
};

void fxb_afsk_sequence_init(struct fxb_afsk_sequence *sequence)
{
	fxb_trellis_init(&sequence->trellis);
}

static int32_t relative_size(const struct fxb_afsk_sequence *sequence, unsigned int tone)
{
	return UNIT + ((2 * (int32_t)tone - 1) * sequence->twist >> (16 - UNIT_BITS));
}

static void learn_sizes(struct fxb_afsk_sequence *sequence, const struct fxb_tone tones[2])
{
	const struct fxb_trellis *trellis = &sequence->trellis;
	unsigned int tone = trellis->paths[trellis->best].levels >> LEARNING_DELAY & 1;
	int32_t size = sequence->sizes[(trellis->step - LEARNING_DELAY) % FXB_SIZE_MEMORY][tone];
	int32_t miss = size - (sequence->level * relative_size(sequence, tone) >> UNIT_BITS);
	int32_t share = fxb_clamp(miss * UNIT / sequence->level, -UNIT, UNIT);
	int32_t twist = sequence->twist + (2 * (int32_t)tone - 1) * share * TWIST_GAIN;

	sequence->level += miss >> LEVEL_SHIFT;
	sequence->twist = fxb_clamp(fxb_leak(twist, TWIST_LEAK), -MAX_TWIST, MAX_TWIST);
	sequence->sizes[trellis->step % FXB_SIZE_MEMORY][0] = tones[0].size;
	sequence->sizes[trellis->step % FXB_SIZE_MEMORY][1] = tones[1].size;
}

static inline uint32_t expected_phase(const struct fxb_afsk_belief *belief,
				      const struct weighed *tone)
{
	return belief->phase + tone->lead + (uint32_t)(tone->sign * belief->skew);
}

static void follow(struct fxb_afsk_belief *next, const struct fxb_afsk_belief *belief,
		   const struct weighed *tone)
{
	int32_t across = fxb_across(tone->re, tone->im, expected_phase(belief, tone));
	int32_t error = fxb_clamp(across, -2 * UNIT, 2 * UNIT) * RADIAN;
	int32_t apart = tone->sign * error;
	int32_t skew = fxb_leak(belief->skew, SKEW_LEAK) + apart * SKEW_GAIN;

	next->skew = fxb_clamp(skew, -MAX_SKEW, MAX_SKEW);
	next->drift = fxb_leak(belief->drift, DRIFT_LEAK) + error * DRIFT_GAIN;
	next->spread = fxb_leak(belief->spread, DRIFT_LEAK) + apart * SPREAD_GAIN;
	next->phase = belief->phase + tone->advance + (uint32_t)(error * PHASE_GAIN) +
		      (uint32_t)(next->drift + tone->sign * next->spread);
}

static int32_t weigh_fit(const struct fxb_afsk_sequence *sequence, const struct fxb_afsk_bit *bit)
{
	const struct fxb_path *best = &sequence->trellis.paths[sequence->trellis.best];
	int32_t size = bit->tones[best->levels & 1].size * UNIT / sequence->level;
	int32_t misfit = (size * size >> UNIT_BITS) - 2 * best->score;

	return (NEUTRAL_MISFIT - fxb_min(misfit, WORST_MISFIT)) >> EVIDENCE_SHIFT;
}

void fxb_afsk_sequence_put(struct fxb_afsk_sequence *sequence, const struct fxb_afsk_bit *bit,
			   const int32_t error[2], struct fxb_decision *decision)
{
	struct fxb_trellis *trellis = &sequence->trellis;
	struct fxb_afsk_belief beliefs[FXB_STATES];
	int32_t gains[FXB_STATES][2];
	struct weighed tones[2];

	/* A burst may begin far above the noise. */
	sequence->level =
		fxb_max(sequence->level, (bit->tones[0].size + bit->tones[1].size) / 4 + 1);
	for (unsigned int i = 0; i < FXB_STATES; i++)
		beliefs[i] = sequence->beliefs[i];
#pragma GCC unroll 2
	for (unsigned int i = 0; i < 2; i++) {
		int32_t size = relative_size(sequence, i), energy = size * size >> (UNIT_BITS + 1);
		struct weighed *tone = &tones[i];

		tone->re = bit->tones[i].re * size / sequence->level;
		tone->im = bit->tones[i].im * size / sequence->level;
		tone->lead = bit->lead[i];
		tone->advance = bit->advance[i] + (uint32_t)error[i];
		tone->sign = 2 * (int32_t)i - 1;
#pragma GCC unroll 4
		for (unsigned int state = 0; state < FXB_STATES; state++) {
			uint32_t phase = expected_phase(&beliefs[state], tone);

			gains[state][i] = fxb_along(tone->re, tone->im, phase) - energy;
		}
	}
	fxb_trellis_step(trellis, gains, decision);
	for (unsigned int state = 0; state < FXB_STATES; state++)
		follow(&sequence->beliefs[state], &beliefs[fxb_trellis_origin(trellis, state)],
		       &tones[fxb_trellis_level(trellis, state)]);
	decision->evidence = weigh_fit(sequence, bit);
	learn_sizes(sequence, bit->tones);
}
