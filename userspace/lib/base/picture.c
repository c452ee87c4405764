// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/picture.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

struct picture *picture_create(size_t width, size_t height)
{
	struct picture *picture = calloc(1, sizeof(*picture) + width * height);

	if (!picture)
		return NULL;
	picture->width = width;
	picture->height = height;
	return picture;
}

/* How much of cell @old lies in the stretch from @from to @to. */
static float overlap(size_t old, double from, double to)
{
	return MIN(old + 1.0, to) - MAX((double)old, from);
}

static void blend_rows(const struct picture *picture, double from, double to, float *blend)
{
	memset(blend, 0, picture->width * sizeof(*blend));
	for (size_t y = from; y < to && y < picture->height; y++) {
		float weight = overlap(y, from, to) / (to - from);
		const uint8_t *row = picture_row(picture, y);

		for (size_t x = 0; x < picture->width; x++)
			blend[x] += weight * row[x];
	}
}

static uint8_t blend_columns(const float *blend, size_t width, double from, double to)
{
	float sum = 0;

	for (size_t x = from; x < to && x < width; x++)
		sum += overlap(x, from, to) * blend[x];
	return lrint(sum / (to - from));
}

struct picture *picture_scale(const struct picture *picture, size_t width, size_t height)
{
	struct picture *scaled = picture_create(width, height);
	float *blend = calloc(picture->width + 1, sizeof(*blend));
	double across = (double)picture->width / width;
	double down = (double)picture->height / height;

	if (!scaled || !blend) {
		free(scaled);
		free(blend);
		return NULL;
	}
	for (size_t y = 0; y < height; y++) {
		uint8_t *row = picture_row(scaled, y);

		blend_rows(picture, y * down, (y + 1) * down, blend);
		for (size_t x = 0; x < width; x++)
			row[x] = blend_columns(blend, picture->width, x * across, (x + 1) * across);
	}
	free(blend);
	return scaled;
}
