/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The full-screen terminal of "fxb rtty" and "fxb amtor". */
#ifndef FXB_UI_TERMINAL_TERMINAL_H
#define FXB_UI_TERMINAL_TERMINAL_H

#include "program/settings.h"
#include "ui/log.h"
#include "ui/screen.h"
#include "ui/terminal/controls.h"

struct terminal_setup {
	const char *title;
	struct card *card;
	struct controls controls; /* to begin with, and in the end */
	bool recalled; /* they come from the last run */
	struct log *log; /* may be NULL */
	const struct settings *settings;
	const char *call; /* may be NULL */
};

int terminal_run(struct screen *screen, struct terminal_setup *setup, struct error *err);

#endif
