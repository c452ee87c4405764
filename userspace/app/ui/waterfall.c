// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/waterfall.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "program/alloc.h"

#define TRANSFORM_SIZE 1024
#define TRANSFORMS_A_LINE 6 /* four lines a second at 12 kHz */
#define LINES 96
#define PASSBAND_LOW_HZ 200.0
#define PASSBAND_HIGH_HZ 3200.0
#define ZOOM_MARGIN_HZ 300.0
#define FLOOR_QUANTILE 0.3
#define LEAST_SPAN_DB 20.0 /* so that noise alone stays cold */
#define MOST_SPAN_DB 50.0 /* so that a clean signal stays narrow */
#define SILENCE_DB (-110.0)
#define LABEL_COLUMNS 7

struct waterfall {
	struct spectrum *spectrum;
	size_t transforms;
	uint8_t lines[LINES][TRANSFORM_SIZE / 2 + 1]; /* a ring of heats */
	size_t newest;

	double low_hz;
	double high_hz;
	double mark_hz;
	double space_hz;
};

struct waterfall *waterfall_create(double rate_hz)
{
	struct waterfall *waterfall = xcalloc(1, sizeof(*waterfall));

	waterfall->spectrum = xcheck(spectrum_create(TRANSFORM_SIZE, rate_hz, 0));
	waterfall->low_hz = PASSBAND_LOW_HZ;
	waterfall->high_hz = PASSBAND_HIGH_HZ;
	return waterfall;
}

void waterfall_destroy(struct waterfall *waterfall)
{
	if (waterfall)
		spectrum_destroy(waterfall->spectrum);
	free(waterfall);
}

static double quantile_db(const struct spectrum *spectrum, double share)
{
	return 10 * log10(spectrum_quantile(spectrum, PASSBAND_LOW_HZ, PASSBAND_HIGH_HZ, share));
}

/* Each line is scaled between its own noise floor and its peak, so no gain needs setting. */
static void add_line(struct waterfall *waterfall)
{
	const float *power = spectrum_power(waterfall->spectrum);
	double peak_db = quantile_db(waterfall->spectrum, 1);
	double floor_db = fmax(quantile_db(waterfall->spectrum, FLOOR_QUANTILE),
			       fmax(peak_db - MOST_SPAN_DB, SILENCE_DB));
	double span_db = fmax(peak_db - floor_db, LEAST_SPAN_DB);
	uint8_t *line;

	waterfall->newest = (waterfall->newest + 1) % LINES;
	line = waterfall->lines[waterfall->newest];
	for (size_t i = 0; i < ARRAY_SIZE(waterfall->lines[0]); i++) {
		double heat = (10 * log10f(power[i]) - floor_db) / span_db;

		line[i] = (uint8_t)(UINT8_MAX * CLAMP(heat, 0, 1));
	}
}

void waterfall_feed(struct waterfall *waterfall, const float *samples, size_t count)
{
	waterfall->transforms += spectrum_feed(waterfall->spectrum, samples, count);
	if (waterfall->transforms < TRANSFORMS_A_LINE)
		return;
	add_line(waterfall);
	spectrum_reset(waterfall->spectrum);
	waterfall->transforms = 0;
}

void waterfall_aim(struct waterfall *waterfall, const struct tuning_target *target, bool zoom)
{
	double low_hz = fmax(fmin(target->mark_hz, target->space_hz) - ZOOM_MARGIN_HZ, 0);
	double high_hz = fmax(target->mark_hz, target->space_hz) + ZOOM_MARGIN_HZ;

	waterfall->mark_hz = target->mark_hz;
	waterfall->space_hz = target->space_hz;
	waterfall->low_hz = zoom ? low_hz : fmin(low_hz, PASSBAND_LOW_HZ);
	waterfall->high_hz = zoom ? high_hz : fmax(high_hz, PASSBAND_HIGH_HZ);
}

static double column_hz(const struct waterfall *waterfall, struct area area)
{
	return (waterfall->high_hz - waterfall->low_hz) / area.columns;
}

static int column_of(const struct waterfall *waterfall, struct area area, double hz)
{
	return (int)floor((hz - waterfall->low_hz) / column_hz(waterfall, area));
}

/* The hottest of the bins under a column, @age lines ago. */
static double heat_at(const struct waterfall *waterfall, struct area area, size_t age, int column)
{
	const uint8_t *line = waterfall->lines[(waterfall->newest + LINES - age) % LINES];
	double bin_hz = spectrum_bin_hz(waterfall->spectrum);
	double low_hz = waterfall->low_hz + column * column_hz(waterfall, area);
	long first = lround(low_hz / bin_hz);
	long last = MAX(lround((low_hz + column_hz(waterfall, area)) / bin_hz) - 1, first);
	uint8_t heat = 0;

	for (long i = first; i <= MIN(last, TRANSFORM_SIZE / 2); i++)
		heat = MAX(heat, line[i]);
	return (double)heat / UINT8_MAX;
}

void waterfall_draw_spectrum(const struct waterfall *waterfall, struct area area)
{
	for (int column = 0; column < area.columns; column++) {
		double height = area.rows * heat_at(waterfall, area, 0, column);
		bool on_tone = column == column_of(waterfall, area, waterfall->mark_hz) ||
			       column == column_of(waterfall, area, waterfall->space_hz);

		for (int up = 0; up < area.rows; up++)
			draw_column_top(area, area.rows - 1 - up, column,
					on_tone ? STYLE_GOOD : STYLE_PLAIN, height - up);
	}
}

static void draw_scale(const struct waterfall *waterfall, struct area area)
{
	static const int steps_hz[] = { 50, 100, 200, 500, 1000 };
	int mark = column_of(waterfall, area, waterfall->mark_hz);
	int space = column_of(waterfall, area, waterfall->space_hz);
	size_t step = 0;

	while (step + 1 < ARRAY_SIZE(steps_hz) &&
	       steps_hz[step] < LABEL_COLUMNS * column_hz(waterfall, area))
		step++;
	draw_rule(area, "");
	for (int hz = steps_hz[step]; hz < waterfall->high_hz; hz += steps_hz[step]) {
		int first = column_of(waterfall, area, hz);
		int last = first + (hz < 1000 ? 3 : 4);

		if (first < 0 || last >= area.columns)
			continue;
		draw_char(area, 0, first, STYLE_FAINT, U'┼');
		if ((mark < first || mark > last + 1) && (space < first || space > last + 1))
			draw_text(area, 0, first + 1, STYLE_FAINT, "%d", hz);
	}
	draw_char(area, 0, space, STYLE_GOOD, 'S');
	draw_char(area, 0, mark, STYLE_GOOD, waterfall->mark_hz == waterfall->space_hz ? 'V' : 'M');
}

void waterfall_draw(const struct waterfall *waterfall, struct area area)
{
	if (!area.columns)
		return;
	draw_scale(waterfall, area_take_top(&area, 1));
	for (int row = 0; row < MIN(area.rows, LINES); row++)
		for (int column = 0; column < area.columns; column++)
			draw_heat(area, row, column, heat_at(waterfall, area, row, column));
}
