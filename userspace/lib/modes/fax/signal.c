// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Two filters of one length, and so of one delay, cut the subcarrier from the
 * audio. The wide one's output is stored. The narrow one's goes through a plain
 * discriminator or envelope detector to make the sketch.
 */
#include "modes/fax/signal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define NARROW_PASS_HZ 700
#define FM_PASS_HZ 1500
#define AM_PASS_HZ 2000
#define SKIRT_HZ 400
#define FIRST_CAPACITY SECONDS(10)

/* The mean of the power's square, over the square of its mean. A pure tone has 1. */
#define NOISE_KURTOSIS 2.0f
#define CARRIER_KURTOSIS 1.8f
#define KURTOSIS_TICKS 10
#define SILENT_POWER 1e-14f

static void init_filter(struct baseband *filter, double center_hz, double pass_hz,
			unsigned int out_hz)
{
	baseband_init(filter, &(struct baseband_params){
				      .rate_hz = FAX_AUDIO_HZ,
				      .center_hz = center_hz,
				      .pass_hz = pass_hz,
				      .stop_hz = pass_hz + SKIRT_HZ,
				      .decimation = FAX_AUDIO_HZ / out_hz,
			      });
}

void fax_signal_init(struct fax_signal *signal, const struct fax_format *format)
{
	bool fm = format->mode == FAX_FM;
	double center_hz = fm ? format->center_hz : FAX_AM_CARRIER_HZ;
	unsigned int detail_hz = fm ? FM_DETAIL_HZ : AM_DETAIL_HZ;

	/* The image of a real signal at negative frequencies is its mirror. */
	if (format->reverse)
		center_hz = -center_hz;
	*signal = (struct fax_signal){
		.format = *format,
		.ratio = detail_hz / SKETCH_HZ,
		.kurtosis = NOISE_KURTOSIS,
	};
	init_filter(&signal->narrow, center_hz, NARROW_PASS_HZ, SKETCH_HZ);
	init_filter(&signal->wide, center_hz, fm ? FM_PASS_HZ : AM_PASS_HZ, detail_hz);
}

void fax_signal_release(struct fax_signal *signal)
{
	free(signal->sketch);
	free(signal->detail);
}

static void discriminate(struct fax_signal *signal, const float complex *narrow, float *sketch)
{
	float scale = SKETCH_HZ / (2 * M_PI * signal->format.shift_hz);

	for (int i = 0; i < TICK; i++) {
		sketch[i] = 0.5f + scale * cargf(narrow[i] * conjf(signal->previous));
		signal->previous = narrow[i];
	}
}

static void sense_carrier(struct fax_signal *signal, const float complex *narrow)
{
	float mean = 0, mean_square = 0, kurtosis = NOISE_KURTOSIS;

	for (int i = 0; i < TICK; i++) {
		float power = power_of(narrow[i]);

		mean += power / TICK;
		mean_square += power * power / TICK;
	}
	if (mean > SILENT_POWER)
		kurtosis = MIN(mean_square / (mean * mean), NOISE_KURTOSIS + 1);
	signal->kurtosis += (kurtosis - signal->kurtosis) / KURTOSIS_TICKS;
	signal->carrier = MAX(kurtosis, signal->kurtosis) < CARRIER_KURTOSIS;
}

static bool grow(struct fax_signal *signal, size_t capacity)
{
	float *sketch = realloc(signal->sketch, capacity * sizeof(*sketch));
	float complex *detail = realloc(signal->detail, capacity * signal->ratio * sizeof(*detail));

	signal->sketch = sketch ? sketch : signal->sketch;
	signal->detail = detail ? detail : signal->detail;
	if (sketch && detail)
		signal->capacity = capacity;
	return sketch && detail;
}

bool fax_signal_add(struct fax_signal *signal, const float audio[TICK_AUDIO])
{
	size_t held = signal->now - signal->first;
	float complex narrow[TICK];

	if (held + TICK > signal->capacity && !grow(signal, 2 * held + FIRST_CAPACITY))
		return false;
	baseband_run(&signal->wide, audio, TICK_AUDIO, signal->detail + held * signal->ratio);
	baseband_run(&signal->narrow, audio, TICK_AUDIO, narrow);
	if (signal->format.mode == FAX_FM) {
		discriminate(signal, narrow, signal->sketch + held);
		sense_carrier(signal, narrow);
	} else {
		for (int i = 0; i < TICK; i++)
			signal->sketch[held + i] = size_of(narrow[i]);
	}
	signal->now += TICK;
	return true;
}

void fax_signal_forget(struct fax_signal *signal, int64_t before)
{
	size_t kept = signal->now - before;

	memmove(signal->sketch, fax_sketch(signal, before), kept * sizeof(float));
	memmove(signal->detail, fax_detail(signal, before),
		kept * signal->ratio * sizeof(float complex));
	signal->first = before;
}

float fax_sketch_at(const struct fax_signal *signal, double time)
{
	double held = CLAMP(time, signal->first, signal->now - 2);
	const float *sketch = fax_sketch(signal, (int64_t)held);

	return sketch[0] + (float)(held - (int64_t)held) * (sketch[1] - sketch[0]);
}

float fax_sketch_mean(const struct fax_signal *signal, int64_t from, int64_t to)
{
	const float *sketch = fax_sketch(signal, from);
	float sum = 0;

	for (int64_t i = 0; i < to - from; i++)
		sum += sketch[i];
	return sum / (to - from);
}
