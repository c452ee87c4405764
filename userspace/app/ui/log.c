// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/log.h"

#include <errno.h>
#include <fcntl.h>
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

struct log {
	int fd;
	char *path;
	bool failed;

	/* The unfinished line of running text, if @tag is set. */
	const char *tag;
	size_t length;
	time_t last_byte;
};

static void put(struct log *log, const char *text)
{
	if (!write_all(log->fd, text, strlen(text)) || log->failed)
		return;
	log->failed = true;
	notice("cannot write the log %s: %m", log->path);
}

/* A program that was killed may have left its last line open. */
static void mend_last_line(struct log *log)
{
	off_t size = lseek(log->fd, 0, SEEK_END);
	char last;

	if (size > 0 && pread(log->fd, &last, 1, size - 1) == 1 && last != '\n')
		put(log, "\n");
}

/* Two programs' running text would mingle, letter by letter. */
static bool taken_by_another(int fd)
{
	struct stat status;

	return !fstat(fd, &status) && S_ISREG(status.st_mode) && flock(fd, LOCK_EX | LOCK_NB) &&
	       errno == EWOULDBLOCK;
}

/* Takes over @path. Sets @taken if that is why it fails. */
static struct log *open_file(char *path, bool *taken, struct error *err)
{
	int fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
	struct log *log;

	*taken = fd >= 0 && taken_by_another(fd);
	if (*taken) {
		error_set(err, false, "another program is writing the log %s", path);
		close(fd);
	} else if (fd < 0) {
		error_set(err, false, "cannot open the log %s: %m", path);
	}
	if (*taken || fd < 0) {
		free(path);
		return NULL;
	}

	log = xcalloc(1, sizeof(*log));
	log->fd = fd;
	log->path = path;
	mend_last_line(log);
	return log;
}

struct log *log_open(const char *path, const char *name, struct error *err)
{
	struct log *log = NULL;
	bool taken = true;

	if (path)
		return open_file(xstrdup(path), &taken, err);

	for (int number = 1; taken; number++) {
		char *file_name = number == 1 ? xasprintf("%s.log", name) :
						xasprintf("%s-%d.log", name, number);
		char *own_path = data_path(file_name, err);

		free(file_name);
		if (!own_path)
			return NULL;
		log = open_file(own_path, &taken, err);
	}
	return log;
}

static void end_line(struct log *log)
{
	bool open = log->tag;

	log->tag = NULL;
	if (open)
		put(log, "\n");
}

void log_close(struct log *log)
{
	if (!log)
		return;
	end_line(log);
	close(log->fd);
	free(log->path);
	free(log);
}

static void put_stamped(struct log *log, const char *tag, const char *text, const char *end)
{
	char stamp[sizeof("2026-03-01T18:04:09Z")];
	time_t now = time(NULL);
	struct tm utc;
	char *line;

	strftime(stamp, sizeof(stamp), "%FT%TZ", gmtime_r(&now, &utc));
	line = xasprintf("%s %s %s%s", stamp, tag, text, end);
	put(log, line);
	free(line);
}

void log_line(struct log *log, const char *tag, const char *text)
{
	char *safe;

	if (!log)
		return;
	safe = xstrdup(text);
	text_make_safe(safe);
	end_line(log);
	put_stamped(log, tag, safe, "\n");
	free(safe);
}

void log_byte(struct log *log, const char *tag, char byte)
{
	char text[] = { byte >= ' ' && byte <= '~' ? byte : '?', '\0' };
	time_t now = time(NULL);

	if (!log || byte == '\r')
		return;
	if (byte == '\n' || (log->tag && strcmp(log->tag, tag) != 0) ||
	    now - log->last_byte > PAUSE_S || log->length >= LONGEST_LINE)
		end_line(log);
	if (byte == '\n')
		return;

	log->last_byte = now;
	if (log->tag) {
		log->length++;
		put(log, text);
	} else {
		log->tag = tag;
		log->length = 1;
		put_stamped(log, tag, text, "");
	}
}
