/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A queue of bytes that can be read in place. Its users bound its size. */
#ifndef FXB_NET_HOST_BUFFER_H
#define FXB_NET_HOST_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All zero is the initial state. */
struct buffer {
	uint8_t *data; /* the oldest byte */
	size_t size;
	uint8_t *memory;
	size_t capacity;
	bool no_memory; /* so nothing more has been added, or will be */
};

void buffer_add(struct buffer *buffer, const void *data, size_t size);
void buffer_drop(struct buffer *buffer, size_t size);
void buffer_release(struct buffer *buffer);

#endif
