// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/doppler/plot.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/files.h"
#include "base/util.h"

#define COLUMNS 66
#define ROWS 17
#define LABEL_COLUMNS 11
#define HEADROOM 1.05

#define SVG_WIDTH 640
#define SVG_HEIGHT 400
#define SVG_STEPS 160

/* Places are shares of the plot, from its top left. */
struct frame {
	const struct curve *curve;
	double first_s;
	double span_s;
	double reach_hz; /* above and below the centre */
};

static struct frame frame_for(const struct readings *readings, const struct curve *curve)
{
	double first_s = readings->item[0].time_s,
	       last_s = readings->item[readings->count - 1].time_s;
	double reach_hz = fmax(fabs(curve_hz(curve, first_s) - curve->center_hz),
			       fabs(curve_hz(curve, last_s) - curve->center_hz));

	return (struct frame){ curve, first_s, last_s - first_s, HEADROOM * reach_hz };
}

static double across(const struct frame *frame, double time_s)
{
	return (time_s - frame->first_s) / frame->span_s;
}

static double down(const struct frame *frame, double hz)
{
	return CLAMP(0.5 - (hz - frame->curve->center_hz) / (2 * frame->reach_hz), 0, 1);
}

static double curve_down(const struct frame *frame, double share)
{
	return down(frame, curve_hz(frame->curve, frame->first_s + share * frame->span_s));
}

static void mark(char grid[ROWS][COLUMNS], double x, double y, char sign)
{
	grid[lround(y * (ROWS - 1))][lround(x * (COLUMNS - 1))] = sign;
}

void plot_print(const struct readings *readings, const struct curve *curve)
{
	struct frame frame = frame_for(readings, curve);
	char grid[ROWS][COLUMNS];

	memset(grid, ' ', sizeof(grid));
	for (int row = 0; row < ROWS; row++)
		mark(grid, across(&frame, curve->tca_s), row / (ROWS - 1.0), '|');
	for (int column = 0; column < COLUMNS; column++)
		mark(grid, column / (COLUMNS - 1.0), curve_down(&frame, column / (COLUMNS - 1.0)),
		     '.');
	for (size_t i = 0; i < readings->count; i++)
		mark(grid, across(&frame, readings->item[i].time_s),
		     down(&frame, readings->item[i].hz), 'o');

	for (int row = 0; row < ROWS; row++) {
		int length = COLUMNS;

		while (grid[row][length - 1] == ' ')
			length--;
		if (row % 4 == 0)
			printf("%+*.0f Hz ", LABEL_COLUMNS - 4,
			       frame.reach_hz * (1 - 2.0 * row / (ROWS - 1)));
		printf("%*s%.*s\n", row % 4 ? LABEL_COLUMNS : 0, "", length, grid[row]);
	}
	printf("%*s%+-*.0f%s%+*.0f\n", LABEL_COLUMNS, "", 15, frame.first_s - curve->tca_s,
	       "seconds from the closest approach", COLUMNS - 48,
	       frame.first_s + frame.span_s - curve->tca_s);
}

static void write_axes(int fd, const struct frame *frame)
{
	double x = SVG_WIDTH * across(frame, frame->curve->tca_s);
	double before_s = frame->first_s - frame->curve->tca_s;

	dprintf(fd, "<path d='M0 0H%dV%dH0zM0 %dH%dM%.0f 0V%d' fill='none' stroke='#aaa'/>\n",
		SVG_WIDTH, SVG_HEIGHT, SVG_HEIGHT / 2, SVG_WIDTH, x, SVG_HEIGHT);
	for (int i = 0; i < 3; i++)
		dprintf(fd, "<text x='-8' y='%d' text-anchor='end'>%+.0f Hz</text>\n",
			i * SVG_HEIGHT / 2 + 5, (1 - i) * frame->reach_hz);
	dprintf(fd,
		"<g text-anchor='middle'><text y='%1$d'>%2$+.0f s</text><text x='%3$d' y='%1$d'>%4$+.0f s</text><text x='%5$.0f' y='-8'>closest approach</text></g>\n",
		SVG_HEIGHT + 22, before_s, SVG_WIDTH, before_s + frame->span_s, x);
}

int plot_save_svg(const struct readings *readings, const struct curve *curve, const char *path,
		  struct error *err)
{
	struct frame frame = frame_for(readings, curve);
	struct draft draft;

	if (draft_open(&draft, path, err))
		return -1;
	dprintf(draft.fd,
		"<svg xmlns='http://www.w3.org/2000/svg' width='%1$d' height='%2$d' font-family='sans-serif' font-size='14'>\n<rect width='%1$d' height='%2$d' fill='white'/>\n<g transform='translate(90 30)'>\n",
		SVG_WIDTH + 130, SVG_HEIGHT + 64);
	write_axes(draft.fd, &frame);
	for (size_t i = 0; i < readings->count; i++)
		dprintf(draft.fd, "<circle cx='%.0f' cy='%.0f' r='3' fill='#e69f00'/>\n",
			SVG_WIDTH * across(&frame, readings->item[i].time_s),
			SVG_HEIGHT * down(&frame, readings->item[i].hz));
	dprintf(draft.fd, "<polyline fill='none' stroke='#0072b2' points='");
	for (int i = 0; i <= SVG_STEPS; i++)
		dprintf(draft.fd, "%d,%.1f ", i * SVG_WIDTH / SVG_STEPS,
			SVG_HEIGHT * curve_down(&frame, (double)i / SVG_STEPS));
	if (dprintf(draft.fd, "'/>\n</g>\n</svg>\n") < 0)
		return draft_close(&draft, fail(err, "cannot write %s: %m", path), err);
	return draft_close(&draft, 0, err);
}
