// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/screen.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/stop.h"
#include "program/suspend.h"
#include "ui/bottom_line.h"
#include "ui/chrome.h"
#include "ui/display.h"
#include "ui/keyboard.h"

#define MIN_ROWS 8
#define MIN_COLUMNS 30
#define UNKEY_WAIT_MS 2000
#define MAX_EARLY_NOTICES 16
#define NO_HELP (-1)

/* Neither a fast recording nor a long paste may starve the other. */
#define MESSAGES_A_TURN 64
#define KEYS_A_TURN 256

struct screen {
	struct display *display;
	struct card *card;
	const struct screen_client *client; /* NULL outside screen_run() */
	char *early_notices[MAX_EARLY_NOTICES];
	size_t early_count;

	bool quitting;
	bool ended;
	bool card_pending; /* it has more to read, though its descriptor may not say so */
	bool keys_pending;
	int64_t next_tick_ms;
	int help_page;
	struct bottom_line bottom_line;
};

static volatile sig_atomic_t suspend_requested;

static void on_suspend_signal(int signal)
{
	(void)signal;
	suspend_requested = true;
}

static void catch_suspend_signal(void)
{
	sigaction(SIGTSTP, &(struct sigaction){ .sa_handler = on_suspend_signal }, NULL);
}

static void take_notice(void *context, const char *text)
{
	struct screen *screen = context;
	const struct screen_client *client = screen->client;

	if (!client) {
		if (screen->early_count < MAX_EARLY_NOTICES)
			screen->early_notices[screen->early_count++] = xstrdup(text);
		return;
	}
	if (client->pane)
		pane_line(client->pane, STYLE_NOTICE, "-- %s", text);
	else
		screen_flash(screen, "%s", text);
	if (client->notice)
		client->notice(client->context, text);
}

/* Says again what came while there was no client to show it. */
static void repeat_early_notices(struct screen *screen)
{
	for (size_t i = 0; i < screen->early_count; i++) {
		notice("%s", screen->early_notices[i]);
		free(screen->early_notices[i]);
	}
	screen->early_count = 0;
}

struct screen *screen_open(struct error *err)
{
	struct display *display;
	struct screen *screen;

	/* Before curses starts, or it would install handlers that leave the card keyed. */
	stop_catch_signals();
	catch_suspend_signal();
	display = display_open(err);
	if (!display)
		return NULL;
	keyboard_start();

	screen = xcalloc(1, sizeof(*screen));
	screen->display = display;
	screen->help_page = NO_HELP;
	bottom_line_init(&screen->bottom_line);
	notice_redirect(take_notice, screen);
	return screen;
}

void screen_close(struct screen *screen)
{
	if (!screen)
		return;
	display_close(screen->display);
	signal(SIGTSTP, SIG_DFL);
	notice_redirect(NULL, NULL);
	repeat_early_notices(screen);
	bottom_line_free(&screen->bottom_line);
	free(screen);
}

void screen_quit(struct screen *screen)
{
	screen->quitting = true;
}

void screen_flash(struct screen *screen, const char *format, ...)
{
	char text[sizeof(screen->bottom_line.flash)];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	bottom_line_flash(&screen->bottom_line, text);
}

void screen_ask(struct screen *screen, const char *question, const char *offer, answer_fn *answer)
{
	bottom_line_ask(&screen->bottom_line, question, offer, answer);
}

static void draw_contents(struct screen *screen, struct area area)
{
	const struct screen_client *client = screen->client;
	struct area bottom;

	if (screen->help_page != NO_HELP && chrome_draw_help(area, client, screen->help_page))
		return;
	screen->help_page = NO_HELP;
	bottom = area_take_bottom(&area, 1);
	client->draw(client->context, area);
	bottom_line_draw(&screen->bottom_line, bottom, client);
}

static void redraw(struct screen *screen)
{
	struct area area = display_begin(screen->display);
	bool fits = area.rows >= MIN_ROWS && area.columns >= MIN_COLUMNS;

	chrome_draw_title(area_take_top(&area, 1), screen->client->title, screen->card,
			  screen->ended);
	if (fits) {
		draw_contents(screen, area);
	} else {
		draw_text(area, 0, 0, STYLE_WARNING, "Too small");
		draw_text(area, 1, 0, STYLE_PLAIN, "Needs %dx%d", MIN_COLUMNS, MIN_ROWS);
	}
	display_end();
}

static bool card_keyed(const struct screen *screen)
{
	return fxb_le16(card_state(screen->card)->flags) & FXB_STATE_PTT;
}

static void stop_transmitting(struct screen *screen)
{
	struct error err;

	if (screen->client->stop)
		screen->client->stop(screen->client->context);
	if (!screen->ended && card_present(screen->card) && card_abort(screen->card, &err))
		notice("%s", err.text);
}

/* Returns 1 after a message, 0 if there was none, or -1. */
static int take_message(struct screen *screen, int timeout_ms, struct error *err)
{
	const struct screen_client *client = screen->client;
	union fxb_message msg;

	switch (timeout_ms ? card_wait(screen->card, &msg, timeout_ms, err) :
			     card_receive(screen->card, &msg, err)) {
	case CARD_MESSAGE:
		return client->message && client->message(client->context, &msg, err) ? -1 : 1;
	case CARD_ENDED:
		screen->ended = true;
		if (client->ended && client->ended(client->context, err))
			return -1;
		notice("the audio has ended");
		return 0;
	case CARD_IDLE:
		return 0;
	default:
		return -1;
	}
}

