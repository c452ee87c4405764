// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/scan/view.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "ui/fields.h"

#define ROWS_FOR_WATERFALL 12
#define LEAST_DETAIL_ROWS 4 /* a blank, a rule, and two of text */
#define LEAST_LIST_ROWS 4
#define COLUMNS_FOR_SNR 50
#define MODE_COLUMNS 9 /* at the least */
#define SNR_COLUMNS 7
#define LONGEST_AGE_S (1000 * 60 - 1) /* that fits those */
#define TAIL_BYTES 1024
#define BAND_STEP_HZ 500
#define EDGE_SHARE 0.4 /* of a zoomed span: a choice further from its middle moves it */

void scan_view_release(struct scan_view *view)
{
	roster_release(&view->roster);
	waterfall_destroy(view->waterfall);
	pane_destroy(view->pane);
}

struct frequency_text scan_view_frequency(const struct scan_view *view, const struct row *row)
{
	struct frequency_text words = { "" };

	if (row->dial.hz)
		append(words.text, sizeof(words.text), "%.2f kHz",
		       vfo_air_hz(row->dial, row->tone_hz) / 1000);
	else if (view->iq)
		append(words.text, sizeof(words.text), "%+ld Hz", lround(row->tone_hz));
	else if (row->tone_hz > 0)
		append(words.text, sizeof(words.text), "%ld Hz", lround(row->tone_hz));
	else
		append(words.text, sizeof(words.text), "baseband");
	return words;
}

static double band_top_hz(const struct scan_view *view)
{
	double top_hz = view->high_hz;

	for (size_t i = 0; i < view->roster.count && !view->iq; i++) {
		const struct row *row = view->roster.list[i];

		if (row->track && row->tone_hz > view->high_hz)
			top_hz = MAX(top_hz,
				     BAND_STEP_HZ * (1 + round(row->tone_hz / BAND_STEP_HZ)));
	}
	return top_hz;
}

static void draw_mark(const struct scan_view *view, struct area area, const struct row *row)
{
	double column_hz = waterfall_column_hz(view->waterfall, area), hz;
	double column, left_hz = waterfall_hz_at(view->waterfall, area, area.left) - column_hz / 2;

	if (!roster_tone_now(&view->roster, row, &hz))
		return;
	column = floor((hz - left_hz) / column_hz);
	if (column < 0 || column >= area.columns)
		return;
	if (row == view->roster.chosen)
		draw_char(area, 0, (int)column, STYLE_BAR, 'V');
	else
		draw_char(area, 0, (int)column,
			  roster_is_quiet(&view->roster, row) ? STYLE_FAINT : STYLE_STRONG, 'v');
}

/* On a row of their own: on the scale, those of a busy band would leave no room for figures. */
static void draw_marks(const struct scan_view *view, struct area area)
{
	const struct roster *roster = &view->roster;

	for (size_t i = 0; i < roster->count; i++)
		draw_mark(view, area, roster->list[i]);
	if (roster->chosen)
		draw_mark(view, area, roster->chosen);
}

static void draw_waterfall(struct scan_view *view, struct area area)
{
	const struct roster *roster = &view->roster;
	double top_hz = band_top_hz(view), half_hz = (top_hz - view->low_hz) / (2 << view->zoom),
	       hz;

	if (roster->chosen && roster_tone_now(roster, roster->chosen, &hz) &&
	    fabs(hz - view->middle_hz) > EDGE_SHARE * 2 * half_hz)
		view->middle_hz = hz;
	view->middle_hz = CLAMP(view->middle_hz, view->low_hz + half_hz, top_hz - half_hz);
	waterfall_show(view->waterfall, view->middle_hz - half_hz, view->middle_hz + half_hz);
	waterfall_set_dial(view->waterfall,
			   roster->dial.sideband == SIDEBAND_BOTH ? 0 : roster->dial.hz,
			   roster->dial.sideband == SIDEBAND_LOWER);
	draw_marks(view, area_take_top(&area, 1));
	waterfall_draw(view->waterfall, area);
}

/* The end of its text, as the sender corrected it, with a space for each line end. */
static void draw_running_text(const struct row *row, struct area area, enum style style)
{
	uint32_t codes[TAIL_BYTES];
	size_t count = 0, first;
	int width = 0;

	for (const char *rest = row->text + row->length - MIN(row->length, TAIL_BYTES); *rest;) {
		uint32_t code = unicode_take(&rest);

		if (code == '\b')
			count -= count > 0;
		else if (code != '\n' || *rest)
			codes[count++] = code == '\n' || code == '\t' ? ' ' : code;
	}
	for (first = count; first && width + draw_width(codes[first - 1]) <= area.columns; first--)
		width += draw_width(codes[first - 1]);
	for (int column = 0; first < count; first++)
		column = draw_char(area, 0, column, style, codes[first]);
}

