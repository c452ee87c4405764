// SPDX-License-Identifier: GPL-2.0-or-later
/* The terminal's layout, from the top: tuning, received text, type-ahead, status. */
#include <math.h>
#include <stdio.h>

#include "base/util.h"
#include "modes/auto/likeness.h"
#include "port/seek.h"
#include "ui/fields.h"
#include "ui/terminal/terminal.h"
#include "ui/tuning_bar.h"

#define ROWS_FOR_WATERFALL 18
#define ROWS_FOR_TUNING_BAR 8
#define PANEL_COLUMNS 35
#define MIN_PANE_COLUMNS 20
#define LINE_SIZE 160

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
	const struct dial *dial = terminal->dial;
	struct modem_status own = { .state = "searching" };
	struct modem_status status =
		dial->at_home || dial->rover ? port_status(dial_reader(dial)) : own;
	struct fields fields = { 0 };

	fields_add(&fields, FIELD_VITAL, "%s", control_value(&terminal->controls, "mode").text);
	fields_add(&fields, FIELD_USEFUL, "%-9s", status.state);
	if (status.signal)
		fields_add(&fields, FIELD_EXTRA, "SNR %3ld dB", lround(status.snr_db));
	else
		fields_add(&fields, FIELD_EXTRA, "SNR   -   ");
	if (dial->automatic)
		fields_add(&fields, FIELD_VITAL, "TX %s", setup->mode->name);
	if (dial->at_home)
		own = status;
	describe_tuning(&fields, setup, &own);
	describe_switches(&fields, setup, &own);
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

/* It lasts as long as what it says is so. */
static void draw_hint(const struct dial *dial, const struct tuning_reading *reading,
		      struct area *area)
{
	const struct verdict *signal = dial->rover ? &dial->roved : dial_signal(dial);
	struct setup heard = dial_heard(dial);
	struct fields fields = { 0 };
	const char *cure = "Ctrl-X reads it";

	if (!signal || port_busy(dial->port))
		return;
	if (dial->rover)
		cure = dial_is_astray(dial) ? "Ctrl-X moves TX here" : "";
	else if (!reading->signal || setups_agree(&heard, &signal->setup))
		return;
	else if (signal->setup.mode->content != MODE_TEXT)
		cure = "fxb decode reads it";
	else if (!seek_reads(dial, signal))
		cure = "Ctrl-X twice reads it";

	fields_add(&fields, FIELD_VITAL, "%s %s at %.0f Hz", dial->rover ? "RX" : "This is",
		   signal->setup.mode->name,
		   dial->rover ? setup_number(&heard, "center") : signal->center_hz);
	fields_add(&fields, FIELD_EXTRA, "%s", signal->words);
	fields_add(&fields, FIELD_USEFUL, "%s", cure);
	fields_draw(&fields, area_take_top(area, 1), 1, STYLE_WARNING);
}

static void draw_waterfall(struct terminal *terminal, struct area area)
{
	const struct lookout *lookout = terminal->dial->lookout;
	const struct verdict *own = dial_signal(terminal->dial);
	struct tuning_target tones = setup_aim(&terminal->controls.setup);

	waterfall_aim(terminal->waterfall, &tones, false);
	for (size_t i = 0; i < lookout->count; i++) {
		const struct verdict *signal = &lookout->signals[i];

		/* Our tones mark it already. */
		if (signal == own && !dial_is_astray(terminal->dial))
			continue;
		waterfall_mark(terminal->waterfall, signal->center_hz,
			       signal == own ? STYLE_BAR : STYLE_NOTICE, signal->setup.mode->name);
	}
	waterfall_draw(terminal->waterfall, area);
	terminal->waterfall_area = area;
}

static void draw_bar(const struct terminal *terminal, const struct tuning_reading *reading,
		     struct area row)
{
	struct tuning_target target = setup_aim(&dial_reader(terminal->dial)->setup);

	target.lsb = terminal->controls.lsb;
	tuning_bar_draw(row, &target, reading);
}

void view_draw(void *context, struct area body)
{
	struct terminal *terminal = context;
	struct tuning_reading reading = dial_reading(terminal->dial);
	int rows = body.rows;

	draw_status_line(terminal, area_take_bottom(&body, 1));
	if (rows >= ROWS_FOR_TUNING_BAR)
		draw_bar(terminal, &reading, area_take_top(&body, 1));
	if (terminal->panel_open) {
		bool beside = body.columns >= PANEL_COLUMNS + MIN_PANE_COLUMNS;

		panel_draw(terminal, area_take_right(&body, beside ? PANEL_COLUMNS : body.columns));
	}
	terminal->waterfall_area = (struct area){ 0 };
	if ((rows >= ROWS_FOR_WATERFALL) != terminal->waterfall_toggled)
		draw_waterfall(terminal, area_take_top(&body, rows / 4));
	draw_hint(terminal->dial, &reading, &body);
	draw_type_ahead(terminal, area_take_bottom(&body, CLAMP(rows / 6 + 1, 2, 9)));
	pane_draw(terminal->pane, body);
}
