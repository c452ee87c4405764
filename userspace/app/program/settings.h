/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The user's settings file: $XDG_CONFIG_HOME/faxboard/faxboard.conf. */
#ifndef FXB_PROGRAM_SETTINGS_H
#define FXB_PROGRAM_SETTINGS_H

#include <stddef.h>

#include "base/error.h"
#include "base/files.h"

#define SETTINGS_FILE "faxboard.conf"

struct settings;

/* A missing file gives empty settings. */
struct settings *settings_load(struct error *err);

/* The same without a word of its faults, or NULL. Not while notices are redirected. */
struct settings *settings_peek(void);

struct settings *settings_parse(const char *name, const void *data, size_t size, struct error *err);
void settings_free(struct settings *settings);

const char *settings_path(const struct settings *settings);

/* NULL if it is not set or is empty. Names match in any case. */
const char *settings_get(const struct settings *settings, const char *section, const char *key);

/* What the template shows for the key, which the caller frees; NULL if there is no such key. */
char *settings_example(const char *section, const char *key);

/* Changes one line of the file, or creates the commented file, and keeps the rest. */
int settings_store(const char *section, const char *key, const char *value, struct error *err);

/* What a new file holds. Its "#key =" lines also define which keys exist. */
extern const char settings_template[];

#endif
