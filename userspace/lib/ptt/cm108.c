// SPDX-License-Identifier: GPL-2.0-or-later
/* Keying by a GPIO pin of a CM108 sound chip or one of its kin, which take a HID report. */
#include <linux/hidraw.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "ptt/hidraw.h"
#include "ptt/ptt.h"

struct cm108_report {
	uint8_t id; /* 0, for hidraw: this device numbers no reports */
	uint8_t mode; /* 0: the next two go to the pins */
	uint8_t high; /* GPIO 1 is bit 0 */
	uint8_t output;
	uint8_t reserved;
};

static int move(struct ptt *ptt, bool on, struct error *err)
{
	uint8_t pin_mask = (uint8_t)(1U << (ptt->method.number - 1));
	struct cm108_report report = { .high = on ? pin_mask : 0, .output = pin_mask };

	if (write(ptt->fd, &report, sizeof(report)) != sizeof(report))
		return fail(err, "the interface does not take its report: %m");
	return 0;
}

static enum ptt_health check(struct ptt *ptt)
{
	return ptt_hung_up(ptt->fd) ? PTT_GONE : PTT_WELL;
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

int ptt_open_cm108(struct ptt *ptt, struct error *err)
{
	const char *path = ptt->method.device;

	ptt->set = move;
	ptt->check = check;
	if (ptt_open_device(ptt, path, err) || check_identity(ptt->fd, path, err))
		return -1;
	return move(ptt, false, err);
}
