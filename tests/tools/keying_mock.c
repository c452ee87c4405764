// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * keying_mock DEVICE PATH
 *
 * An interface and its radio at PATH, for programs run with keying_shim.so. It
 * prints "open" and each change of the transmitter; "blip" is a keying by Linux
 * itself. It takes these lines: unplug, plug, off and on (the radio), slow (to
 * key), miss (an unkeying), time-out (the radio's own), and fuse (it goes off as
 * it is next told to unkey).
 *
 * Linux raises RTS and DTR at each opening of a serial port, holds RTS high for
 * CRTSCTS, and lowers both at the last close if HUPCL is set. A CM108 keeps its
 * pins until it loses power. A released GPIO line keeps its level, as on a
 * Raspberry Pi. A radio keyed by command stays so when its cable is pulled.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/hidraw.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

#include "base/util.h"
#include "mocks/keying.h"
#include "support/cat_radio.h"

#define MAX_OPENINGS 8
#define GPIO_LINE 17
#define SLOW_US 700000

enum bus {
	SERIAL,
	HID,
	GPIO,
};

static const struct device {
	const char *name;
	enum bus bus;
	uint32_t high; /* it keys while these lines or pins are high */
	uint32_t low; /* and these low */
	uint32_t usb_id;
	enum cat_model radio;
	bool needs_rts; /* to answer */
} devices[] = {
	{ "rts", SERIAL, TIOCM_RTS },
	{ "dtr", SERIAL, TIOCM_DTR },
	{ "inverted-rts", SERIAL, 0, TIOCM_RTS },
	{ "both", SERIAL, TIOCM_RTS | TIOCM_DTR },
	{ "aioc-serial", SERIAL, TIOCM_DTR, TIOCM_RTS },
	{ "digirig-ts590", SERIAL, TIOCM_RTS, .radio = CAT_TS590 },
	{ "digirig-ft991", SERIAL, TIOCM_RTS, .radio = CAT_FT991 },
	{ "ts590", SERIAL, TIOCM_DTR, .radio = CAT_TS590, .needs_rts = true },
	{ "ts2000", SERIAL, TIOCM_DTR, .radio = CAT_TS2000 },
	{ "cm108ah", HID, 1 << 2, .usb_id = 0x0d8c0139 },
	{ "aioc", HID, 1 << 2, .usb_id = 0x12097388 },
	{ "aioc-ptt2", HID, 1 << 3, .usb_id = 0x12097388 },
	{ "keyboard", HID, 1 << 2, .usb_id = 0x046dc31c },
	{ "gpio", GPIO, 1 },
};

enum {
	ORDERS,
	LISTENER,
	TERMINAL,
	FIRST_OPENING,
};

struct mock {
	const struct device *device;
	const char *path;
	struct pollfd fds[FIRST_OPENING + MAX_OPENINGS];
	int slave;
	uint32_t lines;
	int gpio_user; /* a descriptor, or 0 */
	bool gpio_active_low;
	struct cat_radio radio;
	bool radio_off;
	bool slow;
	bool weak_fuse;
	char command[32];
	const char *state;
};

static tcflag_t port_flags(const struct mock *mock)
{
	struct termios port = { 0 };

	tcgetattr(mock->slave, &port);
	return port.c_cflag;
}

static bool in_use(const struct mock *mock)
{
	for (size_t i = FIRST_OPENING; i < ARRAY_SIZE(mock->fds); i++)
		if (mock->fds[i].fd >= 0)
			return true;
	return false;
}

static uint32_t levels(const struct mock *mock)
{
	return mock->lines | (in_use(mock) && port_flags(mock) & CRTSCTS ? TIOCM_RTS : 0);
}

static bool keyed_by_line(const struct mock *mock)
{
	return (levels(mock) & (mock->device->high | mock->device->low)) == mock->device->high;
}

static void show(struct mock *mock, bool opening)
{
	const char *state = mock->radio.sending ? mock->radio.sending :
			    keyed_by_line(mock) ? "keyed" :
						  "unkeyed";

	if (strcmp(state, mock->state) != 0)
		puts(opening && keyed_by_line(mock) ? "blip" : state);
	mock->state = state;
}

