// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The low-pass filter is moved up to the signal instead of the signal down to
 * it. So nothing is computed for the samples that decimation drops, and the
 * oscillator runs at the output rate.
 */
#include "dsp/baseband.h"

#include <math.h>
#include <string.h>

#include "base/util.h"
#include "dsp/fir.h"

void baseband_restart(struct baseband *baseband)
{
	baseband->oscillator = 1;
	baseband->due = baseband->decimation - 1;
	memset(baseband->history, 0, sizeof(baseband->history));
}

void baseband_init(struct baseband *baseband, const struct baseband_params *params)
{
	size_t length = fir_length(params->stop_hz - params->pass_hz, params->rate_hz);

	baseband->rate_hz = params->rate_hz;
	baseband->decimation = params->decimation;
	baseband->length = MIN(length, BASEBAND_MAX_TAPS - 1);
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

	for (size_t i = 0; i < baseband->length; i++) {
		baseband->real_taps[i] = baseband->lowpass[i] * creal(phasor);
		baseband->imaginary_taps[i] = baseband->lowpass[i] * cimag(phasor);
		phasor *= turn;
	}
	for (size_t i = baseband->length; i < fir_padded(baseband->length); i++)
		baseband->real_taps[i] = baseband->imaginary_taps[i] = 0;
	baseband->turn = cexp(-I * step * baseband->decimation);
	baseband->oscillator /= cabs(baseband->oscillator);
}

/* Of the @count samples that have just been added. */
static size_t filter(struct baseband *baseband, size_t count, float complex *out)
{
	struct fir_complex fir = { baseband->real_taps, baseband->imaginary_taps, baseband->length,
				   baseband->decimation };
	size_t made = (count + fir.step - 1 - baseband->due) / fir.step;

	fir_complex_run(&fir, baseband->history + baseband->due, made, out);
	for (size_t i = 0; i < made; i++) {
		baseband->oscillator *= baseband->turn;
		out[i] *= (float complex)baseband->oscillator;
	}
	baseband->due += made * fir.step - count;
	return made;
}

size_t baseband_run(struct baseband *baseband, const float *in, size_t count, float complex *out)
{
	size_t kept = baseband->length - 1, made = 0;

	for (size_t done = 0; done < count; done += BASEBAND_BLOCK) {
		size_t piece = MIN(count - done, BASEBAND_BLOCK);

		memcpy(baseband->history + kept, in + done, piece * sizeof(*in));
		made += filter(baseband, piece, out + made);
		memmove(baseband->history, baseband->history + piece, kept * sizeof(*in));
	}
	return made;
}

size_t baseband_delay(const struct baseband *baseband)
{
	return baseband->length / 2;
}
