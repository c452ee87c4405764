// SPDX-License-Identifier: GPL-2.0-or-later
#include "program/file_uses.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "program/alloc.h"

/* A file that is yet to be made is known by its folder and its name there. */
struct use {
	dev_t device;
	ino_t inode;
	char *new_name;
	char *path;
	bool written;
	bool standard; /* input or output, which the shell has opened */
};

static struct use *uses;
static size_t use_count;

static bool identify(struct use *use, const char *path)
{
	struct stat status;
	bool found;

	use->standard = !strcmp(path, "-");
	if (use->standard) {
		found = !fstat(use->written ? STDOUT_FILENO : STDIN_FILENO, &status) &&
			S_ISREG(status.st_mode);
		path = use->written ? "standard output" : "standard input";
	} else if (!stat(path, &status)) {
		found = S_ISREG(status.st_mode);
	} else {
		char *folder = xstrdup(path);

		found = use->written && !stat(dirname(folder), &status);
		free(folder);
		if (found)
			use->new_name = xstrdup(strrchr(path, '/') ? strrchr(path, '/') + 1 : path);
	}
	if (found) {
		use->device = status.st_dev;
		use->inode = status.st_ino;
		use->path = xstrdup(path);
	}
	return found;
}

static bool same_file(const struct use *a, const struct use *b)
{
	return a->device == b->device && a->inode == b->inode &&
	       (!a->new_name || !b->new_name || !strcmp(a->new_name, b->new_name));
}

static int refuse_clash(const struct use *a, const struct use *b, struct error *err)
{
	const struct use *output = a->written ? a : b, *other = a->written ? b : a;

	if (!other->written)
		return fail_usage(err,
				  "writing to %s would destroy the input, %s: name another file",
				  output->path, other->path);
	return fail_usage(err, "two outputs, %s and %s, are the same file: give each its own",
			  other->path, output->path);
}

/* Standard output may be named again, as by --log /dev/stdout. */
static int check(const struct use *use, struct error *err)
{
	for (const struct use *known = uses; known != uses + use_count; known++)
		if (same_file(use, known) && (use->written != known->written ||
					      (use->written && !use->standard && !known->standard)))
			return refuse_clash(use, known, err);
	return 0;
}

static int add(const char *path, bool written, struct error *err)
{
	struct use use = { .written = written };
	int result;

	if (!identify(&use, path))
		return 0;
	result = check(&use, err);
	uses = xreallocarray(uses, use_count + 1, sizeof(*uses));
	uses[use_count++] = use;
	return result;
}

int file_will_read(const char *path, struct error *err)
{
	return add(path, false, err);
}

int file_will_write(const char *path, struct error *err)
{
	return add(path, true, err);
}

int file_may_write(const char *path, struct error *err)
{
	struct use use = { .written = true };
	int result = identify(&use, path) ? check(&use, err) : 0;

	free(use.new_name);
	free(use.path);
	return result;
}
