// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/host/server.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/util.h"
#include "net/host/pty.h"

#define READ_SIZE 4096
#define SOCKET_BUFFER_SIZE 32768 /* left alone, Linux would hoard megabytes of old frames */

#define PTY_CLIENT HOST_MAX_CLIENTS
#define FIRST_LISTENER_FD (PTY_CLIENT + 1)
#define PTY_WATCH_FD (FIRST_LISTENER_FD + HOST_MAX_LISTENERS)

struct client {
	struct session *session; /* NULL: the place is free */
	int fd;
	bool wants_input;
};

struct listener {
	const struct session_protocol *protocol;
	int fd;
};

struct host_server {
	const struct host *host;
	struct station *station;
	const struct modem_control *modem;
	struct client clients[HOST_MAX_CLIENTS + 1];
	struct listener listeners[HOST_MAX_LISTENERS];
	size_t listener_count;
	struct pty *pty;
};

struct host_server *host_server_create(struct station *station, const struct modem_control *modem)
{
	struct host_server *server = calloc(1, sizeof(*server));

	if (!server)
		return NULL;
	server->host = station_config(station)->host;
	server->station = station;
	server->modem = modem;
	return server;
}

static void hang_up(struct host_server *server, const struct client *client, int fd)
{
	if (client == &server->clients[PTY_CLIENT])
		pty_reset(server->pty);
	else
		close(fd);
}

static void add_client(struct host_server *server, struct client *client, int fd,
		       const struct session_protocol *protocol, const char *peer)
{
	client->session = session_create(protocol, server->station, server->modem, peer);
	if (!client->session) {
		host_notice(server->host, "%s was turned away: out of memory", peer);
		hang_up(server, client, fd);
		return;
	}
	client->fd = fd;
	client->wants_input = true;
	host_notice(server->host, "%s has joined", client->session->name);
}

static void drop_client(struct host_server *server, struct client *client)
{
	host_notice(server->host, "%s has left", client->session->name);
	session_free(client->session);
	client->session = NULL;
	hang_up(server, client, client->fd);
}

void host_server_free(struct host_server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(server->clients); i++)
		if (server->clients[i].session)
			drop_client(server, &server->clients[i]);
	for (size_t i = 0; i < server->listener_count; i++)
		close(server->listeners[i].fd);
	pty_close(server->pty);
	free(server);
}

static void set_option(int fd, int level, int name, int value)
{
	setsockopt(fd, level, name, &value, sizeof(value));
}

/* Returns the socket, or -errno. */
static int open_listener(const struct addrinfo *address)
{
	int fd = socket(address->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), cause;

	if (fd < 0)
		return -errno;

	set_option(fd, SOL_SOCKET, SO_REUSEADDR, true);
	if (!bind(fd, address->ai_addr, address->ai_addrlen) && !listen(fd, HOST_MAX_CLIENTS))
		return fd;
	cause = errno;
	close(fd);
	return -cause;
}

int host_server_listen(struct host_server *server, const struct session_protocol *protocol,
		       const char *address, unsigned int port, struct error *err)
{
	struct addrinfo hints = { .ai_socktype = SOCK_STREAM }, *found;
	const char *place = address ? address : "localhost";
	size_t before = server->listener_count;
	char service[NI_MAXSERV];
	int status;

	snprintf(service, sizeof(service), "%u", port);
	status = getaddrinfo(address, service, &hints, &found);
	if (status)
		return fail(err, "cannot listen on '%s': %s", place, gai_strerror(status));

	/* One address is enough: many hosts have IPv6 turned off. */
	for (struct addrinfo *next = found; next && status != -EADDRINUSE; next = next->ai_next) {
		status =
			server->listener_count < HOST_MAX_LISTENERS ? open_listener(next) : -EMFILE;
		if (status >= 0)
			server->listeners[server->listener_count++] =
				(struct listener){ protocol, status };
	}
	freeaddrinfo(found);

	if (status == -EADDRINUSE)
		return fail(err,
			    "port %u for %s is in use: stop the other TNC, or choose another port",
			    port, protocol->name);
	if (server->listener_count == before) {
		errno = -status;
		return fail(err, "cannot listen on %s port %u: %m", place, port);
	}
	return 0;
}

