// SPDX-License-Identifier: GPL-2.0-or-later
/* What a card may send, against the tools' connection to it. */
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"
#include "card/conduit.h"
#include "card/unix_socket.h"
#include "net/frame_text.h"
#include "port/stream.h"
#include "program/notice.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct impostor {
	int listen_fd;
	const uint8_t *data;
	size_t size;
};

static void greet(struct conduit *port)
{
	struct fxb_identity identity = { fxb_header(FXB_MSG_IDENTITY, sizeof(identity)),
					 FXB_PROTOCOL_MAJOR };
	struct fxb_header settings = fxb_header(FXB_MSG_SETTINGS, sizeof(settings));
	struct fxb_state state = { fxb_header(FXB_MSG_STATE, sizeof(state)) };

	conduit_write(port, &identity.header);
	conduit_write(port, &settings);
	conduit_write(port, &state.header);
}

static void *play_card(void *context)
{
	struct impostor *impostor = context;
	struct pollfd caller = { .fd = impostor->listen_fd, .events = POLLIN };
	size_t length, left = impostor->size;
	union fxb_message msg;
	struct conduit *port;

	poll(&caller, 1, -1);
	port = conduit_create(accept(impostor->listen_fd, NULL, NULL), true);
	shutdown(port->fd, SHUT_RD);
	greet(port);

	for (; left >= sizeof(msg.header); left -= length) {
		memcpy(&msg, impostor->data + impostor->size - left, MIN(left, sizeof(msg)));
		length = CLAMP(fxb_length(&msg.header), sizeof(msg.header), MIN(left, sizeof(msg)));
		msg.header.length = fxb_le16((uint16_t)length);
		conduit_write(port, &msg.header);
	}
	conduit_destroy(port);
	return NULL;
}

static void ignore_notice(void *context, const char *text)
{
	(void)context, (void)text;
}

static void ignore_audio(void *context, const float *samples, size_t count, unsigned int flags)
{
	(void)context, (void)samples, (void)count, (void)flags;
}

static void use_card(const char *spec)
{
	struct card_options options = { .spec = spec };
	struct stream stream = { 0 };
	char line[FRAME_TEXT_SIZE];
	union fxb_message msg;
	struct error err;
	struct card *card = card_open(&options, &err);

	if (!card)
		abort();
	while (card_wait(card, &msg, -1, &err) == CARD_MESSAGE) {
		if (msg.header.type == FXB_MSG_RX_AUDIO)
			stream_receive(&stream, &msg.audio, ignore_audio, NULL);
		if (msg.header.type == FXB_MSG_RX_FRAME)
			frame_to_text(line, msg.rx_frame.data, FXB_ITEMS(&msg.rx_frame, data));
	}
	card_close(card);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct impostor impostor = { .data = data, .size = size };
	char spec[64], *path = spec + strlen("unix:");
	pthread_t thread;
	struct error err;

	notice_redirect(ignore_notice, NULL);
	snprintf(spec, sizeof(spec), "unix:card%d", (int)getpid());
	impostor.listen_fd = unix_listen(path, &err);
	if (impostor.listen_fd < 0 || pthread_create(&thread, NULL, play_card, &impostor))
		abort();

	use_card(spec);
	pthread_join(thread, NULL);
	close(impostor.listen_fd);
	unlink(path);
	return 0;
}
