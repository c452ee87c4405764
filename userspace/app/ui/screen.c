// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/screen.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>

#include "base/util.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/stop.h"
#include "ui/chrome.h"
#include "ui/display.h"
#include "ui/log.h"

#define TICK_MS 100
#define GLANCE_MS 10
#define WHEEL_ROWS 3
#define DOUBLE_CLICK_MS 500
#define MIN_ROWS 8
#define MIN_BODY_ROWS 6
#define MIN_COLUMNS 30
#define UNKEY_WAIT_MS 2000
#define MAX_EARLY_NOTICES 16
#define NO_HELP (-1)

/* Neither a fast recording nor a long paste may starve the other. */
#define MESSAGES_A_TURN 64
#define KEYS_A_TURN 256

static struct {
	struct card *card;
	const struct screen_client *client; /* NULL outside screen_run() */
	char *early_notices[MAX_EARLY_NOTICES];
	size_t early_count;

	bool open;
	bool waiting; /* for its card, with no client yet */
	bool quitting;
	bool ended;
	bool card_pending; /* it has more to read, though its descriptor may not say so */
	bool keys_pending;
	int64_t next_tick_ms;
	int help_page;
	bool clicked; /* that was the latest input */
	int64_t deaf_until_ms; /* to the second half of a double click that changed the client */
} screen;

static volatile sig_atomic_t suspend_requested;

static void on_suspend_signal(int signal)
{
	(void)signal;
	suspend_requested = true;
}

static void take_notice(void *context, const char *text)
{
	const struct screen_client *client = screen.client;

	(void)context;
	if (!client) {
		if (screen.early_count < MAX_EARLY_NOTICES)
			screen.early_notices[screen.early_count++] = xstrdup(text);
		return;
	}
	if (client->pane)
		pane_line(client->pane, STYLE_NOTICE, "-- %s", text);
	else
		footer_flash("%s", text);
	log_line(LOG_NOTE, "%s", text);
}

/* Says again what came while there was no client to show it. */
static void repeat_early_notices(void)
{
	for (size_t i = 0; i < screen.early_count; i++) {
		notice("%s", screen.early_notices[i]);
		free(screen.early_notices[i]);
	}
	screen.early_count = 0;
}

/* A pipe holds up the opening of its card until it gives something, and no key is read till then. */
static void show_wait(void)
{
	draw_wrapped(display_begin(), STYLE_NOTICE,
		     "Nothing has come from the radio yet. Ctrl-C quits.");
	display_end();
	display_let_keys_signal(true);
	screen.waiting = true;
}

int screen_open(struct error *err)
{
	/* Before curses starts, or it would install handlers that leave the card keyed. */
	stop_catch_signals();
	sigaction(SIGTSTP, &(struct sigaction){ .sa_handler = on_suspend_signal }, NULL);
	if (display_open(err))
		return -1;
	keyboard_start();

	screen.help_page = NO_HELP;
	screen.open = true;
	notice_redirect(take_notice, NULL);
	show_wait();
	return 0;
}

void screen_close(void)
{
	display_close();
	if (!screen.open)
		return;
	signal(SIGTSTP, SIG_DFL);
	notice_redirect(NULL, NULL);
	repeat_early_notices();
	screen.open = false;
}

bool screen_was_given_up(void)
{
	return screen.waiting && stop_requested();
}

bool screen_has_ended(void)
{
	return screen.ended;
}

void screen_leave(void)
{
	screen.quitting = true;
}

static void draw_contents(struct area area)
{
	const struct screen_client *client = screen.client;
	int rows = footer_rows(area.columns);
	struct area body = area;

	if (screen.help_page != NO_HELP && chrome_draw_help(area, client, screen.help_page))
		return;
	screen.help_page = NO_HELP;

	/* A long flash takes rows from the body, and covers those that it cannot spare. */
	body.rows = MAX(area.rows - rows, MIN_BODY_ROWS);
	client->draw(client->context, body);
	footer_draw(area_take_bottom(&area, rows), client);
}

