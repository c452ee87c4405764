/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What every full-screen command shares: the event loop over keyboard and
 * card, the title line (card, PTT, clipping, UTC), the bottom line (hints,
 * notices, questions), the help, and these keys:
 *
 *   Esc         stop transmitting at once      Ctrl-G (or ?)  help
 *   PgUp, PgDn  scroll, as the wheel does      Ctrl-C (or q)  quit
 *   Ctrl-L      redraw                         Ctrl-Z         unkey and suspend
 *
 * Call screen_open() before the card is opened. A process has one screen.
 */
#ifndef FXB_UI_SCREEN_H
#define FXB_UI_SCREEN_H

#include "ui/client.h"
#include "ui/footer.h"
#include "ui/keys.h"

/*
 * Takes over the terminal, and notice(), whose words also go to the log. Keys come
 * from /dev/tty if stdin is not one. A screen that is not open may be closed.
 */
int screen_open(struct error *err);
void screen_close(void);

/*
 * Until the user quits, a signal asks to, or something fails. Ends with the card unkeyed.
 * One client may follow another on the same card, but not run within it.
 * @card is NULL for a client with its own receive().
 */
int screen_run(struct card *card, const struct screen_client *client, struct error *err);

/* Did the user quit before the card had opened? Its failure to open is then no error. */
bool screen_was_given_up(void);

/* Has the recording or pipe come to its end, under this client or an earlier one? */
bool screen_has_ended(void);

/* Ends screen_run(), as quitting does. */
void screen_leave(void);

#endif
