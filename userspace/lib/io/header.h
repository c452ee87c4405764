/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The headers of uncompressed WAV, RF64 and AU. libsndfile believes their lengths,
 * which recorders that stream or crash get wrong, and waits on a pipe for
 * whole blocks. So we find the samples, and it only converts them.
 */
#ifndef FXB_IO_HEADER_H
#define FXB_IO_HEADER_H

#include "io/bytes.h"

struct pcm_layout {
	int format; /* libsndfile's encoding and byte order */
	unsigned int sample_size; /* bytes */
	unsigned int channels;
	uint32_t rate_hz;
	uint64_t declared_end; /* where the header says that the samples end */
	bool sdr_header; /* it has the chunk that SDR programs add */
};

enum header_kind {
	HEADER_PCM, /* the layout is filled in, and the next byte is a sample */
	HEADER_OTHER, /* a container for libsndfile; nothing was taken */
	HEADER_NONE, /* nothing was taken */
	HEADER_BROKEN,
};

enum header_kind header_read(struct bytes *bytes, struct pcm_layout *layout);

/* At the declared end: does a closing chunk follow, rather than more samples? */
bool header_trailer_follows(struct bytes *bytes);

#endif
