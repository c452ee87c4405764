// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The type-ahead holds what the mode will really send, and marks where each
 * over ends, so that the next one can be written before this one has gone.
 */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "modes/text_spelling.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "ui/macro.h"
#include "ui/terminal/terminal.h"

#define OVER_MARK U'«'
#define OVER_MARK_UTF8 "«"

static const char *const usual_macros[FUNCTION_KEYS] = {
	"{tx}CQ CQ CQ DE {call} {call} {call} PSE K{nl}{rx}",
	"{tx}{dxcall} DE {call} {call} K{nl}{rx}",
	"{tx}{dxcall} DE {call} UR RST {rst} {rst} ",
	"NAME {name} {name} QTH {qth} {qth} ",
	"BTU {dxcall} DE {call} KN{nl}{rx}",
	"{tx}TNX QSO 73 {dxcall} DE {call} SK{nl}{rx}",
	"{tx}QRZ? DE {call} K{nl}{rx}",
	"{tx}RYRYRYRYRYRYRYRYRYRY DE {call}{nl}{rx}",
};

static int insert(struct terminal *terminal, const char *text, struct error *err)
{
	if (!editor_insert(terminal->type_ahead, text))
		return fail(err, "the type-ahead holds %d characters: send some first",
			    TYPE_AHEAD_LIMIT);
	return 0;
}

static void add_to_context(char context[TYPE_AHEAD_CONTEXT + 1], uint32_t code)
{
	if (strlen(context) == TYPE_AHEAD_CONTEXT)
		memmove(context, context + 1, TYPE_AHEAD_CONTEXT);
	append(context, TYPE_AHEAD_CONTEXT + 1, "%c", code == OVER_MARK ? '\n' : (char)code);
}

static char *spell_at_cursor(const struct terminal *terminal, const char *utf8,
			     struct respelling *changes)
{
	const struct controls *controls = &terminal->controls;
	size_t cursor = editor_cursor(terminal->type_ahead);
	char before[sizeof(terminal->gone)];

	memcpy(before, terminal->gone, sizeof(before));
	for (size_t i = cursor - MIN(cursor, TYPE_AHEAD_CONTEXT); i < cursor; i++)
		add_to_context(before, editor_at(terminal->type_ahead, i));
	return xcheck(text_spell_more(&controls->setup, before, utf8, changes));
}

static void tell_changes(const struct terminal *terminal, const struct respelling *changes)
{
	if (changes->count)
		footer_flash("%zu character%s that %s lacks: %s", changes->count,
			     changes->count == 1 ? "" : "s", terminal->controls.setup.mode->name,
			     changes->list);
}

int type_ahead_add(struct terminal *terminal, const char *utf8, struct error *err)
{
	struct respelling changes = { 0 };
	char *text = spell_at_cursor(terminal, utf8, &changes);
	int result;

	if (!editor_length(terminal->type_ahead))
		terminal->spelt_for = terminal->controls.setup.mode;
	result = insert(terminal, text, err);
	if (!result)
		tell_changes(terminal, &changes);
	free(text);
	return result;
}

static void cursor_to_end(struct terminal *terminal)
{
	while (editor_cursor(terminal->type_ahead) < editor_length(terminal->type_ahead))
		editor_key(terminal->type_ahead, KEY_ARROW_RIGHT);
}

int type_ahead_add_file(void *context, const char *path, struct error *err)
{
	struct terminal *terminal = context;
	char *text = answer_read_file(path, TYPE_AHEAD_LIMIT, err);
	int result = -1;

	if (text) {
		cursor_to_end(terminal);
		result = type_ahead_add(terminal, text, err);
	}
	free(text);
	return result;
}

const char *type_ahead_macro_text(int number)
{
	const char *text = macro_setting(number);

	return text ? text : usual_macros[number - 1];
}

int type_ahead_add_macro(struct terminal *terminal, int number, struct error *err)
{
	const char *text = type_ahead_macro_text(number);
	const struct macro_fields fields = {
		.call = terminal->call,
		.dx_call = terminal->controls.dx_call,
		.dx_name = terminal->controls.dx_name,
		.rst = terminal->controls.rst,
		.now = time(NULL),
	};
	struct macro macro;
	int result;

	if (!text)
		return fail(err, "F%d has no macro: set f%d under [macros] in the settings file",
			    number, number);
	if (macro_expand(text, &fields, &macro, err))
		return error_prefix(err, "F%d", number);

	result = type_ahead_add(terminal, macro.text, err);
	free(macro.text);
	if (!result && macro.receive)
		result = insert(terminal, OVER_MARK_UTF8, err);

	/* In a contact the text waits for its turn: only Ctrl-T breaks in. */
	if (!result && macro.transmit && !port_status(terminal->port).awaits_turn)
		result = type_ahead_transmit(terminal, err);
	return result;
}

static int call_station(void *context, const char *answer, struct error *err)
{
	struct terminal *terminal = context;

	if (panel_set(terminal, "dx-call", answer, err))
		return -1;
	if (!*control_value(&terminal->controls, "to").text)
		return fail(err, "give a callsign, or a selcall of four letters");
	return type_ahead_transmit(terminal, err);
}

