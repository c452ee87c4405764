// SPDX-License-Identifier: GPL-2.0-or-later
/* The terminal's layout, from the top: tuning, received text, type-ahead, status. */
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "ui/terminal/state.h"
#include "ui/tuning_bar.h"

#define TUNING_RANGE_HZ 200
#define NARROW_TONE_HZ 40 /* the width of a mode with one tone */
#define ROWS_FOR_WATERFALL 30
#define ROWS_FOR_TUNING_BAR 8
#define PANEL_COLUMNS 35
#define MIN_PANE_COLUMNS 20
#define LINE_SIZE 160

struct tuning_target view_target(const struct terminal *terminal)
{
	const struct text_params *params = &terminal->controls.params;
	double to_space_hz = (params->reverse ? -params->shift_hz : params->shift_hz) / 2;

	return (struct tuning_target){
		.mark_hz = params->center_hz - to_space_hz,
		.space_hz = params->center_hz + to_space_hz,
		.width_hz =
			params->shift_hz ? fmin(params->baud, params->shift_hz) : NARROW_TONE_HZ,
		.range_hz = TUNING_RANGE_HZ,
		.lsb = terminal->controls.lsb,
	};
}

static void describe_mode(const struct controls *controls, const struct text_status *status,
			  char text[LINE_SIZE])
{
	const struct text_params *params = &controls->params;

	if (knob_applies(KNOB_BAUD, controls->mode))
		append(text, LINE_SIZE, "%.4g Bd  ", params->baud);
	if (knob_applies(KNOB_WPM, controls->mode))
		append(text, LINE_SIZE, "%.0f wpm (heard %.0f)  ", params->wpm, status->speed);
	append(text, LINE_SIZE, "%.0f", params->center_hz);
	if (params->shift_hz)
		append(text, LINE_SIZE, "/%.0f", params->shift_hz);
	append(text, LINE_SIZE, " Hz ");

	if (params->shift_hz && params->reverse)
		append(text, LINE_SIZE, " REV");
	if (params->afc)
		append(text, LINE_SIZE, " AFC");
	if (params->afc && status->signal)
		append(text, LINE_SIZE, "%+ld", lround(status->center_hz - params->center_hz));
	if (params->squelch)
		append(text, LINE_SIZE, " SQL");
}

static void draw_status_line(const struct terminal *terminal, struct area row)
{
	struct text_status status = station_status(&terminal->station);
	char mode[LINE_SIZE] = "", snr[LINE_SIZE] = "SNR   -   ";

	describe_mode(&terminal->controls, &status, mode);
	if (status.signal)
		snprintf(snr, sizeof(snr), "SNR %3ld dB", lround(status.snr_db));
	draw_status(row, "%s  %-9s  %s  %s", terminal->controls.mode->name, status.state, snr,
		    mode);
}

static void draw_type_ahead(const struct terminal *terminal, struct area area)
{
	const struct controls *controls = &terminal->controls;
	const struct text_params *params = &controls->params;
	size_t waiting = editor_length(terminal->type_ahead);
	char title[LINE_SIZE] = "Type ahead";

	if (*controls->dx_call)
		append(title, sizeof(title), " for %s", controls->dx_call);
	if (waiting)
		append(title, sizeof(title), ": %zu waiting", waiting);
	if (knob_applies(KNOB_OWN_SELCALL, controls->mode)) {
		append(title, sizeof(title), " ── selcall %s",
		       *params->own_selcall ? params->own_selcall : "not set");
		if (!controls->answering && knob_applies(KNOB_ANSWERING, controls->mode))
			append(title, sizeof(title), " (not answering)");
		if (*params->peer_selcall)
			append(title, sizeof(title), " to %s", params->peer_selcall);
	}
	draw_rule(area_take_top(&area, 1), title);
	editor_draw(terminal->type_ahead, area);
}

void view_draw(void *context, struct area body)
{
	struct terminal *terminal = context;
	struct tuning_target target = view_target(terminal);
	struct tuning_reading reading = tuning_measure(terminal->spectrum, &target);
	int rows = body.rows;

	if (station_busy(&terminal->station) && !station_is_arq(&terminal->station))
		reading.signal = false;
	draw_status_line(terminal, area_take_bottom(&body, 1));
	if (rows >= ROWS_FOR_TUNING_BAR)
		tuning_bar_draw(area_take_top(&body, 1), &target, &reading);
	if (terminal->panel_open) {
		bool beside = body.columns >= PANEL_COLUMNS + MIN_PANE_COLUMNS;

		panel_draw(terminal, area_take_right(&body, beside ? PANEL_COLUMNS : body.columns));
	}
	if ((rows >= ROWS_FOR_WATERFALL) != terminal->waterfall_toggled) {
		waterfall_aim(terminal->waterfall, &target, false);
		waterfall_draw(terminal->waterfall, area_take_top(&body, rows / 4));
	}
	draw_type_ahead(terminal, area_take_bottom(&body, CLAMP(rows / 5 + 1, 2, 9)));
	pane_draw(terminal->pane, body);
}
