// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/server.h"

#include <linux/sockios.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"
#include "card/conduit.h"
#include "card/peer.h"
#include "card/unix_socket.h"

#define ANSWER_RESERVE 8192 /* bytes of a client's queue that streams may not fill */
#define COMMANDS_PER_TURN 64
#define STALLED_MS 1000
#define AUDIO_HOLD_MS 1000 /* longer than an AMTOR station pauses between bursts */
#define AUDIO_STREAMS (FXB_MASK(FXB_MSG_RX_AUDIO) | FXB_MASK(FXB_MSG_RX_WIDE))

_Static_assert(FXB_MAX_AUDIO == FXB_RECORDER_SAMPLES * FXB_AUDIO_STEP,
	       "a wide message spans just what a narrow one does");

struct client {
	struct conduit *conduit; /* NULL in a free place */
	uint32_t streams;
	uint32_t lost;
	int64_t heard_ms;
	int64_t caught_up_ms; /* when it last had nothing left to read */
	bool awaited;
	enum server_right guest_right; /* 0 for a client of our own program */
};

struct server {
	struct fxb_card core;
	struct fxb_board board;
	char serial[sizeof(((struct fxb_identity *)0)->serial) + 1];
	char *path;
	int listen_fd;
	struct client clients[SERVER_MAX_CLIENTS];
	struct client *asker; /* whose command the core is carrying out */
	struct client *transmitter;
	bool takes_turns; /* an idle transmitter is anyone's */
	bool has_loaned_line;
	enum server_right own_right;
	bool sends_audio;
	uint32_t busy_time; /* when the core last had something to send */
	struct fxb_audio wide; /* the latest input */
	struct fxb_counters counters; /* as last reported */
	uint32_t inherited[FXB_COUNTER_COUNT];
};

static void deliver(struct client *client, const struct fxb_header *msg, size_t reserve)
{
	struct fxb_overrun overrun = { fxb_header(FXB_MSG_OVERRUN, sizeof(overrun)),
				       fxb_le32(client->lost) };

	if (client->lost && conduit_queue(client->conduit, &overrun.header,
					  ANSWER_RESERVE + FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)))
		client->lost = 0;
	if ((client->lost && reserve) || !conduit_queue(client->conduit, msg, reserve))
		client->lost++;
}

static bool is_answer_for(const struct server *server, const struct client *client, uint8_t type)
{
	if (type == FXB_MSG_TX_DONE)
		return client == server->transmitter;
	return client == server->asker || type == FXB_MSG_SETTINGS;
}

static bool only_listens(const struct server *server, const struct client *client)
{
	enum server_right right = client->guest_right ? client->guest_right : server->own_right;

	return right == SERVER_LISTENS || (right == SERVER_BORROWS && !server->has_loaned_line);
}

/* A gap in another program's transmission is not this one's, nor is a line that it never keys. */
static void deliver_own_part(const struct server *server, struct client *client,
			     const struct fxb_header *msg, size_t reserve)
{
	bool bystander =
		server->takes_turns && server->transmitter && client != server->transmitter;
	union fxb_message copy;

	memcpy(&copy, msg, fxb_length(msg));
	if (bystander && FXB_MASK(msg->type) & AUDIO_STREAMS)
		copy.audio.flags &= (__le16)~fxb_le16(FXB_AUDIO_GAP);
	if (only_listens(server, client) && msg->type == FXB_MSG_STATE && !server->core.offline)
		copy.state.flags &= (__le16)~fxb_le16(FXB_STATE_NO_PTT | FXB_STATE_NO_AUDIO);
	deliver(client, &copy.header, reserve);
}

static void distribute(struct server *server, const struct fxb_header *msg)
{
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++) {
		struct client *client = &server->clients[i];

		if (!client->conduit)
			continue;
		if (is_answer_for(server, client, msg->type))
			deliver_own_part(server, client, msg, 0);
		else if (client->streams & FXB_MASK(msg->type))
			deliver_own_part(server, client, msg, ANSWER_RESERVE);
	}
}

