/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Frames as a file, a socket or a receiver gives them. Only io/ needs this. */
#ifndef FXB_IO_FEED_H
#define FXB_IO_FEED_H

#include <stddef.h>
#include <sys/types.h>

#include "io/source.h"

#define FEED_ENDED (-2) /* also once the host is stopping */

/* The first member of each kind. */
struct feed {
	/* Gives up to @max interleaved frames, 0 if none came in @wait_ms, FEED_ENDED or -1. */
	ssize_t (*read)(struct feed *feed, float *frames, size_t max, int wait_ms,
			struct error *err);
	void (*close)(struct feed *feed);

	const char *name;
	unsigned int rate_hz;
	unsigned int channels;
	double seconds; /* 0 if not known */
	bool live; /* it does not wait for its reader */
	bool rereadable; /* opening it again disturbs nothing */
	bool sdr_header; /* as SDR programs write */
	double shift_hz; /* how far above the centre a receiver has put the frequency asked for */
	double lost_s; /* just before the frames last read; the reader clears it */
};

/* Even after a failure, the caller closes @feed if it was set. */
int file_feed_open(struct feed **feed, const struct audio_source *source, struct error *err);
int udp_feed_open(struct feed **feed, const struct audio_source *source, struct error *err);
int sdr_feed_open(struct feed **feed, const struct audio_source *source, struct error *err);

/* For a user who has not said: the ending that programs give raw IQ, and two channels' start. */
enum iq_format iq_format_of_name(const char *path);
bool iq_signs_in(struct feed *feed);

#endif
