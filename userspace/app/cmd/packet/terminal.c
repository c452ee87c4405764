// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb packet: the station with a keyboard. */
#include <stdlib.h>
#include <string.h>

#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/packet/radio.h"
#include "program/alloc.h"
#include "ui/macro.h"
#include "ui/packet/view.h"
#include "ui/screen.h"

#define MAX_FILE_SIZE (1 << 20) /* the link's own limit is lower, and says so */

struct terminal {
	struct packet_radio radio;
	struct packet_view view;
	struct screen_client client;
	struct route last_call;
	bool ended; /* the recording has */
	bool stopped_twice; /* the screen stops us as it ends, but the operator had already */
};

static const struct option_spec terminal_options[] = {
	{ "connect", OPTION_TEXT, "CALL,VIA", "call this station at once" },
	{ "unproto", OPTION_TEXT, "DEST,VIA",
	  "where lines go while there is no link (default CQ)" },
	{ "no-answer", OPTION_FLAG, NULL, "ignore stations that call us" },
	{ 0 },
};

static const struct key_help help[] = {
	{ NULL, "Packet" },
	{ "Enter", "send the line" },
	{ "Ctrl-N", "call a station" },
	{ "Ctrl-D", "disconnect; again: at once" },
	{ "Ctrl-P", "set the unproto path" },
	{ "Ctrl-F", "send a text file on the link" },
	{ "Ctrl-T", "transmit again after Esc" },
	{ "Tab", "next view" },
	{ "Up, Down", "earlier lines" },
	{ "F1-F12", "type a macro" },
	{ 0 },
};

/* After Esc, whatever asks to send lets the transmitter go on. */
static int resume_on_success(struct terminal *terminal, int result)
{
	if (!result)
		terminal->view.held = false;
	return result;
}

static int connect_to(void *context, const char *path, struct error *err)
{
	struct terminal *terminal = context;

	if (chat_connect(&terminal->view.chat, path, err))
		return -1;
	terminal->last_call = terminal->view.chat.link->route;
	terminal->view.held = false;
	return 0;
}

static int set_unproto(void *context, const char *path, struct error *err)
{
	struct terminal *terminal = context;

	return chat_set_unproto(&terminal->view.chat, path, err);
}

static int send_file(void *context, const char *path, struct error *err)
{
	struct terminal *terminal = context;
	char *text;
	int result;

	if (!terminal->view.chat.link)
		return fail(err, "a file needs a link: call a station with Ctrl-N");
	if (!*path)
		return fail(err, "give the name of a text file");

	text = answer_read_file(path, MAX_FILE_SIZE, err);
	if (!text)
		return -1;
	result = chat_send(&terminal->view.chat, text, err);
	free(text);
	return resume_on_success(terminal, result);
}

/* A line that cannot go stays in the editor. */
static int send_line(struct terminal *terminal, struct error *err)
{
	struct packet_view *view = &terminal->view;
	char *typed, *line;
	int result;

	if (!editor_length(view->editor) && !view->chat.link)
		return 0;
	if (terminal->ended)
		return fail(err, "not sent: the audio has ended");

	typed = editor_take(view->editor);
	line = xasprintf("%s\n", typed);
	result = chat_send(&view->chat, line, err);
	if (result)
		editor_insert(view->editor, typed);
	free(line);
	free(typed);
	return resume_on_success(terminal, result);
}

/* The macro is typed for the operator: each {nl} is Enter. */
static int type_lines(struct terminal *terminal, char *text, struct error *err)
{
	while (text) {
		if (!editor_insert(terminal->view.editor, strsep(&text, "\n")))
			return fail(err, "the macro does not fit in a line");
		if (text && send_line(terminal, err))
			return -1;
	}
	return 0;
}

static int type_macro(struct terminal *terminal, int number, struct error *err)
{
	const struct chat *chat = &terminal->view.chat;
	const char *text = macro_setting(number);
	struct callsign_text call = callsign_format(&chat->unproto.source);
	struct callsign_text other = callsign_format(chat->link ? &chat->link->route.destination :
								  &(struct callsign){ 0 });
	struct macro_fields fields = { call.text, other.text, .now = time(NULL) };
	struct macro macro;
	int result;

	if (!text)
		return fail(err, "F%d is empty: set f%d in %s", number, number, settings_path());
	if (macro_expand(text, &fields, &macro, err))
		return -1;

	result = type_lines(terminal, macro.text, err);
	free(macro.text);
	return result;
}

