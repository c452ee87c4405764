/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text to a tone that is keyed on and off, or reversed, without clicks. */
#ifndef FXB_MODES_NARROW_KEYER_H
#define FXB_MODES_NARROW_KEYER_H

#include "modes/narrow/design.h"

/* The caller sets the first three members, and zeros the rest for each transmission. */
struct narrow_keyer {
	const struct narrow_design *design;
	const struct narrow_params *params;
	const struct sink *sink;

	bool finishing; /* close once the text has run out */
	enum {
		NARROW_NEW,
		NARROW_OPEN,
		NARROW_CLOSING,
		NARROW_FADING
	} stage;
	const char *units; /* still to send */
	char spelling[NARROW_MAX_UNITS];
	char character; /* that they spell, or 0 */
	bool joined;

	float from, to; /* the level before and after this unit's edge */
	double elapsed, length; /* of this unit, in samples */
	double phase; /* in turns */
};

/* Takes back the request to finish, and opens again if it was closing. */
void narrow_keyer_resume(struct narrow_keyer *keyer);

/* A steady_fn, whose context is the keyer. */
size_t narrow_keyer_render(void *context, float *samples, size_t max, uint64_t at);

#endif
