// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/ip/tun.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <ifaddrs.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <linux/if_tun.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/util.h"
#include "net/ip/datagram.h"
#include "net/ip/netdev.h"

#define TUN_DEVICE "/dev/net/tun"
#define ETHERNET_MTU 1500 /* what a new device has */
#define QUEUE_PACKETS 10
#define ADDRESS_BITS 32

struct tun {
	const struct host *host;
	int fd;
	char name[IFNAMSIZ];
	unsigned int index;
	struct datagram_port *port;
};

static void deliver(void *context, const uint8_t *packet, size_t size)
{
	const struct tun *tun = context;

	/* EIO: the device is down. */
	if (write(tun->fd, packet, size) < 0 && errno != EIO)
		host_notice(tun->host, "%s did not take a packet: %m", tun->name);
}

static bool has_address(void *context, in_addr_t address)
{
	const struct tun *tun = context;
	struct ifaddrs *all;
	bool found = false;

	if (getifaddrs(&all))
		return false;
	for (const struct ifaddrs *next = all; next && !found; next = next->ifa_next) {
		const struct sockaddr_in *ip = (const void *)next->ifa_addr;

		found = ip && ip->sin_family == AF_INET && ip->sin_addr.s_addr == address &&
			next->ifa_flags & IFF_UP && if_nametoindex(next->ifa_name) == tun->index;
	}
	freeifaddrs(all);
	return found;
}

struct question {
	struct nlmsghdr header;
	struct rtmsg route;
	struct rtattr destination_attribute;
	in_addr_t destination;
	struct rtattr interface_attribute;
	uint32_t interface;
};

struct answer {
	struct nlmsghdr header;
	struct rtmsg route;
	uint8_t attributes[1024];
};

static bool ask_kernel(const struct question *question, struct answer *answer)
{
	int fd = socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE);
	ssize_t size = 0;

	if (fd < 0)
		return false;
	/* The kernel answers within the send(). */
	if (send(fd, question, sizeof(*question), 0) > 0)
		size = recv(fd, answer, sizeof(*answer), MSG_DONTWAIT);
	close(fd);
	return size > 0 && NLMSG_OK(&answer->header, size) &&
	       answer->header.nlmsg_type == RTM_NEWROUTE;
}

/* The kernel is asked, since a TUN device is not told the next hop. */
static bool route(void *context, in_addr_t destination, in_addr_t *next_hop, in_addr_t *source)
{
	const struct tun *tun = context;
	const struct question question = {
		.header = { .nlmsg_len = sizeof(question),
			    .nlmsg_type = RTM_GETROUTE,
			    .nlmsg_flags = NLM_F_REQUEST },
		.route = { .rtm_family = AF_INET, .rtm_dst_len = 32 },
		.destination_attribute = { RTA_LENGTH(sizeof(destination)), RTA_DST },
		.destination = destination,
		.interface_attribute = { RTA_LENGTH(sizeof(uint32_t)), RTA_OIF },
		.interface = tun->index,
	};
	struct answer answer;
	int left;

	if (!ask_kernel(&question, &answer))
		return false;

	*next_hop = destination;
	*source = INADDR_ANY;
	left = RTM_PAYLOAD(&answer.header);
	for (struct rtattr *item = RTM_RTA(&answer.route); RTA_OK(item, left);
	     item = RTA_NEXT(item, left)) {
		if (item->rta_type == RTA_GATEWAY)
			memcpy(next_hop, RTA_DATA(item), sizeof(*next_hop));
		else if (item->rta_type == RTA_PREFSRC)
			memcpy(source, RTA_DATA(item), sizeof(*source));
	}
	if (answer.route.rtm_type == RTN_BROADCAST || answer.route.rtm_type == RTN_MULTICAST)
		*next_hop = INADDR_BROADCAST;
	return true;
}

static int attach(struct tun *tun, const char *name, struct error *err)
{
	struct ifreq request = { .ifr_flags = IFF_TUN | IFF_NO_PI };

	if (!*name || strlen(name) >= IFNAMSIZ)
		return fail_usage(err, "--tun takes a name of 1 to %d characters, such as ampr0",
				  IFNAMSIZ - 1);
	tun->fd = open(TUN_DEVICE, O_RDWR | O_NONBLOCK | O_CLOEXEC);
	if (tun->fd < 0)
		return fail(err, "cannot open " TUN_DEVICE ": %m; %s",
			    errno == EACCES ? "use sudo" : "run \"sudo modprobe tun\"");

	append(request.ifr_name, IFNAMSIZ, "%s", name);
	if (!ioctl(tun->fd, TUNSETIFF, &request)) {
		memcpy(tun->name, request.ifr_name, IFNAMSIZ);
		tun->index = if_nametoindex(tun->name);
		return 0;
	}
	if (errno == EPERM)
		return fail(
			err,
			"not allowed to create %s: first run \"sudo ip tuntap add %s mode tun user $USER\"",
			name, name);
	return fail(err, "cannot use %s as a TUN device: %m; choose another name", name);
}

