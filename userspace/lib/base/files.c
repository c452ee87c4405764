// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/util.h"

static char *xdg_path(const char *variable, const char *fallback, const char *name)
{
	const char *folder = getenv(variable), *home = getenv("HOME");

	if (folder && folder[0] == '/')
		return xasprintf("%s/faxboard/%s", folder, name);
	if (!home || !*home) {
		const struct passwd *user = getpwuid(getuid());

		home = user ? user->pw_dir : "";
	}
	return xasprintf("%s/%s/faxboard/%s", home, fallback, name);
}

char *config_path(const char *name)
{
	return xdg_path("XDG_CONFIG_HOME", ".config", name);
}

char *data_path(const char *name, struct error *err)
{
	char *path = xdg_path("XDG_DATA_HOME", ".local/share", name);

	if (make_parent(path, err)) {
		free(path);
		return NULL;
	}
	return path;
}

int make_folders(const char *path, struct error *err)
{
	char *partial = xasprintf("%s/", path);
	struct stat status;
	int result = 0;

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
	char *copy = xstrdup(path);
	int result = make_folders(dirname(copy), err);

	free(copy);
	return result;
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

	draft->path = target ? target : xstrdup(path);
	draft->passing_path = xasprintf("%s.%d.part", draft->path, (int)getpid());
	draft->fd = -1;
	if (!target || !access(target, W_OK))
		draft->fd = open(draft->passing_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (draft->fd < 0) {
		fail(err, "cannot write %s: %m", path);
		free(draft->passing_path);
		free(draft->path);
		return -1;
	}

	if (!stat(draft->path, &old))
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