static void hang_up(struct mock *mock, struct pollfd *opening)
{
	if (mock->gpio_user == opening->fd)
		mock->gpio_user = 0;
	close(opening->fd);
	opening->fd = -1;
	if (mock->device->bus == SERIAL && !in_use(mock) && port_flags(mock) & HUPCL)
		mock->lines = 0;
}

static void plug(struct mock *mock)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY);
	struct termios port;

	if (master < 0 || unlockpt(master))
		err(1, "no pseudo-terminal");
	mock->fds[TERMINAL].fd = master;
	mock->slave = open(ptsname(master), O_RDWR | O_NOCTTY);
	tcgetattr(mock->slave, &port);
	cfmakeraw(&port);
	port.c_cflag |= HUPCL;
	tcsetattr(mock->slave, TCSANOW, &port);
	if (symlink(ptsname(master), mock->path))
		err(1, "%s", mock->path);
}

static void unplug(struct mock *mock)
{
	unlink(mock->path);
	for (size_t i = FIRST_OPENING; i < ARRAY_SIZE(mock->fds); i++)
		if (mock->fds[i].fd >= 0)
			hang_up(mock, &mock->fds[i]);
	close(mock->slave);
	close(mock->fds[TERMINAL].fd);
	mock->slave = mock->fds[TERMINAL].fd = -1;
	mock->lines = 0;
}

static struct mock_answer serve_serial(struct mock *mock, const struct mock_request *request)
{
	if (request->what == MOCK_OPEN)
		mock->lines = TIOCM_RTS | TIOCM_DTR;
	else if (request->what == TIOCMSET)
		mock->lines = request->value;
	else if (request->what == TIOCMBIS)
		mock->lines |= request->value;
	else if (request->what == TIOCMBIC)
		mock->lines &= ~request->value;
	else if (request->what == TIOCMGET)
		return (struct mock_answer){ 0, levels(mock) };
	else
		return (struct mock_answer){ ENOTTY };
	return (struct mock_answer){ 0 };
}

/* After the report's number: a mode, 0 for GPIO; the pins' levels; and which are outputs. */
static struct mock_answer serve_hid(struct mock *mock, const struct mock_request *request)
{
	if (request->what == MOCK_OPEN)
		return (struct mock_answer){ 0, true };
	if (request->what == HIDIOCGRAWINFO)
		return (struct mock_answer){ 0, mock->device->usb_id };
	if (request->what != MOCK_WRITE || request->size != 5 || request->data[0] ||
	    request->data[1])
		return (struct mock_answer){ EPIPE };
	mock->lines = request->data[2] & request->data[3];
	return (struct mock_answer){ 0 };
}

static struct mock_answer serve_gpio(struct mock *mock, int fd, const struct mock_request *request)
{
	if (request->what == GPIO_V2_GET_LINE_IOCTL) {
		if (request->value != GPIO_LINE || !(request->flags & GPIO_V2_LINE_FLAG_OUTPUT))
			return (struct mock_answer){ EINVAL };
		if (mock->gpio_user)
			return (struct mock_answer){ EBUSY };
		mock->gpio_user = fd;
		mock->gpio_active_low = request->flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW;
		mock->lines = mock->gpio_active_low;
	} else if (request->what == GPIO_V2_LINE_SET_VALUES_IOCTL && fd == mock->gpio_user) {
		mock->lines = request->value ^ mock->gpio_active_low;
	}
	return (struct mock_answer){ 0 };
}

static void serve(struct mock *mock, struct pollfd *opening)
{
	struct mock_request request;
	struct mock_answer answer;

	if (recv(opening->fd, &request, sizeof(request), 0) <= 0) {
		hang_up(mock, opening);
		return;
	}
	if (request.what == MOCK_OPEN)
		puts("open");
	answer = mock->device->bus == SERIAL ? serve_serial(mock, &request) :
		 mock->device->bus == HID    ? serve_hid(mock, &request) :
					       serve_gpio(mock, opening->fd, &request);
	show(mock, request.what == MOCK_OPEN);
	send(opening->fd, &answer, sizeof(answer), MSG_NOSIGNAL);
}

