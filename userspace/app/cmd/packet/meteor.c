// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb meteor: one short frame, over and over, in alternate windows of the UTC minute. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "core/modem/transmitter.h"
#include "modes/meteor/schedule.h"
#include "modes/table.h"
#include "modes/text_spelling.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "ui/editor.h"
#include "ui/fields.h"
#include "ui/meteor/journal.h"
#include "ui/screen.h"

#define PERIODS "2|3|5|10|15|30"
#define USUAL_PERIOD "15"
#define MAX_MESSAGE 80 /* characters: such a frame already outlasts most trails */
#define RECEIVER_LAG_MS 150
#define WINDOW_COLUMNS 23 /* "even window, 15 s left " */
#define STATE_COLUMNS 33 /* " Sending is OFF in even windows: " */
#define LEAST_FRAME_COLUMNS 12

struct meteor {
	struct card *card;
	struct editor *editor;
	struct meteor_journal journal;
	struct meteor_schedule schedule;

	bool has_call;
	struct route route;
	char message[MAX_MESSAGE + 1];
	uint8_t frame[FXB_MAX_FRAME];
	size_t frame_size;
	bool announced; /* the journal has this frame in this window */
};

static const struct option_spec meteor_options[] = {
	{ "to", OPTION_TEXT, "CALL", "the other station (default CQ)" },
	{ "message", OPTION_TEXT, "TEXT", "what to send at first; the shorter, the better" },
	{ "window", OPTION_CHOICE, METEOR_WINDOW_NAMES,
	  "ours; odd (the default) starts on the minute" },
	{ "period", OPTION_CHOICE, PERIODS, "seconds in a window (default " USUAL_PERIOD ")" },
	{ "transmit", OPTION_FLAG, NULL, "start sending without waiting for Ctrl-T" },
	{ 0 },
};

static const struct key_help help[] = {
	{ "Return", "make this line the message" },
	{ "Up, Down", "earlier messages" },
	{ "Ctrl-T", "send in each of our windows" },
	{ "Ctrl-R", "only listen" },
	{ "Ctrl-N", "the other station's call" },
	{ "Tab", "odd or even windows" },
	{ 0 },
};

static int64_t utc_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static void build_frame(struct meteor *meteor)
{
	struct frame frame =
		frame_ui(&meteor->route, PID_TEXT, meteor->message, strlen(meteor->message));

	meteor->frame_size = frame_pack(&frame, meteor->frame);
	meteor->announced = false;
}

static int set_message(struct meteor *meteor, const char *text, struct error *err)
{
	struct respelling changes = { 0 };
	struct setup setup = setup_of(&ascii_mode);
	char *ascii = xcheck(text_spell(&setup, text, &changes));
	size_t length = strlen(ascii);

	if (length <= MAX_MESSAGE)
		memcpy(meteor->message, ascii, length + 1);
	free(ascii);
	if (length > MAX_MESSAGE)
		return fail_usage(
			err,
			"the message has %zu characters; keep it to %d, and to far fewer for short trails",
			length, MAX_MESSAGE);
	if (changes.count)
		notice("the message is sent as '%s'", meteor->message);
	build_frame(meteor);
	return 0;
}

static int set_peer(void *context, const char *text, struct error *err)
{
	struct meteor *meteor = context;
	struct callsign peer;

	if (callsign_parse(&peer, *text ? text : "CQ", err))
		return -1;
	meteor->route.destination = peer;
	build_frame(meteor);
	return 0;
}

static int arm(struct meteor *meteor, struct error *err)
{
	if (!meteor->has_call)
		return fail_usage(
			err,
			"sending needs a callsign with no /: give --call, or run 'fxb config --save --call YOURCALL'");
	meteor->schedule.armed = true;
	meteor->schedule.attended_ms = utc_ms();
	return 0;
}

static struct meteor_timing timing_of(const struct meteor *meteor)
{
	struct fxb_modem_config config = {
		.mode = card_setting(meteor->card, FXB_SET_MODE),
		.fx25 = (uint8_t)card_setting(meteor->card, FXB_SET_FX25),
	};

	return (struct meteor_timing){
		.lead_ms = card_setting(meteor->card, FXB_SET_TXDELAY_MS),
		.frame_ms = fxb_transmitter_frame_ms(&config, meteor->frame_size),
		.tail_ms = card_setting(meteor->card, FXB_SET_TAIL_MS),
	};
}

static int on_tick(void *context, struct error *err)
{
	struct meteor *meteor = context;
	struct meteor_schedule *schedule = &meteor->schedule;
	struct meteor_timing timing = timing_of(meteor);
	int64_t now_ms = utc_ms();

	meteor->announced &= meteor_window_at(schedule, now_ms) == schedule->ours;
	for (;;) {
		bool room = card_present(meteor->card) && card_free_slots(meteor->card);

		switch (meteor_next_action(schedule, now_ms, &timing, room)) {
		case METEOR_SEND:
			if (card_send_frame(meteor->card, 0, meteor->frame, meteor->frame_size,
					    err))
				return -1;
			break;
		case METEOR_ABORT:
			return card_abort(meteor->card, err);
		case METEOR_GIVE_UP:
			notice("no key was pressed for %d minutes, so sending has stopped; Ctrl-T goes on",
			       METEOR_ATTENTION_MINUTES);
			break;
		case METEOR_WAIT:
			return 0;
		}
	}
}

