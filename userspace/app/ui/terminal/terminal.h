/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The full-screen terminal of "fxb rtty" and "fxb amtor". Failures are for the bottom line. */
#ifndef FXB_UI_TERMINAL_TERMINAL_H
#define FXB_UI_TERMINAL_TERMINAL_H

#include "port/dial.h"
#include "ui/editor.h"
#include "ui/screen.h"
#include "ui/terminal/controls.h"
#include "ui/terminal/heard.h"
#include "ui/waterfall.h"

#define TYPE_AHEAD_CONTEXT 12 /* characters that bear on how the next is spelt */
#define TYPE_AHEAD_LIMIT 100000 /* characters: over four hours of RTTY */

struct terminal {
	/* The command sets these, and zeros the rest. */
	const char *title;
	const char *call; /* may be NULL */
	struct handover earlier; /* optional; with no audio, its text is only shown */
	struct card *card;
	struct controls controls;

	struct dial *dial;
	struct port *port; /* the dial's */
	struct pane *pane;
	enum style last_style;
	struct heard heard;

	struct editor *type_ahead;
	char *dropped; /* the type-ahead that was last cleared */
	char gone[TYPE_AHEAD_CONTEXT + 1]; /* the last characters to have left it */
	const struct mode *spelt_for; /* the mode in which its oldest text was typed */

	struct waterfall *waterfall;
	struct area waterfall_area; /* as last drawn */
	bool waterfall_toggled; /* from what suits the screen's height */

	bool panel_open;
	size_t chosen; /* in the panel */
	const char *asked; /* a knob */
};

/*
 * On a screen and a card that are open, and stay so: another client may run before and
 * after it, and must then make its port anew. To start on a signal, the controls
 * need be no more than { setup, .rst = USUAL_REPORT }. They are left as the operator set them.
 */
int terminal_run(struct terminal *terminal, struct error *err);

/* type_ahead.c: the type-ahead, and when it is sent. */
int type_ahead_add(struct terminal *terminal, const char *utf8, struct error *err);
int type_ahead_add_macro(struct terminal *terminal, int number, struct error *err);
const char *type_ahead_macro_text(int number);
answer_fn type_ahead_add_file;
int type_ahead_transmit(struct terminal *terminal, struct error *err);
int type_ahead_end_over(struct terminal *terminal, struct error *err);
int type_ahead_end_contact(struct terminal *terminal, struct error *err);
void type_ahead_drop(struct terminal *terminal);
int type_ahead_restore(struct terminal *terminal, struct error *err);
int type_ahead_next(void *context);

/* panel.c: changing the controls, and the panel that lists them. */
int panel_turn(struct terminal *terminal, const char *knob, int direction, struct error *err);
int panel_set(struct terminal *terminal, const char *knob, const char *text, struct error *err);
int panel_tune(struct terminal *terminal, const struct setup *setup, struct error *err);
void panel_ask(struct terminal *terminal, const char *knob, const char *offer);
int panel_key(struct terminal *terminal, int key, struct error *err);
void panel_draw(const struct terminal *terminal, struct area area);

/* view.c */
void view_draw(void *context, struct area body);

#endif
