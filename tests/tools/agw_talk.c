// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * agw_talk PORT CALL PEER|- SEND_FILE BYTES
 *
 * An AGWPE client in the manner of Pat, for any server on loopback. It calls PEER,
 * or with "-" waits for a call; sends the file; and copies BYTES to stdout. The
 * caller then disconnects. Progress and the time taken go to stderr.
 */
#include <arpa/inet.h>
#include <err.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "net/host/agwpe.h"

#define PACKET_SIZE 256
#define FRAMES_AHEAD 1000
#define POLL_MS 200

struct talk {
	int fd;
	const char *call;
	char peer[AGWPE_CALL_SIZE + 1];
	bool caller;
	FILE *file;
	long awaited; /* bytes */
	int64_t connected_ms; /* 0 before that */
	bool asking;
	bool closing;
};

static void request(const struct talk *talk, char kind, const void *data, size_t size)
{
	struct agwpe_header header = { .kind = kind, .pid = PID_TEXT };
	struct buffer message = { 0 };

	append(header.from, sizeof(header.from), "%s", talk->call);
	append(header.to, sizeof(header.to), "%s", talk->peer);
	agwpe_put(&message, header, data, size);
	if (write(talk->fd, message.data, message.size) != (ssize_t)message.size)
		err(1, "write");
	buffer_release(&message);
}

static void top_up(struct talk *talk, uint32_t outstanding)
{
	uint8_t data[PACKET_SIZE];
	size_t size;

	talk->asking = false;
	for (; outstanding < FRAMES_AHEAD && (size = fread(data, 1, sizeof(data), talk->file));
	     outstanding++)
		request(talk, 'D', data, size);

	if (talk->caller && !outstanding && talk->awaited <= 0 && !talk->closing) {
		request(talk, 'd', NULL, 0);
		talk->closing = true;
	}
}

static void take_data(struct talk *talk, const void *data, size_t size)
{
	fwrite(data, 1, size, stdout);
	fflush(stdout);
	talk->awaited -= (long)size;
	if (!talk->awaited)
		fprintf(stderr, "received in %lld ms\n",
			(long long)(monotonic_ms() - talk->connected_ms));
}

/* False once the link has ended. */
static bool take_message(struct talk *talk)
{
	union {
		char text[FXB_MAX_FRAME + 1];
		__le32 count;
	} data = { "" };
	struct agwpe_header header;
	ssize_t size;

	if (recv(talk->fd, &header, sizeof(header), MSG_WAITALL) != sizeof(header))
		errx(1, "the server has gone");
	size = le32toh(header.size);
	if (size > FXB_MAX_FRAME || (size && recv(talk->fd, &data, size, MSG_WAITALL) != size))
		errx(1, "a broken message");

	switch (header.kind) {
	case 'X':
		if (data.text[0] != 1)
			errx(1, "the callsign was refused");
		fputs("registered\n", stderr);
		if (talk->caller)
			request(talk, 'C', NULL, 0);
		break;
	case 'C':
		fprintf(stderr, "%s\n", data.text);
		memcpy(talk->peer, header.from, AGWPE_CALL_SIZE);
		talk->connected_ms = monotonic_ms();
		top_up(talk, 0);
		break;
	case 'D':
		take_data(talk, data.text, size);
		break;
	case 'Y':
		top_up(talk, le32toh(data.count));
		break;
	case 'd':
		fprintf(stderr, "%s\n", data.text);
		return false;
	}
	return true;
}

int main(int argc, char **argv)
{
	struct sockaddr_in server = { .sin_family = AF_INET,
				      .sin_addr.s_addr = htonl(INADDR_LOOPBACK) };
	struct talk talk = { .fd = socket(AF_INET, SOCK_STREAM, 0) };

	if (argc != 6)
		errx(2, "usage: agw_talk PORT CALL PEER|- SEND_FILE BYTES");
	server.sin_port = htons(strtol(argv[1], NULL, 10));
	talk.call = argv[2];
	talk.caller = strcmp(argv[3], "-") != 0;
	append(talk.peer, sizeof(talk.peer), "%s", talk.caller ? argv[3] : "");
	talk.file = fopen(argv[4], "rb");
	talk.awaited = strtol(argv[5], NULL, 10);
	if (!talk.file || connect(talk.fd, (struct sockaddr *)&server, sizeof(server)))
		err(1, "cannot start");

	request(&talk, 'X', NULL, 0);
	for (;;) {
		if (poll(&(struct pollfd){ .fd = talk.fd, .events = POLLIN }, 1, POLL_MS)) {
			if (!take_message(&talk))
				break;
		} else if (talk.connected_ms && !talk.asking && !talk.closing) {
			request(&talk, 'Y', NULL, 0);
			talk.asking = true;
		}
	}
	return !talk.connected_ms || talk.awaited || !feof(talk.file);
}
