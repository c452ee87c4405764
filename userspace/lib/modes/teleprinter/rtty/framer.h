/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds where the characters of a start-stop signal lie. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_FRAMER_H
#define FXB_MODES_TELEPRINTER_RTTY_FRAMER_H

#include "modes/teleprinter/rtty/slicer.h"

#define FRAMER_HISTORY 4096 /* ticks */
#define FRAMER_MAX_FRAMES 24 /* that may be waiting */
#define FRAMER_GAPS 26 /* lengths of the gap after a stop bit that count as regular */

/* A start bit, the data and one stop bit; or as long a stretch of idle mark or silence. */
struct frame_place {
	int64_t end; /* the tick at which the stop bit ends */
	bool idle;
};

struct framer_path {
	double odds;
	int64_t end; /* of its last frame */
};

struct framer_node {
	float balance; /* half the odds of mark, for the bit that ends here */
	float hush; /* the odds of silence against mark */
	double marks; /* the sum of all balances so far */
	double odds; /* of the best path whose last frame ends here */
	int64_t previous; /* the end of the frame before that one */
	struct framer_path leader; /* the best so far */
	struct framer_path silent; /* the best that has the carrier off just now */
	struct framer_path resumed; /* and the best that has had it off since its last frame */
};

struct framer {
	const struct tones *tones;
	unsigned int bits; /* in a frame */
	float gap_share[FRAMER_GAPS + 1]; /* the last stands for all longer gaps */
	float gap_odds[FRAMER_GAPS + 1];

	int64_t now;
	struct slicer slicer;
	struct framer_node nodes[FRAMER_HISTORY];
	/* Their odds again, for speed: the last of the ring are repeated ahead of it. */
	double ends[FRAMER_GAPS + FRAMER_HISTORY];
	int64_t taken; /* the end of the last frame taken */
};

/* It keeps the pointer. */
void framer_init(struct framer *framer, const struct tones *tones, unsigned int data_bits);

/* Call on every tick of the tones. */
void framer_tick(struct framer *framer);

/* The tones have been rewound to @tick, which is after the last frame taken, for another station. */
void framer_rewind(struct framer *framer, int64_t tick);

/* Does the bit that ends at @tick look as if the carrier were off? */
bool framer_is_silent(const struct framer *framer, int64_t tick);

/* Is a gap of @ticks the one that the sender has been leaving, as a machine would? */
bool framer_is_due(const struct framer *framer, int64_t ticks);

/* The likeliest frames after the last one taken, oldest first, up to the last whole data bit. */
size_t framer_frames(struct framer *framer, struct frame_place frames[FRAMER_MAX_FRAMES]);

/* Settles on the oldest frame. Its spacing is learnt from only if it was @clear. */
void framer_take(struct framer *framer, const struct frame_place *frame, bool clear);

#endif
