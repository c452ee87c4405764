/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Any audio file or pipe as one channel of floats (full scale is 1) at the
 * rate that the caller wants, in constant memory.
 */
#ifndef FXB_IO_INPUT_H
#define FXB_IO_INPUT_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "base/error.h"

#define AUDIO_MIN_HZ 4000
#define AUDIO_MAX_HZ 384000

enum audio_channel {
	AUDIO_CHANNEL_AUTO,
	AUDIO_CHANNEL_LEFT,
	AUDIO_CHANNEL_RIGHT,
};

#define AUDIO_CHANNEL_NAMES "auto|left|right"

struct audio_source {
	const char *path; /* "-" is standard input */
	unsigned int raw_hz; /* if not 0, input with no header is S16_LE mono at this rate */
	enum audio_channel channel;
};

struct audio_input;

struct audio_input *audio_input_open(const struct audio_source *source, unsigned int rate_hz,
				     struct error *err);
void audio_input_close(struct audio_input *input);

/*
 * Waits for at least one sample, and never for more than a pipe has to give.
 * Returns their number, 0 at the end or once a stop is requested, or -1.
 */
ssize_t audio_input_read(struct audio_input *input, float *samples, size_t max, struct error *err);

/* Has a pipe stayed empty for @wait_ms, with all that came before delivered? */
bool audio_input_paused(struct audio_input *input, int wait_ms);

/* The rate that the audio was recorded at. */
unsigned int audio_input_source_hz(const struct audio_input *input);

/* The length of the recording, or 0 if it is not known. */
double audio_input_seconds(const struct audio_input *input);

#endif
