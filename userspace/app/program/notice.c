// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/notice.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"

/* A process has one stderr, so it has one of these. */
static struct {
	void (*sink)(void *context, const char *text);
	void *context;
} redirect;

void notice(const char *format, ...)
{
	char text[1024];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	text_make_safe(text);

	if (redirect.sink)
		redirect.sink(redirect.context, text);
	else
		fprintf(stderr, "fxb: %s\n", text);
}

void notice_redirect(void (*sink)(void *context, const char *text), void *context)
{
	redirect.sink = sink;
	redirect.context = context;
}
