/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A picture of 256 greys. */
#ifndef FXB_BASE_PICTURE_H
#define FXB_BASE_PICTURE_H

#include <stddef.h>
#include <stdint.h>

#define PICTURE_BLACK 0
#define PICTURE_WHITE 255

struct picture {
	size_t width;
	size_t height;
	uint8_t pixels[]; /* row after row, from the top left */
};

/* It starts black. Release it with free(). Both of these give NULL without memory. */
struct picture *picture_create(size_t width, size_t height);

static inline uint8_t *picture_row(const struct picture *picture, size_t y)
{
	return (uint8_t *)picture->pixels + y * picture->width;
}

/* A copy in which each pixel is the mean of the area that it covers. */
struct picture *picture_scale(const struct picture *picture, size_t width, size_t height);

#endif
