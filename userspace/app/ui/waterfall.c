// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/waterfall.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/peaks.h"
#include "dsp/statistics.h"
#include "program/alloc.h"

#define BIN_HZ 12.0
#define TRANSFORMS_A_LINE 6 /* about four lines a second */
#define LINES 192
#define PASSBAND_LOW_HZ 200.0
#define PASSBAND_HIGH_HZ 3200.0
#define ZOOM_MARGIN_HZ 300.0
#define FLOOR_QUANTILE 0.3
#define LEAST_SPAN_DB 20.0 /* so that noise alone stays cold */
#define MOST_SPAN_DB 50.0 /* so that a clean signal stays narrow */
#define WEAK_HEAT 0.55 /* that a weak signal may reach, however strong another is */
#define NEIGHBOUR_BINS 12
#define SKIRT_SHARE 0.25F /* of the strongest of those: below it a bin is no signal of its own */
#define SILENCE_DB (-110.0)
#define LABEL_GAP_COLUMNS 3
#define LABEL_SIZE 24

struct mark {
	double hz;
	enum style style;
	char label[WATERFALL_LABEL_SIZE];
};

struct waterfall {
	struct spectrum *spectrum;
	size_t bins;
	size_t zero_bin;
	double band_low_hz, band_high_hz;
	double zero_hz; /* of that bin */
	size_t transforms;

	double low_hz, high_hz; /* what is shown */
	double dial_hz;
	bool lsb;
	struct mark marks[WATERFALL_MARKS];
	size_t mark_count;

	size_t newest;
	uint8_t lines[]; /* a ring of heats */
};

struct waterfall *waterfall_create_band(double rate_hz, bool iq, double low_hz, double high_hz)
{
	size_t size = 1U << lround(log2(rate_hz / BIN_HZ));
	struct spectrum *spectrum = xcheck(iq ? spectrum_create_iq(size, size / 2, rate_hz, 0) :
						spectrum_create(size, rate_hz, 0));
	size_t bins = spectrum_bins(spectrum);
	struct waterfall *waterfall = xcalloc(1, sizeof(*waterfall) + LINES * bins);

	*waterfall = (struct waterfall){ spectrum, bins, iq ? size / 2 : 0, low_hz, high_hz };
	waterfall->zero_hz = iq ? (low_hz + high_hz) / 2 : 0;
	waterfall_show(waterfall, low_hz, high_hz);
	return waterfall;
}

struct waterfall *waterfall_create(double rate_hz)
{
	return waterfall_create_band(rate_hz, false, PASSBAND_LOW_HZ, PASSBAND_HIGH_HZ);
}

void waterfall_destroy(struct waterfall *waterfall)
{
	if (waterfall)
		spectrum_destroy(waterfall->spectrum);
	free(waterfall);
}

/* It may lie outside the spectrum. */
static long bin_of(const struct waterfall *waterfall, double hz)
{
	return (long)waterfall->zero_bin +
	       lround((hz - waterfall->zero_hz) / spectrum_bin_hz(waterfall->spectrum));
}

static double quantile_db(const struct waterfall *waterfall, double share)
{
	long top = (long)waterfall->bins - 1;
	long first = CLAMP(bin_of(waterfall, waterfall->band_low_hz), 0, top);
	long last = CLAMP(bin_of(waterfall, waterfall->band_high_hz), first, top);

	return 10 * log10(quantile(spectrum_power(waterfall->spectrum) + first, last - first + 1,
				   share));
}

static bool is_skirt(const struct waterfall *waterfall, int bin)
{
	const float *power = spectrum_power(waterfall->spectrum);
	int highest = peak_highest(power, MAX(bin - NEIGHBOUR_BINS, 0),
				   MIN(bin + NEIGHBOUR_BINS, (int)waterfall->bins - 1));

	return power[bin] < SKIRT_SHARE * power[highest];
}

