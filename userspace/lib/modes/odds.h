/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * How a mode joins "auto": given a few seconds of audio and a place in its
 * spectrum, it says how likely the signal there is one of its own, and how to
 * tune to it. Modes with the same odds() are judged in one call, which names
 * the likeliest of them.
 */
#ifndef FXB_MODES_ODDS_H
#define FXB_MODES_ODDS_H

#include "dsp/spectrum.h"
#include "modes/setup.h"

#define CLIP_RATE_HZ 12000
#define CLIP_SPECTRUM_SIZE 4096
#define CLIP_SHORTEST_S 0.3
#define CLIP_LONGEST_S 12

/*
 * Odds are natural logarithms, against anything else: noise, a carrier, speech,
 * or any other mode, known here or not. What is too weak or too short to tell
 * gives about 0. ODDS_SURE starts the reading, and so anything else may reach it
 * only once in 10^5 clips. Minus that means a clear signal of another kind.
 */
#define ODDS_SURE 20

/* The signal may begin and end anywhere in it, and others may lie beside it. */
struct clip {
	const float *samples; /* real audio, on any scale */
	size_t count;
	const struct spectrum *spectrum; /* of all the samples */

	/*
	 * The signal's hump in the spectrum, as far as it clears the noise, and the
	 * strongest place in that. One tone of FSK may be a hump of its own. For a
	 * mode with an FM channel the audio is that channel's, and all three are 0.
	 */
	double low_hz, high_hz;
	double peak_hz;
	double noise; /* beside the hump: power in 1 Hz, and never 0 */
};

/* All zero until odds() fills it in. The rest counts only if the odds are above 0. */
struct verdict {
	double odds;
	struct setup setup; /* reads this signal and no other, and would answer it in kind */
	double center_hz;
	double low_hz, high_hz; /* all that it fills, down to 25 dB below its strongest part */
	double snr_db; /* in 3 kHz, while it is on */
	char words[80]; /* what sets it apart within its mode: "45.45 baud, shift 170 Hz" */
};

#endif
