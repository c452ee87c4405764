/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a command gives to the full-screen terminal. */
#ifndef FXB_UI_TERMINAL_SETUP_H
#define FXB_UI_TERMINAL_SETUP_H

#include "ui/log.h"
#include "ui/screen.h"
#include "ui/terminal/controls.h"

struct terminal_setup {
	const char *title;
	struct card *card;
	struct controls controls; /* to begin with, and in the end */
	bool recalled; /* they come from the last run */
	struct log *log; /* may be NULL */
	const char *call; /* may be NULL */
};

#endif
