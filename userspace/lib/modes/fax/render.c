// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the lines and the levels, demodulates, and draws the picture a strip at a time. */
#include "modes/fax/render.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define MIN_LINES 4
#define STRIP_ROWS 48
#define OVERDRIVE 0.008 /* so that paper is pure white, and ink pure black */

/* So many rows at the top and at the bottom are only read. */
#define SMOOTH_MARGIN 4
#define SMOOTH_PLANES 6 /* of room to work in, each as large as the picture */
#define REACH 2 /* of the neighbours, each way */
#define TOLERANCE 0.4f /* of the variance */
#define MIN_VARIANCE 1e-4f /* of a patch */

struct canvas {
	const struct fax_video *video;
	const struct fax_layout *layout;
	struct picture *picture;
	float black;
	float gain;
	float *pixels; /* a strip with its margins */
	float *variance;
	float *room; /* to smooth it in */
};

/* By Catmull and Rom's spline, from near[0] towards near[1]. */
static float interpolate(const float *near, float x)
{
	float bend = 2 * near[-1] - 5 * near[0] + 4 * near[1] - near[2];
	float twist = 3 * (near[0] - near[1]) + near[2] - near[-1];

	return near[0] + 0.5f * x * (near[1] - near[-1] + x * (bend + x * twist));
}

/* Where a pixel is longer than a sample, it is the mean of several points. */
static void scan_line(const struct canvas *canvas, size_t y, float *pixels, float *variance)
{
	const struct fax_video *video = canvas->video;
	size_t width = canvas->picture->width;
	double pixel = canvas->layout->period * video->ratio / width;
	int points = MAX(lround(pixel), 1);
	double step = pixel / points, last = video->count - 3.0;
	double at = (canvas->layout->start[y] - video->begin) * video->ratio + step / 2;

	for (size_t x = 0; x < width; x++) {
		float sum = 0;
		long sample = 0;

		for (int i = 0; i < points; i++) {
			double held = CLAMP(at, 1, last);

			sample = (long)held;
			sum += interpolate(video->level + sample, held - sample);
			at += step;
		}
		pixels[x] = sum / points;
		if (video->variance)
			variance[x] = (video->variance[sample] + video->variance[sample + 1]) /
				      (2 * points);
	}
}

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

/*
 * Non-local means: a pixel is averaged with those neighbours whose surroundings
 * differ from its own by no more than their noise explains. The end of one row
 * leads on to the start of the next, as it does on the air.
 */
static void smooth(float *pixels, const float *variance, size_t width, size_t height, float *room)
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

static void draw_strip(const struct canvas *canvas, size_t top)
{
	size_t width = canvas->picture->width, height = canvas->picture->height;
	size_t margin = canvas->video->variance ? SMOOTH_MARGIN : 0;
	size_t rows = MIN(height - top, STRIP_ROWS);
	uint8_t *restrict out = picture_row(canvas->picture, top);
	const float *pixels = canvas->pixels + margin * width;

	for (size_t i = 0; i < rows + 2 * margin; i++)
		scan_line(canvas, CLAMP(top + i, margin, height - 1 + margin) - margin,
			  canvas->pixels + i * width, canvas->variance + i * width);
	if (margin)
		smooth(canvas->pixels, canvas->variance, width, rows + 2 * margin, canvas->room);
	for (size_t i = 0; i < rows * width; i++) {
		float grey = (pixels[i] - canvas->black) * canvas->gain + 0.5f;

		out[i] = (int)CLAMP(grey, PICTURE_BLACK, PICTURE_WHITE);
	}
}

static struct picture *draw(const struct fax_video *video, const struct fax_layout *layout,
			    size_t width, const struct fax_options *options)
{
	size_t strip = (STRIP_ROWS + 2 * SMOOTH_MARGIN) * width;
	struct canvas canvas = {
		.video = video,
		.layout = layout,
		.picture = picture_create(width, layout->lines),
		.black = options->black_lift + OVERDRIVE,
		.gain = PICTURE_WHITE /
			((1 - options->black_lift - options->white_cut) * (1 - 2 * OVERDRIVE)),
		.pixels = calloc((2 + SMOOTH_PLANES) * strip, sizeof(float)),
	};

	if (!canvas.picture || !canvas.pixels) {
		free(canvas.picture);
		free(canvas.pixels);
		return NULL;
	}
	canvas.variance = canvas.pixels + strip;
	canvas.room = canvas.variance + strip;
	for (size_t top = 0; top < layout->lines; top += STRIP_ROWS)
		draw_strip(&canvas, top);
	free(canvas.pixels);
	return canvas.picture;
}

/* Trims @take to the lines of @layout, and leaves its levels there. */
static struct picture *develop(const struct fax_signal *signal, struct fax_take *take,
			       struct fax_layout *layout, const struct fax_options *options,
			       enum fax_effort effort)
{
	size_t width = fax_width(&take->format);
	struct picture *picture = NULL;
	struct fax_video video = { 0 };

	for (size_t y = 0; y < layout->lines; y++)
		layout->start[y] += options->line_start * layout->period / width;
	take->period = layout->period;
	take->begin = CLAMP(layout->start[0], take->begin, take->end - TICK);
	take->end = CLAMP(layout->start[layout->lines - 1] + layout->period, take->begin + TICK,
			  take->end);
	if (options->format.center_hz) {
		take->black = 0;
		take->white = 1;
	} else if (!fax_levels_find(signal, take)) {
		return NULL;
	}
	if (fax_demodulate(signal, take, effort, &video))
		picture = draw(&video, layout, width, options);
	free(video.level);
	return picture;
}

static void note_tuning(struct fax_format *format, const struct fax_take *take)
{
	double offset_hz = (take->black + take->white - 1) / 2 * format->shift_hz;

	format->center_hz += format->reverse ? -offset_hz : offset_hz;
	format->shift_hz *= take->white - take->black;
}

struct fax_picture fax_render(const struct fax_signal *signal, struct fax_take take,
			      const struct fax_options *options, bool draft)
{
	enum fax_effort effort = draft ? FAX_DRAFT : options->plain ? FAX_PLAIN : FAX_BEST;
	struct fax_picture result = { .format = take.format, .phased = take.phased };
	double nominal = fax_period(take.format.lpm);
	struct fax_layout layout;

	take.period_fixed = options->clock_fixed;
	if (take.period_fixed)
		take.period = nominal * (1 + 1e-6 * options->clock_ppm);
	result.no_memory = !(take.format.mode == FAX_APT ? apt_layout_find :
							   fax_layout_find)(signal, &take, &layout);
	if (!result.no_memory && layout.lines >= MIN_LINES) {
		result.picture = develop(signal, &take, &layout, options, effort);
		result.no_memory = !result.picture;
	}
	free(layout.start);

	result.unsure = take.unsure;
	result.clock_ppm = 1e6 * (take.period / nominal - 1);
	result.begin_s = (double)take.begin / SKETCH_HZ;
	if (take.format.mode == FAX_FM)
		note_tuning(&result.format, &take);
	return result;
}