static void redraw(void)
{
	struct area area = display_begin();
	bool fits = area.rows >= MIN_ROWS && area.columns >= MIN_COLUMNS;

	chrome_draw_title(area_take_top(&area, 1), screen.client, screen.card, screen.ended);
	if (fits) {
		draw_contents(area);
	} else {
		draw_text(area, 0, 0, STYLE_WARNING, "Too small");
		draw_text(area, 1, 0, STYLE_PLAIN, "Needs %dx%d", MIN_COLUMNS, MIN_ROWS);
	}
	display_end();
}

static bool card_keyed(void)
{
	return screen.card && fxb_le16(card_state(screen.card)->flags) & FXB_STATE_PTT;
}

static void stop_transmitting(void)
{
	struct error err;

	if (screen.client->stop)
		screen.client->stop(screen.client->context);
	if (screen.card && !screen.ended && card_present(screen.card) &&
	    card_abort(screen.card, &err))
		notice("%s", err.text);
}

static void take_end(void)
{
	const struct screen_client *client = screen.client;

	screen.ended = true;
	if (client->port)
		port_finish(client->port);
	if (client->ended)
		client->ended(client->context);
	notice("the audio has ended");
}

/* Returns 1 after a message, 0 if there was none, or -1. */
static int take_message(int timeout_ms, struct error *err)
{
	const struct screen_client *client = screen.client;
	union fxb_message msg;

	switch (timeout_ms ? card_wait(screen.card, &msg, timeout_ms, err) :
			     card_receive(screen.card, &msg, err)) {
	case CARD_MESSAGE:
		if (client->message)
			client->message(client->context, &msg);
		return client->port && port_take(client->port, &msg, err) ? -1 : 1;
	case CARD_ENDED:
		take_end();
		return 0;
	case CARD_IDLE:
		return 0;
	default:
		return -1;
	}
}

static int serve_card(struct error *err)
{
	int result = 0;

	for (int i = 0; i < MESSAGES_A_TURN && !screen.ended; i++) {
		result = take_message(0, err);
		if (result <= 0)
			break;
	}
	screen.card_pending = result > 0;
	return MIN(result, 0);
}

/* It has no descriptor to wait on, so it and the keyboard are looked at in turn. */
static int serve_source(struct error *err)
{
	const struct screen_client *client = screen.client;
	enum card_result result =
		screen.ended ? CARD_IDLE : client->receive(client->context, GLANCE_MS, err);

	if (result == CARD_ENDED && !stop_requested())
		take_end();
	screen.card_pending = !screen.ended;
	return result == CARD_FAILED ? -1 : 0;
}

/* A soft card stops with this process, so its PTT must be seen to drop first. */
static int suspend(struct error *err)
{
	int64_t start_ms = monotonic_ms();

	stop_transmitting();
	while (screen.card && !screen.ended && !stop_requested()) {
		int wait_ms = card_keyed() ? UNKEY_WAIT_MS : FXB_HEARTBEAT_MS;

		if (monotonic_ms() - start_ms > wait_ms)
			break;
		if (take_message(TICK_MS, err) < 0)
			return -1;
	}

	suspend_requested = false;
	display_leave();
	suspend_now(0);
	return 0;
}

static bool close_topmost(void)
{
	const struct screen_client *client = screen.client;

	if (screen.help_page != NO_HELP)
		screen.help_page = NO_HELP;
	else if (footer_is_asking())
		footer_cancel();
	else
		return client->close_panel && client->close_panel(client->context);
	return true;
}

/* Keys that work whatever is open. Returns false for the others. */
static bool urgent_key(int key)
{
	switch (key) {
	case KEY_ESCAPE:
		/* Closing something must not end a contact in which we are only listening. */
		if (!close_topmost() || card_keyed())
			stop_transmitting();
		return true;
	case CONTROL('C'):
		screen.quitting = true;
		return true;
	case CONTROL('Z'):
		suspend_requested = true;
		return true;
	case CONTROL('L'):
		display_forget();
		return true;
	default:
		return key == KEY_OTHER;
	}
}

