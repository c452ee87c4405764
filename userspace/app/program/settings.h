/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The user's settings file: $XDG_CONFIG_HOME/faxboard/faxboard.conf. */
#ifndef FXB_PROGRAM_SETTINGS_H
#define FXB_PROGRAM_SETTINGS_H

#include <stddef.h>

#include "base/error.h"

/* Reads it once, and then gives the same answer. A missing or faulty file sets nothing. */
int settings_load(struct error *err);

/* Takes @data for the file's contents from now on. */
int settings_replace(const void *data, size_t size, struct error *err);

const char *settings_path(void);

/* NULL if it is not set or is empty. Names match in any case. */
const char *settings_get(const char *section, const char *key);

/* What the template shows for the key; NULL if there is no such key. */
const char *settings_example(const char *section, const char *key);

/* Changes one line of the file, or creates the commented file, and keeps the rest. */
int settings_store(const char *section, const char *key, const char *value, struct error *err);

/* What a new file holds. Its "#key =" lines also define which keys exist. */
extern const char settings_template[];

#endif
