// SPDX-License-Identifier: GPL-2.0-or-later
#include "net/ip/route_query.h"

#include <linux/rtnetlink.h>
#include <string.h>
#include <unistd.h>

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

bool route_query(unsigned int index, in_addr_t destination, in_addr_t *next_hop, in_addr_t *source)
{
	const struct question question = {
		.header = { .nlmsg_len = sizeof(question),
			    .nlmsg_type = RTM_GETROUTE,
			    .nlmsg_flags = NLM_F_REQUEST },
		.route = { .rtm_family = AF_INET, .rtm_dst_len = 32 },
		.destination_attribute = { RTA_LENGTH(sizeof(destination)), RTA_DST },
		.destination = destination,
		.interface_attribute = { RTA_LENGTH(sizeof(uint32_t)), RTA_OIF },
		.interface = index,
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
