// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Bare samples in datagrams, as Gqrx sends them. They carry no numbers, so the
 * only losses that can be known are a silence, and an overflow of our own socket.
 */
#include <arpa/inet.h>
#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/sample.h"
#include "base/util.h"
#include "io/feed.h"
#include "io/udp.h"

#define USUAL_HZ 48000
#define MAX_DATAGRAM 65536
#define MAX_FRAME_SIZE 8
#define SOCKET_BUFFER (4 << 20) /* a wish, which the system may cut */
#define SILENCE_MS 500

struct udp {
	struct feed feed;
	const struct host *host;
	enum iq_format format; /* of each sample, IQ or not */
	size_t sample_size;
	int sockets;
	int fd[UDP_MAX_ADDRESSES];
	uint32_t dropped[UDP_MAX_ADDRESSES]; /* datagrams, as the system last counted */
	int64_t due_ms; /* when the next datagram should come; 0 before the first */
	bool silent;
	size_t start;
	size_t end;
	uint8_t buffer[MAX_FRAME_SIZE + MAX_DATAGRAM];
};

static size_t frame_size(const struct udp *udp)
{
	return udp->sample_size * udp->feed.channels;
}

static uint32_t dropped_so_far(struct msghdr *message)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(message);
	uint32_t count = 0;

	if (control && control->cmsg_level == SOL_SOCKET && control->cmsg_type == SO_RXQ_OVFL)
		memcpy(&count, CMSG_DATA(control), sizeof(count));
	return count;
}

/* A frame may be split between datagrams, but not across a loss. */
static int receive(struct udp *udp, int which, struct error *err)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(uint32_t))];
	struct iovec data = { udp->buffer + MAX_FRAME_SIZE, MAX_DATAGRAM };
	struct msghdr message = { .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };
	size_t left = udp->end - udp->start;
	double seconds, lost_s;
	ssize_t size;

	memmove(udp->buffer + MAX_FRAME_SIZE - left, udp->buffer + udp->start, left);
	udp->start = MAX_FRAME_SIZE - left;
	udp->end = MAX_FRAME_SIZE;
	size = recvmsg(udp->fd[which], &message, MSG_DONTWAIT);
	if (size < 0 && errno != EAGAIN && errno != EINTR)
		return fail(err, "cannot read %s: %m", udp->feed.name);
	if (size <= 0)
		return 0;

	udp->end += (size_t)size;
	seconds = (double)size / (double)frame_size(udp) / udp->feed.rate_hz;
	lost_s = udp->silent ? (double)(monotonic_ms() - udp->due_ms) / 1000 : 0;
	lost_s += (dropped_so_far(&message) - udp->dropped[which]) * seconds;
	if (lost_s > 0)
		udp->start = MAX_FRAME_SIZE;
	udp->feed.lost_s += lost_s;
	udp->dropped[which] = dropped_so_far(&message);
	udp->due_ms = monotonic_ms() + (int64_t)(seconds * 1000);
	udp->silent = false;
	return 0;
}

/* Only an empty socket shows a silence: if we were the slow one, nothing is missing. */
static int await_datagram(struct udp *udp, int wait_ms, struct error *err)
{
	struct pollfd fds[1 + UDP_MAX_ADDRESSES] = { { host_stop_fd(udp->host), POLLIN } };
	int64_t asked_ms = monotonic_ms();

	for (int i = 0; i < udp->sockets; i++)
		fds[1 + i] = (struct pollfd){ udp->fd[i], POLLIN };
	wait_ms = wait_ms < 0 ? SILENCE_MS / 10 : wait_ms;
	if (!poll(fds, 1 + (nfds_t)udp->sockets, wait_ms))
		udp->silent = udp->due_ms && asked_ms + wait_ms - udp->due_ms >= SILENCE_MS;
	if (fds[0].revents)
		return FEED_ENDED;
	for (int i = 0; i < udp->sockets; i++)
		if (fds[1 + i].revents)
			return receive(udp, i, err);
	return 0;
}

static float sample_at(const uint8_t *at, enum iq_format format)
{
	uint32_t bits;
	float sample;

	if (format == IQ_CU8)
		return (float)(*at - 128) / 128;
	if (format == IQ_CS16)
		return (int16_t)(at[0] | at[1] << 8) / PCM_FULL_SCALE;
	memcpy(&bits, at, sizeof(bits));
	bits = le32toh(bits);
	memcpy(&sample, &bits, sizeof(sample));
	return sample;
}

