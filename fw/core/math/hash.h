/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_CORE_MATH_HASH_H
#define FXB_CORE_MATH_HASH_H

#include <stddef.h>
#include <stdint.h>

/* FNV-1a */
static inline uint32_t fxb_hash(const void *data, size_t size)
{
	const uint8_t *bytes = data;
	uint32_t sum = 2166136261;

	while (size--)
		sum = (sum ^ *bytes++) * 16777619;
	return sum;
}

#endif
