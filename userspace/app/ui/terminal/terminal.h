/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The full-screen terminal of "fxb rtty" and "fxb amtor". */
#ifndef FXB_UI_TERMINAL_TERMINAL_H
#define FXB_UI_TERMINAL_TERMINAL_H

#include "base/settings.h"
#include "modes/text_modem.h"
#include "ui/log.h"
#include "ui/screen.h"

struct terminal_setup {
	const char *title;
	struct card *card;
	const struct text_mode *mode;
	struct text_params params;
	struct log *log; /* may be NULL */
	const struct settings *settings;
	const char *call; /* these two may be NULL */
	const char *dx_call;
	bool lsb;
};

int terminal_run(struct screen *screen, const struct terminal_setup *setup, struct error *err);

#endif