static ssize_t udp_read(struct feed *feed, float *frames, size_t max, int wait_ms,
			struct error *err)
{
	struct udp *udp = container_of(feed, struct udp, feed);
	int result =
		udp->end - udp->start < frame_size(udp) ? await_datagram(udp, wait_ms, err) : 0;
	size_t count = MIN(max, (udp->end - udp->start) / frame_size(udp));

	if (result)
		return result;
	for (size_t i = 0; i < count * feed->channels; i++, udp->start += udp->sample_size)
		frames[i] = sample_at(udp->buffer + udp->start, udp->format);
	return (ssize_t)count;
}

static void udp_close(struct feed *feed)
{
	struct udp *udp = container_of(feed, struct udp, feed);

	for (int i = 0; i < udp->sockets; i++)
		close(udp->fd[i]);
	free(udp);
}

static bool parse_address(const char *name, uint16_t port, union udp_address *address)
{
	address->v4 = (struct sockaddr_in){ .sin_family = AF_INET, .sin_port = htons(port) };
	if (inet_pton(AF_INET, name, &address->v4.sin_addr) == 1)
		return true;
	address->v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6, .sin6_port = htons(port) };
	return inet_pton(AF_INET6, name, &address->v6.sin6_addr) == 1;
}

int udp_address_parse(const char *text, union udp_address found[UDP_MAX_ADDRESSES],
		      struct error *err)
{
	const char *colon = strrchr(text, ':'), *digits = colon ? colon + 1 : text;
	size_t size = colon ? (size_t)(colon - text) : 0;
	size_t brackets = size >= 2 && text[0] == '[' && text[size - 1] == ']';
	unsigned long port = digits[strspn(digits, "0123456789")] ? 0 : strtoul(digits, NULL, 10);
	char name[INET6_ADDRSTRLEN + 1];

	if (!port || port > UINT16_MAX)
		return fail_usage(
			err, "udp:%s names no port from 1 to 65535; Gqrx sends to udp:7355", text);
	snprintf(name, sizeof(name), "%.*s", (int)(size - 2 * brackets), text + brackets);

	/* A sender's "localhost" may be either. */
	if (!colon || !strcmp(name, "localhost"))
		return parse_address("127.0.0.1", (uint16_t)port, &found[0]) +
		       parse_address("::1", (uint16_t)port, &found[1]);
	if (parse_address(name, (uint16_t)port, found))
		return 1;
	return fail_usage(
		err, "udp:%s needs an address of this computer in numbers, as in udp:0.0.0.0:%lu",
		text, port);
}

/* Returns 0 or an errno. */
static int listen_on(struct udp *udp, const union udp_address *address)
{
	int fd = socket(address->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0), error;

	if (fd < 0)
		return errno;
	setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &(int){ SOCKET_BUFFER }, sizeof(int));
	setsockopt(fd, SOL_SOCKET, SO_RXQ_OVFL, &(int){ 1 }, sizeof(int));
	if (!bind(fd, &address->any, sizeof(*address))) {
		udp->fd[udp->sockets++] = fd;
		return 0;
	}
	error = errno;
	close(fd);
	return error;
}

static int listen_on_all(struct udp *udp, struct error *err)
{
	union udp_address addresses[UDP_MAX_ADDRESSES] = { 0 };
	int count = udp_address_parse(udp->feed.name + strlen(UDP_PREFIX), addresses, err);

	for (int i = 0; i < count; i++) {
		int error = listen_on(udp, &addresses[i]);

		/* The second loopback is IPv6, which a computer may lack. */
		if (error && (!i || error == EADDRINUSE))
			return fail(
				err, "cannot listen on %s: %s%s", udp->feed.name, strerror(error),
				error == EADDRINUSE    ? "; stop the program that has that port" :
				error == EADDRNOTAVAIL ? "; name this computer, not the sender" :
							 "");
	}
	return count < 0 ? -1 : 0;
}

int udp_feed_open(struct feed **feed, const struct audio_source *source, struct error *err)
{
	static const size_t sizes[] = { [IQ_CU8] = 1, [IQ_CS16] = 2, [IQ_CF32] = 4 };
	struct udp *udp = calloc(1, sizeof(*udp));

	if (!udp)
		return fail_memory(err);
	*feed = &udp->feed;
	udp->feed = (struct feed){ udp_read,
				   udp_close,
				   .name = source->path,
				   .rate_hz = source->raw_hz ? source->raw_hz : USUAL_HZ,
				   .channels = source->iq || source->channel ? 2 : 1,
				   .live = true };
	udp->host = source->host;
	udp->format = source->format ? source->format : IQ_CS16;
	udp->sample_size = sizes[udp->format];
	return listen_on_all(udp, err);
}
