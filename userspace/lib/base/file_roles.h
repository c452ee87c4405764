/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a file's name promises of its contents. */
#ifndef FXB_BASE_FILE_ROLES_H
#define FXB_BASE_FILE_ROLES_H

#include "base/error.h"

/*
 * Fails if the ending of @path promises a well-known format other than @format ("PNG").
 * @endings are those that fit, as ".a .b". Others, such as .tmp, promise nothing.
 */
int file_check_ending(const char *path, const char *format, const char *endings, struct error *err);

#endif
