// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Non-local means: a pixel is averaged with those neighbours whose surroundings
 * differ from its own by no more than their noise explains. The end of one row
 * leads on to the start of the next, as it does on the air.
 */
#include "modes/fax/smooth.h"

#include <string.h>

#define REACH 2 /* of the neighbours, each way */
#define TOLERANCE 0.4f /* of the variance */
#define MIN_VARIANCE 1e-4f /* of a patch */

struct planes {
	size_t width;
	size_t count;
	float *noise; /* of each patch */
	float *scratch;
	float *columns;
	float *likeness;
	float *sum;
	float *weight;
};

/* Sums over patches 5 wide and 3 high, for all but the first and last row. */
static void sum_patches(const struct planes *planes, const float *restrict in, float *restrict out)
{
	float *restrict columns = planes->columns;
	size_t width = planes->width, end = planes->count - width;

	for (size_t i = width; i < end; i++)
		columns[i] = in[i - width] + in[i] + in[i + width];
	for (size_t i = width; i < end; i++)
		out[i] = columns[i - 2] + columns[i - 1] + columns[i] + columns[i + 1] +
			 columns[i + 2];
}

static void gather(const struct planes *planes, const float *restrict pixels,
		   const float *restrict likeness)
{
	float *restrict sum = planes->sum, *restrict weight = planes->weight;
	size_t margin = SMOOTH_MARGIN * planes->width;

	for (size_t i = 0; i < planes->count - 2 * margin; i++) {
		sum[margin + i] += likeness[i] * pixels[i];
		weight[margin + i] += likeness[i];
	}
}

/* Pairs each pixel with the one @distance further on. */
static void blend_pairs(const struct planes *planes, const float *pixels, size_t distance)
{
	size_t margin = SMOOTH_MARGIN * planes->width, end = planes->count - distance;
	float *restrict likeness = planes->likeness;
	const float *noise = planes->noise;

	for (size_t i = 0; i < end; i++) {
		float difference = pixels[i] - pixels[i + distance];

		planes->scratch[i] = difference * difference;
	}
	sum_patches(planes, planes->scratch, likeness);
	for (size_t i = planes->width; i < end; i++) {
		float allowed = TOLERANCE * (noise[i] + noise[i + distance]) + MIN_VARIANCE;
		float near = allowed * allowed / (allowed * allowed + likeness[i] * likeness[i]);

		likeness[i] = near * near;
	}
	gather(planes, pixels + margin + distance, likeness + margin);
	gather(planes, pixels + margin - distance, likeness + margin - distance);
}

void fax_smooth(float *pixels, const float *variance, size_t width, size_t height, float *room)
{
	size_t count = width * height, margin = SMOOTH_MARGIN * width;
	struct planes planes = {
		.width = width,
		.count = count,
		.noise = room,
		.scratch = room + count,
		.columns = room + 2 * count,
		.likeness = room + 3 * count,
		.sum = room + 4 * count,
		.weight = room + 5 * count,
	};

	memset(room, 0, SMOOTH_PLANES * count * sizeof(*room));
	sum_patches(&planes, variance, planes.noise);
	for (int down = 0; down <= REACH; down++)
		for (int across = down ? -REACH : 1; across <= REACH; across++)
			blend_pairs(&planes, pixels, down * width + across);
	for (size_t i = margin; i < count - margin; i++)
		pixels[i] = (pixels[i] + planes.sum[i]) / (1 + planes.weight[i]);
}