static void take_frame(struct meteor *meteor, const struct fxb_rx_frame *msg)
{
	const struct callsign *us = &meteor->route.source;
	int64_t heard_ms = utc_ms() - RECEIVER_LAG_MS;
	struct frame frame;

	frame_unpack(&frame, msg->data, FXB_ITEMS(msg, data));
	if (meteor->has_call && callsign_equal(&frame.route.source, us))
		return;
	meteor_journal_heard(&meteor->journal, msg, heard_ms / 1000,
			     meteor_window_name(meteor_window_at(&meteor->schedule, heard_ms)),
			     meteor->has_call && callsign_equal(&frame.route.destination, us));
}

static void take_done(struct meteor *meteor, unsigned int status)
{
	meteor_frame_done(&meteor->schedule);
	if (status == FXB_OK && !meteor->announced) {
		meteor_journal_sent(&meteor->journal, meteor->frame, meteor->frame_size,
				    utc_ms() / 1000, meteor_window_name(meteor->schedule.ours));
		meteor->announced = true;
	}
	if (status == FXB_ERR_GAP)
		notice("a frame was not sent: %s", card_status_text(status));
	if (status == FXB_OK || status == FXB_ERR_GAP || status == FXB_ERR_ABORTED ||
	    status == FXB_ERR_HOST_GONE || !meteor->schedule.armed)
		return;
	meteor->schedule.armed = false;
	notice("sending has stopped: %s; Ctrl-T tries again", card_status_text(status));
}

static void on_message(void *context, const union fxb_message *msg)
{
	struct meteor *meteor = context;

	if (msg->header.type == FXB_MSG_RX_FRAME)
		take_frame(meteor, &msg->rx_frame);
	else if (msg->header.type == FXB_MSG_TX_DONE)
		take_done(meteor, msg->tx_done.status);
	else if (msg->header.type == FXB_MSG_STATE)
		meteor_journal_clock(&meteor->journal, fxb_le32(msg->state.time));
}

/* A line goes out only once it is whole. One that is refused stays to be mended. */
static int take_line(struct meteor *meteor, struct error *err)
{
	char *line = editor_take(meteor->editor);
	int result = set_message(meteor, line, err);

	if (result)
		editor_insert(meteor->editor, line);
	free(line);
	return result;
}

static int on_key(void *context, int key, struct error *err)
{
	struct meteor *meteor = context;
	struct meteor_schedule *schedule = &meteor->schedule;

	schedule->attended_ms = utc_ms();
	if (key == KEY_RETURN)
		return take_line(meteor, err);
	if (key == CONTROL('T'))
		return editor_length(meteor->editor) && take_line(meteor, err) ? -1 :
										 arm(meteor, err);
	if (key == CONTROL('R'))
		schedule->armed = false;
	else if (key == CONTROL('N'))
		footer_ask("Send to", "", set_peer);
	else if (key == KEY_TAB)
		schedule->ours = schedule->ours == METEOR_ODD ? METEOR_EVEN : METEOR_ODD;
	else
		editor_key(meteor->editor, key);
	return 0;
}

static void on_stop(void *context)
{
	struct meteor *meteor = context;

	meteor->schedule.armed = false;
}

static void on_end(void *context)
{
	struct meteor *meteor = context;

	on_stop(meteor);
	meteor_journal_end_burst(&meteor->journal);
}

static void draw_window(const struct meteor *meteor, struct area area)
{
	const struct meteor_schedule *schedule = &meteor->schedule;
	int64_t now_ms = utc_ms();
	int64_t left_ms = meteor_window_left_ms(schedule, now_ms);
	enum meteor_window window = meteor_window_at(schedule, now_ms);
	struct area activity = area_take_right(&area, sizeof("listening"));
	int column = draw_text(
		area, 0, 0, STYLE_STRONG, "%-4s%s %2d s left ", meteor_window_name(window),
		area.columns < WINDOW_COLUMNS ? "" : " window,", (int)((left_ms + 999) / 1000));

	area_take_left(&area, column);
	draw_meter(area, STYLE_FAINT, 1 - (double)left_ms / (double)schedule->window_ms);
	if (schedule->armed && window == schedule->ours)
		draw_text(activity, 0, 1, STYLE_ALERT, "sending");
	else if (fxb_le16(card_state(meteor->card)->flags) & FXB_STATE_CARRIER)
		draw_text(activity, 0, 1, STYLE_GOOD, "signal");
	else
		draw_text(activity, 0, 1, STYLE_PLAIN, "listening");
}

