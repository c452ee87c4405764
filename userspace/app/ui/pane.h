/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Scrollback: lines of styled text, wrapped at words to whatever width it is drawn in. */
#ifndef FXB_UI_PANE_H
#define FXB_UI_PANE_H

#include "ui/draw.h"

#define PANE_LINES 5000
#define PANE_LINE_LENGTH 1000 /* a longer one goes on in the next */

struct pane;

struct pane *pane_create(void);
void pane_destroy(struct pane *pane);

/* One byte of UTF-8. "\n" ends a line, "\r" is dropped, and other controls show as "?". */
void pane_add_byte(struct pane *pane, enum style style, char byte);

/* Adds a line of its own, ending first any that is unfinished. */
void pane_line(struct pane *pane, enum style style, const char *format, ...) PRINTF_LIKE(3, 4);

/* Ends the last line, unless it is empty. */
void pane_fresh_line(struct pane *pane);

/* Takes back the last character, if it is on the unfinished line and in @style. */
void pane_rub_out(struct pane *pane, enum style style);

/* Back by @pages, or forward if negative. While scrolled back, the view holds still. */
void pane_scroll(struct pane *pane, int pages);
void pane_scroll_rows(struct pane *pane, int rows);

void pane_draw(struct pane *pane, struct area area);

#endif
