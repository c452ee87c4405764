/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sends tones and frames through a card whose output is wired to its input. */
#ifndef FXB_PORT_LOOP_H
#define FXB_PORT_LOOP_H

#include "card/card.h"
#include "core/card/config.h"

#define LOOP_MS(ms) ((size_t)(ms) * (FXB_AUDIO_HZ / 1000)) /* in samples */
#define LOOP_TONE_MS 440
#define LOOP_CUT_MS 200 /* from a tone's start until it is cut short, at the least */
#define LOOP_MAX_DRIVE 0.8 /* of full scale */
#define LOOP_FRAMES 3

struct loop_tone {
	double hz;
	double peak; /* 0 only listens, and does not key */
	bool cut; /* unkey in mid-tone, so that what is in the card's buffer plays with PTT off */
};

struct loop {
	struct card *card;
	const struct host *host; /* which may ask it to stop */
	struct fxb_config saved;

	/* What came in, from the time at which the last tone began. Full scale is 1. */
	float heard[LOOP_MS(LOOP_TONE_MS)];
};

/* With the first two members set: puts the card's settings aside. Call loop_end() even if this fails. */
int loop_begin(struct loop *loop, struct error *err);

/* Unkeys, and gives the settings back. */
int loop_end(struct loop *loop, struct error *err);

/* Fills heard[]. */
int loop_tone(struct loop *loop, struct loop_tone tone, struct error *err);

/* The peak of the sine at @hz in a stretch of heard[]. */
double loop_amplitude(const struct loop *loop, double hz, size_t from_ms, size_t length_ms);

/* Sends LOOP_FRAMES frames, and returns how many came back whole, or -1. */
int loop_frames(struct loop *loop, enum fxb_mode mode, double peak, struct error *err);

#endif