/* Each line is scaled between its own noise floor and its peak, so no gain needs setting. */
static void add_line(struct waterfall *waterfall)
{
	const float *power = spectrum_power(waterfall->spectrum);
	double peak_db = quantile_db(waterfall, 1),
	       noise_db = quantile_db(waterfall, FLOOR_QUANTILE);
	double floor_db = fmax(noise_db, fmax(peak_db - MOST_SPAN_DB, SILENCE_DB));
	double span_db = fmax(peak_db - floor_db, LEAST_SPAN_DB);
	uint8_t *line;

	waterfall->newest = (waterfall->newest + 1) % LINES;
	line = waterfall->lines + waterfall->newest * waterfall->bins;
	for (size_t i = 0; i < waterfall->bins; i++) {
		double above_db = 10 * log10f(power[i]) - floor_db;
		double heat = above_db / span_db;

		if (heat < WEAK_HEAT && !is_skirt(waterfall, (int)i))
			heat = fmin(above_db / LEAST_SPAN_DB, WEAK_HEAT);
		line[i] = (uint8_t)(UINT8_MAX * CLAMP(heat, 0, 1));
	}
}

void waterfall_feed(struct waterfall *waterfall, const float *samples, size_t count)
{
	for (size_t done = 0, piece; done < count; done += piece) {
		piece = MIN(count - done, waterfall->bins);
		waterfall->transforms += spectrum_feed(waterfall->spectrum, samples + done, piece);
		if (waterfall->transforms < TRANSFORMS_A_LINE)
			continue;
		add_line(waterfall);
		spectrum_reset(waterfall->spectrum);
		waterfall->transforms = 0;
	}
}

void waterfall_mark(struct waterfall *waterfall, double hz, enum style style, const char *label)
{
	struct mark mark = { hz, style };

	snprintf(mark.label, sizeof(mark.label), "%s", label);
	if (waterfall->mark_count < WATERFALL_MARKS)
		waterfall->marks[waterfall->mark_count++] = mark;
}

void waterfall_clear_marks(struct waterfall *waterfall)
{
	waterfall->mark_count = 0;
}

void waterfall_aim(struct waterfall *waterfall, const struct tuning_target *target, bool zoom)
{
	double low_hz = fmax(fmin(target->mark_hz, target->space_hz) - ZOOM_MARGIN_HZ, 0);
	double high_hz = fmax(target->mark_hz, target->space_hz) + ZOOM_MARGIN_HZ;
	bool two = target->mark_hz != target->space_hz;

	waterfall->low_hz = zoom ? low_hz : fmin(low_hz, waterfall->band_low_hz);
	waterfall->high_hz = zoom ? high_hz : fmax(high_hz, waterfall->band_high_hz);
	waterfall_clear_marks(waterfall);
	waterfall_mark(waterfall, target->mark_hz, STYLE_GOOD, two ? "M" : "V");
	if (two)
		waterfall_mark(waterfall, target->space_hz, STYLE_GOOD, "S");
}

void waterfall_show(struct waterfall *waterfall, double low_hz, double high_hz)
{
	waterfall->low_hz = low_hz;
	waterfall->high_hz = high_hz;
}

void waterfall_set_dial(struct waterfall *waterfall, double dial_hz, bool lsb)
{
	waterfall->dial_hz = dial_hz;
	waterfall->lsb = lsb && dial_hz;
}

double waterfall_column_hz(const struct waterfall *waterfall, struct area area)
{
	return (waterfall->high_hz - waterfall->low_hz) / area.columns;
}

double waterfall_hz_at(const struct waterfall *waterfall, struct area area, int column)
{
	return waterfall->low_hz +
	       (column - area.left + 0.5) * waterfall_column_hz(waterfall, area);
}

static int column_of(const struct waterfall *waterfall, struct area area, double hz)
{
	return (int)floor((hz - waterfall->low_hz) / waterfall_column_hz(waterfall, area));
}

/* The hottest of the bins under a column, @age lines ago. */
static double heat_at(const struct waterfall *waterfall, struct area area, size_t age, int column)
{
	const uint8_t *line =
		waterfall->lines + (waterfall->newest + LINES - age) % LINES * waterfall->bins;
	double width_hz = waterfall_column_hz(waterfall, area);
	double low_hz = waterfall->low_hz + column * width_hz;
	long first = bin_of(waterfall, low_hz);
	long last = MAX(bin_of(waterfall, low_hz + width_hz) - 1, first);
	uint8_t heat = 0;

	for (long i = MAX(first, 0); i <= MIN(last, (long)waterfall->bins - 1); i++)
		heat = MAX(heat, line[i]);
	return (double)heat / UINT8_MAX;
}

