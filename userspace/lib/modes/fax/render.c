// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the lines and the levels, demodulates, and draws the picture a strip at a time. */
#include "modes/fax/render.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/smooth.h"

#define MIN_LINES 4
#define STRIP_ROWS 48
#define OVERDRIVE 0.008 /* so that paper is pure white, and ink pure black */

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
		fax_smooth(canvas->pixels, canvas->variance, width, rows + 2 * margin,
			   canvas->room);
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