int type_ahead_transmit(struct terminal *terminal, struct error *err)
{
	struct port *port = terminal->port;
	const struct controls *controls = &terminal->controls;

	if (port_is_arq(port) && !port_busy(port) && !*control_value(controls, "to").text) {
		footer_ask("Callsign or selcall to call:",
			   *controls->dx_call ? controls->dx_call : terminal->heard.call,
			   call_station);
		return 0;
	}
	if (port_start(port, err))
		return -1;
	if (dial_is_astray(terminal->dial))
		notice("sending %s at %.0f Hz, which is not the signal being read: Ctrl-X tunes to that",
		       controls->setup.mode->name, setup_number(&controls->setup, "center"));
	return 0;
}

int type_ahead_end_over(struct terminal *terminal, struct error *err)
{
	struct editor *type_ahead = terminal->type_ahead;
	size_t length = editor_length(type_ahead);

	if (length ? editor_at(type_ahead, length - 1) == OVER_MARK :
		     !port_has_turn(terminal->port))
		return 0;
	cursor_to_end(terminal);
	return insert(terminal, OVER_MARK_UTF8, err);
}

int type_ahead_end_contact(struct terminal *terminal, struct error *err)
{
	size_t length = editor_length(terminal->type_ahead);

	if (!port_is_arq(terminal->port))
		return type_ahead_end_over(terminal, err);
	if (!port_busy(terminal->port))
		return fail(err, "there is no contact to end; Ctrl-C quits");

	/* So that an unfinished word or line goes too. */
	cursor_to_end(terminal);
	if (length && editor_at(terminal->type_ahead, length - 1) != '\n')
		editor_insert(terminal->type_ahead, "\n");
	port_command(terminal->port, MODEM_END);
	return 0;
}

void type_ahead_drop(struct terminal *terminal)
{
	if (!editor_length(terminal->type_ahead))
		return;
	free(terminal->dropped);
	terminal->dropped = editor_take(terminal->type_ahead);
	footer_flash("type-ahead cleared; Ctrl-Y brings it back");
}

int type_ahead_restore(struct terminal *terminal, struct error *err)
{
	if (!terminal->dropped)
		return fail(err, "no type-ahead has been cleared");
	return insert(terminal, terminal->dropped, err);
}

/* The first character may go if the operator is done with it, and the cursor has passed it. */
static bool first_is_released(const struct terminal *terminal)
{
	const struct editor *type_ahead = terminal->type_ahead;
	enum release release = terminal->controls.release;

	for (size_t i = 0; i < editor_cursor(type_ahead); i++) {
		uint32_t code = editor_at(type_ahead, i);

		if (release == RELEASE_LETTERS || code == OVER_MARK || code == '\n' ||
		    (release == RELEASE_WORDS && code == ' '))
			return true;
	}
	return false;
}

/* Each over by itself, so as to keep the marks between them. */
static int insert_respelt(struct terminal *terminal, const char *text, struct error *err)
{
	struct respelling changes = { 0 };
	int result = 0;

	while (!result && *text) {
		const char *mark = strstr(text, OVER_MARK_UTF8);
		char *over =
			xasprintf("%.*s", (int)(mark ? (size_t)(mark - text) : strlen(text)), text);
		char *spelt = spell_at_cursor(terminal, over, &changes);

		result = insert(terminal, spelt, err) ||
			 (mark && insert(terminal, OVER_MARK_UTF8, err));
		text += strlen(over) + (mark ? strlen(OVER_MARK_UTF8) : 0);
		free(spelt);
		free(over);
	}
	tell_changes(terminal, &changes);
	return result;
}

/* For text typed under other settings. It waits until now, so that leafing through modes is free. */
static void respell_if_stale(struct terminal *terminal)
{
	const struct controls *controls = &terminal->controls;
	uint32_t first = editor_at(terminal->type_ahead, 0);
	struct error err;
	char *text;

	if (terminal->spelt_for == controls->setup.mode &&
	    (first == OVER_MARK || setup_can_send(&controls->setup, (char)first)))
		return;
	terminal->spelt_for = controls->setup.mode;
	text = editor_take(terminal->type_ahead);
	if (!insert_respelt(terminal, text, &err)) {
		free(text);
		return;
	}
	editor_clear(terminal->type_ahead);
	free(terminal->dropped);
	terminal->dropped = text;
	notice("the type-ahead is too long once respelt, and was cleared; Ctrl-Y brings it back");
}

int type_ahead_next(void *context)
{
	struct terminal *terminal = context;
	uint32_t code;

	if (!first_is_released(terminal))
		return -1;
	respell_if_stale(terminal);
	code = editor_at(terminal->type_ahead, 0);
	if (!code)
		return -1;
	editor_shift(terminal->type_ahead, 1);
	add_to_context(terminal->gone, code);
	return code == OVER_MARK ? PORT_END_OF_OVER : (int)code;
}