static int on_key(void *context, int key, struct error *err)
{
	struct terminal *terminal = context;
	struct packet_view *view = &terminal->view;

	switch (key) {
	case KEY_RETURN:
		return send_line(terminal, err);
	case CONTROL('N'):
		footer_ask("Call (CALL or CALL via DIGI):",
			   route_format_path(&terminal->last_call).text, connect_to);
		return 0;
	case CONTROL('D'):
		return resume_on_success(terminal, chat_disconnect(&view->chat, err));
	case CONTROL('P'):
		footer_ask("Unproto to:", route_format_path(&view->chat.unproto).text, set_unproto);
		return 0;
	case CONTROL('F'):
		footer_ask("Send file:", NULL, send_file);
		return 0;
	case CONTROL('T'):
		view->held = false;
		return 0;
	case KEY_TAB:
		view->layout = (view->layout + 1) % LAYOUT_COUNT;
		terminal->client.pane = packet_view_main_pane(view);
		return 0;
	default:
		if (key_function_number(key))
			return type_macro(terminal, key_function_number(key), err);
		editor_key(view->editor, key);
		return 0;
	}
}

static void transmit(struct terminal *terminal)
{
	if (terminal->view.held || terminal->ended)
		station_drop_queued(terminal->radio.station);
	else
		packet_port_transmit(&terminal->radio.port);
}

static int on_tick(void *context, struct error *err)
{
	(void)err;
	transmit(context);
	return 0;
}

static void on_message(void *context, const union fxb_message *msg)
{
	struct terminal *terminal = context;

	packet_port_message(&terminal->radio.port, msg);
	transmit(terminal);
}

static void on_end(void *context)
{
	struct terminal *terminal = context;

	terminal->ended = true;
}

static void on_stop(void *context)
{
	struct terminal *terminal = context;

	terminal->stopped_twice = terminal->view.held;
	terminal->view.held = true;
	station_drop_queued(terminal->radio.station);
}

static void on_draw(void *context, struct area body)
{
	struct terminal *terminal = context;
	uint16_t flags = fxb_le16(card_state(terminal->radio.card)->flags);

	packet_view_draw(&terminal->view, body, flags & FXB_STATE_CARRIER);
}

static int run_screen(struct terminal *terminal, const struct args *args, struct error *err)
{
	terminal->client = (struct screen_client){
		.title = "fxb packet",
		.hints = "^N call  ^D disconnect  Tab view",
		.help = help,
		.takes_text = true,
		.pane = packet_view_main_pane(&terminal->view),
		.context = terminal,
		.draw = on_draw,
		.key = on_key,
		.message = on_message,
		.tick = on_tick,
		.stop = on_stop,
		.ended = on_end,
	};
	if (screen_open(err) || packet_radio_open(&terminal->radio, args, err) ||
	    screen_run(terminal->radio.card, &terminal->client, err))
		return -1;
	if (!terminal->stopped_twice && !terminal->ended)
		packet_port_sign_off(&terminal->radio.port);
	return 0;
}

static int apply_paths(struct terminal *terminal, const struct args *args, struct error *err)
{
	const char *unproto = args_text(args, "unproto", NULL);
	const char *peer = args_text(args, "connect", NULL);

	if (unproto && set_unproto(terminal, unproto, err))
		error_prefix(err, "--unproto");
	else if (peer && connect_to(terminal, peer, err))
		error_prefix(err, "--connect");
	else
		return 0;
	return blame_usage(err);
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	struct terminal terminal = { 0 };
	struct packet_view *view = &terminal.view;
	int result = -1;

	(void)command;
	if (!packet_radio_prepare(&terminal.radio, args, err) && !open_log(args, "packet", err)) {
		packet_view_start(view, terminal.radio.station, !args_has(args, "no-answer"));
		result = apply_paths(&terminal, args, err) ? -1 : run_screen(&terminal, args, err);
		packet_view_finish(view);
	}
	packet_radio_close(&terminal.radio);
	return result;
}

const struct command packet_command = {
	.name = "packet",
	.usage = {
		.summary = "a packet radio terminal: monitor, heard list, connections and chat",
		.details = "Ctrl-G lists the keys. A line goes over the link if there is one, and "
			   "otherwise in a UI frame. Without a callsign it only listens.",
		.example = "fxb packet --call N0CALL\n"
			   "fxb packet --call N0CALL --connect N0BBS-1,N0DIGI --pcap bbs.pcap",
		.options = { terminal_options, log_options, call_options, station_options, card_options, modem_options },
	},
	.run = run,
};
