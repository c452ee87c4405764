/* SPDX-License-Identifier: GPL-2.0-or-later */
/* RTTY and ASCII as real stations send them, and signals that are neither, drawn from a seed. */
#ifndef FXB_TESTS_START_STOP_TRIAL_H
#define FXB_TESTS_START_STOP_TRIAL_H

#include "support/text_path.h"

/* Fields left at 0 leave the signal alone. */
struct start_stop_trial {
	const struct mode *mode;
	struct fsk_params params; /* the signal's, and the receiver's */
	struct hf_path path; /* its SNR is that of the strongest tone */
	unsigned int overs;
	unsigned int length; /* characters in each */

	/* In bits. Each gap is from half as long as this to as long. */
	double lead; /* of mark, ahead of an over */
	double tail;
	double gap; /* with no carrier, between overs */
	double pause; /* the most mark that a typist leaves between characters */

	double mark_down_db;
	double space_down_db;

	/* Of every second over. */
	double caller_down_db;
	double caller_off_hz;
};

/* One over of 60 characters, with the mode's defaults and a lead of half a second. */
struct start_stop_trial start_stop_trial(const struct mode *mode, double snr_db);

/* Adds the audio to @sound, and returns the text. The caller frees both. */
char *start_stop_send(const struct start_stop_trial *trial, uint64_t seed, struct sound *sound);

/* The number of characters that are lost, wrong or false. */
size_t start_stop_errors(const struct start_stop_trial *trial, uint64_t seed);

enum intruder {
	INTRUDER_SPEECH,
	INTRUDER_CARRIERS,
	INTRUDER_MORSE,
	INTRUDER_PSK31,
	INTRUDER_FEC,
	INTRUDER_ARQ,
	INTRUDER_PACKET,
	INTRUDERS,
};

extern const char *const intruder_names[INTRUDERS];

/* Adds about @seconds of it on the tones of @params, with no noise. */
void intruder_send(enum intruder intruder, const struct fsk_params *params, double seconds,
		   uint64_t seed, struct sound *sound);

#endif
