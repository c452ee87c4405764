/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes one channel of 16-bit audio, in the format that the name asks for. */
#ifndef FXB_IO_OUTPUT_H
#define FXB_IO_OUTPUT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/host.h"

struct audio_output;

/* Takes samples at @in_hz and stores them at @file_hz. "-" is a WAV stream on standard output. */
struct audio_output *audio_output_open(const char *path, unsigned int in_hz, unsigned int file_hz,
				       struct error *err);

/* Is @path written under a passing name first? A program that is killed would leave that behind. */
bool audio_output_drafts(const char *path);

/* From now on the next two fail once @host is stopping. */
void audio_output_heed(struct audio_output *output, const struct host *host);

int audio_output_write(struct audio_output *output, const float *samples, size_t count,
		       struct error *err);
int audio_output_silence(struct audio_output *output, double seconds, struct error *err);

/* For a recording, which a stop ends but does not spoil. */
int audio_output_record(struct audio_output *output, const float *samples, size_t count,
			struct error *err);

/*
 * The file takes its name only here, and only if @result, the outcome of the
 * work so far, is 0: a failed run leaves an older file whole. Returns @result,
 * or -1 if finishing failed.
 */
int audio_output_close(struct audio_output *output, int result, struct error *err);

#endif
