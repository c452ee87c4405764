// SPDX-License-Identifier: GPL-2.0-or-later
/* The full-screen terminal: its events and its keys. */
#include "ui/terminal/terminal.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "port/seek.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/unfinished.h"
#include "ui/log.h"

static const struct key_help key_help[] = {
	{ NULL, "Sending" },
	{ "Ctrl-T", "transmit; ARQ: call, break in" },
	{ "Ctrl-R", "end the over here, and listen" },
	{ "Ctrl-D", "ARQ: end the contact" },
	{ "Ctrl-N", "their callsign, for macros" },
	{ "Ctrl-F", "add a file to the type-ahead" },
	{ "Ctrl-W/U", "erase a word, a line" },
	{ "Ctrl-K/Y", "clear it all, bring it back" },
	{ NULL, "Tuning" },
	{ "Ctrl-O", "all the options" },
	{ "Ctrl-E", "next mode" },
	{ "Ctrl-B/S", "next baud rate, next shift" },
	{ "Ctrl-V", "reverse the tones" },
	{ "Ctrl-A/Q", "AFC, squelch on or off" },
	{ "Up Down", "move the centre by 5 Hz" },
	{ "Ctrl-X", "tune to the signal" },
	{ "Left Right", "next signal; with Ctrl, even while there is type-ahead" },
	{ "Click", "tune there, in the waterfall" },
	{ "Ctrl-P", "waterfall on or off" },
	{ NULL, "Macros" },
};

static const struct {
	int key;
	const char *knob;
	int direction;
} knob_keys[] = {
	{ CONTROL('E'), "mode", 1 },   { CONTROL('B'), "baud", 1 },
	{ CONTROL('S'), "shift", 1 },  { CONTROL('V'), "reverse", 1 },
	{ CONTROL('A'), "afc", 1 },    { CONTROL('Q'), "squelch", 1 },
	{ KEY_ARROW_UP, "center", 1 }, { KEY_ARROW_DOWN, "center", -1 },
};

struct help {
	struct key_help entries[ARRAY_SIZE(key_help) + FUNCTION_KEYS + 1];
	char keys[FUNCTION_KEYS][sizeof("F12")];
};

static void list_help(struct help *help)
{
	size_t count = ARRAY_SIZE(key_help);

	memcpy(help->entries, key_help, sizeof(key_help));
	for (uint8_t i = 0; i < FUNCTION_KEYS; i++) {
		const char *text = type_ahead_macro_text(i + 1);

		if (!text)
			continue;
		append(help->keys[i], sizeof(help->keys[i]), "F%d", i + 1);
		help->entries[count++] = (struct key_help){ help->keys[i], text };
	}
}

static void show(struct terminal *terminal, enum style style, char c)
{
	if (c == '\a' || c == '\0')
		return;
	if (style != terminal->last_style)
		pane_fresh_line(terminal->pane);
	terminal->last_style = style;

	/* PSK31 operators correct their typing on the air. */
	if (c == '\b')
		pane_rub_out(terminal->pane, style);
	else
		pane_add_byte(terminal->pane, style, c);
	log_byte(style == STYLE_SENT ? LOG_SENT : LOG_RECEIVED, c);
}

static void on_event(void *context, const struct event *event)
{
	struct terminal *terminal = context;

	if (event->kind == EVENT_TEXT) {
		heard_feed(&terminal->heard, event->c);
		show(terminal, STYLE_PLAIN, event->c);
	} else if (event->kind == EVENT_SENT) {
		show(terminal, STYLE_SENT, event->c);
	} else if (event->kind == EVENT_NEWS) {
		notice("%s", event->words);
	} else if (event->kind == EVENT_CUT) {
		notice("transmission stopped: %s", event->words);
	} else if (event->kind == EVENT_AUDIO && !(event->block->flags & FXB_AUDIO_KEYED)) {
		waterfall_feed(terminal->waterfall, event->block->samples, event->block->count);
	}
}

static int on_tick(void *context, struct error *err)
{
	struct terminal *terminal = context;

	(void)err;
	terminal->controls.tx_level = card_setting(terminal->card, FXB_SET_TX_LEVEL);
	unfinished_watch(terminal->port, terminal->card);
	return 0;
}

static void on_stop(void *context)
{
	struct terminal *terminal = context;
	struct error err;

	if (!port_busy(terminal->port))
		return;
	port_abort(terminal->port);
	type_ahead_drop(terminal);
	notice("transmission stopped");

	/* The other station will call again, and must not undo this. */
	if (!setup_number(&terminal->controls.setup, "unanswered") &&
	    !panel_turn(terminal, "unanswered", 1, &err))
		notice("calls go unanswered until you turn \"Answer calls\" on, with Ctrl-O");
}

static void on_ended(void *context)
{
	struct terminal *terminal = context;

	port_abort(terminal->port);
	dial_finish(terminal->dial);
}

static bool close_panel(void *context)
{
	struct terminal *terminal = context;
	bool was_open = terminal->panel_open;

	terminal->panel_open = false;
	return was_open;
}

/* To the next signal down (-1) or up (1), or with 0 to the one at hand. */
static int tune_by_key(struct terminal *terminal, int direction, struct error *err)
{
	struct setup wanted;

	if (direction ? seek_beside(terminal->dial, direction, &wanted, err) :
			seek_signal(terminal->dial, &wanted, err))
		return -1;
	return panel_tune(terminal, &wanted, err);
}

