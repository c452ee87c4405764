// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/bytes.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"

/* Reads once. False if nothing happened within @wait_ms. */
static bool fill(struct bytes *bytes, int wait_ms)
{
	struct pollfd fds[] = {
		{ .fd = bytes->fd, .events = POLLIN },
		{ .fd = host_stop_fd(bytes->host), .events = POLLIN },
	};
	ssize_t size;

	if (!poll(fds, ARRAY_SIZE(fds), wait_ms))
		return false;
	bytes->ended = fds[1].revents;
	if (bytes->ended || !fds[0].revents)
		return true;

	memmove(bytes->buffer, bytes_next(bytes), bytes_held(bytes));
	bytes->end -= bytes->start;
	bytes->start = 0;

	size = read(bytes->fd, bytes->buffer + bytes->end, BYTES_AHEAD - bytes->end);
	if (size > 0) {
		bytes->end += (size_t)size;
	} else if (!size || (errno != EINTR && errno != EAGAIN)) {
		bytes->error = size ? errno : 0;
		bytes->ended = true;
	}
	return true;
}

bool bytes_ready(struct bytes *bytes, size_t count, int wait_ms)
{
	while (bytes_held(bytes) < count && !bytes->ended)
		if (!fill(bytes, wait_ms))
			return false;
	return true;
}

bool bytes_need(struct bytes *bytes, size_t count)
{
	bytes_ready(bytes, count, -1);
	return bytes_held(bytes) >= count;
}

bool bytes_skip(struct bytes *bytes, uint64_t count)
{
	while (count && bytes_need(bytes, 1)) {
		size_t step = (size_t)MIN(count, bytes_held(bytes));

		bytes->start += step;
		bytes->position += step;
		count -= step;
	}
	return !count;
}
