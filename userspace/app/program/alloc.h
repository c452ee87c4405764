/* SPDX-License-Identifier: GPL-2.0-or-later */
/* These end the program with a message if memory runs out. */
#ifndef FXB_PROGRAM_ALLOC_H
#define FXB_PROGRAM_ALLOC_H

#include <stddef.h>

void *xcheck(void *memory) __attribute__((returns_nonnull));
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));
char *xstrdup(const char *text) __attribute__((returns_nonnull));
char *xasprintf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

#endif
