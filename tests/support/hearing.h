/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that a mode reads from some audio, by the road that "fxb decode" takes, and its score. */
#ifndef FXB_TESTS_HEARING_H
#define FXB_TESTS_HEARING_H

#include "support/emission.h"

/* Of one track of "auto", or of a named mode. */
struct transcript {
	unsigned int id;
	const struct mode *mode; /* as it is named on the command line */
	double center_hz; /* 0 for a named mode */
	char *text; /* with a line for each frame */
	size_t length;
	size_t lines; /* of all its pictures */
};

struct hearing {
	struct port *port;
	struct transcript *transcripts;
	size_t count;
	struct transcript whole; /* the text of them all, as it came */
	char news[400]; /* as much as fits */
};

struct hearing *hearing_start(const struct setup *setup, unsigned int rate_hz);
void hearing_add(struct hearing *hearing, const float *samples, size_t count);
void hearing_end(struct hearing *hearing);
void hearing_free(struct hearing *hearing);

/* The first three, with no options. */
struct hearing *hear(const struct mode *mode, const struct mix *mix);

/* All that is not white space. A line of a picture counts as one. */
size_t hearing_characters(const struct hearing *hearing);

struct outcome {
	const struct mode *named; /* NULL if nothing was read there; a wrong mode, if any was */
	size_t units; /* that were sent: characters, frames or lines */
	size_t errors; /* the edit distance, or how many were lost */
};

/* Of what was read where @emission is, counting from @dial_hz. */
struct outcome hearing_outcome(const struct hearing *hearing, const struct emission *emission,
			       double dial_hz);

/* Of all the text, against that of @count @overs in turn. White space does not count. */
struct outcome hearing_outcome_in_turn(const struct hearing *hearing, const struct emission *overs,
				       size_t count);

static inline bool is_read_well(struct outcome outcome, const struct emission *emission)
{
	return outcome.named == emission->mode && outcome.errors * 50 < outcome.units;
}

#endif
