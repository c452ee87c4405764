// SPDX-License-Identifier: GPL-2.0-or-later
/* Keying by RTS, DTR or both. Hamlib's own cannot invert a line, and leaves the other raised. */
#include "ptt/serial.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/file.h>
#include <termios.h>
#include <unistd.h>

#include "base/util.h"

struct serial {
	struct ptt ptt;
	int fd;
	int lines;
	int inverted;
	int high; /* now */
	int lent; /* the other line, if a program that shares the port has raised it */
};

static void set_flags(int fd, tcflag_t off, tcflag_t on)
{
	struct termios port;

	if (tcgetattr(fd, &port))
		return;
	port.c_cflag = (port.c_cflag & ~off) | on;
	tcsetattr(fd, TCSANOW, &port);
}

bool serial_rest(int fd, int high)
{
	if (ioctl(fd, TIOCMSET, &high))
		return false;
	set_flags(fd, CRTSCTS | HUPCL, CLOCAL | (high ? 0 : HUPCL));
	return !ioctl(fd, TIOCMSET, &high); /* leaving CRTSCTS raises RTS */
}

/* @now is left alone on a port that has no such lines. Returns false if the port has gone. */
static bool read_lines(int fd, int *now)
{
	return !ptt_hung_up(fd) &&
	       (!ioctl(fd, TIOCMGET, now) || errno == ENOTTY || errno == EINVAL);
}

static enum ptt_health put_back(int fd, int now, int watched, int high)
{
	int strays = (now ^ high) & watched, wanted = now ^ strays;

	if (!strays)
		return PTT_WELL;
	if (ioctl(fd, TIOCMSET, &wanted) || ioctl(fd, TIOCMGET, &now))
		return PTT_GONE;

	/* Then a handshake has been switched on. */
	if ((now ^ high) & watched) {
		set_flags(fd, CRTSCTS, 0);
		if (ioctl(fd, TIOCMSET, &wanted) || ioctl(fd, TIOCMGET, &now))
			return PTT_GONE;
	}
	return (now ^ high) & watched ? PTT_GONE : PTT_DISTURBED;
}

enum ptt_health serial_check(int fd, int watched, int high)
{
	int now = high;

	return read_lines(fd, &now) ? put_back(fd, now, watched, high) : PTT_GONE;
}

static int move(struct ptt *ptt, bool on, struct error *err)
{
	struct serial *serial = container_of(ptt, struct serial, ptt);
	int both_ways = serial->inverted && serial->inverted != serial->lines;

	serial->high = on ? serial->lines ^ serial->inverted : serial->inverted;
	if (both_ways ? ioctl(serial->fd, TIOCMSET, &serial->high) :
			ioctl(serial->fd, serial->high ? TIOCMBIS : TIOCMBIC, &serial->lines))
		return fail(err, "cannot move the keying line: %m");
	return 0;
}

/*
 * The other line is left to a program that raises it alone. An opening raises
 * both, and cannot be told from that while ours is high.
 */
static enum ptt_health check(struct ptt *ptt)
{
	struct serial *serial = container_of(ptt, struct serial, ptt);
	int other = SERIAL_BOTH & ~serial->lines, now = serial->high;
	enum ptt_health health;

	if (!read_lines(serial->fd, &now))
		return PTT_GONE;
	if (!serial->high && !(now & serial->lines))
		serial->lent = now & other;

	health = put_back(serial->fd, now, serial->lines, serial->high);
	if (now & other & ~serial->lent)
		serial_check(serial->fd, other, 0);
	return health;
}

static void destroy(struct ptt *ptt)
{
	struct serial *serial = container_of(ptt, struct serial, ptt);

	close(serial->fd);
	free(serial);
}

struct ptt *ptt_open_serial(const struct ptt_method *method, struct error *err)
{
	int fd = ptt_open_device(method->device, err);
	struct serial *serial;

	if (fd < 0)
		return NULL;
	if (!serial_rest(fd, method->inverted)) {
		fail(err, "%s is not a serial port with RTS and DTR", method->device);
		close(fd);
		return NULL;
	}

	/* Lowering both lines at the last close unkeys, unless all of ours are inverted. */
	if (method->inverted && method->inverted != method->lines)
		set_flags(fd, 0, HUPCL);
	flock(fd, LOCK_EX | LOCK_NB); /* keeps off terminal programs, and "serial:" cards */

	serial = calloc(1, sizeof(*serial));
	if (!serial) {
		fail_memory(err);
		close(fd);
		return NULL;
	}
	*serial = (struct serial){ .ptt = { move, check, destroy },
				   .fd = fd,
				   .lines = method->lines,
				   .inverted = method->inverted,
				   .high = method->inverted };
	return &serial->ptt;
}
