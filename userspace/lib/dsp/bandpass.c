// SPDX-License-Identifier: GPL-2.0-or-later
/* The difference of two low-pass filters, run by overlap and save. */
#include "dsp/bandpass.h"

#include <string.h>

#include "base/util.h"
#include "dsp/fir.h"

#define TAPS (BANDPASS_HOP + 1)

int bandpass_init(struct bandpass *bandpass, double low_hz, double high_hz, double rate_hz)
{
	struct fft *fft = fft_create_real(2 * BANDPASS_HOP);
	float lower[TAPS];

	memset(bandpass, 0, sizeof(*bandpass));
	bandpass->fft = fft;
	if (!fft)
		return -1;
	fir_lowpass(fft->real, TAPS, MIN(high_hz, rate_hz / 2), rate_hz);
	if (low_hz > 0) {
		fir_lowpass(lower, TAPS, low_hz, rate_hz);
		for (size_t i = 0; i < TAPS; i++)
			fft->real[i] -= lower[i];
	}
	fft_forward(fft);
	for (size_t i = 0; i < ARRAY_SIZE(bandpass->response); i++)
		bandpass->response[i] = fft->bins[i] / (2 * BANDPASS_HOP);
	return 0;
}

void bandpass_free(struct bandpass *bandpass)
{
	fft_destroy(bandpass->fft);
}

static void filter_hop(struct bandpass *bandpass)
{
	struct fft *fft = bandpass->fft;

	memcpy(fft->real, bandpass->in, sizeof(bandpass->in));
	fft_forward(fft);
	for (size_t i = 0; i < ARRAY_SIZE(bandpass->response); i++)
		fft->bins[i] *= bandpass->response[i];
	fft_backward(fft);
	memcpy(bandpass->out, fft->real + BANDPASS_HOP, sizeof(bandpass->out));
	memcpy(bandpass->in, bandpass->in + BANDPASS_HOP, sizeof(bandpass->out));
	bandpass->filled = 0;
}

void bandpass_run(struct bandpass *bandpass, const float *in, float *out, size_t count)
{
	while (count) {
		size_t part = MIN(count, BANDPASS_HOP - bandpass->filled);

		memcpy(bandpass->in + BANDPASS_HOP + bandpass->filled, in, part * sizeof(*in));
		memcpy(out, bandpass->out + bandpass->filled, part * sizeof(*out));
		bandpass->filled += part;
		if (bandpass->filled == BANDPASS_HOP)
			filter_hop(bandpass);
		in += part;
		out += part;
		count -= part;
	}
}
