// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/host/buffer.h"

#include <stdlib.h>
#include <string.h>

/* With twice the room that is needed, each byte is moved about once. */
static void make_room(struct buffer *buffer, size_t needed)
{
	if (buffer->memory)
		memmove(buffer->memory, buffer->data, buffer->size);
	if (!buffer->memory || buffer->capacity < 2 * needed) {
		uint8_t *more = reallocarray(buffer->memory, needed, 2);

		buffer->no_memory = !more;
		if (more) {
			buffer->memory = more;
			buffer->capacity = 2 * needed;
		}
	}
	buffer->data = buffer->memory;
}

void buffer_add(struct buffer *buffer, const void *data, size_t size)
{
	size_t needed = buffer->size + size;

	if (!size || buffer->no_memory)
		return;
	if (!buffer->memory || (size_t)(buffer->data - buffer->memory) + needed > buffer->capacity)
		make_room(buffer, needed);
	if (buffer->no_memory)
		return;
	memcpy(buffer->data + buffer->size, data, size);
	buffer->size = needed;
}

void buffer_drop(struct buffer *buffer, size_t size)
{
	buffer->size -= size;
	buffer->data = buffer->size ? buffer->data + size : buffer->memory;
}

void buffer_release(struct buffer *buffer)
{
	free(buffer->memory);
	*buffer = (struct buffer){ 0 };
}
