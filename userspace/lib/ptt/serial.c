// SPDX-License-Identifier: GPL-2.0-or-later
/* Keying by RTS, DTR or both. Hamlib's own cannot invert a line, and leaves the other raised. */
#include "ptt/serial.h"

#include <errno.h>
#include <sys/file.h>
#include <termios.h>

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
	int lines = ptt->method.lines, inverted = ptt->method.inverted;
	bool both_ways = inverted && inverted != lines;

	ptt->high = on ? lines ^ inverted : inverted;
	if (both_ways ? ioctl(ptt->fd, TIOCMSET, &ptt->high) :
			ioctl(ptt->fd, ptt->high ? TIOCMBIS : TIOCMBIC, &lines))
		return fail(err, "cannot move the keying line: %m");
	return 0;
}

/*
 * The other line is left to a program that raises it alone. An opening raises
 * both, and cannot be told from that while ours is high.
 */
static enum ptt_health check(struct ptt *ptt)
{
	int lines = ptt->method.lines, other = (TIOCM_RTS | TIOCM_DTR) & ~lines, now = ptt->high;
	enum ptt_health health;

	if (!read_lines(ptt->fd, &now))
		return PTT_GONE;
	if (!ptt->high && !(now & lines))
		ptt->lent = now & other;

	health = put_back(ptt->fd, now, lines, ptt->high);
	if (now & other & ~ptt->lent)
		serial_check(ptt->fd, other, 0);
	return health;
}

int ptt_open_serial(struct ptt *ptt, struct error *err)
{
	const struct ptt_method *method = &ptt->method;

	if (ptt_open_device(ptt, method->device, err))
		return -1;
	if (!serial_rest(ptt->fd, method->inverted))
		return fail(err, "%s is not a serial port with RTS and DTR", method->device);

	/* Lowering both lines at the last close unkeys, unless all of ours are inverted. */
	if (method->inverted && method->inverted != method->lines)
		set_flags(ptt->fd, 0, HUPCL);
	flock(ptt->fd, LOCK_EX | LOCK_NB); /* keeps off terminal programs, and "serial:" cards */
	ptt->set = move;
	ptt->check = check;
	ptt->high = method->inverted;
	return 0;
}