static void draw_state(const struct meteor *meteor, struct area row)
{
	char frame[FRAME_TEXT_SIZE] = "(no callsign)";
	bool roomy = row.columns >= STATE_COLUMNS + LEAST_FRAME_COLUMNS;
	struct fields fields = { 0 };
	int column;

	if (meteor->has_call)
		frame_to_text(frame, meteor->frame, meteor->frame_size);
	fields_add(&fields, FIELD_VITAL, "Sending %s%s in %s windows%s", roomy ? "is " : "",
		   meteor->schedule.armed ? "ON" : "OFF", meteor_window_name(meteor->schedule.ours),
		   roomy ? ":" : "");
	column = fields_draw_status(&fields, row);
	if (roomy)
		draw_shortened(row, 0, column + 1, STYLE_BAR, frame);
}

static void on_draw(void *context, struct area body)
{
	struct meteor *meteor = context;

	draw_window(meteor, area_take_top(&body, 1));
	editor_draw(meteor->editor, area_take_bottom(&body, 1));
	draw_state(meteor, area_take_bottom(&body, 1));
	meteor_journal_draw(&meteor->journal, body);
}

static int run_screen(struct meteor *meteor, struct error *err)
{
	const struct screen_client client = {
		.title = "fxb meteor",
		.hints = "^T send  ^R listen  ^N call  Tab odd/even",
		.help = help,
		.takes_text = true,
		.pane = meteor->journal.pane,
		.context = meteor,
		.draw = on_draw,
		.key = on_key,
		.message = on_message,
		.tick = on_tick,
		.stop = on_stop,
		.ended = on_end,
	};
	int result = card_subscribe(meteor->card, FXB_MASK(FXB_MSG_RX_FRAME), err);

	if (!result)
		result = screen_run(meteor->card, &client, err);
	meteor_journal_end_burst(&meteor->journal);
	return result;
}

/* The window is ours, so there is no slot to draw lots for. Others get the card back as it was. */
static int borrow_card(struct meteor *meteor, const struct args *args, struct error *err)
{
	uint32_t mode = card_setting(meteor->card, FXB_SET_MODE);
	uint32_t persist = card_setting(meteor->card, FXB_SET_PERSIST);
	struct error ignored;
	int result = -1;

	if ((args_has(args, "mode") || args_has(args, "preset") ||
	     !card_set(meteor->card, FXB_SET_MODE, FXB_MODE_BPSK1200, err)) &&
	    (args_has(args, "persist") || !card_set(meteor->card, FXB_SET_PERSIST, UINT8_MAX, err)))
		result = run_screen(meteor, err);
	if (card_present(meteor->card) && !card_set(meteor->card, FXB_SET_MODE, mode, &ignored))
		card_set(meteor->card, FXB_SET_PERSIST, persist, &ignored);
	return result;
}

static int read_options(struct meteor *meteor, const struct args *args, struct error *err)
{
	const char *call = station_call(args);

	meteor->schedule.window_ms =
		1000 * strtol(args_text(args, "period", USUAL_PERIOD), NULL, 10);
	meteor->schedule.ours = args_choice(args, "window", METEOR_ODD);
	meteor->has_call = call && !callsign_parse(&meteor->route.source, call, err);

	/* A stored W1AW/P is no reason to refuse to listen. */
	if ((call && !meteor->has_call && (args_has(args, "call") || args_has(args, "transmit"))) ||
	    set_peer(meteor, args_text(args, "to", ""), err))
		return blame_usage(err);
	if (set_message(meteor, args_text(args, "message", ""), err))
		return -1;
	return args_has(args, "transmit") ? arm(meteor, err) : 0;
}

static int meteor_run(const struct command *command, const struct args *args, struct error *err)
{
	struct meteor meteor = { 0 };
	int result;

	(void)command;
	if (settings_load(err) || read_options(&meteor, args, err) ||
	    open_log(args, "meteor", err) || screen_open(err))
		return -1;
	meteor.journal.pane = pane_create();
	meteor.editor = editor_create(MAX_MESSAGE);
	meteor.card = open_card(args, NULL, OPEN_RECONNECT | OPEN_BORROW, err);
	result = meteor.card ? borrow_card(&meteor, args, err) : -1;

	card_close(meteor.card);
	editor_destroy(meteor.editor);
	pane_destroy(meteor.journal.pane);
	return result;
}

const struct command meteor_command = {
	.name = "meteor",
	.usage = {
		.summary = "meteor scatter: a short BPSK frame, repeated in alternate windows",
		.details = "One station takes the odd 15 s windows of each UTC minute and the other "
			   "the even, so the clock must be right to a second. Type a message and "
			   "press Return, at any time; Ctrl-T starts sending. Ctrl-G lists the keys.",
		.example = "fxb meteor --call N0CALL --to W1AW --window even --message 26",
		.options = { meteor_options, call_options, log_options, card_options, modem_options },
	},
	.run = meteor_run,
};
