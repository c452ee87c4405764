/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A screen's bottom line: an open question, or else recent news, or else the client's hints. */
#ifndef FXB_UI_FOOTER_H
#define FXB_UI_FOOTER_H

#include "ui/client.h"

/* It gets the client's context. A failure is flashed, and the screen goes on. */
typedef int answer_fn(void *context, const char *answer, struct error *err);

/* Says something on the bottom line for a few seconds, as notice() does if there is no pane. */
void footer_flash(const char *format, ...) PRINTF_LIKE(1, 2);

/* Asks on the bottom line, with @offer filled in. Esc cancels. */
void footer_ask(const char *question, const char *offer, answer_fn *answer);

/* As text_read_file(), for an answer: "~/" is the home folder, and only a plain file is taken. */
char *answer_read_file(const char *path, size_t limit, struct error *err);

/* The rest is for screen.c, which has the footer open while a client runs. */
void footer_open(void);
void footer_close(void);

/* A flash that says why a key failed. The next key cuts it short. */
void footer_complain(const char *text);
void footer_note_key(void);

bool footer_is_asking(void);
int footer_take_key(int key, void *context, struct error *err);
void footer_cancel(void);

int footer_rows(int columns);
void footer_draw(struct area area, const struct screen_client *client);

#endif
