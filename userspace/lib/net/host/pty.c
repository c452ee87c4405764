// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/host/pty.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "base/util.h"

#define DEVICE_FOLDER "/dev/pts/"

void pty_reset(struct pty *pty)
{
	int fd = open(pty->device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	struct termios settings;

	if (fd < 0)
		return;

	/* A discipline outlives kissattach, and would keep its network interface. */
	ioctl(fd, TIOCSETD, &(int){ N_TTY });

	/* With echo on, all that we heard would come back as frames to send. */
	if (!tcgetattr(fd, &settings)) {
		cfmakeraw(&settings);
		tcsetattr(fd, TCSANOW, &settings);
	}
	tcflush(fd, TCIFLUSH);
	close(fd);
}

static int open_device(struct pty *pty, struct error *err)
{
	pty->fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	if (pty->fd < 0 || unlockpt(pty->fd) ||
	    ptsname_r(pty->fd, pty->device, sizeof(pty->device)))
		return fail(err, "cannot open a pseudo-terminal: %m");

	/* Group tty may write to terminals, and here to write is to transmit. */
	if (chmod(pty->device, S_IRUSR | S_IWUSR))
		return fail(err, "cannot protect %s: %m", pty->device);
	pty_reset(pty);

	pty->watch_fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (pty->watch_fd < 0 || inotify_add_watch(pty->watch_fd, pty->device, IN_OPEN) < 0)
		return fail(err, "cannot watch %s: %m", pty->device);
	return 0;
}

/* With @exactly, to @prefix itself. */
static bool links_to(const char *path, const char *prefix, bool exactly)
{
	char target[PATH_MAX] = "";

	return readlink(path, target, sizeof(target) - 1) > 0 &&
	       !strncmp(target, prefix, strlen(prefix) + exactly);
}

/* Its terminal has gone, or the number has since been given to a younger one. */
static bool is_left_behind(const struct pty *pty, const char *path)
{
	struct stat link, device;

	if (!links_to(path, DEVICE_FOLDER, false) || lstat(path, &link))
		return false;
	return stat(path, &device) || device.st_ctime > link.st_mtime ||
	       links_to(path, pty->device, true);
}

static int make_link(const struct pty *pty, const char *path, struct error *err)
{
	if (is_left_behind(pty, path))
		unlink(path);
	if (!symlink(pty->device, path))
		return 0;
	if (errno == EEXIST)
		return fail(
			err,
			"%s exists already: stop the TNC that made it, or give --pty a new name",
			path);
	return fail(err, "cannot create %s: %m", path);
}

struct pty *pty_open(const char *path, struct error *err)
{
	struct pty *pty = malloc(sizeof(*pty) + strlen(path) + 1);

	if (pty) {
		*pty = (struct pty){ .fd = -1, .watch_fd = -1 };
		memcpy(pty->path, path, strlen(path) + 1);
	}
	if (pty ? open_device(pty, err) || make_link(pty, path, err) : fail_memory(err)) {
		pty_close(pty);
		return NULL;
	}
	return pty;
}

void pty_close(struct pty *pty)
{
	if (!pty)
		return;
	if (*pty->device && links_to(pty->path, pty->device, true))
		unlink(pty->path);
	if (pty->watch_fd >= 0)
		close(pty->watch_fd);
	if (pty->fd >= 0)
		close(pty->fd);
	free(pty);
}

bool pty_has_client(struct pty *pty)
{
	struct pollfd master = { .fd = pty->fd, .events = POLLIN };
	struct inotify_event events[16];

	while (read(pty->watch_fd, events, sizeof(events)) > 0)
		continue;
	return poll(&master, 1, 0) >= 0 && (master.revents & POLLIN || !(master.revents & POLLHUP));
}
