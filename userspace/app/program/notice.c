// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/notice.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"

/* A process has one stderr, so it has one of these. */
static struct {
	void (*sink)(void *context, const char *text);
	void *context;
} redirect;

/* What stands unfinished on the terminal's last line. */
static bool text_showing;
static bool progress_showing;

void print_running_text(const char *text)
{
	fputs(text, stdout);
	if (*text)
		text_showing = text[strlen(text) - 1] != '\n';
}

void notice_progress(const char *text)
{
	if (progress_showing)
		fputs("\r\033[K", stderr);
	progress_showing = text && isatty(STDERR_FILENO);
	if (text)
		fprintf(stderr, "fxb: %s%s", text, progress_showing ? "" : "\n");
}

static bool outputs_meet(void)
{
	struct stat out, errors;

	if (isatty(STDOUT_FILENO))
		return isatty(STDERR_FILENO);
	return !fstat(STDOUT_FILENO, &out) && !fstat(STDERR_FILENO, &errors) &&
	       out.st_dev == errors.st_dev && out.st_ino == errors.st_ino;
}

/* The line is ended on stderr, so that stdout has the same bytes wherever it goes. */
static void print_on_fresh_line(const char *text)
{
	notice_progress(NULL);
	if (outputs_meet()) {
		fflush(stdout);
		if (text_showing)
			fputc('\n', stderr);
		text_showing = false;
	}
	fprintf(stderr, "fxb: %s\n", text);
}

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
		print_on_fresh_line(text);
}

void notice_redirect(void (*sink)(void *context, const char *text), void *context)
{
	redirect.sink = sink;
	redirect.context = context;
}
