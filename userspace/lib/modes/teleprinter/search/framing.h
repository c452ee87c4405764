/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How well start-stop characters of some format explain a signal. */
#ifndef FXB_MODES_TELEPRINTER_SEARCH_FRAMING_H
#define FXB_MODES_TELEPRINTER_SEARCH_FRAMING_H

#include "modes/teleprinter/params.h"
#include "modes/teleprinter/search/rhythm.h"

#define SPACINGS 4 /* of characters, that are tried */

struct frame_format {
	unsigned int data_bits;
	enum parity parity;
	bool plain; /* the eighth bit is seldom set */
};

struct framing {
	struct frame_format format;
	bool reverse;
	double baud;

	double odds; /* against free keying */
	double repeated_odds; /* the part that comes from the same text again */
	double pattern_odds; /* left out: any repeating pattern has bits that pass for framing */
	double lopsided_odds; /* that its bits are a pattern with noise on it, and no text */
	unsigned int characters;
	unsigned int telling; /* those that are no such pattern */
	unsigned int
		droning; /* those that repeat at once or by turns, as the lines of a picture do */
	unsigned int reversals; /* those in which every bit differs from the last */
	size_t edges;
	size_t stray_edges; /* outside the characters */
	size_t faint_edges; /* those of them that lie where there is no signal */
};

struct framing_room {
	float gain[RHYTHM_TICKS];
	float either[RHYTHM_TICKS]; /* for a bit that may as well be mark as space */
	float weakest[RHYTHM_TICKS];
	float sign[RHYTHM_TICKS];
	int32_t previous[RHYTHM_TICKS][SPACINGS];
	unsigned int codes[RHYTHM_TICKS / RHYTHM_BIT];
};

struct framing framing_try(struct rhythm *rhythm, struct framing_room *room,
			   struct frame_format format, bool reverse);

#endif
