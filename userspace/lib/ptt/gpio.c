// SPDX-License-Identifier: GPL-2.0-or-later
/* Keying by a GPIO line. Hamlib's own uses the sysfs interface, which kernels are dropping. */
#include <errno.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ptt/ptt.h"

static int move(struct ptt *ptt, bool on, struct error *err)
{
	struct gpio_v2_line_values values = { .bits = on, .mask = 1 };

	if (ioctl(ptt->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		return fail(err, "cannot move the GPIO line: %m");
	return 0;
}

/* A chip on USB can be unplugged. The kernel keeps others off the line. */
static enum ptt_health check(struct ptt *ptt)
{
	struct gpio_v2_line_values values = { .mask = 1 };

	if (ioctl(ptt->fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) && errno == ENODEV)
		return PTT_GONE;
	return PTT_WELL;
}

/* An output is requested with its value, here 0 for inactive, so it never glitches. */
int ptt_open_gpio(struct ptt *ptt, struct error *err)
{
	const struct ptt_method *method = &ptt->method;
	struct gpio_v2_line_request request = {
		.offsets = { method->number },
		.consumer = "faxboard-ptt",
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT |
				(method->inverted ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0),
		.num_lines = 1,
	};

	if (ptt_open_device(ptt, method->device, err))
		return -1;
	if (ioctl(ptt->fd, GPIO_V2_GET_LINE_IOCTL, &request))
		return fail(err, "cannot have line %u of %s: %m; gpioinfo lists the lines",
			    method->number, method->device);
	close(ptt->fd);
	ptt->fd = request.fd;
	ptt->set = move;
	ptt->check = check;
	return 0;
}
