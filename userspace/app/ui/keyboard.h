/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The keys of an open display, as ui/keys.h names them. */
#ifndef FXB_UI_KEYBOARD_H
#define FXB_UI_KEYBOARD_H

#include "ui/keys.h"

void keyboard_start(void);

/* KEY_NOTHING if none is waiting. */
int keyboard_read(void);

#endif
