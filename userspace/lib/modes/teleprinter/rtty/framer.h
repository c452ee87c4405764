/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds where the characters of a start-stop signal lie. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_FRAMER_H
#define FXB_MODES_TELEPRINTER_RTTY_FRAMER_H

#include "modes/teleprinter/tones.h"

#define FRAMER_HISTORY 4096 /* ticks */
#define FRAMER_MAX_FRAMES 24 /* that may be waiting */
#define FRAMER_GAPS 24 /* lengths of the gap after a stop bit that count as regular */
#define FRAMER_PEAK_BITS 8 /* to either side; it runs this far behind the tones */

/* A start bit, the data and one stop bit; or as long a stretch of idle mark. */
struct frame_place {
	int64_t end; /* the tick at which the stop bit ends */
	bool idle;
};

struct framer_node {
	float balance; /* half the odds of mark, for the bit that ends here */
	double marks; /* the sum of all balances so far */
	double odds; /* of the best path whose last frame ends here */
	int64_t previous; /* the end of the frame before that one */
	int64_t leader; /* the end of the best path so far */
	double leader_odds;
};

struct framer {
	const struct tones *tones;
	unsigned int bits; /* in a frame */
	float gap_share[FRAMER_GAPS + 1]; /* the last stands for all longer gaps */
	float gap_odds[FRAMER_GAPS + 1];

	int64_t now;
	float peaks[2 * FRAMER_PEAK_BITS + 1][TONES]; /* of the last bits, as a ring */
	float level; /* that balances are measured against */
	float threshold;
	struct framer_node nodes[FRAMER_HISTORY];
	int64_t taken; /* the end of the last frame taken */
};

/* It keeps the pointer. */
void framer_init(struct framer *framer, const struct tones *tones, unsigned int data_bits);

/* Call on every tick of the tones. */
void framer_tick(struct framer *framer);

/* The likeliest frames after the last one taken, oldest first, up to the last whole data bit. */
size_t framer_frames(struct framer *framer, struct frame_place frames[FRAMER_MAX_FRAMES]);

/* Settles on the oldest frame. Its spacing is learnt from only if it was @clear. */
void framer_take(struct framer *framer, const struct frame_place *frame, bool clear);

#endif
