// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/ip/netdev.h"

#include <string.h>
#include <sys/ioctl.h>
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
