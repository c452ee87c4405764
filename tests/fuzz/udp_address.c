// SPDX-License-Identifier: GPL-2.0-or-later
/* What follows "udp:". Nothing is bound. */
#include <arpa/inet.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "io/udp.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	union udp_address found[UDP_MAX_ADDRESSES];
	struct error err;
	int count = udp_address_parse(text, found, &err);

	if (!count || (count > 0 && !found[0].v4.sin_port))
		abort();
	if (count > 0 && !strchr(text, ':') &&
	    found[0].v4.sin_addr.s_addr != htonl(INADDR_LOOPBACK))
		abort();
	free(text);
	return 0;
}