static void gather_block(struct fxb_audio *wide, const struct fxb_audio *block)
{
	const size_t kept = FXB_MAX_AUDIO - FXB_BLOCK;

	wide->header = fxb_header(FXB_MSG_RX_WIDE, sizeof(*wide));
	wide->time = fxb_le32(fxb_le32(block->time) - (uint32_t)kept);
	memmove(wide->sample, wide->sample + FXB_BLOCK, kept * sizeof(wide->sample[0]));
	memcpy(wide->sample + kept, block->sample, FXB_BLOCK * sizeof(wide->sample[0]));
}

static const struct fxb_header *add_inherited(struct server *server, const struct fxb_counters *own)
{
	server->counters.header = own->header;
	for (size_t i = 0; i < FXB_COUNTER_COUNT; i++)
		server->counters.value[i] =
			fxb_le32(fxb_le32(own->value[i]) + server->inherited[i]);
	return &server->counters.header;
}

/* Wide audio goes out with the narrow that was made of it, and so shares its flags. */
static bool from_core(void *context, const struct fxb_header *msg)
{
	const struct fxb_audio *audio = (const struct fxb_audio *)msg;
	struct server *server = context;

	if (msg->type == FXB_MSG_RX_WIDE) {
		gather_block(&server->wide, audio);
		return true;
	}
	if (msg->type == FXB_MSG_COUNTERS)
		msg = add_inherited(server, (const struct fxb_counters *)msg);
	distribute(server, msg);
	if (msg->type == FXB_MSG_RX_AUDIO) {
		server->wide.flags = audio->flags;
		distribute(server, &server->wide.header);
	}
	return true;
}

struct server *server_create(const char *name, const char *serial)
{
	struct server *server = calloc(1, sizeof(*server));

	if (!server)
		return NULL;
	server->listen_fd = -1;
	append(server->serial, sizeof(server->serial), "%s", serial);
	server->board = (struct fxb_board){
		.name = name,
		.serial = server->serial,
		.context = server,
		.send = from_core,
		.wide_audio = true,
	};
	fxb_card_init(&server->core, &server->board);
	return server;
}

void server_destroy(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		conduit_destroy(server->clients[i].conduit);
	if (server->listen_fd >= 0) {
		unlink(server->path);
		close(server->listen_fd);
	}
	free(server->path);
	free(server);
}

struct fxb_card *server_core(struct server *server)
{
	return &server->core;
}

int server_listen(struct server *server, const char *path, struct error *err)
{
	server->path = strdup(path);
	if (!server->path)
		return fail_memory(err);
	server->listen_fd = unix_listen(path, err);
	return server->listen_fd < 0 ? -1 : 0;
}

void server_add_client(struct server *server, int fd, enum server_right right)
{
	server->takes_turns |= right != 0;
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++) {
		if (!server->clients[i].conduit) {
			server->clients[i].conduit = conduit_create(fd, true);
			server->clients[i].guest_right = server->clients[i].conduit ? right : 0;
			return;
		}
	}
	close(fd);
}

static void subscribe_for_all(struct server *server)
{
	union fxb_message msg;
	uint32_t streams = 0;

	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		streams |= server->clients[i].streams;
	if (streams & AUDIO_STREAMS)
		streams |= FXB_MASK(FXB_MSG_RX_AUDIO);
	msg.mask = fxb_mask(FXB_CMD_SUBSCRIBE, streams);
	fxb_card_command(&server->core, &msg);
}

static void release_transmitter(struct server *server, const struct client *client)
{
	union fxb_message msg;

	if (server->transmitter != client)
		return;
	msg.header = fxb_header(FXB_CMD_ABORT, sizeof(msg.header));
	fxb_card_command(&server->core, &msg);
	server->transmitter = NULL;
}

static void drop_client(struct server *server, struct client *client)
{
	release_transmitter(server, client);
	conduit_destroy(client->conduit);
	*client = (struct client){ 0 };
	subscribe_for_all(server);
}

static void refuse(struct server *server, struct client *client, const union fxb_message *msg,
		   enum fxb_status why)
{
	union fxb_message answer;

	if (msg->header.type == FXB_CMD_TX_FRAME)
		answer.tx_done = fxb_tx_done(fxb_le32(msg->tx_frame.id), server->core.time, why);
	else
		answer.refused = fxb_refused(msg->header.type, why, 0);
	deliver(client, &answer.header, 0);
}

