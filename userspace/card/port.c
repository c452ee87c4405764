// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/port.h"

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

struct port *port_create(int fd, bool framed)
{
	struct port *port = xcalloc(1, sizeof(*port));
	struct stat status;

	port->fd = fd;
	port->framed = framed;
	port->socket = !fstat(fd, &status) && S_ISSOCK(status.st_mode);
	fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
	return port;
}

void port_destroy(struct port *port)
{
	if (!port)
		return;
	close(port->fd);
	free(port);
}

static bool would_wait(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static enum port_result read_some(struct port *port, void *buffer, size_t max, size_t *size)
{
	ssize_t result = read(port->fd, buffer, max);

	if (result < 0)
		return would_wait() ? PORT_IDLE : PORT_CLOSED;
	errno = 0;
	*size = (size_t)result;
	return result ? PORT_MESSAGE : PORT_CLOSED;
}

enum port_result port_read(struct port *port, union fxb_message *msg)
{
	enum port_result result;
	size_t size = 0;

	if (!port->framed) {
		result = read_some(port, msg, sizeof(*msg), &size);
		return result == PORT_MESSAGE && !fxb_message_valid(msg, size) ? PORT_DAMAGED :
										 result;
	}

	for (;;) {
		while (port->in_next < port->in_size) {
			enum fxb_link_result found =
				fxb_link_decode(&port->decoder, port->in[port->in_next++]);

			if (found == FXB_LINK_DAMAGED)
				return PORT_DAMAGED;
			if (found == FXB_LINK_MESSAGE) {
				memcpy(msg, port->decoder.bytes,
				       fxb_length(&port->decoder.message.header));
				return PORT_MESSAGE;
			}
		}
		if (size)
			return PORT_IDLE; /* endless rubbish must not hold the caller */

		result = read_some(port, port->in, sizeof(port->in), &size);
		if (result != PORT_MESSAGE)
			return result;
		port->in_next = 0;
		port->in_size = size;
	}
}

bool port_queue(struct port *port, const struct fxb_header *msg, size_t reserve)
{
	if (port->out_size + FXB_LINK_MAX_SIZE(fxb_length(msg)) + reserve > sizeof(port->out))
		return false;
	port->out_size += fxb_link_encode(port->out + port->out_size, msg);
	return true;
}

int port_flush(struct port *port)
{
	ssize_t size;

	if (!port->out_size)
		return 0;
	size = port->socket ? send(port->fd, port->out, port->out_size, MSG_NOSIGNAL) :
			      write(port->fd, port->out, port->out_size);
	if (size < 0)
		return would_wait() ? 0 : -1;

	port->out_size -= (size_t)size;
	memmove(port->out, port->out + size, port->out_size);
	return 0;
}

int port_write(struct port *port, const struct fxb_header *msg)
{
	struct pollfd writable = { .fd = port->fd, .events = POLLOUT };
	int64_t deadline = monotonic_ms() + WRITE_PATIENCE_MS;

	port->out_size = port->framed ? fxb_link_encode(port->out, msg) : 0;
	while (monotonic_ms() < deadline) {
		if (port->framed) {
			if (port_flush(port))
				return -1;
			if (!port->out_size)
				return 0;
		} else if (write(port->fd, msg, fxb_length(msg)) >= 0) {
			return 0;
		} else if (!would_wait()) {
			return -1;
		}
		poll(&writable, 1, FXB_HEARTBEAT_MS);
	}
	errno = ETIMEDOUT;
	return -1;
}
