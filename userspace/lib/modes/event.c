// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/event.h"

#include <stdarg.h>
#include <stdio.h>

void sink_news(const struct sink *sink, const char *format, ...)
{
	char news[256];
	va_list values;

	va_start(values, format);
	vsnprintf(news, sizeof(news), format, values);
	va_end(values);
	sink_put(sink, (struct event){ EVENT_NEWS, .words = news });
}
