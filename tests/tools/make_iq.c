// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * make_iq AUDIO RATE DEVIATION OFFSET [SNR_DB [SPIKE]]: cf32 on standard output. A deviation of 0
 * is USB with its dial at the offset. The SNR is in 3 kHz, and the spike in times the signal's peak.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"
#include "io/input.h"
#include "program/alloc.h"
#include "support/iq_signal.h"

#define BLOCK 65536
#define PEAK 0.7f

static float *read_audio(const char *path, size_t *count)
{
	struct error err;
	struct audio_input *input =
		audio_input_open(&(struct audio_source){ path }, IQ_AUDIO_HZ, &err);
	float *audio = NULL;
	ssize_t got = -1;

	for (*count = 0; input && got; *count += (size_t)got) {
		audio = xreallocarray(audio, *count + BLOCK, sizeof(*audio));
		got = audio_input_read(input, audio + *count, BLOCK, &err);
		if (got < 0)
			break;
	}
	if (got < 0) {
		fprintf(stderr, "%s\n", err.text);
		exit(1);
	}
	audio_input_close(input);
	return audio;
}

int main(int argc, char **argv)
{
	struct iq_station station = { .seed = 1 };
	struct iq_signal signal;
	float peak = 0, *audio;
	size_t count;

	if (argc < 5)
		return 2;
	station.rate_hz = strtod(argv[2], NULL);
	station.deviation_hz = strtod(argv[3], NULL);
	station.offset_hz = strtod(argv[4], NULL);
	station.noise_density = argc > 5 ? pow(10, -strtod(argv[5], NULL) / 10) / 3000 : 0;
	station.spike = argc > 6 ? strtof(argv[6], NULL) * (0.6f + 0.8f * I) : 0;

	audio = read_audio(argv[1], &count);
	signal = iq_signal_make(&station, audio, count, false);
	for (size_t i = 0; i < signal.count; i++)
		peak = MAX(peak,
			   MAX(fabsf(crealf(signal.samples[i])), fabsf(cimagf(signal.samples[i]))));
	for (size_t i = 0; i < signal.count; i++)
		signal.samples[i] *= PEAK / peak;
	count = fwrite(signal.samples, sizeof(*signal.samples), signal.count, stdout);
	free(signal.samples);
	free(audio);
	return count != signal.count;
}
