// SPDX-License-Identifier: GPL-2.0-or-later
/* Keying by a GPIO pin of a CM108 sound chip or one of its kin, which take a HID report. */
#include <linux/hidraw.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/util.h"
#include "ptt/hidraw.h"
#include "ptt/ptt.h"

struct cm108_report {
	uint8_t id; /* 0, for hidraw: this device numbers no reports */
	uint8_t mode; /* 0: the next two go to the pins */
	uint8_t high; /* GPIO 1 is bit 0 */
	uint8_t output;
	uint8_t reserved;
};

struct cm108 {
	struct ptt ptt;
	int fd;
	uint8_t pin_mask;
};

static int move(struct ptt *ptt, bool on, struct error *err)
{
	struct cm108 *cm108 = container_of(ptt, struct cm108, ptt);
	struct cm108_report report = { .high = on ? cm108->pin_mask : 0,
				       .output = cm108->pin_mask };

	if (write(cm108->fd, &report, sizeof(report)) != sizeof(report))
		return fail(err, "the interface does not take its report: %m");
	return 0;
}

static enum ptt_health check(struct ptt *ptt)
{
	return ptt_hung_up(container_of(ptt, struct cm108, ptt)->fd) ? PTT_GONE : PTT_WELL;
}

static void destroy(struct ptt *ptt)
{
	struct cm108 *cm108 = container_of(ptt, struct cm108, ptt);

	close(cm108->fd);
	free(cm108);
}

/* After a replug the same name may be a keyboard's. An EEPROM can give the chip any id. */
static int check_identity(int fd, const char *path, struct error *err)
{
	struct hidraw_devinfo id = { 0 };

	if (ioctl(fd, HIDIOCGRAWINFO, &id))
		return fail(err, "%s is not a hidraw device; plain cm108 finds the right one",
			    path);
	if (!hidraw_known((uint16_t)id.vendor, (uint16_t)id.product) &&
	    !hidraw_has_sound("/sys", path))
		return fail(err, "%s (%04x:%04x) is no sound card; plain cm108 finds the right one",
			    path, (uint16_t)id.vendor, (uint16_t)id.product);
	return 0;
}

struct ptt *ptt_open_cm108(const struct ptt_method *method, struct error *err)
{
	int fd = ptt_open_device(method->device, err);
	struct cm108 *cm108;

	if (fd < 0)
		return NULL;
	cm108 = calloc(1, sizeof(*cm108));
	if (!cm108) {
		fail_memory(err);
		close(fd);
		return NULL;
	}
	*cm108 = (struct cm108){ .ptt = { move, check, destroy },
				 .fd = fd,
				 .pin_mask = (uint8_t)(1U << (method->number - 1)) };

	if (check_identity(fd, method->device, err) || move(&cm108->ptt, false, err)) {
		destroy(&cm108->ptt);
		return NULL;
	}
	return &cm108->ptt;
}
