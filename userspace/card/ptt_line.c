// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keying by a serial port's RTS or DTR, or by a GPIO line. Hamlib's own cannot
 * invert a serial line and leaves the other one raised, and its GPIO uses the
 * sysfs interface that kernels are dropping.
 */
#include "card/ptt.h"

#include <fcntl.h>
#include <linux/gpio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/util.h"

struct ptt_line {
	struct ptt ptt;
	int fd;
	int modem_bit; /* on a serial port */
	bool inverted;
};

static void line_close(struct ptt *ptt)
{
	struct ptt_line *line = container_of(ptt, struct ptt_line, ptt);

	close(line->fd);
	free(line);
}

static struct ptt *wrap(struct ptt_line line)
{
	struct ptt_line *copy = xcalloc(1, sizeof(*copy));

	*copy = line;
	copy->ptt.close = line_close;
	return &copy->ptt;
}

static int serial_set(struct ptt *ptt, bool on, struct error *err)
{
	struct ptt_line *line = container_of(ptt, struct ptt_line, ptt);

	if (ioctl(line->fd, on != line->inverted ? TIOCMBIS : TIOCMBIC, &line->modem_bit))
		return fail(err, "cannot move the keying line: %m");
	return 0;
}

static struct ptt *open_serial(const char *path, int modem_bit, bool inverted, struct error *err)
{
	int fd = open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	int idle = inverted ? modem_bit : 0;
	struct termios port;

	if (fd < 0) {
		fail(err, "cannot open %s: %m; check the name, and that you are in its group",
		     path);
		return NULL;
	}

	/* Linux has just raised both lines, and the other may key CW. */
	if (ioctl(fd, TIOCMSET, &idle) || tcgetattr(fd, &port)) {
		fail(err, "%s is not a serial port with RTS and DTR", path);
		close(fd);
		return NULL;
	}

	/* HUPCL lowers the lines at the last close: that unkeys, unless inverted. */
	port.c_cflag = (port.c_cflag & ~(CRTSCTS | HUPCL)) | CLOCAL | (inverted ? 0 : HUPCL);
	tcsetattr(fd, TCSANOW, &port);
	ioctl(fd, TIOCMSET, &idle); /* leaving CRTSCTS raises RTS */
	return wrap((struct ptt_line){
		.ptt.set = serial_set, .fd = fd, .modem_bit = modem_bit, .inverted = inverted });
}

struct ptt *ptt_open_rts(char *target, bool inverted, struct error *err)
{
	return open_serial(target, TIOCM_RTS, inverted, err);
}

struct ptt *ptt_open_dtr(char *target, bool inverted, struct error *err)
{
	return open_serial(target, TIOCM_DTR, inverted, err);
}

static int gpio_set(struct ptt *ptt, bool on, struct error *err)
{
	struct ptt_line *line = container_of(ptt, struct ptt_line, ptt);
	struct gpio_v2_line_values values = { .bits = on, .mask = 1 };

	if (ioctl(line->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		return fail(err, "cannot move the GPIO line: %m");
	return 0;
}

/* An output is requested with its value, here 0 for inactive, so it never glitches. */
struct ptt *ptt_open_gpio(char *target, bool inverted, struct error *err)
{
	struct gpio_v2_line_request request = {
		.consumer = "faxboard-ptt",
		.config.flags =
			GPIO_V2_LINE_FLAG_OUTPUT | (inverted ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0),
		.num_lines = 1,
	};
	char *number = strrchr(target, ':'), *path;
	struct ptt *ptt = NULL;
	double offset;
	int chip;

	if (!number || !parse_number(number + 1, &offset) || offset < 0 || offset > UINT16_MAX) {
		fail_usage(err, "name a chip and a line, as in gpio:gpiochip0:17");
		return NULL;
	}
	*number = '\0';
	request.offsets[0] = (uint32_t)offset;

	path = xasprintf("%s%s", strchr(target, '/') ? "" : "/dev/", target);
	chip = open(path, O_RDWR | O_CLOEXEC);
	if (chip < 0 || ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		fail(err, "cannot have line %s of %s: %m; gpioinfo lists the lines", number + 1,
		     path);
	else
		ptt = wrap((struct ptt_line){ .ptt.set = gpio_set, .fd = request.fd });

	if (chip >= 0)
		close(chip);
	free(path);
	return ptt;
}
