/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the likeliest letters, and their speed, in the evidence that a key was down. */
#ifndef FXB_MODES_MORSE_RHYTHM_H
#define FXB_MODES_MORSE_RHYTHM_H

#include <stdbool.h>
#include <stdint.h>

#include "modes/morse/alphabet.h"
#include "modes/morse/fist.h"

#define RHYTHM_SPEEDS 24
#define RHYTHM_LETTERS 10
#define RHYTHM_EDGES 128

/* Times count steps of evidence, and wrap. */
struct rhythm_letter {
	uint32_t start;
	uint32_t end;
	uint16_t code;
	char before; /* ' ', '\n' or 0 */
	uint8_t speed; /* of its last mark, as an index */
	uint16_t widest_gap;
	uint16_t head; /* the code up to that gap */
};

/* One reading of the signal so far: its latest letters, the newest first. */
struct rhythm_path {
	struct rhythm_letter letters[RHYTHM_LETTERS];
	struct fist fist;
	uint8_t marks; /* since its speed was last unknown, up to a few */
};

/* The best paths, one for each speed, on which the key went down or up at this time. */
struct rhythm_edge {
	uint32_t time;
	double sum, level_sum;
	double scores[RHYTHM_SPEEDS];
	struct rhythm_path paths[RHYTHM_SPEEDS];
};

struct rhythm_edges {
	struct rhythm_edge ring[RHYTHM_EDGES];
	uint64_t count;
};

/* The best path on which the key is now up for good. */
struct rhythm_rest {
	double score;
	struct rhythm_path path;
	uint32_t time;
	int speed; /* -1 if it ends in no letter */
};

struct rhythm_style {
	double rate_hz; /* of the evidence */
	bool on_grid; /* each step is exactly a dot */
	double likely_wpm;
	bool squelch;
};

struct rhythm {
	struct rhythm_style style;
	int speeds;
	float dots[RHYTHM_SPEEDS]; /* in steps */
	float code_costs[MORSE_CODES];

	uint32_t now;
	double sum; /* of all the evidence */
	double level_sum;
	float last_evidence;
	float glow; /* the evidence for a mark that has not ended */
	struct rhythm_edges downs, ups;
	struct rhythm_rest rest;
	struct rhythm_rest carrier; /* the best start for a tone that is not Morse */
	uint32_t taken_until;
};

/* @rhythm must be all zeros. */
void rhythm_init(struct rhythm *rhythm, const struct rhythm_style *style);

/* @level is the amplitude that a mark would have here. */
void rhythm_put(struct rhythm *rhythm, float evidence, float level);

/* Gives each letter once it is beyond doubt. Call after each step, until it returns false. */
bool rhythm_take(struct rhythm *rhythm, struct rhythm_letter *letter);

/* The length of a dot in steps, or 0 if nobody has been sending lately. */
float rhythm_dot(const struct rhythm *rhythm);

#endif
