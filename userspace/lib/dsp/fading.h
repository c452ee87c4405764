/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A simulated HF path for real audio: Watterson's fading, and mistuning. */
#ifndef FXB_DSP_FADING_H
#define FXB_DSP_FADING_H

#include <stddef.h>
#include <stdint.h>

/* The first path is this late, rounded to a sample. Tones from 300 Hz up pass truly. */
#define FADING_LATENCY_S 0.004

/* All zero is a perfect path; with only @shift_hz it is a mistuned one. */
struct fading_params {
	double delay_s; /* of the second path behind the first */
	double spread_hz; /* twice the deviation of the Doppler shift; 0 is one steady path */
	double shift_hz;
};

/* The conditions of CCIR Recommendation 520. */
#define FADING_POOR ((struct fading_params){ .delay_s = 0.002, .spread_hz = 1 })
#define FADING_FLUTTER ((struct fading_params){ .delay_s = 0.0005, .spread_hz = 10 })

struct fading;

/* NULL if there is no memory. */
struct fading *fading_create(const struct fading_params *params, double rate_hz, uint64_t seed);
void fading_destroy(struct fading *fading);

/* In place, in pieces of any size. The mean power stays the same. */
void fading_apply(struct fading *fading, float *samples, size_t count);

#endif
