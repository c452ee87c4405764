/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Test texts, and what a decoder's result cost in errors, time and memory. */
#ifndef FXB_TESTS_SCORE_H
#define FXB_TESTS_SCORE_H

#include <stddef.h>

#include "dsp/noise.h"

/* "QWERT YUIOP ...", with no space at either end. The caller frees it. */
char *random_groups(struct rng *rng, size_t groups);

/* The fewest insertions, deletions and substitutions that turn @a into @b. */
size_t edit_distance(const char *a, const char *b);

/* The same, where a * in @received stands for any text or none. */
size_t unmarked_errors(const char *sent, const char *received);

/* The edit distance over the length of @sent. White space at the ends does not count. */
double character_error_rate(const char *sent, const char *received);

/* Of this process so far. */
double cpu_seconds(void);
double peak_memory_mb(void);

#endif
