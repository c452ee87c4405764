// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The low-pass filter is moved up to the signal instead of the signal down to
 * it. So nothing is computed for the samples that decimation drops, and the
 * oscillator runs at the output rate.
 */
#include "dsp/baseband.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/util.h"

void baseband_restart(struct baseband *baseband)
{
	baseband->oscillator = 1;
	baseband->oldest = 0;
	baseband->due = baseband->decimation - 1;
	memset(baseband->history, 0, sizeof(baseband->history));
}

void baseband_init(struct baseband *baseband, const struct baseband_params *params)
{
	size_t length = fir_length(params->stop_hz - params->pass_hz, params->rate_hz);

	baseband->rate_hz = params->rate_hz;
	baseband->decimation = params->decimation;
	baseband->length = MIN(length, BASEBAND_MAX_TAPS - 1);
	baseband->first_tap = -(uintptr_t)baseband->taps / sizeof(float) % FIR_LANES;
	baseband_restart(baseband);

	fir_lowpass(baseband->lowpass, baseband->length, (params->pass_hz + params->stop_hz) / 2,
		    params->rate_hz);
	baseband_tune(baseband, params->center_hz);
}

void baseband_tune(struct baseband *baseband, double center_hz)
{
	double step = 2 * M_PI * center_hz / baseband->rate_hz;
	double complex turn = cexp(-I * step);
	double complex phasor = 2 * cexp(I * step * baseband_delay(baseband));
	size_t padded = fir_padded(baseband->length);
	float *real = baseband->taps + baseband->first_tap, *imaginary = real + padded;

	for (size_t i = 0; i < baseband->length; i++) {
		real[i] = baseband->lowpass[i] * creal(phasor);
		imaginary[i] = baseband->lowpass[i] * cimag(phasor);
		phasor *= turn;
	}
	for (size_t i = baseband->length; i < padded; i++)
		real[i] = imaginary[i] = 0;
	baseband->turn = cexp(-I * step * baseband->decimation);
	baseband->oscillator /= cabs(baseband->oscillator);
}

/* Of the @count samples that have just been added. */
static size_t filter(struct baseband *baseband, size_t count, float complex *out)
{
	const float *taps = baseband->taps + baseband->first_tap;
	struct fir_complex fir = { taps, taps + fir_padded(baseband->length), baseband->length,
				   baseband->decimation };
	size_t made = (count + fir.step - 1 - baseband->due) / fir.step;

	fir_complex_run(&fir, baseband->history + baseband->oldest + baseband->due, made, out);
	for (size_t i = 0; i < made; i++) {
		baseband->oscillator *= baseband->turn;
		out[i] *= (float complex)baseband->oscillator;
	}
	baseband->due += made * fir.step - count;
	baseband->oldest += count;
	return made;
}

size_t baseband_run(struct baseband *baseband, const float *in, size_t count, float complex *out)
{
	size_t kept = baseband->length - 1, made = 0;

	for (size_t done = 0; done < count; done += BASEBAND_BLOCK) {
		size_t piece = MIN(count - done, BASEBAND_BLOCK);

		if (baseband->oldest + fir_padded(baseband->length) + piece >
		    ARRAY_SIZE(baseband->history)) {
			memmove(baseband->history, baseband->history + baseband->oldest,
				kept * sizeof(*in));
			baseband->oldest = 0;
		}
		/* Not memcpy(), which gcc turns into an instruction that is slow to start. */
		memmove(baseband->history + baseband->oldest + kept, in + done,
			piece * sizeof(*in));
		made += filter(baseband, piece, out + made);
	}
	return made;
}

size_t baseband_delay(const struct baseband *baseband)
{
	return baseband->length / 2;
}
