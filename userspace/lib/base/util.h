/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Small helpers that every layer uses. */
#ifndef FXB_BASE_UTIL_H
#define FXB_BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#define container_of(pointer, type, member) \
	((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Adds to the string in @buffer, cutting it short at @size. */
void append(char *buffer, size_t size, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* A whole string as a finite number, with a decimal point or comma. */
bool parse_number(const char *text, double *value);

int64_t monotonic_ms(void);

#endif
