/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a command gives to ui/screen.h. */
#ifndef FXB_UI_CLIENT_H
#define FXB_UI_CLIENT_H

#include "port/on_card.h"
#include "ui/mouse.h"
#include "ui/pane.h"

/* A table ends with an empty entry. @what is wrapped after 28 columns; @keys fits in 9. */
struct key_help {
	const char *keys; /* "Ctrl-T"; NULL makes @what a heading */
	const char *what;
};

/* Only @title and draw() are required. */
struct screen_client {
	const char *title; /* "fxb rtty" */
	const char *hints; /* for the bottom line, after the shared ones: "^T send  ^N call" */
	const struct key_help *help; /* besides the shared keys */
	bool takes_text; /* so "q" and "?" are its own */
	struct pane *pane; /* is scrolled by keys and wheel, and keeps the notices */
	struct port *port; /* is run on the card's messages, and finished if they end */
	void *context;

	/* @body is blank, and at least 6 rows by 30 columns: 22 by 80 as a rule. */
	void (*draw)(void *context, struct area body);
	int (*key)(void *context, int key, struct error *err); /* a failure is flashed */

	/* A click, and the wheel if there is no pane. A failure is flashed. */
	int (*mouse)(void *context, const struct mouse *mouse, struct error *err);
	void (*message)(void *context, const union fxb_message *msg);
	int (*tick)(void *context, struct error *err); /* a failure ends screen_run() */

	/* Forget what was to be sent. The screen then calls card_abort(). */
	void (*stop)(void *context);

	/* Esc closes a panel of the client's, if this says that one was open. */
	bool (*close_panel)(void *context);

	/* The recording or pipe is at its end. The screen stays up. */
	void (*ended)(void *context);

	/* On a screen with no card, these stand in for it: a name, and a step like port_run(). */
	const char *source;
	enum card_result (*receive)(void *context, int wait_ms, struct error *err);
};

#endif
