/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a screen was last set to, for its next run: lines of "NAME VALUE" in
 * COMMAND.last among the user's data. Unknown names and bad values are passed over.
 */
#ifndef FXB_UI_MEMORY_H
#define FXB_UI_MEMORY_H

#include "modes/knob.h"

#define MEMORY_SIZE 1024 /* bytes; what lies beyond is passed over too */

struct memory {
	char text[MEMORY_SIZE];
};

/* Empty if there is none. */
struct memory memory_load(const char *command);

/* A failure is a notice. */
void memory_store(const struct memory *memory, const char *command);

void memory_add(struct memory *memory, const char *name, const char *value);

/* Empty if it is not there. */
struct knob_value memory_get(const struct memory *memory, const char *name);

#endif
