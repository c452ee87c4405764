/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A file or pipe with look-ahead. */
#ifndef FXB_IO_BYTES_H
#define FXB_IO_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/host.h"

#define BYTES_AHEAD 65536

struct bytes {
	int fd;
	const struct host *host; /* its stop ends the input */
	int error; /* errno, if a read failed */
	bool ended;
	uint64_t position; /* of the next byte to take */
	size_t start;
	size_t end;
	uint8_t buffer[BYTES_AHEAD];
};

static inline const uint8_t *bytes_next(const struct bytes *bytes)
{
	return bytes->buffer + bytes->start;
}

static inline size_t bytes_held(const struct bytes *bytes)
{
	return bytes->end - bytes->start;
}

/* Waits until @count bytes are held. False if the input ends first. */
bool bytes_need(struct bytes *bytes, size_t count);

/* Would bytes_need() return within @wait_ms? */
bool bytes_ready(struct bytes *bytes, size_t count, int wait_ms);

bool bytes_skip(struct bytes *bytes, uint64_t count);

#endif
