// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "ui/terminal/state.h"

#define VALUE_COLUMN 20

static int apply(struct terminal *terminal, const struct controls *wanted, struct error *err)
{
	struct station *station = &terminal->station;
	const struct controls *old = &terminal->controls;
	struct text_params params = wanted->params;

	if (!wanted->answering && knob_applies(KNOB_ANSWERING, wanted->mode))
		params.own_selcall[0] = '\0';
	if (wanted->tx_level != old->tx_level &&
	    card_set(station->card, FXB_SET_TX_LEVEL, (uint32_t)wanted->tx_level, err))
		return -1;

	if (wanted->mode == old->mode) {
		station_configure(station, &params);
	} else if (station_busy(station)) {
		return fail(err, "finish sending before you change the mode; Esc stops at once");
	} else {
		station_flush(station);
		station_set_mode(station, wanted->mode, &params);
		pane_fresh_line(terminal->pane);
	}
	terminal->controls = *wanted;
	return 0;
}

static int apply_and_log(struct terminal *terminal, enum knob knob, const struct controls *wanted,
			 struct error *err)
{
	char note[2 * CONTROL_TEXT_SIZE];

	if (apply(terminal, wanted, err))
		return -1;
	snprintf(note, sizeof(note), "%s: %s", knob_label(knob), knob_value(knob, wanted).text);
	if (knob == KNOB_MODE || knob == KNOB_DX_CALL)
		log_line(terminal->setup->log, LOG_NOTE, note);
	return 0;
}

int panel_turn(struct terminal *terminal, enum knob knob, int direction, struct error *err)
{
	struct controls wanted = terminal->controls;

	if (knob_turn(knob, &wanted, direction, err))
		return -1;
	return apply_and_log(terminal, knob, &wanted, err);
}

int panel_set(struct terminal *terminal, enum knob knob, const char *text, struct error *err)
{
	struct controls wanted = terminal->controls;

	if (knob_set(knob, &wanted, text, err))
		return -1;
	return apply_and_log(terminal, knob, &wanted, err);
}

static int take_answer(void *context, const char *answer, struct error *err)
{
	struct terminal *terminal = context;

	return panel_set(terminal, terminal->asked, answer, err);
}

void panel_ask(struct terminal *terminal, enum knob knob, const char *offer)
{
	char question[2 * CONTROL_TEXT_SIZE];

	snprintf(question, sizeof(question), "%s:", knob_label(knob));
	terminal->asked = knob;
	screen_ask(terminal->screen, question, offer, take_answer);
}

static void choose_next(struct terminal *terminal, int direction)
{
	do
		terminal->chosen = (terminal->chosen + KNOBS + direction) % KNOBS;
	while (!knob_applies(terminal->chosen, terminal->controls.mode));
}

int panel_key(struct terminal *terminal, int key, struct error *err)
{
	enum knob knob = terminal->chosen;

	switch (key) {
	case KEY_ARROW_UP:
	case KEY_ARROW_DOWN:
		choose_next(terminal, key == KEY_ARROW_UP ? -1 : 1);
		return 0;
	case KEY_ARROW_LEFT:
		return panel_turn(terminal, knob, -1, err);
	case KEY_ARROW_RIGHT:
	case ' ':
		return panel_turn(terminal, knob, 1, err);
	case KEY_RETURN:
		if (!knob_takes_text(knob))
			return panel_turn(terminal, knob, 1, err);
		panel_ask(terminal, knob, "");
		return 0;
	default:
		return fail(err, "arrows choose and change, Enter types a value, Ctrl-O closes");
	}
}

void panel_draw(const struct terminal *terminal, struct area area)
{
	const struct controls *controls = &terminal->controls;
	int row = 0;

	draw_fill(area_take_left(&area, 1), STYLE_FAINT, U'│');
	draw_rule(area_take_top(&area, 1), "Options: arrows, Enter, ^O");
	for (enum knob knob = 0; knob < terminal->chosen; knob++)
		row += knob_applies(knob, controls->mode);
	row = -MAX(row - (area.rows - 1), 0);

	for (enum knob knob = 0; knob < KNOBS; knob++) {
		bool chosen = knob == terminal->chosen;

		if (!knob_applies(knob, controls->mode))
			continue;
		draw_text(area, row++, 0, chosen ? STYLE_BAR : STYLE_PLAIN, "%c%-*s%-*s",
			  chosen ? '>' : ' ', VALUE_COLUMN - 1, knob_label(knob), area.columns,
			  knob_value(knob, controls).text);
	}
}
