// SPDX-License-Identifier: GPL-2.0-or-later
/* Keying by a GPIO line. Hamlib's own uses the sysfs interface, which kernels are dropping. */
#include <errno.h>
#include <linux/gpio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/ptt.h"

struct gpio {
	struct ptt ptt;
	int fd;
};

static int move(struct ptt *ptt, bool on, struct error *err)
{
	struct gpio *gpio = container_of(ptt, struct gpio, ptt);
	struct gpio_v2_line_values values = { .bits = on, .mask = 1 };

	if (ioctl(gpio->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values))
		return fail(err, "cannot move the GPIO line: %m");
	return 0;
}

/* A chip on USB can be unplugged. The kernel keeps others off the line. */
static enum ptt_health check(struct ptt *ptt)
{
	struct gpio *gpio = container_of(ptt, struct gpio, ptt);
	struct gpio_v2_line_values values = { .mask = 1 };

	if (ioctl(gpio->fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values) && errno == ENODEV)
		return PTT_GONE;
	return PTT_WELL;
}

static void destroy(struct ptt *ptt)
{
	struct gpio *gpio = container_of(ptt, struct gpio, ptt);

	close(gpio->fd);
	free(gpio);
}

/* An output is requested with its value, here 0 for inactive, so it never glitches. */
struct ptt *ptt_open_gpio(const struct ptt_method *method, struct error *err)
{
	struct gpio_v2_line_request request = {
		.offsets = { method->number },
		.consumer = "faxboard-ptt",
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT |
				(method->inverted ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0),
		.num_lines = 1,
	};
	int chip = ptt_open_device(method->device, err);
	struct gpio *gpio;

	if (chip < 0)
		return NULL;
	if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request)) {
		fail(err, "cannot have line %u of %s: %m; gpioinfo lists the lines", method->number,
		     method->device);
		close(chip);
		return NULL;
	}
	close(chip);

	gpio = calloc(1, sizeof(*gpio));
	if (!gpio) {
		fail_memory(err);
		close(request.fd);
		return NULL;
	}
	*gpio = (struct gpio){ .ptt = { move, check, destroy }, .fd = request.fd };
	return &gpio->ptt;
}