static int on_mouse(void *context, const struct mouse *mouse, struct error *err)
{
	struct terminal *terminal = context;
	struct area area = terminal->waterfall_area;
	struct setup wanted;

	if (!area_holds(area, mouse->row, mouse->column))
		return 0;
	if (seek_at(terminal->dial, waterfall_hz_at(terminal->waterfall, area, mouse->column),
		    waterfall_column_hz(terminal->waterfall, area), &wanted, err))
		return -1;
	return panel_tune(terminal, &wanted, err);
}

static void ask_callsign(struct terminal *terminal)
{
	const char *heard = terminal->heard.call;
	bool ours = terminal->call && !strcasecmp(heard, terminal->call);

	panel_ask(terminal, "dx-call", *heard && !ours ? heard : terminal->controls.dx_call);
}

static int type_key(struct terminal *terminal, int key, struct error *err)
{
	char utf8[UTF8_MAX_SIZE + 1];

	if (!key_is_text(key) && key != KEY_RETURN && key != KEY_TAB) {
		editor_key(terminal->type_ahead, key);
		return 0;
	}
	unicode_put(key == KEY_TAB ? ' ' : key, utf8);
	return type_ahead_add(terminal, utf8, err);
}

static int other_key(struct terminal *terminal, int key, struct error *err)
{
	if (key_function_number(key))
		return type_ahead_add_macro(terminal, key_function_number(key), err);
	if (terminal->panel_open)
		return panel_key(terminal, key, err);
	if ((key == KEY_ARROW_LEFT || key == KEY_ARROW_RIGHT) &&
	    !editor_length(terminal->type_ahead))
		return tune_by_key(terminal, key == KEY_ARROW_LEFT ? -1 : 1, err);
	for (size_t i = 0; i < ARRAY_SIZE(knob_keys); i++)
		if (key == knob_keys[i].key)
			return panel_turn(terminal, knob_keys[i].knob, knob_keys[i].direction, err);
	return type_key(terminal, key, err);
}

static int on_key(void *context, int key, struct error *err)
{
	struct terminal *terminal = context;

	switch (key) {
	case CONTROL('T'):
		return type_ahead_transmit(terminal, err);
	case CONTROL('R'):
		return type_ahead_end_over(terminal, err);
	case CONTROL('D'):
		return type_ahead_end_contact(terminal, err);
	case CONTROL('X'):
		return tune_by_key(terminal, 0, err);
	case KEY_FAR_LEFT:
	case KEY_FAR_RIGHT:
		return tune_by_key(terminal, key == KEY_FAR_LEFT ? -1 : 1, err);
	case CONTROL('Y'):
		return type_ahead_restore(terminal, err);
	case CONTROL('K'):
		type_ahead_drop(terminal);
		return 0;
	case CONTROL('F'):
		footer_ask("File to send:", "", type_ahead_add_file);
		return 0;
	case CONTROL('N'):
		ask_callsign(terminal);
		return 0;
	case CONTROL('O'):
		terminal->panel_open = !terminal->panel_open;
		terminal->chosen = 0;
		return 0;
	case CONTROL('P'):
		terminal->waterfall_toggled = !terminal->waterfall_toggled;
		return 0;
	default:
		return other_key(terminal, key, err);
	}
}

static struct port *open_port(struct terminal *terminal, struct error *err)
{
	struct dial *dial =
		xcheck(dial_create(&(struct sink){ terminal, on_event, type_ahead_next }));
	struct sink sink = dial_sink(dial);

	terminal->dial = dial;
	if (dial_take_port(
		    dial, port_on_card(terminal->card, &terminal->controls.setup, &sink, err), err))
		return NULL;
	if (terminal->earlier.audio.count)
		dial_resume(dial, &terminal->earlier);
	dial_set_automatic(dial, terminal->controls.automatic);
	return dial->port;
}

int terminal_run(struct terminal *terminal, struct error *err)
{
	struct help help = { 0 };
	struct screen_client client = {
		.title = terminal->title,
		.hints = "^T transmit  ^R receive  ^O options  ^N call",
		.help = help.entries,
		.takes_text = true,
		.context = terminal,
		.draw = view_draw,
		.key = on_key,
		.mouse = on_mouse,
		.tick = on_tick,
		.stop = on_stop,
		.close_panel = close_panel,
		.ended = on_ended,
	};
	int result;

	list_help(&help);
	client.pane = terminal->pane = pane_create();
	for (const char *c = terminal->earlier.text; c && *c; c++)
		on_event(terminal, &(struct event){ EVENT_TEXT, .c = *c });
	terminal->type_ahead = editor_create(TYPE_AHEAD_LIMIT);
	terminal->waterfall = waterfall_create(FXB_AUDIO_HZ);
	client.port = terminal->port = open_port(terminal, err);
	result = client.port ? screen_run(terminal->card, &client, err) : -1;

	dial_close(terminal->dial);
	waterfall_destroy(terminal->waterfall);
	editor_destroy(terminal->type_ahead);
	pane_destroy(terminal->pane);
	free(terminal->dropped);
	return result;
}
