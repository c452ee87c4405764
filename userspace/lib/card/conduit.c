// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/conduit.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"

#define WRITE_PATIENCE_MS 10000

struct conduit *conduit_create(int fd, bool framed)
{
	struct conduit *conduit = calloc(1, sizeof(*conduit));
	struct stat status;

	if (!conduit) {
		close(fd);
		return NULL;
	}
	conduit->fd = fd;
	conduit->framed = framed;
	conduit->socket = !fstat(fd, &status) && S_ISSOCK(status.st_mode);
	fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
	return conduit;
}

void conduit_destroy(struct conduit *conduit)
{
	if (!conduit)
		return;
	close(conduit->fd);
	free(conduit);
}

static bool would_wait(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static enum conduit_result read_some(struct conduit *conduit, void *buffer, size_t max,
				     size_t *size)
{
	ssize_t result = read(conduit->fd, buffer, max);

	if (result < 0)
		return would_wait() ? CONDUIT_IDLE : CONDUIT_CLOSED;
	errno = 0;
	*size = (size_t)result;
	return result ? CONDUIT_MESSAGE : CONDUIT_CLOSED;
}

enum conduit_result conduit_read(struct conduit *conduit, union fxb_message *msg)
{
	enum conduit_result result;
	size_t size = 0;

	if (!conduit->framed) {
		result = read_some(conduit, msg, sizeof(*msg), &size);
		return result == CONDUIT_MESSAGE && !fxb_message_valid(msg, size) ?
			       CONDUIT_DAMAGED :
			       result;
	}

	for (;;) {
		while (conduit->in_next < conduit->in_size) {
			enum fxb_link_result found =
				fxb_link_decode(&conduit->decoder, conduit->in[conduit->in_next++]);

			if (found == FXB_LINK_DAMAGED)
				return CONDUIT_DAMAGED;
			if (found == FXB_LINK_MESSAGE) {
				memcpy(msg, conduit->decoder.bytes,
				       fxb_length(&conduit->decoder.message.header));
				return CONDUIT_MESSAGE;
			}
		}
		if (size)
			return CONDUIT_IDLE; /* endless rubbish must not hold the caller */

		result = read_some(conduit, conduit->in, sizeof(conduit->in), &size);
		if (result != CONDUIT_MESSAGE)
			return result;
		conduit->in_next = 0;
		conduit->in_size = size;
	}
}

bool conduit_queue(struct conduit *conduit, const struct fxb_header *msg, size_t reserve)
{
	if (conduit->out_size + FXB_LINK_MAX_SIZE(fxb_length(msg)) + reserve > sizeof(conduit->out))
		return false;
	conduit->out_size += fxb_link_encode(conduit->out + conduit->out_size, msg);
	return true;
}

int conduit_flush(struct conduit *conduit)
{
	ssize_t size;

	if (!conduit->out_size)
		return 0;
	size = conduit->socket ? send(conduit->fd, conduit->out, conduit->out_size, MSG_NOSIGNAL) :
				 write(conduit->fd, conduit->out, conduit->out_size);
	if (size < 0)
		return would_wait() ? 0 : -1;

	conduit->out_size -= (size_t)size;
	memmove(conduit->out, conduit->out + size, conduit->out_size);
	return 0;
}

int conduit_write(struct conduit *conduit, const struct fxb_header *msg)
{
	struct pollfd writable = { .fd = conduit->fd, .events = POLLOUT };
	int64_t deadline = monotonic_ms() + WRITE_PATIENCE_MS;

	conduit->out_size = conduit->framed ? fxb_link_encode(conduit->out, msg) : 0;
	while (monotonic_ms() < deadline) {
		if (conduit->framed) {
			if (conduit_flush(conduit))
				return -1;
			if (!conduit->out_size)
				return 0;
		} else if (write(conduit->fd, msg, fxb_length(msg)) >= 0) {
			return 0;
		} else if (!would_wait()) {
			return -1;
		}
		poll(&writable, 1, FXB_HEARTBEAT_MS);
	}
	errno = ETIMEDOUT;
	return -1;
}
