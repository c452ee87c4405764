/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The full-screen terminal of "fxb rtty" and "fxb amtor". */
#ifndef FXB_UI_TERMINAL_TERMINAL_H
#define FXB_UI_TERMINAL_TERMINAL_H

#include "ui/terminal/setup.h"

int terminal_run(struct screen *screen, struct terminal_setup *setup, struct error *err);

#endif