int host_server_add_pty(struct host_server *server, const char *path, struct error *err)
{
	server->pty = pty_open(path, err);
	return server->pty ? 0 : -1;
}

static void accept_client(struct host_server *server, const struct listener *listener)
{
	char host[INET6_ADDRSTRLEN] = "?", port[NI_MAXSERV] = "?", peer[SESSION_NAME_SIZE];
	struct sockaddr_storage address;
	socklen_t size = sizeof(address);
	int fd = accept4(listener->fd, (struct sockaddr *)&address, &size,
			 SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (fd < 0)
		return;

	getnameinfo((struct sockaddr *)&address, size, host, sizeof(host), port, sizeof(port),
		    NI_NUMERICHOST | NI_NUMERICSERV);
	snprintf(peer, sizeof(peer), "%s:%s", host, port);
	set_option(fd, IPPROTO_TCP, TCP_NODELAY, true);
	set_option(fd, SOL_SOCKET, SO_KEEPALIVE, true);
	set_option(fd, SOL_SOCKET, SO_SNDBUF, SOCKET_BUFFER_SIZE);

	for (size_t i = 0; i < HOST_MAX_CLIENTS; i++) {
		if (!server->clients[i].session) {
			add_client(server, &server->clients[i], fd, listener->protocol, peer);
			return;
		}
	}
	host_notice(server->host, "%s was turned away: the limit is %d clients", peer,
		    HOST_MAX_CLIENTS);
	close(fd);
}

static bool may_succeed_later(void)
{
	return errno == EAGAIN || errno == EINTR;
}

static void read_client(struct host_server *server, struct client *client)
{
	uint8_t data[READ_SIZE];
	ssize_t size = read(client->fd, data, sizeof(data));

	if (size > 0)
		buffer_add(&client->session->in, data, size);
	else if (!size || !may_succeed_later())
		drop_client(server, client);
}

static void write_client(struct client *client)
{
	struct buffer *out = &client->session->out;
	ssize_t size = out->size ? write(client->fd, out->data, out->size) : 0;

	/* A client that has gone stays until what it wrote has been read. */
	if (size < 0)
		size = may_succeed_later() ? 0 : (ssize_t)out->size;
	buffer_drop(out, size);
}

void host_server_watch(const struct host_server *server, struct pollfd *fds)
{
	for (size_t i = 0; i < HOST_MAX_FDS; i++)
		fds[i] = (struct pollfd){ .fd = -1, .events = POLLIN };

	for (size_t i = 0; i < ARRAY_SIZE(server->clients); i++) {
		const struct client *client = &server->clients[i];

		/* A hang-up is reported unasked, so a waiting client is not watched at all. */
		if (!client->session || !client->wants_input)
			continue;
		fds[i].fd = client->fd;
		if (client->session->out.size)
			fds[i].events |= POLLOUT;
	}
	for (size_t i = 0; i < server->listener_count; i++)
		fds[FIRST_LISTENER_FD + i].fd = server->listeners[i].fd;
	if (server->pty && !server->clients[PTY_CLIENT].session)
		fds[PTY_WATCH_FD].fd = server->pty->watch_fd;
}

void host_server_serve(struct host_server *server, const struct pollfd *fds)
{
	for (size_t i = 0; i < ARRAY_SIZE(server->clients); i++)
		if (fds[i].revents & ~POLLOUT)
			read_client(server, &server->clients[i]);

	for (size_t i = 0; i < server->listener_count; i++)
		if (fds[FIRST_LISTENER_FD + i].revents)
			accept_client(server, &server->listeners[i]);

	if (fds[PTY_WATCH_FD].revents && pty_has_client(server->pty))
		add_client(server, &server->clients[PTY_CLIENT], server->pty->fd, &kiss_protocol,
			   server->pty->path);
}

bool host_server_work(struct host_server *server)
{
	bool progress = false;

	for (size_t i = 0; i < ARRAY_SIZE(server->clients); i++) {
		struct client *client = &server->clients[i];
		size_t unread;

		if (!client->session)
			continue;

		unread = client->session->in.size;
		client->wants_input = session_work(client->session);
		progress |= client->session->in.size < unread;
		write_client(client);
		if (client->session->ended)
			drop_client(server, client);
	}
	return progress;
}
