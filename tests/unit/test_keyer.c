// SPDX-License-Identifier: GPL-2.0-or-later
/* The keying ports are mocked: this program's ioctl() stands in for the C library's. */
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/hidraw.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "base/util.h"
#include "program/alloc.h"
#include "program/host.h"
#include "ptt/keyer.h"
#include "ptt/ptt.h"
#include "unit/unit.h"

/* Shared with the keyer's process. */
static volatile struct {
	int lines; /* serial, or bit 0 for the GPIO line */
	int ever_high;
	int ever_low;
	uint64_t gpio_flags;
	bool unplugged;
	int readings; /* of the serial lines */
} * port;

static int terminal;
static const struct host *host = &program_host;

static void drive(int lines)
{
	port->ever_high |= lines;
	port->ever_low |= ~lines;
	port->lines = lines;
}

static void drive_gpio(uint64_t active)
{
	drive(!active != !(port->gpio_flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW));
}

int ioctl(int fd, unsigned long request, ...)
{
	void *data;
	va_list ap;

	va_start(ap, request);
	data = va_arg(ap, void *);
	va_end(ap);

	if (port->unplugged) {
		errno = EIO;
		return -1;
	}
	if (request == TIOCMGET) {
		*(int *)data = port->lines;
		port->readings++;
	}
	if (request == TIOCMSET)
		drive(*(int *)data);
	if (request == TIOCMBIS)
		drive(port->lines | *(int *)data);
	if (request == TIOCMBIC)
		drive(port->lines & ~*(int *)data);
	if (request == GPIO_V2_LINE_SET_VALUES_IOCTL)
		drive_gpio(((struct gpio_v2_line_values *)data)->bits);
	if (request == GPIO_V2_GET_LINE_IOCTL) {
		struct gpio_v2_line_request *line = data;

		line->fd = dup(fd);
		port->gpio_flags = line->config.flags;
		drive_gpio(0);
	}
	if (request == HIDIOCGRAWINFO)
		*(struct hidraw_devinfo *)data =
			(struct hidraw_devinfo){ .vendor = 0x0d8c, .product = 0x000c };
	return 0;
}