/* A failure is only to be flashed. */
static int take_key(int key, struct error *err)
{
	const struct screen_client *client = screen.client;

	screen.clicked &= key == KEY_OTHER;
	if (urgent_key(key))
		return 0;
	if (screen.help_page != NO_HELP) {
		screen.help_page++;
		redraw(); /* which finds out if that was the last page */
	} else if (client->pane && (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN)) {
		pane_scroll(client->pane, key == KEY_PAGE_UP ? 1 : -1);
	} else if (footer_is_asking()) {
		return footer_take_key(key, client->context, err);
	} else if (key == CONTROL('G') || (key == '?' && !client->takes_text)) {
		screen.help_page = 0;
	} else if (key == 'q' && !client->takes_text) {
		screen.quitting = true;
	} else if (client->key) {
		return client->key(client->context, key, err);
	}
	return 0;
}

static int take_mouse(const struct mouse *mouse, struct error *err)
{
	const struct screen_client *client = screen.client;

	screen.clicked = mouse->action == MOUSE_CLICK;
	if (screen.help_page != NO_HELP ||
	    (screen.clicked && monotonic_ms() < screen.deaf_until_ms))
		return 0;
	if (client->pane && mouse->action != MOUSE_CLICK)
		pane_scroll_rows(client->pane,
				 mouse->action == MOUSE_WHEEL_UP ? WHEEL_ROWS : -WHEEL_ROWS);
	else if (client->mouse && !footer_is_asking())
		return client->mouse(client->context, mouse, err);
	return 0;
}

/* Returns the number of keys. */
static int serve_keyboard(void)
{
	struct error err;
	int count = 0;

	while (count < KEYS_A_TURN && !screen.quitting) {
		struct mouse mouse;
		int key = keyboard_read(&mouse);

		if (key == KEY_NOTHING)
			break;
		if (key != KEY_OTHER)
			footer_note_key();
		if (key == KEY_POINTER ? take_mouse(&mouse, &err) : take_key(key, &err))
			footer_complain(err.text);
		count++;
	}
	screen.keys_pending = count == KEYS_A_TURN;
	return count;
}

static int await_event(struct error *err)
{
	struct pollfd fds[] = {
		{ .fd = display_keyboard_fd(), .events = POLLIN },
		{ .fd = screen.ended || !screen.card ? -1 : card_fd(screen.card),
		  .events = POLLIN },
		{ .fd = stop_fd(), .events = POLLIN },
	};
	int64_t wait_ms = screen.next_tick_ms - monotonic_ms();

	if (wait_ms < 0 || screen.card_pending || screen.keys_pending)
		wait_ms = 0;
	if (poll(fds, ARRAY_SIZE(fds), (int)wait_ms) < 0 && errno != EINTR)
		return fail(err, "cannot wait for the keyboard: %m");
	if (fds[0].revents & (POLLHUP | POLLERR | POLLNVAL))
		screen.quitting = true;
	return 0;
}

static int take_turn(struct error *err)
{
	const struct screen_client *client = screen.client;
	bool due;
	int keys;

	if (await_event(err))
		return -1;
	keys = serve_keyboard();
	if ((screen.card ? serve_card(err) : serve_source(err)) ||
	    (suspend_requested && suspend(err)))
		return -1;

	due = monotonic_ms() >= screen.next_tick_ms;
	if (due) {
		screen.next_tick_ms = monotonic_ms() + TICK_MS;
		if (client->port)
			port_check_card(client->port);
		if (client->tick && client->tick(client->context, err))
			return -1;
	}
	if (due || keys)
		redraw();
	return 0;
}

int screen_run(struct card *card, const struct screen_client *client, struct error *err)
{
	int result = 0;

	screen.card = card;
	screen.client = client;
	screen.quitting = false;
	screen.deaf_until_ms = screen.clicked ? monotonic_ms() + DOUBLE_CLICK_MS : 0;
	screen.help_page = NO_HELP;
	footer_open();
	display_let_keys_signal(false);
	screen.waiting = false;
	display_want_mouse(client->pane || client->mouse);
	repeat_early_notices();
	while (!result && !screen.quitting && !stop_requested())
		result = take_turn(err);
	stop_transmitting();
	screen.client = NULL;
	footer_close();
	return result;
}