static void draw_last_line(const struct row *row, struct area area, enum style style)
{
	const char *start = row->length ? memrchr(row->text, '\n', row->length - 1) : NULL;
	char line[TAIL_BYTES] = "";

	start = start ? start + 1 : row->text;
	append(line, sizeof(line), "%.*s", (int)strcspn(start, "\n"), start);
	draw_shortened(area, 0, 0, style, line);
}

/* Its strength, or once it is quiet, for how long it has been. */
static void draw_snr(const struct roster *roster, const struct row *row, struct area area,
		     enum style style)
{
	int quiet_s = (int)MIN(roster->now_s - row->heard_s, LONGEST_AGE_S);

	if (roster_is_quiet(roster, row))
		draw_text(area, 0, 0, style, "%3d:%02d", quiet_s / 60, quiet_s % 60);
	else if (row->snr_db)
		draw_text(area, 0, 0, style, "%3ld dB", lround(CLAMP(row->snr_db, -99, 99)));
}

struct columns {
	int frequency;
	int mode;
};

static void draw_list_line(const struct scan_view *view, const struct row *row,
			   struct columns columns, struct area area)
{
	bool chosen = row == view->roster.chosen, quiet = roster_is_quiet(&view->roster, row);
	enum style label = chosen ? STYLE_BAR : quiet ? STYLE_FAINT : STYLE_STRONG;
	enum style text = quiet ? STYLE_FAINT : STYLE_PLAIN;
	bool has_snr = area.columns >= COLUMNS_FOR_SNR;
	int end = draw_text(area, 0, 0, label, "%c%*s %-*s %*s", chosen ? '>' : ' ',
			    columns.frequency, scan_view_frequency(view, row).text, columns.mode,
			    row_mode(row)->name, has_snr ? SNR_COLUMNS - 1 : 0, "");

	area_take_left(&area, end - (has_snr ? SNR_COLUMNS - 1 : 0));
	if (has_snr)
		draw_snr(&view->roster, row, area_take_left(&area, SNR_COLUMNS), label);
	if (*row->progress)
		draw_shortened(area, 0, 0, STYLE_NOTICE, row->progress);
	else if (row_mode(row)->content == MODE_TEXT)
		draw_running_text(row, area, text);
	else
		draw_last_line(row, area, text);
}

static struct columns measure_columns(const struct scan_view *view)
{
	struct columns columns = { strlen("+24000 Hz") - 2 * !view->iq, MODE_COLUMNS };

	for (size_t i = 0; i < view->roster.count; i++) {
		const struct row *row = view->roster.list[i];

		columns.frequency =
			MAX(columns.frequency, (int)strlen(scan_view_frequency(view, row).text));
		columns.mode = MAX(columns.mode, (int)strlen(row_mode(row)->name));
	}
	return columns;
}

/* The chosen row keeps its line, and the others make way, as far as none is hidden for it. */
static size_t first_listed(struct scan_view *view, int lines)
{
	int chosen = (int)roster_index(&view->roster, view->roster.chosen);
	int first = chosen - CLAMP(view->chosen_line, 0, lines - 1);

	first = CLAMP(first, 0, MAX((int)view->roster.count - lines, 0));
	view->chosen_line = chosen - first;
	return (size_t)first;
}

static void draw_list(struct scan_view *view, struct area area, size_t first)
{
	struct columns columns = measure_columns(view);
	struct listing listing = { area };

	for (size_t i = first; i < view->roster.count && area.rows; i++) {
		listing.serials[i - first] = view->roster.list[i]->serial;
		draw_list_line(view, view->roster.list[i], columns, area_take_top(&area, 1));
	}
	if (memcmp(listing.serials, view->listing.serials, sizeof(listing.serials)) != 0) {
		view->former_listing = view->listing;
		view->relisted_ms = monotonic_ms();
	}
	view->listing = listing;
}

struct pane *scan_view_fresh_pane(struct scan_view *view)
{
	pane_destroy(view->pane);
	view->pane = pane_create();
	view->pane_serial = view->roster.chosen ? view->roster.chosen->serial : 0;
	view->pane_total = 0;
	return view->pane;
}