static void take_command(struct mock *mock)
{
	bool was_sending = mock->radio.sending;
	const char *answer;
	char c;

	if (read(mock->fds[TERMINAL].fd, &c, 1) != 1 || mock->radio_off)
		return;
	if (c != ';') {
		append(mock->command, sizeof(mock->command), "%c", c);
		return;
	}

	if (keyed_by_line(mock))
		puts("talk"); /* so that this passes for no blip */
	answer = cat_radio_obey(&mock->radio, mock->command);
	if (mock->weak_fuse && was_sending && !mock->radio.sending) {
		mock->radio_off = true;
		puts("# blown");
	}
	if (was_sending && !strcmp(mock->command, "IF"))
		puts("# asked");
	mock->command[0] = '\0';
	if (mock->slow && mock->radio.sending && !was_sending) {
		usleep(SLOW_US);
		puts("# at last");
	}
	if (!mock->device->needs_rts || levels(mock) & TIOCM_RTS)
		dprintf(mock->fds[TERMINAL].fd, "%s", answer);
}

static void take_order(struct mock *mock)
{
	char order[16];

	if (scanf("%15s%*c", order) != 1)
		exit(0);
	if (!strcmp(order, "plug"))
		plug(mock);
	else if (!strcmp(order, "unplug"))
		unplug(mock);
	else if (!strcmp(order, "off") || !strcmp(order, "on"))
		mock->radio_off = !strcmp(order, "off");
	else if (!strcmp(order, "slow"))
		mock->slow = true;
	else if (!strcmp(order, "fuse"))
		mock->weak_fuse = true;
	else if (!strcmp(order, "miss"))
		mock->radio.unkeys_to_miss = 1;
	else if (!strcmp(order, "time-out"))
		mock->radio.sending = NULL;
	show(mock, false);
	printf("# %s\n", order);
}

static void take_opening(struct mock *mock)
{
	size_t i = FIRST_OPENING;

	while (i < ARRAY_SIZE(mock->fds) - 1 && mock->fds[i].fd >= 0)
		i++;
	mock->fds[i].fd = accept(mock->fds[LISTENER].fd, NULL, NULL);
}

static int listen_beside(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_SEQPACKET, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), MOCK_SOCKET, path);
	if (bind(fd, (struct sockaddr *)&address, sizeof(address)) || listen(fd, MAX_OPENINGS))
		err(1, "%s", address.sun_path);
	return fd;
}

int main(int argc, char **argv)
{
	struct mock mock = { .state = "unkeyed" };

	for (size_t i = 0; argc == 3 && i < ARRAY_SIZE(devices); i++)
		if (!strcmp(argv[1], devices[i].name))
			mock.device = &devices[i];
	if (!mock.device)
		errx(2, "usage: keying_mock DEVICE PATH");
	mock.path = argv[2];
	mock.radio.model = mock.device->radio;

	setvbuf(stdin, NULL, _IONBF, 0);
	setvbuf(stdout, NULL, _IOLBF, 0);
	for (size_t i = 0; i < ARRAY_SIZE(mock.fds); i++)
		mock.fds[i] = (struct pollfd){ i == ORDERS ? STDIN_FILENO : -1, POLLIN };
	mock.fds[LISTENER].fd = listen_beside(mock.path);
	plug(&mock);

	while (poll(mock.fds, ARRAY_SIZE(mock.fds), -1) > 0) {
		for (size_t i = FIRST_OPENING; i < ARRAY_SIZE(mock.fds); i++)
			if (mock.fds[i].revents)
				serve(&mock, &mock.fds[i]);
		if (mock.fds[TERMINAL].revents)
			take_command(&mock);
		show(&mock, false);
		if (mock.fds[LISTENER].revents)
			take_opening(&mock);
		if (mock.fds[ORDERS].revents)
			take_order(&mock);
	}
	err(1, "poll");
}
