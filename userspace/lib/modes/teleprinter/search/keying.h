/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which of two tones is on, all through a clip, and just where they lie. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_KEYING_H
#define FXB_MODES_TELEPRINTER_SEARCH_KEYING_H

#include <complex.h>

#include "modes/teleprinter/search/partner.h"

enum side {
	LOWER,
	UPPER,
	SIDES,
};

/* Places count steps, of which a bit has about four. */
struct keying {
	const struct clip *clip;
	double baud; /* that the filters suit */
	double step_hz;
	size_t count;
	float *odds; /* of the upper tone, in a bit about each step; 0 where there is neither */
	float *edges; /* where the tone changes */
	size_t edge_count;
	unsigned int idles[SIDES]; /* times that it stays on for longer than any character */

	struct tone_pair heard;
	double power; /* of the audio, while a tone is on */
	double noise; /* in 1 Hz */
	double bit_ratio; /* the one over the other, in a bit */

	/* For its own use. */
	float complex *filtered[SIDES];
	float *levels[SIDES];
	float *peaks[SIDES];
	max_align_t room[];
};

/* It keeps the pointer. NULL if there is no memory. Release it with free(). */
struct keying *keying_create(const struct clip *clip, double fastest_baud);

/* The tones need only be within half of @baud. */
void keying_read(struct keying *keying, struct tone_pair pair, double baud);

/* Then noise makes and moves many of its edges. */
bool keying_is_weak(const struct keying *keying);

/* Is the signal there, about @step? Before and after an over, noise makes edges too. */
bool keying_is_on(const struct keying *keying, size_t step);

/* Those at which it is. */
size_t keying_own_edges(const struct keying *keying);

/* How long before the end of the clip it was last there. */
double keying_gone_s(const struct keying *keying);

/* Is the signal's strength more like itself after @cycle_s than after half of that? */
bool keying_has_cycle(const struct keying *keying, double cycle_s);

#endif