static bool is_held_against(const struct server *server, const struct client *client)
{
	if (!server->transmitter || server->transmitter == client)
		return false;
	return !server->takes_turns || fxb_card_busy(&server->core) || server->core.unproven ||
	       (server->sends_audio &&
		server->core.time - server->busy_time < AUDIO_HOLD_MS * FXB_BLOCK);
}

/* On a shared sound card, as in the driver, nobody raises these under another's transmission. */
static bool raises_guarded(const struct server *server, const struct fxb_settings *msg)
{
	for (size_t i = 0; i < FXB_ITEMS(msg, item); i++) {
		unsigned int key = fxb_le16(msg->item[i].key);
		bool guarded = key == FXB_SET_TX_LEVEL || key == FXB_SET_FRAME_LIMIT_S ||
			       key == FXB_SET_AUDIO_LIMIT_S || key == FXB_SET_HOST_TIMEOUT_MS;

		if (guarded && fxb_le32(msg->item[i].value) > server->core.config.value[key])
			return true;
	}
	return false;
}

static void carry_out(struct server *server, struct client *client, const union fxb_message *msg)
{
	switch (msg->header.type) {
	case FXB_CMD_SUBSCRIBE:
		client->streams = fxb_le32(msg->mask.mask) & FXB_MASK_STREAMS;
		subscribe_for_all(server);
		return;
	case FXB_CMD_ABORT:
		release_transmitter(server, client);
		return;
	case FXB_CMD_SET:
		if (server->takes_turns && is_held_against(server, client) &&
		    raises_guarded(server, &msg->settings)) {
			refuse(server, client, msg, FXB_ERR_BUSY);
			return;
		}
		break;
	case FXB_CMD_TX_FRAME:
	case FXB_CMD_TX_AUDIO:
		if (only_listens(server, client) || is_held_against(server, client)) {
			refuse(server, client, msg,
			       only_listens(server, client) ? FXB_ERR_NO_PTT : FXB_ERR_BUSY);
			return;
		}
		server->transmitter = client;
		server->sends_audio = msg->header.type == FXB_CMD_TX_AUDIO;
		break;
	default:
		break;
	}

	server->asker = client;
	fxb_card_command(&server->core, msg);
	server->asker = NULL;
}

static void check_progress(struct client *client, int64_t now_ms)
{
	int unread = 0;

	if (client->streams & AUDIO_STREAMS) {
		ioctl(client->conduit->fd, SIOCOUTQ, &unread);
		unread += (int)client->conduit->out_size;
	}

	if (!unread)
		client->caught_up_ms = now_ms;
	client->awaited = unread && now_ms - client->caught_up_ms < STALLED_MS;
}

/* Returns false once the client has gone. */
static bool serve_client(struct server *server, struct client *client, int64_t now_ms)
{
	union fxb_message msg;

	/* A guest that gave up on us has called its frames failed, so they must not go out. */
	if (client->guest_right &&
	    poll(&(struct pollfd){ client->conduit->fd, POLLRDHUP }, 1, 0) > 0)
		return false;

	check_progress(client, now_ms); /* first, so that its answer to what it read is in */
	for (int i = 0; i < COMMANDS_PER_TURN; i++) {
		enum conduit_result result = conduit_read(client->conduit, &msg);

		if (result == CONDUIT_CLOSED)
			return false;
		if (result == CONDUIT_IDLE)
			break;
		if (result == CONDUIT_DAMAGED) {
			fxb_card_link_error(&server->core);
			continue;
		}
		client->heard_ms = now_ms;
		carry_out(server, client, &msg);
	}

	/* One that has closed may still have commands waiting: the read finds its end. */
	if (conduit_flush(client->conduit))
		client->conduit->out_size = 0;
	return true;
}

