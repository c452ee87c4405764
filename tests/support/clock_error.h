/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Audio as a receiver with a wrong sample clock would have it. */
#ifndef FXB_TESTS_CLOCK_ERROR_H
#define FXB_TESTS_CLOCK_ERROR_H

#include <stddef.h>

#define CLOCK_ERROR_MAX_PPM 50000
#define CLOCK_ERROR_LATENCY 8 /* samples */

/* Room for the output from @count samples. */
#define CLOCK_ERROR_ROOM(count) ((count) + (count) / 16 + 2)

struct clock_error;

/* Positive @ppm is a fast receiver: more samples come out than go in. */
struct clock_error *clock_error_create(double ppm);
void clock_error_destroy(struct clock_error *clock);

/* Takes pieces of any size. Returns the number of samples in @out, which is not @in. */
size_t clock_error_apply(struct clock_error *clock, const float *in, size_t count, float *out);

#endif
