// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "ui/log.h"
#include "ui/terminal/terminal.h"

#define VALUE_COLUMN 20

static int apply(struct terminal *terminal, const char *knob, const struct controls *wanted,
		 struct error *err)
{
	const struct controls *old = &terminal->controls;
	bool new_mode =
		wanted->setup.mode != old->setup.mode || wanted->automatic != old->automatic;

	if (wanted->tx_level != old->tx_level &&
	    card_set(terminal->card, FXB_SET_TX_LEVEL, (uint32_t)wanted->tx_level, err))
		return -1;
	if (new_mode && port_busy(terminal->port))
		return fail(err, "finish sending before you change the mode; Esc stops at once");
	if (dial_set(terminal->dial, &wanted->setup, err))
		return -1;
	dial_set_automatic(terminal->dial, wanted->automatic);
	if (new_mode)
		pane_fresh_line(terminal->pane);
	terminal->controls = *wanted;

	if (new_mode || !strcmp(knob, "dx-call"))
		log_line(LOG_NOTE, "%s: %s", control_find(wanted, knob)->label,
			 control_value(wanted, knob).text);
	return 0;
}

int panel_turn(struct terminal *terminal, const char *knob, int direction, struct error *err)
{
	struct controls wanted = terminal->controls;

	return control_turn(&wanted, knob, direction, err) ? -1 :
							     apply(terminal, knob, &wanted, err);
}

int panel_set(struct terminal *terminal, const char *knob, const char *text, struct error *err)
{
	struct controls wanted = terminal->controls;

	return control_set(&wanted, knob, text, err) ? -1 : apply(terminal, knob, &wanted, err);
}

int panel_tune(struct terminal *terminal, const struct setup *setup, struct error *err)
{
	struct controls wanted = terminal->controls;

	if (controls_tune_to(&wanted, setup, err) || dial_tune(terminal->dial, &wanted.setup, err))
		return -1;
	if (wanted.setup.mode != terminal->controls.setup.mode)
		terminal->chosen = 0; /* it has other knobs, and maybe fewer */
	terminal->controls = wanted;
	return 0;
}

static int take_answer(void *context, const char *answer, struct error *err)
{
	struct terminal *terminal = context;

	return panel_set(terminal, terminal->asked, answer, err);
}

void panel_ask(struct terminal *terminal, const char *knob, const char *offer)
{
	char question[2 * KNOB_TEXT_SIZE];

	snprintf(question, sizeof(question), "%s:", control_find(&terminal->controls, knob)->label);
	terminal->asked = knob;
	footer_ask(question, offer, take_answer);
}

static void choose_next(struct terminal *terminal, int direction)
{
	size_t count = 1;

	while (control_at(&terminal->controls, count))
		count++;
	terminal->chosen = (terminal->chosen + count + direction) % count;
}

int panel_key(struct terminal *terminal, int key, struct error *err)
{
	const struct knob *chosen = control_at(&terminal->controls, terminal->chosen);
	const char *knob = chosen->name;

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
		if (chosen->kind < KNOB_NUMBER)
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
	const struct knob *knob;
	int row;

	draw_fill(area_take_left(&area, 1), STYLE_FAINT, U'│');
	draw_rule(area_take_top(&area, 1), "Options: arrows, Enter, ^O");
	row = -MAX((int)terminal->chosen - (area.rows - 1), 0);

	for (size_t i = 0; (knob = control_at(controls, i)); i++) {
		bool chosen = i == terminal->chosen;

		draw_text(area, row++, 0, chosen ? STYLE_BAR : STYLE_PLAIN, "%c%-*s%-*s",
			  chosen ? '>' : ' ', VALUE_COLUMN - 1, knob->label, area.columns,
			  control_value(controls, knob->name).text);
	}
}
