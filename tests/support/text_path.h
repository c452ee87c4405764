/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text through a keyboard mode and an HF path, all in memory. */
#ifndef FXB_TESTS_TEXT_PATH_H
#define FXB_TESTS_TEXT_PATH_H

#include "dsp/fading.h"
#include "modes/table.h"
#include "modes/teleprinter/params.h"

#define NO_NOISE_DB 200

/* All zero is empty. The owner frees the samples. */
struct sound {
	float *samples;
	size_t count;
};

/* Adds @count samples, which are silent if @samples is NULL. */
void sound_add(struct sound *sound, const float *samples, size_t count);
void sound_add_silence(struct sound *sound, double seconds);

/* A modem's host, which writes everything down. All zero is the initial state. */
struct typist {
	const char *to_send;
	char *received; /* these three are strings, once typist_sink() has been called */
	char *sent;
	char *news; /* a line for each report */
	size_t lengths[3];
};

struct sink typist_sink(struct typist *typist);
void typist_free(struct typist *typist);

/* Adds one transmission, at full scale. */
void sound_add_text(struct sound *sound, const struct mode *mode, const struct fsk_params *params,
		    const char *text);

struct hf_path {
	double snr_db; /* in 3 kHz, of a full-scale sine */
	struct fading_params fading;
	double sender_ppm;
};

void sound_pass(struct sound *sound, const struct hf_path *path, uint64_t seed);

/* Gives all of @sound to a new modem, and flushes it. The caller frees the typist. */
struct typist sound_read(const struct sound *sound, const struct mode *mode,
			 const struct fsk_params *params);

/* The share of @text that is read wrongly. It frees the samples. */
double sound_errors(struct sound *sound, const struct mode *mode, const struct fsk_params *params,
		    const char *text);

static inline struct fsk_params fsk_defaults(const struct mode *mode)
{
	return *(const struct fsk_params *)mode->defaults;
}

/* A mode's defaults, with everything left to the search. */
struct fsk_params searching(const struct mode *mode);

#endif
