// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(struct error *err, bool usage, const char *format, ...)
{
	char text[sizeof(err->text)]; /* the old text may be an argument */
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	snprintf(err->text, sizeof(err->text), "%s", text);
	err->usage = usage;
}

int error_prefix(struct error *err, const char *format, ...)
{
	char context[sizeof(err->text)];
	va_list ap;

	va_start(ap, format);
	vsnprintf(context, sizeof(context), format, ap);
	va_end(ap);
	error_set(err, err->usage, "%s: %s", context, err->text);
	return -1;
}