static enum style column_style(const struct waterfall *waterfall, struct area area, int column)
{
	for (size_t i = 0; i < waterfall->mark_count; i++)
		if (column == column_of(waterfall, area, waterfall->marks[i].hz))
			return waterfall->marks[i].style;
	return STYLE_PLAIN;
}

void waterfall_draw_spectrum(const struct waterfall *waterfall, struct area area)
{
	for (int column = 0; column < area.columns; column++) {
		double height = area.rows * heat_at(waterfall, area, 0, column);
		enum style style = column_style(waterfall, area, column);

		for (int up = 0; up < area.rows; up++)
			draw_column_top(area, area.rows - 1 - up, column, style, height - up);
	}
}

/* The row of the scale, and which of its columns bear writing. */
struct scale {
	struct area area;
	bool *taken;
};

/* If it fits, and for more than a letter, with a free column on each side. */
static void inscribe(struct scale *scale, int first, enum style style, const char *text)
{
	int width = (int)strlen(text), margin = width > 1;

	if (first < 0 || first + width > scale->area.columns)
		return;
	for (int i = MAX(first - margin, 0); i < MIN(first + width + margin, scale->area.columns);
	     i++)
		if (scale->taken[i])
			return;
	memset(scale->taken + first, true, width);
	draw_text(scale->area, 0, first, style, "%s", text);
}

/* The least of 1, 2 and 5 times a power of ten that leaves room for a label. */
static double step_hz(const struct waterfall *waterfall, struct area area)
{
	char widest[LABEL_SIZE];
	int digits = snprintf(widest, sizeof(widest), "%.0f",
			      waterfall->dial_hz / 10 + fmax(-10 * waterfall->low_hz, 1000));
	double least_hz = (digits + LABEL_GAP_COLUMNS) * waterfall_column_hz(waterfall, area);
	double decade_hz = pow(10, floor(log10(least_hz)));
	double step = decade_hz * (least_hz <= 2 * decade_hz ? 2 :
				   least_hz <= 5 * decade_hz ? 5 :
							       10);

	return fmax(step, waterfall->dial_hz ? 100 : 50);
}

static void draw_ticks(const struct waterfall *waterfall, struct scale *scale)
{
	double step = step_hz(waterfall, scale->area), sign = waterfall->lsb ? -1 : 1;
	double first_hz =
		waterfall->dial_hz + (waterfall->lsb ? -waterfall->high_hz : waterfall->low_hz);
	double last_hz = first_hz + waterfall->high_hz - waterfall->low_hz;

	for (long i = lround(ceil(first_hz / step)); i * step < last_hz; i++) {
		int column =
			column_of(waterfall, scale->area, sign * (i * step - waterfall->dial_hz));
		char label[LABEL_SIZE];

		if (column < 0 || column >= scale->area.columns || scale->taken[column])
			continue;
		draw_char(scale->area, 0, column, STYLE_FAINT, U'┼');
		snprintf(label, sizeof(label), "%.*f", waterfall->dial_hz && step < 1000,
			 i * step / (waterfall->dial_hz ? 1000 : 1));
		inscribe(scale, column + 1, STYLE_FAINT, label);
	}
}

static void draw_scale(const struct waterfall *waterfall, struct area area)
{
	struct scale scale = { area, xcalloc(area.columns, sizeof(bool)) };

	draw_rule(area, "");
	for (size_t i = 0; i < waterfall->mark_count; i++) {
		const struct mark *mark = &waterfall->marks[i];
		int middle = column_of(waterfall, area, mark->hz), width = (int)strlen(mark->label);

		if (middle >= 0 && middle < area.columns)
			inscribe(&scale, CLAMP(middle - (width - 1) / 2, 0, area.columns - width),
				 mark->style, mark->label);
	}
	draw_ticks(waterfall, &scale);
	free(scale.taken);
}

void waterfall_draw(const struct waterfall *waterfall, struct area area)
{
	if (!area.columns)
		return;
	draw_scale(waterfall, area_take_top(&area, 1));
	for (size_t row = 0; row < (size_t)MIN(area.rows, LINES / 2); row++)
		for (int column = 0; column < area.columns; column++)
			draw_heat(area, (int)row, column, heat_at(waterfall, area, 2 * row, column),
				  heat_at(waterfall, area, 2 * row + 1, column));
}
