/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What all keyboard modes have in common. */
#ifndef FXB_MODES_TEXT_H
#define FXB_MODES_TEXT_H

#include "modes/mode.h"

#define TEXT_RATE_HZ 12000
#define TEXT_PAUSE_MS 400 /* longer than live sources wait between blocks */
#define TEXT_MODE                                                                 \
	.content = MODE_TEXT, .rate_hz = TEXT_RATE_HZ, .pause_ms = TEXT_PAUSE_MS, \
	.advice = text_advice

#define LOWEST_TONE_HZ 150
#define HIGHEST_TONE_HZ 5800

/* What a receiver is to find out for itself, starting from the values given. */
#define SEARCH_CENTER 0x01
#define SEARCH_SHIFT 0x02
#define SEARCH_SPEED 0x04
#define SEARCH_POLARITY 0x08
#define SEARCH_FORMAT 0x10 /* ASCII: data bits and parity; Baudot: unshift on space */
#define SEARCH_ALL 0x1f

/* The first member of each one's parameters, so that all that follows serves any of them. */
struct text_tuning {
	double center_hz;
	bool afc;
	bool squelch;
	unsigned int search; /* SEARCH_ flags; 0 when an operator does the tuning */
};

#define TUNED_TO(hz) .tuning = { (hz), .afc = true, .squelch = true }

extern const struct knob center_knob, afc_knob, squelch_knob, find_knob;
extern const struct option_spec receiver_options[]; /* --no-afc, --no-squelch */

/* Those two and --center. To decode, all else is left to a search. A mode's read_options(). */
int text_read_options(void *params, const struct args *args, enum mode_use use, struct error *err);
const char *text_advice(const void *params);

/* What a mode without can_send() can send. */
static inline bool is_plain_text(char c)
{
	return (c >= ' ' && c <= '~') || c == '\n' || c == '\t';
}

#endif
