/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Failures travel up as one line for the user, naming the cause and, where
 * there is one, the cure. Only the commands print it.
 */
#ifndef FXB_BASE_ERROR_H
#define FXB_BASE_ERROR_H

#include <stdbool.h>

struct error {
	char text[512];
	bool usage; /* the command line is at fault: exit status 2 */
};

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

void error_set(struct error *err, bool usage, const char *format, ...) PRINTF_LIKE(3, 4);

/* Both are worth -1, for "return fail(err, ...)". %m gives errno's text. */
#define fail(err, ...) (error_set(err, false, __VA_ARGS__), failed())
#define fail_usage(err, ...) (error_set(err, true, __VA_ARGS__), failed())
#define fail_memory(err) fail(err, "out of memory")

static inline int failed(void)
{
	return -1;
}

/* Puts "CONTEXT: " ahead of the text. Returns -1. */
int error_prefix(struct error *err, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
