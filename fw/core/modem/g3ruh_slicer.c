// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decision feedback, trained by leaky LMS. DC is learnt from the error after
 * each decision, which follows the sag of AC coupling as an average cannot.
 */
#include "core/modem/g3ruh_slicer.h"

#include "core/math/fixed.h"

/* Time constants, as powers of two of bits. */
#define SIZE_SHIFT 5
#define DC_SHIFT 6
#define QUICK_DC_SHIFT 4
#define TAP_SHIFT 7
#define TAP_LEAK_SHIFT 9
#define MEAN_LAG 3 /* the plain average, which ends a false lock, is this much slower */

#define ONE FXB_CLEAN_MARGIN
#define OPEN_EYE_EVIDENCE 4
#define SHUT_EYE_EVIDENCE (-10)

static void train(struct fxb_g3ruh_slicer *slicer, const int32_t inputs[FXB_EQUALISER_TAPS],
		  int32_t error)
{
	for (unsigned int i = 0; i < FXB_EQUALISER_TAPS; i++)
		slicer->taps[i] -=
			(error * inputs[i] >> TAP_SHIFT) + (slicer->taps[i] >> TAP_LEAK_SHIFT);
}

void fxb_g3ruh_slice(struct fxb_g3ruh_slicer *slicer, const int32_t samples[3], bool equalise,
		     struct fxb_decision *decision)
{
	int32_t dc = slicer->dc >> 8, plain = samples[1] - dc;
	int32_t size = fxb_max(slicer->size >> 8, fxb_abs(plain) / 4) + 1;
	int32_t value = plain * ONE / size, inputs[FXB_EQUALISER_TAPS], sign, error;

	if (equalise) {
		inputs[0] = fxb_clamp((samples[0] - dc) * ONE / size, -2 * ONE, 2 * ONE);
		inputs[1] = fxb_clamp((samples[2] - dc) * ONE / size, -2 * ONE, 2 * ONE);
		inputs[2] = (int32_t)(slicer->levels & 1) * 2 * ONE - ONE;
		inputs[3] = (int32_t)(slicer->levels & 2) * ONE - ONE;
		for (unsigned int i = 0; i < FXB_EQUALISER_TAPS; i++)
			value += inputs[i] * slicer->taps[i] >> 16;
	}
	sign = value > 0 ? 1 : -1;
	error = fxb_clamp(value - sign * ONE, -ONE, ONE);
	if (equalise)
		train(slicer, inputs, error);
	slicer->levels = slicer->levels << 1 | (value > 0);
	slicer->size =
		fxb_max(slicer->size, (size - 1) * ONE) + (sign * error * size >> SIZE_SHIFT);
	slicer->dc += (error * size + plain * (ONE >> MEAN_LAG)) >>
		      (equalise ? DC_SHIFT : QUICK_DC_SHIFT);
	/* No scrambled signal stays so long on one side: the DC is far out. */
	if (slicer->levels + 1 <= 1) {
		slicer->dc = samples[1] * ONE;
		slicer->size = 0;
	}

	decision->level = value > 0;
	decision->margin = sign * value;
	decision->rival = 1;
	decision->evidence = fxb_abs(error) < ONE / 2 ? OPEN_EYE_EVIDENCE : SHUT_EYE_EVIDENCE;
}
