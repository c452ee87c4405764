// SPDX-License-Identifier: GPL-2.0-or-later
/* From a card's name to a conduit that reaches it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

#include "card/connection.h"
#include "card/soft.h"
#include "card/unix_socket.h"
#include "card/usb.h"

#define DEVICE_FLAGS (O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK)

_Static_assert(FXB_UART_BAUD == 921600, "termios names the speed below");

/* The driver gives its devices this class. Opening any other might raise a keying line. */
static bool is_faxboard_device(const struct stat *status)
{
	char link[64], target[256] = "";
	const char *name;

	snprintf(link, sizeof(link), "/sys/dev/char/%u:%u/subsystem", major(status->st_rdev),
		 minor(status->st_rdev));
	if (readlink(link, target, sizeof(target) - 1) < 0)
		return true; /* no sysfs to ask */
	name = strrchr(target, '/');
	return name && !strcmp(name, "/faxboard");
}

static int open_driver(const char *path, struct error *err)
{
	struct stat status;
	int fd;

	if (stat(path, &status))
		return fail(
			err,
			"no card at %s (%m); plug one in and load the faxboard module, or see 'fxb doctor'",
			path);
	if (!S_ISCHR(status.st_mode) || !is_faxboard_device(&status))
		return fail(err, "%s is not a faxboard device; did you mean %s:%s?", path,
			    S_ISSOCK(status.st_mode) ? "unix" :
			    S_ISCHR(status.st_mode)  ? "serial" :
						       "file",
			    path);

	fd = open(path, DEVICE_FLAGS);
	if (fd < 0)
		return fail(err, "cannot open %s: %m%s", path,
			    errno == EACCES ? "; join the dialout group" : "");
	return fd;
}

/* A device that is no terminal, such as a virtio port, has nothing to set. */
static int open_serial(const char *path, struct error *err)
{
	int fd = open(path, DEVICE_FLAGS);
	struct termios line;
	struct stat status;

	if (fd < 0)
		return fail(err, "cannot open %s: %m%s", path,
			    errno == EACCES ? "; join its group" : "");
	if (fstat(fd, &status) || !S_ISCHR(status.st_mode)) {
		close(fd);
		return fail(err, "%s is not a serial port", path);
	}
	if (flock(fd, LOCK_EX | LOCK_NB)) {
		close(fd);
		return fail(err, "another program is using %s; stop it first", path);
	}

	if (!tcgetattr(fd, &line)) {
		cfmakeraw(&line);
		cfsetspeed(&line, B921600);
		line.c_cflag = (line.c_cflag & ~CSTOPB) | CLOCAL | CREAD | CRTSCTS;
		line.c_iflag &= ~IXOFF;
		tcsetattr(fd, TCSANOW, &line);
		tcflush(fd, TCIOFLUSH);
	}
	return fd;
}

int transport_open(struct card *card, struct error *err)
{
	const struct card_options *options = &card->options;
	const char *rest;
	enum card_kind kind = card_split_spec(options->spec, &rest);
	struct analogue *recording;
	int fd = -1;

	switch (kind) {
	case CARD_UNKNOWN:
		return fail_usage(
			err,
			"'%s' is not a card; use /dev/faxboardN, usb, alsa:DEVICE, file:PATH, udp:PORT, sdr:ARGS, unix:PATH, serial:PATH or -",
			options->spec);
	case CARD_DRIVER:
		fd = open_driver(rest, err);
		break;
	case CARD_USB:
		card->usb = usb_card_open(*rest ? rest : NULL, &fd, err);
		break;
	case CARD_SERIAL:
		fd = open_serial(rest, err);
		break;
	case CARD_SIMULATED:
		fd = unix_connect(rest, err);
		break;
	case CARD_SOUND:
		if (!card->share)
			card->share = share_create(options, err);
		if (card->share)
			fd = share_connect(
				card->share,
				card->identity.major ? card->streams | FXB_MASK(FXB_MSG_STATE) : 0,
				err);
		break;
	case CARD_RECEIVER:
	case CARD_RECORDING:
		recording = recording_open(rest, options, err);
		if (recording)
			card->soft = soft_card_start(recording, soft_card_server(&(uint32_t){ 0 }),
						     &fd, err);
		card->sends_nowhere = !options->tx_path && !card_only_receives(options);
		break;
	}
	if (fd < 0)
		return fd;

	card->conduit = conduit_create(fd, kind != CARD_DRIVER);
	if (!card->conduit)
		fail_memory(err);
	else if (epoll_ctl(card->epoll_fd, EPOLL_CTL_ADD, fd, &(struct epoll_event){ EPOLLIN }))
		fail(err, "%s is not a card: it cannot be waited on", card->spec);
	else
		return 0;
	transport_close(card);
	return -1;
}

void transport_close(struct card *card)
{
	if (card->conduit)
		epoll_ctl(card->epoll_fd, EPOLL_CTL_DEL, card->conduit->fd, NULL);
	conduit_destroy(card->conduit);
	if (card->soft)
		card->end = soft_card_finish(card->soft, &card->end_error);
	if (card->share)
		share_leave(card->share);
	usb_card_close(card->usb);
	card->conduit = NULL;
	card->soft = NULL;
	card->usb = NULL;
}
