// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/fax/album.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/files.h"
#include "base/text.h"
#include "base/util.h"
#include "program/alloc.h"
#include "program/file_uses.h"
#include "program/notice.h"

#define KEEP_INTERVAL_S 20
#define KEEP_PAUSE_MS 500 /* against a recording that is played fast */

const struct option_spec album_options[] = {
	{ "palette", OPTION_CHOICE, PALETTE_NAMES,
	  "256 greys (the default), black and white, or so many false colours" },
	{ 0 },
};

/* A pipe or a device takes finished pictures only, one after another. */
static bool is_stream(const struct album *album)
{
	struct stat status;

	return !album->folder && (!strcmp(album->path, "-") ||
				  (!stat(album->path, &status) && !S_ISREG(status.st_mode)));
}

static int check_writable(const char *path, struct error *err)
{
	struct draft probe;

	if (draft_open(&probe, path, err))
		return -1;
	draft_close(&probe, -1, err);
	return 0;
}

int album_open(struct album *album, struct error *err)
{
	struct stat status;

	album->kept_at_ms = monotonic_ms();
	if (album->folder) {
		if (make_folders(album->folder, err))
			return -1;
		return access(album->folder, W_OK) ?
			       fail(err, "cannot write in %s: %m", album->folder) :
			       0;
	}
	if (!strcmp(album->path, "-") && isatty(STDOUT_FILENO))
		return fail_usage(err, "a PNG is not for a terminal: give -o OUT.png");
	if (stat(album->path, &status))
		status = (struct stat){ 0 };
	if (S_ISDIR(status.st_mode))
		return fail(err, "%s is a folder: name a file, as in -o OUT.png", album->path);
	if (is_stream(album))
		return 0;
	if (file_check_ending(album->path, "a PNG picture", ".png", err))
		return -1;
	if (status.st_size && !album->overwrite)
		return fail(err, "%s exists: choose another name, or give --force", album->path);
	return check_writable(album->path, err);
}

void album_close(struct album *album)
{
	free(album->current);
}

/* "chart.png", "chart-2.png" and so on. */
static char *numbered(const char *path, unsigned int number)
{
	const char *dot = strrchr(path, '.');

	if (number == 1)
		return xstrdup(path);
	if (!dot || strchr(dot, '/'))
		dot = path + strlen(path);
	return xasprintf("%.*s-%u%s", (int)(dot - path), path, number, dot);
}

/* Creates an empty file with the first free name, so that nobody else takes it. */
static int claim(struct album *album, const char *path, struct error *err)
{
	int fd;

	do {
		free(album->current);
		album->current = numbered(path, ++album->number);
		if (!album->folder && album->number == 1)
			return 0;
		if (album->overwrite)
			return file_may_write(album->current, err);
		fd = open(album->current, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	} while (fd < 0 && errno == EEXIST);

	if (fd < 0)
		return fail(err, "cannot write %s: %m", album->current);
	close(fd);
	return 0;
}

static int name_picture(struct album *album, const char *mode, double age_s, struct error *err)
{
	char stamp[32], *path;
	struct tm utc;
	int result;

	album->time = time(NULL) - (album->folder ? (time_t)age_s : 0);
	if (album->folder || is_stream(album))
		album->number = 0;
	if (!album->folder)
		return claim(album, album->path, err);

	strftime(stamp, sizeof(stamp), "%Y%m%d-%H%M%SZ", gmtime_r(&album->time, &utc));
	path = xasprintf("%s/%s-%s.png", album->folder, mode, stamp);
	result = claim(album, path, err);
	free(path);
	return result;
}

static char *describe(const struct album *album, const struct drawing *drawing)
{
	if (album->folder)
		return xasprintf("%s, %s", drawing->description, drawing->ending);
	return xasprintf("%s, from %.0f s, %s", drawing->description, drawing->begin_s,
			 drawing->ending);
}

static int store(struct album *album, const struct port *port, const struct drawing *drawing,
		 const char *description, struct error *err)
{
	struct picture_notes notes = { .palette = album->palette, .description = description };
	double age_s = port_seconds(port) - drawing->begin_s;
	const char *mode = album->mode ? album->mode : port->setup.mode->name;
	struct stat status;

	if (!album->open && name_picture(album, mode, age_s, err))
		return -1;
	notes.time = album->time;
	if (!picture_save(drawing->picture, &notes, album->current, err)) {
		album->open = true;
		return 0;
	}
	if (!album->open && !stat(album->current, &status) && S_ISREG(status.st_mode) &&
	    !status.st_size)
		unlink(album->current);
	return -1;
}

/* The length falls if what seemed a picture has come to nothing. */
bool album_due(const struct album *album, const struct port *port, int pause_ms)
{
	return fabs(port_status(port).seconds - album->kept_s) >= KEEP_INTERVAL_S &&
	       monotonic_ms() - album->kept_at_ms >= pause_ms;
}

int album_keep(struct album *album, const struct port *port, struct error *err)
{
	struct drawing draft;
	int result = 0;

	if (!is_stream(album) && port_draft(port, &draft)) {
		char *description = describe(album, &draft);

		result = store(album, port, &draft, description, err);
		free(description);
		free(draft.picture);
	}
	album->kept_s = port_status(port).seconds;
	album->kept_at_ms = monotonic_ms();
	return result;
}

void album_tend(struct album *album, const struct port *port)
{
	struct error err;

	if (album_due(album, port, KEEP_PAUSE_MS) && album_keep(album, port, &err) &&
	    !album->failing) {
		notice("%s", err.text);
		album->failing = true;
	}
}

int album_finish(struct album *album, const struct port *port, const struct drawing *drawing,
		 char **summary, struct error *err)
{
	int result;

	*summary = describe(album, drawing);
	result = store(album, port, drawing, *summary, err);
	album->open = album->failing = false;
	album->kept_s = 0;
	album->pictures++;
	return result;
}

void album_print_name(const struct album *album)
{
	char *name = xstrdup(album->current);

	if (isatty(STDOUT_FILENO))
		text_make_safe(name);
	puts(name);
	free(name);
}
