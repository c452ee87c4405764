/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the user's files go, what their names promise, and how they are replaced without loss. */
#ifndef FXB_BASE_FILES_H
#define FXB_BASE_FILES_H

#include <stddef.h>

#include "base/error.h"

/* $XDG_CONFIG_HOME/faxboard/NAME, or NULL without memory. The caller frees it. */
char *config_path(const char *name);

/* $XDG_DATA_HOME/faxboard/NAME, with its folder created. The caller frees it. */
char *data_path(const char *name, struct error *err);

/* Creates the folder @path and those above it. */
int make_folders(const char *path, struct error *err);

/* Creates the folder that @path lies in. */
int make_parent(const char *path, struct error *err);

/*
 * Fails if the ending of @path promises a well-known format other than @format ("PNG").
 * @endings are those that fit, as ".a .b". Others, such as .tmp, promise nothing.
 */
int file_check_ending(const char *path, const char *format, const char *endings, struct error *err);

/* Writes everything, or returns -1 with errno set. */
int write_all(int fd, const void *data, size_t size);

/* A file that is written under a passing name, and takes its own once it is whole. */
struct draft {
	int fd;
	char *path;
	char *passing_path;
};

int draft_open(struct draft *draft, const char *path, struct error *err);

/* Keeps it if @result is 0, and removes it if not. Returns @result, or -1. */
int draft_close(struct draft *draft, int result, struct error *err);

#endif
