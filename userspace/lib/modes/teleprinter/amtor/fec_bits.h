/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The last soft bits of a FEC signal, read as pairs: the two copies of a word. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_FEC_BITS_H
#define FXB_MODES_TELEPRINTER_AMTOR_FEC_BITS_H

#include "modes/teleprinter/amtor/fec_text.h"

#define PAIR_BITS (2 * WORD_BITS)
#define FEC_HISTORY_BITS 2048

/* All zero is empty. A pair is named by the @end of its second copy. */
struct fec_bits {
	float odds[FEC_HISTORY_BITS];
	double energy[FEC_HISTORY_BITS]; /* of all the bits before each */
	float matched[FEC_HISTORY_BITS][2]; /* what fec_bits_newest_odds() gave at each count */
	int64_t count; /* in all, and so the end of the newest */
};

void fec_bits_add(struct fec_bits *bits, float odds, float power);

/* The odds, upright and inverted, that a valid pair ends at the newest bit. They are 6 at most. */
void fec_bits_newest_odds(const struct fec_bits *bits, float odds[2]);

/* The same for any pair, one way up. */
float fec_bits_pair_odds(const struct fec_bits *bits, int64_t end, bool inverted);

/* RQ stands for a phasing pair. */
void fec_bits_symbol_odds(const struct fec_bits *bits, int64_t end, bool inverted,
			  float odds[SYMBOLS]);

/* Can the word be trusted though its repeat has not come? */
bool fec_bits_first_will_do(const struct fec_bits *bits, int64_t end, bool inverted);

enum fec_damage {
	FEC_SOUND, /* or only weak */
	FEC_HOLE, /* silence or noise, which hides one word at most */
	FEC_CUT, /* any number of words were lost from the audio, or played twice */
};

enum fec_damage fec_bits_damage(const struct fec_bits *bits, int64_t end, bool inverted,
				const float odds[SYMBOLS]);

#endif