static void setup(void)
{
	port = mmap(NULL, sizeof(*port), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	terminal = posix_openpt(O_RDWR | O_NOCTTY);
	unlockpt(terminal);
}

static struct keyer *open_keyer(const char *kind, const char *rest)
{
	char *method = xasprintf("%s:%s%s", kind, ptsname(terminal), rest);
	struct ptt_method parsed;
	struct keyer *keyer;
	struct error err;

	ck_assert_msg(!ptt_method_parse(&parsed, method, "", &err), "%s", err.text);
	keyer = keyer_open(&parsed, host, &err);
	ck_assert_msg(keyer, "%s", err.text);
	free(method);
	return keyer;
}

/* Check's own time limit ends a wait that never would. */
static void set_until(struct keyer *keyer, bool on, int lines)
{
	while (keyer_set(keyer, on) != (on ? FXB_KEYING_CONFIRMED : FXB_KEYING_UNCONFIRMED))
		usleep(1000);
	while (!on && port->lines != lines)
		usleep(1000);
	ck_assert_int_eq(port->lines, lines);
}

static const struct {
	const char *kind;
	const char *rest;
	int idle;
	int keyed;
} methods[] = {
	{ "rts", "", 0, TIOCM_RTS },
	{ "-rts", "", TIOCM_RTS, 0 },
	{ "dtr", "", 0, TIOCM_DTR },
	{ "-dtr", "", TIOCM_DTR, 0 },
	{ "gpio", ":17", 0, 1 },
	{ "-gpio", ":17", 1, 0 },
	{ "rts+dtr", "", 0, TIOCM_RTS | TIOCM_DTR },
	{ "dtr+-rts", "", TIOCM_RTS, TIOCM_DTR },
	{ "-rts+-dtr", "", TIOCM_RTS | TIOCM_DTR, 0 },
};

START_TEST(opening_and_closing_never_key)
{
	struct termios line;

	keyer_close(open_keyer(methods[_i].kind, methods[_i].rest));
	ck_assert_int_eq(port->ever_high, methods[_i].idle);
	ck_assert_int_eq(~port->ever_low, methods[_i].idle);

	/* The kernel, too, must leave a serial line idle at the last close. */
	ck_assert_int_eq(tcgetattr(terminal, &line), 0);
	if (!*methods[_i].rest)
		ck_assert_int_eq(!(line.c_cflag & HUPCL), methods[_i].keyed == 0);
}
END_TEST

START_TEST(a_line_follows_and_closing_unkeys)
{
	struct keyer *keyer = open_keyer(methods[_i].kind, methods[_i].rest);

	set_until(keyer, true, methods[_i].keyed);
	set_until(keyer, false, methods[_i].idle);
	set_until(keyer, true, methods[_i].keyed);
	keyer_close(keyer);
	ck_assert_int_eq(port->lines, methods[_i].idle);
}
END_TEST

START_TEST(with_no_host_a_thread_keys_and_an_order_lapses)
{
	struct keyer *keyer;

	host = NULL;
	keyer = open_keyer(methods[_i].kind, methods[_i].rest);
	set_until(keyer, true, methods[_i].keyed);
	ck_assert_int_eq(waitpid(-1, NULL, WNOHANG), -1);
	while (!_i && port->lines != methods[_i].idle)
		usleep(1000);
	set_until(keyer, false, methods[_i].idle);
	set_until(keyer, true, methods[_i].keyed);
	keyer_close(keyer);
	ck_assert_int_eq(port->lines, methods[_i].idle);
}
END_TEST

START_TEST(a_lost_port_is_reported_and_returns_unkeyed)
{
	struct keyer *keyer = open_keyer("rts", "");

	set_until(keyer, true, TIOCM_RTS);
	port->unplugged = true;
	while (keyer_set(keyer, false) != FXB_KEYING_LOST)
		usleep(1000);
	port->unplugged = false;
	set_until(keyer, false, 0);
	set_until(keyer, true, TIOCM_RTS);
	keyer_close(keyer);
}
END_TEST

/* On some USB adapters each reading is a transfer. */
START_TEST(a_check_reads_the_lines_once)
{
	struct ptt_method method = { PTT_SERIAL, .lines = TIOCM_RTS };
	struct error err;
	struct ptt *ptt;

	append(method.device, sizeof(method.device), "%s", ptsname(terminal));
	ptt = ptt_open(&method, &err);
	ck_assert_msg(ptt, "%s", err.text);
	ck_assert_int_eq(ptt->check(ptt), PTT_WELL);
	ck_assert_int_eq(port->readings, 1);

	drive(TIOCM_RTS | TIOCM_DTR);
	ck_assert_int_eq(ptt->check(ptt), PTT_DISTURBED);
	ck_assert_int_eq(port->lines, 0);
	drive(TIOCM_DTR);
	ck_assert_int_eq(ptt->check(ptt), PTT_WELL);
	ck_assert_int_eq(port->lines, TIOCM_DTR);
	ptt_close(ptt);
}
END_TEST

/* The link to the keying process then takes its number. */
START_TEST(closing_returns_though_standard_input_was_closed)
{
	struct keyer *keyer;

	close(STDIN_FILENO);
	keyer = open_keyer("rts", "");
	set_until(keyer, true, TIOCM_RTS);
	keyer_close(keyer);
	ck_assert_int_eq(port->lines, 0);
}
END_TEST

static void expect_hid_report(const char *expected)
{
	char report[5];

	ck_assert_int_eq(read(terminal, report, sizeof(report)), sizeof(report));
	ck_assert_mem_eq(report, expected, sizeof(report));
}

START_TEST(a_cm108_gets_its_third_pin_moved)
{
	static const char off[] = { 0, 0, 0, 4, 0 }, on[] = { 0, 0, 4, 4, 0 };
	struct keyer *keyer = open_keyer("cm108", "");

	expect_hid_report(off);
	keyer_set(keyer, true);
	expect_hid_report(on);
	keyer_close(keyer);
	expect_hid_report(off);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_checked_fixture(tests, setup, NULL);
	tcase_add_loop_test(tests, opening_and_closing_never_key, 0, ARRAY_SIZE(methods));
	tcase_add_loop_test(tests, a_line_follows_and_closing_unkeys, 0, ARRAY_SIZE(methods));
	tcase_add_loop_test(tests, with_no_host_a_thread_keys_and_an_order_lapses, 0,
			    ARRAY_SIZE(methods));
	tcase_add_test(tests, a_lost_port_is_reported_and_returns_unkeyed);
	tcase_add_test(tests, a_check_reads_the_lines_once);
	tcase_add_test(tests, closing_returns_though_standard_input_was_closed);
	tcase_add_test(tests, a_cm108_gets_its_third_pin_moved);
}
