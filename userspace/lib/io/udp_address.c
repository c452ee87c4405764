// SPDX-License-Identifier: GPL-2.0-or-later
#include "io/udp_address.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool parse_address(const char *name, uint16_t port, union udp_address *address)
{
	address->v4 = (struct sockaddr_in){ .sin_family = AF_INET, .sin_port = htons(port) };
	if (inet_pton(AF_INET, name, &address->v4.sin_addr) == 1)
		return true;
	address->v6 = (struct sockaddr_in6){ .sin6_family = AF_INET6, .sin6_port = htons(port) };
	return inet_pton(AF_INET6, name, &address->v6.sin6_addr) == 1;
}

int udp_address_parse(const char *text, union udp_address found[UDP_MAX_ADDRESSES],
		      struct error *err)
{
	const char *colon = strrchr(text, ':'), *digits = colon ? colon + 1 : text;
	size_t size = colon ? (size_t)(colon - text) : 0;
	size_t brackets = size >= 2 && text[0] == '[' && text[size - 1] == ']';
	unsigned long port = digits[strspn(digits, "0123456789")] ? 0 : strtoul(digits, NULL, 10);
	char name[INET6_ADDRSTRLEN + 1];

	if (!port || port > UINT16_MAX)
		return fail_usage(
			err, "udp:%s names no port from 1 to 65535; Gqrx sends to udp:7355", text);
	snprintf(name, sizeof(name), "%.*s", (int)(size - 2 * brackets), text + brackets);

	/* A sender's "localhost" may be either. */
	if (!colon || !strcmp(name, "localhost"))
		return parse_address("127.0.0.1", (uint16_t)port, &found[0]) +
		       parse_address("::1", (uint16_t)port, &found[1]);
	if (parse_address(name, (uint16_t)port, found))
		return 1;
	return fail_usage(
		err, "udp:%s needs an address of this computer in numbers, as in udp:0.0.0.0:%lu",
		text, port);
}