/* A device that someone has set up already is left as it is. */
static void fit_to_radio(const struct tun *tun)
{
	struct ifreq request = { 0 };

	if (netdev_control(tun->name, SIOCGIFMTU, &request) || request.ifr_mtu != ETHERNET_MTU)
		return;
	if (netdev_control(tun->name, SIOCSIFMTU, &(struct ifreq){ .ifr_mtu = TUN_MTU }) ||
	    netdev_control(tun->name, SIOCSIFTXQLEN, &(struct ifreq){ .ifr_qlen = QUEUE_PACKETS }))
		host_notice(
			tun->host,
			"%s has Ethernet's packet size: run \"sudo ip link set %s mtu %d txqueuelen %d\"",
			tun->name, tun->name, TUN_MTU, QUEUE_PACKETS);
}

struct tun *tun_open(const char *name, struct station *station, const struct callsign *call,
		     struct error *err)
{
	struct tun *tun = calloc(1, sizeof(*tun));
	const struct ip_host host = { tun, deliver, has_address, route };

	if (!tun) {
		fail_memory(err);
		return NULL;
	}
	tun->host = station_config(station)->host;
	tun->fd = -1;
	tun->port = datagram_open(station, call, &host);
	if (tun->port ? attach(tun, name, err) : fail_memory(err)) {
		tun_close(tun);
		return NULL;
	}
	fit_to_radio(tun);
	return tun;
}

void tun_close(struct tun *tun)
{
	if (!tun)
		return;
	datagram_close(tun->port);
	if (tun->fd >= 0)
		close(tun->fd);
	free(tun);
}

static bool parse_address(const char *text, in_addr_t *address, in_addr_t *mask)
{
	const char *slash = strchr(text, '/');
	char dotted[INET_ADDRSTRLEN] = "", *end;
	unsigned long bits;

	if (!slash || slash - text >= INET_ADDRSTRLEN)
		return false;
	memcpy(dotted, text, slash - text);
	bits = strtoul(slash + 1, &end, 10);
	if (*end || bits < 1 || bits > ADDRESS_BITS)
		return false;
	*mask = htonl(UINT32_MAX << (ADDRESS_BITS - bits));
	return inet_pton(AF_INET, dotted, address) == 1;
}

static int control_address(const struct tun *tun, unsigned long command, in_addr_t address)
{
	struct sockaddr_in ip = { .sin_family = AF_INET, .sin_addr.s_addr = address };
	struct ifreq request = { 0 };

	memcpy(&request.ifr_addr, &ip, sizeof(ip));
	return netdev_control(tun->name, command, &request);
}

int tun_set_address(struct tun *tun, const char *text, struct error *err)
{
	struct ifreq flags = { 0 };
	in_addr_t address, mask;

	if (!parse_address(text, &address, &mask))
		return fail_usage(
			err, "--ip takes an address and prefix like 44.128.0.1/24, not '%s'", text);

	if (!control_address(tun, SIOCSIFADDR, address) &&
	    !control_address(tun, SIOCSIFNETMASK, mask) &&
	    !netdev_control(tun->name, SIOCGIFFLAGS, &flags)) {
		flags.ifr_flags |= IFF_UP;
		if (!netdev_control(tun->name, SIOCSIFFLAGS, &flags))
			return 0;
	}
	return fail(
		err,
		"cannot give %s the address %s: %m; leave --ip out, and use \"sudo ip address add\"",
		tun->name, text);
}

struct pollfd tun_watch(const struct tun *tun)
{
	return (struct pollfd){ .fd = datagram_has_room(tun->port) ? tun->fd : -1,
				.events = POLLIN };
}

int tun_serve(struct tun *tun, struct error *err)
{
	uint8_t packet[DATAGRAM_MAX_SIZE + 1];
	ssize_t size = read(tun->fd, packet, sizeof(packet));

	if (size >= 0)
		datagram_send(tun->port, packet, size);
	else if (errno != EAGAIN && errno != EINTR)
		return fail(err, "%s has been removed (%m)", tun->name);
	return 0;
}