static int serve_card(struct screen *screen, struct error *err)
{
	int result = 0;

	for (int i = 0; i < MESSAGES_A_TURN && !screen->ended; i++) {
		result = take_message(screen, 0, err);
		if (result <= 0)
			break;
	}
	screen->card_pending = result > 0;
	return MIN(result, 0);
}

/* A soft card stops with this process, so its PTT must be seen to drop first. */
static int suspend(struct screen *screen, struct error *err)
{
	int64_t start_ms = monotonic_ms();

	stop_transmitting(screen);
	while (!screen->ended && !stop_requested()) {
		int wait_ms = card_keyed(screen) ? UNKEY_WAIT_MS : FXB_HEARTBEAT_MS;

		if (monotonic_ms() - start_ms > wait_ms)
			break;
		if (take_message(screen, SCREEN_TICK_MS, err) < 0)
			return -1;
	}

	suspend_requested = false;
	display_leave();
	suspend_now(0);
	return 0;
}

static bool close_topmost(struct screen *screen)
{
	const struct screen_client *client = screen->client;

	if (screen->help_page != NO_HELP)
		screen->help_page = NO_HELP;
	else if (screen->bottom_line.answer)
		screen->bottom_line.answer = NULL;
	else
		return client->close_panel && client->close_panel(client->context);
	return true;
}

/* Keys that work whatever is open. Returns false for the others. */
static bool urgent_key(struct screen *screen, int key)
{
	switch (key) {
	case KEY_ESCAPE:
		/* Closing something must not end a contact in which we are only listening. */
		if (!close_topmost(screen) || card_keyed(screen))
			stop_transmitting(screen);
		return true;
	case CONTROL('C'):
		screen_quit(screen);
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

static int take_key(struct screen *screen, int key, struct error *err)
{
	const struct screen_client *client = screen->client;

	if (urgent_key(screen, key))
		return 0;
	if (screen->help_page != NO_HELP) {
		screen->help_page++;
		redraw(screen); /* which finds out if that was the last page */
	} else if (client->pane && (key == KEY_PAGE_UP || key == KEY_PAGE_DOWN)) {
		pane_scroll(client->pane, key == KEY_PAGE_UP ? 1 : -1);
	} else if (screen->bottom_line.answer) {
		bottom_line_key(&screen->bottom_line, key, client->context);
	} else if (key == CONTROL('G') || (key == '?' && !client->takes_text)) {
		screen->help_page = 0;
	} else if (key == 'q' && !client->takes_text) {
		screen_quit(screen);
	} else if (client->key) {
		return client->key(client->context, key, err);
	}
	return 0;
}

/* Returns the number of keys, or -1. */
static int serve_keyboard(struct screen *screen, struct error *err)
{
	int count = 0;

	while (count < KEYS_A_TURN && !screen->quitting) {
		int key = keyboard_read();

		if (key == KEY_NOTHING)
			break;
		if (take_key(screen, key, err))
			return -1;
		count++;
	}
	screen->keys_pending = count == KEYS_A_TURN;
	return count;
}

static int await_event(struct screen *screen, struct error *err)
{
	struct pollfd fds[] = {
		{ .fd = display_keyboard_fd(screen->display), .events = POLLIN },
		{ .fd = screen->ended ? -1 : card_fd(screen->card), .events = POLLIN },
		{ .fd = stop_fd(), .events = POLLIN },
	};
	int64_t wait_ms = screen->next_tick_ms - monotonic_ms();

	if (wait_ms < 0 || screen->card_pending || screen->keys_pending)
		wait_ms = 0;
	if (poll(fds, ARRAY_SIZE(fds), (int)wait_ms) < 0 && errno != EINTR)
		return fail(err, "cannot wait for the keyboard: %m");
	if (fds[0].revents & (POLLHUP | POLLERR | POLLNVAL))
		screen_quit(screen);
	return 0;
}

static int take_turn(struct screen *screen, struct error *err)
{
	const struct screen_client *client = screen->client;
	bool due;
	int keys;

	if (await_event(screen, err))
		return -1;
	keys = serve_keyboard(screen, err);
	if (keys < 0 || serve_card(screen, err) || (suspend_requested && suspend(screen, err)))
		return -1;

	due = monotonic_ms() >= screen->next_tick_ms;
	if (due) {
		screen->next_tick_ms = monotonic_ms() + SCREEN_TICK_MS;
		if (client->tick && client->tick(client->context, err))
			return -1;
	}
	if (due || keys)
		redraw(screen);
	return 0;
}

int screen_run(struct screen *screen, struct card *card, const struct screen_client *client,
	       struct error *err)
{
	int result = 0;

	screen->card = card;
	screen->client = client;
	repeat_early_notices(screen);
	while (!result && !screen->quitting && !stop_requested())
		result = take_turn(screen, err);
	stop_transmitting(screen);
	screen->client = NULL;
	return result;
}
