// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/unix_socket.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#define BACKLOG 8

static int open_socket(struct sockaddr_un *address, const char *path, struct error *err)
{
	int fd;

	*address = (struct sockaddr_un){ .sun_family = AF_UNIX };
	if (snprintf(address->sun_path, sizeof(address->sun_path), "%s", path) >=
	    (int)sizeof(address->sun_path))
		return fail(err, "%s is too long for a socket; use a shorter or a relative path",
			    path);

	fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	return fd < 0 ? fail(err, "cannot create a socket: %m") : fd;
}

int unix_connect(const char *path, struct error *err)
{
	struct sockaddr_un address;
	int fd = open_socket(&address, path, err);

	if (fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof(address))) {
		fail(err, "no simulated card at %s (%m); start one with 'fxb sim'", path);
		close(fd);
		return -1;
	}
	return fd;
}

static int check_vacant(const char *path, struct error *err)
{
	struct stat status;
	int fd;

	if (lstat(path, &status))
		return 0;
	if (!S_ISSOCK(status.st_mode))
		return fail(err, "%s exists and is not a socket; choose another folder", path);

	fd = unix_connect(path, err);
	if (fd < 0)
		return 0;
	close(fd);
	return fail(err, "another simulator is serving %s; stop it or choose another folder", path);
}

/* The socket takes its name once it listens, so that whoever sees it can connect. */
int unix_listen(const char *path, struct error *err)
{
	struct sockaddr_un address;
	char *passing;
	int fd;

	if (asprintf(&passing, "%s~", path) < 0)
		return fail_memory(err);
	fd = check_vacant(path, err) || check_vacant(passing, err) ?
		     -1 :
		     open_socket(&address, passing, err);
	if (fd >= 0) {
		unlink(passing);
		if (bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, BACKLOG) ||
		    rename(passing, path)) {
			fail(err, "cannot listen on %s: %m", path);
			close(fd);
			fd = -1;
		}
	}
	free(passing);
	return fd;
}
