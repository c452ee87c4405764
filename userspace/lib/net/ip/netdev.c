// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/ip/netdev.h"

#include <errno.h>
#include <glob.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

int netdev_control(const char name[IFNAMSIZ], unsigned long command, struct ifreq *request)
{
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0), result;

	if (fd < 0)
		return -1;
	memcpy(request->ifr_name, name, IFNAMSIZ);
	result = ioctl(fd, command, request);
	close(fd);
	return result;
}

static bool find_name(struct interface *interface, const char *device)
{
	struct stat status;
	char pattern[64];
	glob_t found;

	if (stat(device, &status) || !S_ISCHR(status.st_mode))
		return false;
	snprintf(pattern, sizeof(pattern), "/sys/dev/char/%u:%u/device/net/*",
		 major(status.st_rdev), minor(status.st_rdev));
	if (glob(pattern, 0, NULL, &found))
		return false;

	snprintf(interface->name, IFNAMSIZ, "%s", basename(found.gl_pathv[0]));
	globfree(&found);
	return true;
}

bool interface_find(struct interface *interface, const char *device)
{
	struct ifreq flags = { 0 }, address = { 0 };

	*interface = (struct interface){ 0 };
	if (!find_name(interface, device) ||
	    netdev_control(interface->name, SIOCGIFFLAGS, &flags) ||
	    netdev_control(interface->name, SIOCGIFHWADDR, &address))
		return false;

	interface->up = flags.ifr_flags & IFF_UP;
	interface->has_call =
		callsign_unpack(&interface->call, (const uint8_t *)address.ifr_hwaddr.sa_data);
	return true;
}

int interface_set_call(const struct interface *interface, const struct callsign *call,
		       struct error *err)
{
	struct ifreq address = { .ifr_hwaddr.sa_family = ARPHRD_AX25 };
	uint8_t *wire = (uint8_t *)address.ifr_hwaddr.sa_data;

	callsign_pack(call, wire);
	wire[CALLSIGN_LETTERS] =
		(uint8_t)(call->ssid << 1); /* the kernel's form has no other bit */
	if (netdev_control(interface->name, SIOCSIFHWADDR, &address))
		return fail(err, "cannot set the callsign of %s: %m; %s", interface->name,
			    errno == EBUSY ? "take the interface down first" : "this takes root");
	return 0;
}
