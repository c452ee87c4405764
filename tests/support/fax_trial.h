/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Pictures sent over a simulated path to a fax receiver, and how they arrive. */
#ifndef FXB_TESTS_FAX_TRIAL_H
#define FXB_TESTS_FAX_TRIAL_H

#include "dsp/fading.h"
#include "dsp/noise.h"
#include "modes/fax/encoder.h"
#include "modes/fax/receiver.h"

#define TRIAL_MAX_PICTURES 64

struct fax_path {
	double snr_db; /* in 3 kHz, of FM or of white in AM */
	double ppm;
	struct fading_params fading;
	uint64_t seed;
};

/* A stretch of the next transmission, in seconds from its start. */
struct mishap {
	double at_s;
	double length_s;
};

struct fax_trial {
	/* The caller may set these before each transmission. */
	struct mishap fade; /* only noise arrives */
	struct mishap drop; /* the samples are lost */
	void (*tap)(void *context, const float *samples, size_t count); /* hears what arrives */
	void *tap_context;

	size_t count;
	struct fax_picture received[TRIAL_MAX_PICTURES]; /* the first so many */
	enum fax_ending ending[TRIAL_MAX_PICTURES];
	double receiver_cpu_s;

	struct fax_receiver *receiver;
	struct fading *fading;
	struct clock_error *clock;
	struct rng rng;
	float sigma;
};

/* NULL @options leave everything automatic. */
struct fax_trial *fax_trial_create(const struct fax_path *path, const struct fax_options *options);
void fax_trial_destroy(struct fax_trial *trial);

void fax_trial_send(struct fax_trial *trial, struct fax_format format, struct fax_framing framing,
		    const struct picture *picture);
void fax_trial_play(struct fax_trial *trial, const float *samples, size_t count);
void fax_trial_pause(struct fax_trial *trial, double seconds);
void fax_trial_end(struct fax_trial *trial);

/* In pixels, from the upright edges in bands of lines. The pictures are of one width. */
struct misplacement {
	double start; /* how far right the top of the picture lies */
	double drift; /* between its leftmost and rightmost bands */
};

struct misplacement picture_misplacement(const struct picture *sent,
					 const struct picture *received);

/* Peak signal to noise ratio in dB, with the pictures laid on each other from the last line up. */
double picture_psnr(const struct picture *sent, const struct picture *received);

#endif
