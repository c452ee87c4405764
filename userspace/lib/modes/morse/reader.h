/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From ticks to letters, in Morse and coherent CW. The functions are a struct narrow_design's. */
#ifndef FXB_MODES_MORSE_READER_H
#define FXB_MODES_MORSE_READER_H

#include "dsp/symbol_clock.h"
#include "modes/morse/keying.h"
#include "modes/morse/leak.h"
#include "modes/morse/scrutiny.h"
#include "modes/morse/spacing.h"

#define MORSE_GRID_RING 512
#define MORSE_TRAIL 2048

struct morse_reader {
	struct leak leak;
	struct keying_splitter splitter;
	struct keying keying;
	struct rhythm rhythm;
	struct scrutiny scrutiny;
	struct spacing spacing;

	/* Of a step, with the key down. */
	double snr;
	float snr_trail[MORSE_TRAIL]; /* 0 where it was up */
	float level_trail[MORSE_TRAIL];

	double wpm;
	struct rhythm_letter last; /* that was taken */
	float whole; /* the power of all the audio, in the tick that is being put */

	/* Coherent CW. */
	struct keying_sample ticks[MORSE_GRID_RING];
	uint64_t now;
	struct symbol_clock clock;
};

void morse_init_cw(void *state, const struct narrow_params *params);
void morse_init_ccw(void *state, const struct narrow_params *params);
void morse_foresee(void *state, float complex ahead, float whole);
void morse_put_cw(void *state, float complex sample, struct channel *channel);
void morse_put_ccw(void *state, float complex sample, struct channel *channel);
struct narrow_reading morse_reading(const void *state);

#endif
