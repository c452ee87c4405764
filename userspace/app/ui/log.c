// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/log.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/files.h"
#include "base/text.h"
#include "program/alloc.h"
#include "program/notice.h"

#define PAUSE_S 60
#define LONGEST_LINE 200 /* of running text; noise has few line ends */

/* A process keeps one. */
static struct {
	int fd;
	char *path;
	bool failed;

	/* The unfinished line of running text, if @tag is set. */
	const char *tag;
	size_t length;
	time_t last_byte;
} book = { .fd = -1 };

static void put(const char *text)
{
	if (!write_all(book.fd, text, strlen(text)) || book.failed)
		return;
	book.failed = true;
	notice("cannot write the log %s: %m", book.path);
}

/* A program that was killed may have left its last line open. */
static void mend_last_line(void)
{
	off_t size = lseek(book.fd, 0, SEEK_END);
	char last;

	if (size > 0 && pread(book.fd, &last, 1, size - 1) == 1 && last != '\n')
		put("\n");
}

/* Two programs' running text would mingle, letter by letter. */
static bool taken_by_another(int fd)
{
	struct stat status;

	return !fstat(fd, &status) && S_ISREG(status.st_mode) && flock(fd, LOCK_EX | LOCK_NB) &&
	       errno == EWOULDBLOCK;
}

/* Takes over @path. Sets @taken if that is why it fails. */
static int open_file(char *path, bool *taken, struct error *err)
{
	book.path = path;
	book.fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
	*taken = book.fd >= 0 && taken_by_another(book.fd);
	if (*taken)
		return fail(err, "another program is writing the log %s", path);
	if (book.fd < 0)
		return fail(err, "cannot open the log %s: %m", path);
	mend_last_line();
	return 0;
}

int log_open(const char *path, const char *name, struct error *err)
{
	bool taken = true;

	for (int number = 1; taken && (number == 1 || !path); number++) {
		char *file_name = number == 1 ? xasprintf("%s.log", name) :
						xasprintf("%s-%d.log", name, number);
		char *full_path = path ? xstrdup(path) : data_path(file_name, err);

		free(file_name);
		if (!full_path)
			return -1;
		if (!open_file(full_path, &taken, err))
			return 0;
		log_close();
	}
	return -1;
}

static void end_line(void)
{
	bool open = book.tag;

	book.tag = NULL;
	if (open)
		put("\n");
}

void log_close(void)
{
	end_line();
	if (book.fd >= 0)
		close(book.fd);
	free(book.path);
	book.fd = -1;
	book.path = NULL;
}

static void put_stamped(const char *tag, const char *text, const char *end)
{
	char stamp[sizeof("2026-03-01T18:04:09Z")];
	time_t now = time(NULL);
	struct tm utc;
	char *line;

	strftime(stamp, sizeof(stamp), "%FT%TZ", gmtime_r(&now, &utc));
	line = xasprintf("%s %s %s%s", stamp, tag, text, end);
	put(line);
	free(line);
}

void log_line(const char *tag, const char *format, ...)
{
	va_list ap;
	char *text;

	if (book.fd < 0)
		return;
	va_start(ap, format);
	if (vasprintf(&text, format, ap) < 0)
		text = NULL;
	va_end(ap);

	text_make_safe(xcheck(text));
	end_line();
	put_stamped(tag, text, "\n");
	free(text);
}

void log_byte(const char *tag, char byte)
{
	char text[] = { byte >= ' ' && byte <= '~' ? byte : '?', '\0' };
	time_t now = time(NULL);

	if (book.fd < 0 || byte == '\r')
		return;
	if (byte == '\n' || (book.tag && strcmp(book.tag, tag) != 0) ||
	    now - book.last_byte > PAUSE_S || book.length >= LONGEST_LINE)
		end_line();
	if (byte == '\n')
		return;

	book.last_byte = now;
	if (book.tag) {
		book.length++;
		put(text);
	} else {
		book.tag = tag;
		book.length = 1;
		put_stamped(tag, text, "");
	}
}