static void draw_chosen_text(struct scan_view *view, struct area area)
{
	const struct row *row = view->roster.chosen;
	char title[160] = "";

	if (view->pane_serial != row->serial)
		scan_view_fresh_pane(view);
	for (size_t i = row->length - MIN(row->total - view->pane_total, row->length);
	     i < row->length; i++) {
		if (row->text[i] == '\b')
			pane_rub_out(view->pane, STYLE_PLAIN);
		else
			pane_add_byte(view->pane, STYLE_PLAIN, row->text[i]);
	}
	view->pane_total = row->total;
	append(title, sizeof(title), "%s %s%s%s", scan_view_frequency(view, row).text,
	       row_mode(row)->name, *row->verdict.words ? ": " : "", row->verdict.words);
	draw_rule(area_take_top(&area, 1), title);
	pane_draw(view->pane, area);
}

struct frequency_text scan_dial_text(struct vfo dial)
{
	static const char *const sidebands[] = { "USB", "LSB", "FM/AM" };
	struct frequency_text words = { "" };

	append(words.text, sizeof(words.text), "%.2f kHz %s", dial.hz / 1000,
	       sidebands[dial.sideband]);
	return words;
}

static void describe_dial(const struct scan_view *view, struct fields *fields)
{
	struct vfo dial = view->roster.dial;

	if (dial.hz && view->iq)
		fields_add(fields, FIELD_USEFUL, "centre %.2f kHz", dial.hz / 1000);
	else if (dial.hz)
		fields_add(fields, FIELD_USEFUL, "dial %s", scan_dial_text(dial).text);
	else if (view->dial_awaited)
		fields_add(fields, FIELD_USEFUL, "dial unknown");
}

static void draw_status_line(const struct scan_view *view, struct area area, size_t first,
			     size_t lines)
{
	const struct roster *roster = &view->roster;
	struct fields fields = { 0 };
	size_t quiet = 0;

	for (size_t i = 0; i < roster->count; i++)
		quiet += roster_is_quiet(roster, roster->list[i]);
	describe_dial(view, &fields);
	fields_add(&fields, FIELD_VITAL, "%zu signal%s", roster->count,
		   roster->count == 1 ? "" : "s");
	if (quiet)
		fields_add(&fields, FIELD_EXTRA, "%zu quiet", quiet);
	if (first)
		fields_add(&fields, FIELD_VITAL, "%zu above", first);
	if (first + lines < roster->count)
		fields_add(&fields, FIELD_VITAL, "%zu below", roster->count - first - lines);
	if (view->zoom)
		fields_add(&fields, FIELD_EXTRA, "zoom x%u", 1U << view->zoom);
	fields_draw_status(&fields, area);
}

void scan_view_draw(struct scan_view *view, struct area body)
{
	bool has_waterfall = body.rows >= ROWS_FOR_WATERFALL && !view->waterfall_hidden;
	int waterfall_rows = has_waterfall ? body.rows / 4 + 2 : 0;
	struct area status = area_take_bottom(&body, 1);
	int spare;
	size_t first;

	view->waterfall_area = area_take_top(&body, waterfall_rows);
	if (has_waterfall)
		draw_waterfall(view, view->waterfall_area);

	spare = body.rows - MAX((int)view->roster.count, LEAST_LIST_ROWS);
	if (view->roster.chosen && spare >= LEAST_DETAIL_ROWS)
		draw_chosen_text(view, area_take_bottom(&body, MIN(spare - 1, body.rows / 2)));
	first = first_listed(view, body.rows);
	draw_list(view, body, first);
	draw_status_line(view, status, first, (size_t)body.rows);
	if (!view->roster.count) {
		area_take_left(&body, 1);
		area_take_top(&body, 1);
		draw_wrapped(body, STYLE_NOTICE,
			     "Listening. Each signal gets a row here once its mode is known.");
	}
}

void scan_view_draw_row(struct scan_view *view, struct area body)
{
	const struct row *row = view->roster.chosen;
	int advice_rows = MIN(draw_wrapped_rows(view->advice, body.columns - 1), body.rows / 2);
	struct area advice = area_take_bottom(&body, advice_rows);

	area_take_left(&advice, 1);
	draw_wrapped(advice, STYLE_NOTICE, view->advice);
	draw_rule(area_take_bottom(&body, 1), row->progress);
	draw_chosen_text(view, body);
}
