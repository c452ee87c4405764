/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Any audio or IQ, from a file, a pipe, UDP or an SDR, as one channel of floats
 * (full scale is 1) at the rate that the caller wants, in constant memory.
 */
#ifndef FXB_IO_INPUT_H
#define FXB_IO_INPUT_H

#include <stddef.h>
#include <sys/types.h>

#include "io/source.h"

struct audio_input;

struct audio_input *audio_input_open(const struct audio_source *source, unsigned int rate_hz,
				     struct error *err);
void audio_input_close(struct audio_input *input);

/*
 * Waits for at least one sample, and never for more than a pipe has to give.
 * Returns their number, 0 at the end or once the host is stopping, or -1.
 */
ssize_t audio_input_read(struct audio_input *input, float *samples, size_t max, struct error *err);

/* Has the source given nothing for @wait_ms, with all that came before delivered? */
bool audio_input_paused(struct audio_input *input, int wait_ms);

/*
 * What a live source loses is read as silence, up to a minute of it, and the host gets
 * a notice. This says whether the next read is the first after such a gap.
 */
bool audio_input_resumes(const struct audio_input *input);

/* For a card, instead: the seconds lost ahead of the next sample. Ask once it is not paused. */
double audio_input_take_gap(struct audio_input *input);

/* For another mode, as in struct audio_source. It does nothing to audio, or if nothing changes. */
int audio_input_retune(struct audio_input *input, unsigned int fm_width_hz, double center_hz,
		       struct error *err);

/* Is it UDP or an SDR, which do not wait for their reader? */
bool audio_input_live(const struct audio_input *input);

/* The rate that the audio was recorded at, or demodulated to. */
unsigned int audio_input_source_hz(const struct audio_input *input);

/* IQ that was wanted whole is read as I and Q in turn, at this width and not at the rate asked. */
struct iq_band audio_input_band(const struct audio_input *input);

/* The length of the recording, or 0 if it is not known. */
double audio_input_seconds(const struct audio_input *input);

/* For when nothing was found in IQ: a notice says where the strongest signal was, if elsewhere. */
void audio_input_advise(struct audio_input *input);

#endif
