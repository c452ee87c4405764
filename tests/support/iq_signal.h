/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Audio put on the air and recorded as IQ, by means that share nothing with the product's. */
#ifndef FXB_TESTS_IQ_SIGNAL_H
#define FXB_TESTS_IQ_SIGNAL_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define IQ_AUDIO_HZ 48000

/* Fields left at 0 add nothing. */
struct iq_station {
	double rate_hz; /* of the IQ */
	double deviation_hz; /* FM, at the audio's peak; else it is USB, with a peak of 1 */
	double offset_hz; /* of the carrier, sent or suppressed */
	double noise_density; /* the power in each hertz; that of FM is 1 */
	float complex spike;
	uint64_t seed;
};

struct iq_signal {
	float complex *samples; /* the caller frees them */
	size_t count;
};

/* @audio is at IQ_AUDIO_HZ. An FM station unkeys wherever it is all zero for 10 ms, if @bursts. */
struct iq_signal iq_signal_make(const struct iq_station *station, const float *audio, size_t count,
				bool bursts);

#endif
