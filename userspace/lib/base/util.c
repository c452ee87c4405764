// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/util.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

void append(char *buffer, size_t size, const char *format, ...)
{
	size_t used = strlen(buffer);
	va_list ap;

	va_start(ap, format);
	vsnprintf(buffer + used, size - used, format, ap);
	va_end(ap);
}

bool parse_number(const char *text, double *value)
{
	char copy[64], *comma, *end;

	if (snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy))
		return false;

	comma = strchr(copy, ',');
	if (comma) {
		/* "1,200" could be either 1.2 or 1200. */
		if (strlen(comma + 1) == 3)
			return false;
		*comma = '.';
	}
	*value = strtod(copy, &end);
	return end != copy && !*end && isfinite(*value);
}

int64_t monotonic_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}
