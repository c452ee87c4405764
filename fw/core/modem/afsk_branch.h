/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cuts one view of the audio into bits, and measures how far its tones are off. */
#ifndef FXB_CORE_MODEM_AFSK_BRANCH_H
#define FXB_CORE_MODEM_AFSK_BRANCH_H

#include "core/modem/afsk_input.h"
#include "core/modem/bit_clock.h"

#define FXB_AFSK_CLOCK_SPAN 48
#define FXB_AFSK_FORESIGHT 23 /* bits by which the tones are measured ahead */

/* What a detector takes the sender's tones to be. */
enum fxb_tone_guess {
	FXB_TONES_MEASURED,
	FXB_TONES_MISTUNED, /* as measured, but with the nominal shift */
	FXB_TONES_STANDARD, /* Bell 202's, or V.23's 1300 and 2100 Hz, as the TCM3105 sends */
	FXB_TONE_GUESSES,
};

struct fxb_afsk_bit {
	struct fxb_tone tones[2];
	uint32_t lead[2]; /* phase that each tone gains from the last bit's end to the correlator */
	uint32_t advance[2]; /* and to this bit's end */
	uint32_t time; /* of that */
};

struct fxb_afsk_branch {
	enum fxb_afsk_view view;
	int32_t offset_hz;
	struct fxb_correlator correlator;
	int32_t contrast[4]; /* mark less space, at each quarter of the last bit period */
	struct fxb_bit_clock clock;
	uint32_t last_end; /* in 1/256 sample */
	int32_t turning[2][2]; /* for each tone, a vector at the angle of its error */
	int32_t errors[FXB_TONE_GUESSES][2]; /* each tone's, as phase a bit */
	unsigned int newest;
	struct fxb_afsk_bit bits[FXB_AFSK_FORESIGHT + 1];
};

/* @branch must be all zeros. */
void fxb_afsk_branch_init(struct fxb_afsk_branch *branch, const struct fxb_modem_config *config,
			  enum fxb_afsk_view view, int32_t offset_hz);

/* Call each time that @input has grown by a nominal bit. */
void fxb_afsk_branch_advance(struct fxb_afsk_branch *branch, const struct fxb_afsk_input *input);

/* Then this, until it returns NULL. */
const struct fxb_afsk_bit *fxb_afsk_branch_next(struct fxb_afsk_branch *branch,
						const struct fxb_afsk_input *input, uint32_t now);

#endif
