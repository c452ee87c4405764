/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines in one spectrum of real audio: tones with more power than all that lies near them. */
#ifndef FXB_DSP_LINES_H
#define FXB_DSP_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define LINE_FINDER_SIZE 4096 /* samples */
#define LINE_LONGEST_TEST (4 * LINE_FINDER_SIZE)

struct line {
	double hz;
	float power; /* the square of its amplitude */
};

struct line_finder;

/* NULL if there is no memory. */
struct line_finder *line_finder_create(double rate_hz);
void line_finder_destroy(struct line_finder *finder);

/* Lists as many as there is @room for, the strongest first. Returns their number. */
size_t line_finder_run(struct line_finder *finder, const float *samples, double low_hz,
		       double high_hz, struct line *lines, size_t room);

/*
 * A quick test, which a carrier passes and most lines of a signal do not: does the tone keep its
 * phase and its level? @count is a multiple of LINE_FINDER_SIZE, up to LINE_LONGEST_TEST.
 */
bool line_is_steady(const struct line_finder *finder, const float *samples, size_t count,
		    double hz);

#endif