void server_serve(struct server *server)
{
	int64_t now_ms = monotonic_ms();

	if (server->listen_fd >= 0) {
		int fd = accept4(server->listen_fd, NULL, NULL, SOCK_CLOEXEC);

		if (fd >= 0)
			server_add_client(server, fd, SERVER_OWNS);
	}

	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++) {
		struct client *client = &server->clients[i];

		if (client->conduit && !serve_client(server, client, now_ms))
			drop_client(server, client);
	}

	if (fxb_card_busy(&server->core))
		server->busy_time = server->core.time;

	/* Only the transmitter's own life counts, and in real time however fast we run. */
	if (server->transmitter)
		fxb_card_set_host_silence(
			&server->core,
			(uint32_t)MIN(now_ms - server->transmitter->heard_ms, INT32_MAX));
}

static size_t list_fds(const struct server *server, struct pollfd *fds)
{
	size_t count = 0;

	fds[count++] = (struct pollfd){ .fd = server->listen_fd, .events = POLLIN };
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++) {
		const struct conduit *conduit = server->clients[i].conduit;

		if (conduit)
			fds[count++] =
				(struct pollfd){ .fd = conduit->fd,
						 .events = POLLIN |
							   (conduit->out_size ? POLLOUT : 0) };
	}
	return count;
}

void server_wait(struct server *const *servers, size_t count, double timeout_ms)
{
	long ns = (long)(MIN(timeout_ms, 999) * 1e6);
	struct pollfd fds[SERVER_MAX_WAITED * (SERVER_MAX_CLIENTS + 1)];
	size_t used = 0;

	for (size_t i = 0; i < count; i++)
		used += list_fds(servers[i], fds + used);
	if (ns)
		ppoll(fds, used, &(struct timespec){ .tv_nsec = ns }, NULL);
}

bool server_awaits_reader(const struct server *server)
{
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		if (server->clients[i].awaited)
			return true;
	return false;
}

bool server_has_owner(const struct server *server)
{
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		if (server->clients[i].conduit && !server->clients[i].guest_right)
			return true;
	return false;
}

size_t server_guests(const struct server *server, unsigned int rights)
{
	size_t count = 0;

	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		count += !!(server->clients[i].guest_right & rights);
	return count;
}

void server_dismiss(struct server *server, unsigned int rights)
{
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		if (server->clients[i].guest_right & rights)
			drop_client(server, &server->clients[i]);
}

void server_dismiss_strangers(struct server *server, int host_fd, gid_t radio_group)
{
	for (struct client *client = server->clients; client < server->clients + SERVER_MAX_CLIENTS;
	     client++)
		if (client->guest_right && !peer_admits(host_fd, client->conduit->fd, radio_group))
			drop_client(server, client);
}

void server_set_loan(struct server *server, bool has_line, enum server_right own)
{
	server->has_loaned_line = has_line;
	server->own_right = own;
}

void server_remember(struct server *server, struct server_memory *memory)
{
	union fxb_message query = { .mask = fxb_mask(FXB_CMD_QUERY, FXB_MASK(FXB_MSG_COUNTERS)) };
	struct fxb_card *core = &server->core;
	uint32_t silent_ms = core->guard.host_silent_ms;

	fxb_card_command(core, &query);
	fxb_card_set_host_silence(core, silent_ms); /* that was no sign of the transmitter's life */
	memory->time = core->time;
	memory->streams = core->streams;
	memory->config = core->config;
	for (size_t i = 0; i < FXB_COUNTER_COUNT; i++)
		memory->counter[i] = fxb_le32(server->counters.value[i]);
}

void server_configure(struct server *server, const struct fxb_config *config)
{
	union fxb_message msg;

	fxb_config_report(config, &msg.settings);
	msg.header.type = FXB_CMD_SET;
	fxb_card_command(&server->core, &msg);
}

void server_recall(struct server *server, const struct server_memory *memory)
{
	server->core.time = memory->time;
	fxb_card_skip(&server->core, 0); /* takes the player along */
	memcpy(server->inherited, memory->counter, sizeof(server->inherited));
	server_configure(server, &memory->config);
}

bool server_has_listeners(const struct server *server)
{
	return server->core.streams & (FXB_MASK(FXB_MSG_RX_FRAME) | FXB_MASK(FXB_MSG_RX_AUDIO));
}

bool server_congested(const struct server *server)
{
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		if (server->clients[i].conduit && server->clients[i].conduit->out_size)
			return true;
	return false;
}
