// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define KNOWN_ENDINGS                                                                           \
	".wav .flac .ogg .oga .opus .au .snd .raw .aif .aiff .aifc .caf .w64 .mp2 .mp3 .mp4 "   \
	".m4a .aac .wma .wv .webm .png .jpg .jpeg .jp2 .jxl .gif .bmp .tif .tiff .webp .avif "  \
	".heic .pbm .pgm .ppm .pnm .pcx .svg .pdf .ps .eps .pcap .pcapng .txt .csv .json .xml " \
	".html .adi .adif .gz .bz2 .xz .zst .zip"

/* NULL if there is no memory. */
static PRINTF_LIKE(1, 2) char *path_of(const char *format, ...)
{
	va_list ap;
	char *path;

	va_start(ap, format);
	if (vasprintf(&path, format, ap) < 0)
		path = NULL;
	va_end(ap);
	return path;
}

static char *xdg_path(const char *variable, const char *fallback, const char *name)
{
	const char *folder = getenv(variable), *home = getenv("HOME");

	if (folder && folder[0] == '/')
		return path_of("%s/faxboard/%s", folder, name);
	if (!home || !*home) {
		const struct passwd *user = getpwuid(getuid());

		home = user ? user->pw_dir : "";
	}
	return path_of("%s/%s/faxboard/%s", home, fallback, name);
}

char *config_path(const char *name)
{
	return xdg_path("XDG_CONFIG_HOME", ".config", name);
}

char *data_path(const char *name, struct error *err)
{
	char *path = xdg_path("XDG_DATA_HOME", ".local/share", name);

	if (path ? make_parent(path, err) : fail_memory(err)) {
		free(path);
		return NULL;
	}
	return path;
}

int make_folders(const char *path, struct error *err)
{
	char *partial = path_of("%s/", path);
	struct stat status;
	int result = 0;

	if (!partial)
		return fail_memory(err);
	for (char *end = partial + 1; !result && (end = strchr(end, '/')); end++) {
		*end = '\0';
		if (mkdir(partial, 0777) && errno != EEXIST)
			result = fail(err, "cannot create the folder %s: %m", partial);
		*end = '/';
	}
	free(partial);

	if (!result && (stat(path, &status) || !S_ISDIR(status.st_mode)))
		return fail(err, "%s is not a folder", path);
	return result;
}

int make_parent(const char *path, struct error *err)
{
	char *copy = strdup(path);
	int result = copy ? make_folders(dirname(copy), err) : fail_memory(err);

	free(copy);
	return result;
}

static bool lists(const char *endings, const char *ending)
{
	for (const char *at = endings; (at = strcasestr(at, ending)); at++)
		if (!at[strlen(ending)] || at[strlen(ending)] == ' ')
			return true;
	return false;
}

int file_check_ending(const char *path, const char *format, const char *endings, struct error *err)
{
	const char *ending = strrchr(path, '.');

	if (!ending || !lists(KNOWN_ENDINGS, ending) || lists(endings, ending))
		return 0;
	return fail_usage(err, "%s would hold %s, not what %s promises: end the name with %s%s",
			  path, format, ending, strchr(endings, ' ') ? "one of " : "", endings);
}

int write_all(int fd, const void *data, size_t size)
{
	const char *next = data;

	while (size) {
		ssize_t written = write(fd, next, size);

		if (written < 0)
			return -1;
		next += written;
		size -= (size_t)written;
	}
	return 0;
}

int draft_open(struct draft *draft, const char *path, struct error *err)
{
	char *target = realpath(path, NULL); /* a link stays a link */
	struct stat old;

	draft->path = target ? target : strdup(path);
	draft->passing_path =
		draft->path ? path_of("%s.%d.part", draft->path, (int)getpid()) : NULL;
	draft->fd = -1;
	if (draft->passing_path && (!target || !access(target, W_OK)))
		draft->fd = open(draft->passing_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (draft->fd < 0) {
		fail(err, "cannot write %s: %m", path);
		free(draft->passing_path);
		free(draft->path);
		return -1;
	}

	if (!stat(path, &old))
		fchmod(draft->fd, old.st_mode & ACCESSPERMS);
	return 0;
}

int draft_close(struct draft *draft, int result, struct error *err)
{
	if (!result && (fsync(draft->fd) || rename(draft->passing_path, draft->path)))
		result = fail(err, "cannot write %s: %m", draft->path);
	if (result)
		unlink(draft->passing_path);

	close(draft->fd);
	free(draft->passing_path);
	free(draft->path);
	return result;
}
