// SPDX-License-Identifier: GPL-2.0-or-later
/* The terminal's layout, from the top: tuning, received text, type-ahead, status. */
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "ui/fields.h"
#include "ui/terminal/terminal.h"
#include "ui/tuning_bar.h"

#define ROWS_FOR_WATERFALL 18
#define ROWS_FOR_TUNING_BAR 8
#define PANEL_COLUMNS 35
#define MIN_PANE_COLUMNS 20
#define LINE_SIZE 160

struct tuning_target view_target(const struct terminal *terminal)
{
	const struct setup *setup = &terminal->controls.setup;
	struct tuning_target target = setup_aim(setup);

	target.lsb = terminal->controls.lsb;
	return target;
}

static void describe_switches(struct fields *fields, const struct setup *setup,
			      const struct modem_status *status)
{
	char text[FIELD_SIZE] = "";

	if (setup_number(setup, "reverse"))
		append(text, sizeof(text), " REV");
	if (setup_number(setup, "afc"))
		append(text, sizeof(text), " AFC");
	if (setup_number(setup, "afc") && status->signal)
		append(text, sizeof(text), "%+ld",
		       lround(status->center_hz - setup_number(setup, "center")));
	if (setup_number(setup, "squelch"))
		append(text, sizeof(text), " SQL");
	if (setup_number(setup, "find"))
		append(text, sizeof(text), " FIND");
	fields_add(fields, FIELD_EXTRA, "%s", text + (*text == ' '));
}

static void describe_tuning(struct fields *fields, const struct setup *setup,
			    const struct modem_status *status)
{
	double center_hz = setup_number(setup, "center");

	if (setup_knob(setup, "baud"))
		fields_add(fields, FIELD_USEFUL, "%.4g Bd", setup_number(setup, "baud"));
	if (setup_knob(setup, "wpm"))
		fields_add(fields, FIELD_USEFUL, "%.0f wpm (heard %.0f)",
			   setup_number(setup, "wpm"), status->speed);
	if (setup_knob(setup, "shift"))
		fields_add(fields, FIELD_VITAL, "%.0f/%.0f Hz", center_hz,
			   setup_number(setup, "shift"));
	else
		fields_add(fields, FIELD_VITAL, "%.0f Hz", center_hz);
}

static void draw_status_line(const struct terminal *terminal, struct area row)
{
	const struct setup *setup = &terminal->controls.setup;
	struct modem_status status = port_status(terminal->port);
	struct fields fields = { 0 };

	fields_add(&fields, FIELD_VITAL, "%s", setup->mode->name);
	fields_add(&fields, FIELD_USEFUL, "%-9s", status.state);
	if (status.signal)
		fields_add(&fields, FIELD_EXTRA, "SNR %3ld dB", lround(status.snr_db));
	else
		fields_add(&fields, FIELD_EXTRA, "SNR   -   ");
	describe_tuning(&fields, setup, &status);
	describe_switches(&fields, setup, &status);
	fields_draw_status(&fields, row);
}

static void draw_type_ahead(const struct terminal *terminal, struct area area)
{
	const struct controls *controls = &terminal->controls;
	struct knob_value ours = control_value(controls, "selcall");
	struct knob_value theirs = control_value(controls, "to");
	size_t waiting = editor_length(terminal->type_ahead);
	char title[LINE_SIZE] = "Type ahead";

	if (*controls->dx_call)
		append(title, sizeof(title), " for %s", controls->dx_call);
	if (waiting)
		append(title, sizeof(title), ": %zu waiting", waiting);
	if (setup_knob(&controls->setup, "selcall"))
		append(title, sizeof(title), " ── selcall %s", *ours.text ? ours.text : "not set");
	if (setup_number(&controls->setup, "unanswered"))
		append(title, sizeof(title), " (not answering)");
	if (*theirs.text)
		append(title, sizeof(title), " to %s", theirs.text);
	draw_rule(area_take_top(&area, 1), title);
	editor_draw(terminal->type_ahead, area);
}

void view_draw(void *context, struct area body)
{
	struct terminal *terminal = context;
	struct tuning_target target = view_target(terminal);
	struct tuning_reading reading = tuning_measure(terminal->spectrum, &target);
	int rows = body.rows;

	if (port_busy(terminal->port) && !port_is_arq(terminal->port))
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
	draw_type_ahead(terminal, area_take_bottom(&body, CLAMP(rows / 6 + 1, 2, 9)));
	pane_draw(terminal->pane, body);
}
