/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What a screen was last set to, for its next run: lines of "NAME VALUE" in
 * COMMAND.last among the user's data. Unknown names and bad values are passed over.
 */
#ifndef FXB_PROGRAM_MEMORY_H
#define FXB_PROGRAM_MEMORY_H

#include <stddef.h>

#define MEMORY_SIZE 1024 /* bytes; what lies beyond is passed over too */
#define MEMORY_WORD_SIZE 32

struct memory {
	char text[MEMORY_SIZE];
};

struct memory_word {
	char text[MEMORY_WORD_SIZE];
};

/* Empty if there is none. */
struct memory memory_load(const char *command);

/* A failure is a notice. */
void memory_store(const struct memory *memory, const char *command);

void memory_add(struct memory *memory, const char *name, const char *value);

/* Empty if it is not there. */
struct memory_word memory_get(const struct memory *memory, const char *name);

#endif
