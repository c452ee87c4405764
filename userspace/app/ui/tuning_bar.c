// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/tuning_bar.h"

#include <math.h>

#include "base/util.h"

#define WORDS_COLUMNS 25 /* " +1000 Hz tune down (USB)" */
#define NUMBER_COLUMNS 9
#define MIN_BAR_COLUMNS 15
#define TOLERANCE_SHARE 0.125 /* of a tone's width: it costs nothing measurable */
#define LEAST_TOLERANCE_HZ 2.0
#define MOST_TOLERANCE_HZ 20.0

static void draw_scale(struct area area, int half)
{
	draw_fill(area_take_left(&area, 2 * half + 1), STYLE_FAINT, U'─');
}

/* The scale is a square root: fine near the centre, where the last few hertz matter. */
static void draw_needle(struct area area, int half, double share, enum style style)
{
	int reach = (int)lround(half * sqrt(fmin(fabs(share), 1)));

	for (int i = 1; i <= reach; i++)
		draw_char(area, 0, half + (share < 0 ? -i : i), style, U'█');
}

static const char *without_signal(enum copy copy, bool roomy)
{
	if (copy == COPY_SENDING)
		return "sending";
	if (copy == COPY_NONE)
		return "no signal";
	return roomy ? "noise, or very weak" : "noise?";
}

void tuning_bar_draw(struct area area, const struct tuning_target *target,
		     const struct tuning_reading *reading)
{
	double tolerance_hz =
		CLAMP(TOLERANCE_SHARE * target->width_hz, LEAST_TOLERANCE_HZ, MOST_TOLERANCE_HZ);
	bool centred = fabs(reading->error_hz) <= tolerance_hz;
	bool tuned = centred && reading->copy == COPY_GOOD;
	enum style style = tuned ? STYLE_GOOD : STYLE_WARNING;
	bool roomy = area.columns >= WORDS_COLUMNS + MIN_BAR_COLUMNS;
	struct area words = area_take_right(&area, roomy ? WORDS_COLUMNS : NUMBER_COLUMNS + 1);
	int half = (area.columns - 1) / 2;
	int column;

	draw_scale(area, half);
	if (!reading->signal) {
		draw_char(area, 0, half, STYLE_FAINT, U'┼');
		draw_text(words, 0, 1, STYLE_FAINT, "%s", without_signal(reading->copy, roomy));
		return;
	}
	draw_char(area, 0, half, style, tuned ? U'█' : U'┼');
	if (!centred)
		draw_needle(area, half, reading->error_hz / target->range_hz, style);

	column = draw_text(words, 0, 1, style, "%+4ld Hz ", lround(reading->error_hz));
	if (!roomy)
		return;
	/* On the upper sideband, tuning up lowers the audio. */
	if (centred)
		draw_text(words, 0, column, style, tuned ? "in tune" : "centred");
	else
		draw_text(words, 0, column, style, "tune %s (%s)",
			  (reading->error_hz > 0) != target->lsb ? "up" : "down",
			  target->lsb ? "LSB" : "USB");
}
