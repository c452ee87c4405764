/* SPDX-License-Identifier: GPL-2.0-or-later */
/* BPSK test signals that owe nothing to the card's modulator, and what its receiver gets. */
#ifndef FXB_TESTS_BPSK_SIGNAL_H
#define FXB_TESTS_BPSK_SIGNAL_H

#include "core/modem/modem.h"
#include "dsp/noise.h"

#define BPSK_NOMINAL_HZ 1500
#define BPSK_AMPLITUDE 0.05
#define BPSK_METEOR_BYTES 22 /* six frames a second */

enum bpsk_pulse {
	BPSK_ROOT_COSINE, /* roll-off 0.35 */
	BPSK_SQUARE,
	BPSK_RAISED_COSINE, /* the whole of it at the transmitter */
};

struct bpsk_path {
	double ebn0_db; /* at the start */
	double carrier_hz;
	double drift_hz_s;
	double clock_ppm;
	enum bpsk_pulse pulse;
	bool scramble;
	bool repair; /* in the receiver */
	bool ssb_filter; /* 300 to 2400 Hz, with its group delay */

	/* If set, the frame repeats without end, and a meteor trail opens somewhere in it. */
	double trail_s;
	double decay_s; /* in which the amplitude falls by 1/e */
};

struct bpsk_outcome {
	unsigned int heard; /* trials that gave their frame */
	unsigned int copies;
	unsigned int false_frames;
	struct fxb_frame last; /* without its data */
	double seconds; /* of audio */
	double cpu_s; /* in the receiver */
};

double bpsk_ebn0_db(double snr_db);

/* Sends @trials frames of @size bytes, each on its own between stretches of noise. */
struct bpsk_outcome bpsk_try(const struct bpsk_path *path, size_t size, unsigned int trials,
			     struct rng *rng);

#endif
