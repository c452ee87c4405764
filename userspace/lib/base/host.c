// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/host.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>

void host_notice(const struct host *host, const char *format, ...)
{
	char text[1024];
	va_list ap;

	if (!host || !host->notice)
		return;
	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	host->notice(host->context, text);
}

int host_stop_fd(const struct host *host)
{
	return host && host->stop_fd ? host->stop_fd(host->context) : -1;
}

bool host_stopping(const struct host *host)
{
	struct pollfd stop = { .fd = host_stop_fd(host), .events = POLLIN };

	return stop.fd >= 0 && poll(&stop, 1, 0) > 0;
}
