/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What every full-screen command shares: the event loop over keyboard and
 * card, the title line (card, PTT, clipping, UTC), the bottom line (hints,
 * notices, questions), the help, and these keys:
 *
 *   Esc         stop transmitting at once      Ctrl-G (or ?)  help
 *   PgUp, PgDn  scroll                         Ctrl-C (or q)  quit
 *   Ctrl-L      redraw                         Ctrl-Z         unkey and suspend
 *
 * Call screen_open(), open_card(), screen_run(), card_close(), screen_close().
 */
#ifndef FXB_UI_SCREEN_H
#define FXB_UI_SCREEN_H

#include "ui/client.h"
#include "ui/keys.h"

#define SCREEN_TICK_MS 100

struct screen;

/* Takes over the terminal and notice(). Keys come from /dev/tty if stdin is not one. */
struct screen *screen_open(struct error *err);
void screen_close(struct screen *screen);

/* Until the user quits, a signal asks to, or something fails. Ends with the card unkeyed. */
int screen_run(struct screen *screen, struct card *card, const struct screen_client *client,
	       struct error *err);

void screen_quit(struct screen *screen);

/* Says something on the bottom line for a few seconds, as notice() does if there is no pane. */
void screen_flash(struct screen *screen, const char *format, ...) PRINTF_LIKE(2, 3);

/* Asks on the bottom line, with @offer filled in. Esc cancels. */
void screen_ask(struct screen *screen, const char *question, const char *offer, answer_fn *answer);

#endif
