// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/passband.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "io/resampler.h"

#define FLAT_SHARE 0.47 /* of the width, to either side */

struct passband *passband_create(unsigned int rate_hz, double offset_hz,
				 void (*deliver)(void *context, const float *pairs, size_t floats),
				 void *context)
{
	unsigned int width_hz =
		rate_hz > PASSBAND_NARROW_HZ ? PASSBAND_WIDE_HZ : PASSBAND_NARROW_HZ;
	double spare_hz = ((double)rate_hz - width_hz) / 2;
	struct passband *passband = malloc(sizeof(*passband));

	if (!passband)
		return NULL;
	*passband = (struct passband){ width_hz, 0, deliver, context };
	spike_init(&passband->spike, rate_hz, false);
	if (spare_hz > 0) {
		passband->middle_hz = CLAMP(offset_hz, -spare_hz, spare_hz);
		passband->converter = downconverter_create(&(struct downconverter_params){
			rate_hz, passband->middle_hz, FLAT_SHARE * width_hz, 0, 1.25 * width_hz });
	}
	if (passband->converter)
		rate_hz = (unsigned int)lround(downconverter_rate_hz(passband->converter));
	passband->re = resampler_create(rate_hz, width_hz);
	passband->im = resampler_create(rate_hz, width_hz);
	if (passband->re && passband->im && (spare_hz <= 0 || passband->converter))
		return passband;
	passband_destroy(passband);
	return NULL;
}

void passband_destroy(struct passband *passband)
{
	if (!passband)
		return;
	downconverter_destroy(passband->converter);
	resampler_destroy(passband->re);
	resampler_destroy(passband->im);
	free(passband);
}

static bool deliver_pairs(struct passband *passband)
{
	float re[IQ_BLOCK], im[IQ_BLOCK], pairs[2 * IQ_BLOCK];
	size_t count;

	if (resampler_starved(passband->re) || resampler_starved(passband->im))
		return false;
	while ((count = resampler_read(passband->re, re, IQ_BLOCK))) {
		resampler_read(passband->im, im, count);
		for (size_t i = 0; i < count; i++) {
			pairs[2 * i] = re[i];
			pairs[2 * i + 1] = im[i];
		}
		passband->deliver(passband->context, pairs, 2 * count);
	}
	return true;
}

bool passband_run(struct passband *passband, struct iq_span in)
{
	size_t room = passband->converter ? downconverter_room(passband->converter) : IQ_BLOCK;

	spike_remove(&passband->spike, in);
	for (size_t done = 0; done < in.count; done += room) {
		struct iq_span span = { in.re + done, in.im + done, MIN(in.count - done, room) };

		if (passband->converter)
			span = downconverter_run(passband->converter, span);
		resampler_write(passband->re, span.re, span.count);
		resampler_write(passband->im, span.im, span.count);
	}
	return deliver_pairs(passband);
}

bool passband_finish(struct passband *passband)
{
	resampler_finish(passband->re);
	resampler_finish(passband->im);
	return deliver_pairs(passband);
}
