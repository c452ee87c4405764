/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A stream from one sample rate to another. */
#ifndef FXB_IO_RESAMPLER_H
#define FXB_IO_RESAMPLER_H

#include <stdbool.h>
#include <stddef.h>

struct resampler;

/* NULL if there is no memory. */
struct resampler *resampler_create(unsigned int in_hz, unsigned int out_hz);

/* The same, for a stream that may pause: only this kind keeps what it needs to catch up. */
struct resampler *resampler_create_pausing(unsigned int in_hz, unsigned int out_hz);
void resampler_destroy(struct resampler *resampler);

/* Each adds to the output that waits. */
void resampler_write(struct resampler *resampler, const float *samples, size_t count);
void resampler_finish(struct resampler *resampler);

/* Brings the output to within a few samples of the input, for a stream that has paused. */
void resampler_catch_up(struct resampler *resampler);

/* Has output been dropped for want of memory? */
bool resampler_starved(const struct resampler *resampler);

size_t resampler_waiting(const struct resampler *resampler);
size_t resampler_read(struct resampler *resampler, float *samples, size_t max);

/* Output that the input so far has earned, but that has not been read. */
double resampler_backlog(const struct resampler *resampler);

#endif
