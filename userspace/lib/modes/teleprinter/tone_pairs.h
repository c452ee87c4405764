/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where in a stretch of audio an FSK signal might lie. */
#ifndef FXB_MODES_TELEPRINTER_TONE_PAIRS_H
#define FXB_MODES_TELEPRINTER_TONE_PAIRS_H

#include "dsp/spectrum.h"
#include "modes/teleprinter/params.h"

#define MAX_TONE_PAIRS 10

struct tone_pair {
	double center_hz;
	double shift_hz;
};

/* How far the tones are from those of the other pair, at most. */
double tone_pairs_apart_hz(const struct tone_pair *a, const struct tone_pair *b);

/* Does it agree with whatever of centre and shift @params leaves no search for? */
bool tone_pair_allowed(const struct fsk_params *params, const struct tone_pair *pair);

/*
 * Allowed pairs of peaks. Unless @narrow_shift_hz is 0, one has that shift and
 * is centred on the strongest hump. Returns their number.
 */
size_t tone_pairs_find(const struct spectrum *spectrum, const struct fsk_params *params,
		       double narrow_shift_hz, struct tone_pair pairs[MAX_TONE_PAIRS]);

#endif
