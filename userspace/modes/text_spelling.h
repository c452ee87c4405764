/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Text in the characters that a mode has. */
#ifndef FXB_MODES_TEXT_SPELLING_H
#define FXB_MODES_TEXT_SPELLING_H

#include "modes/text_modem.h"

/*
 * The nearest that @mode can send to @utf8: "ß" gives "ss", and in Baudot "["
 * gives "(" and "@" gives "(AT)". The caller frees it. Adds the number of
 * characters that it replaced or left out to @changed.
 */
char *text_spell(const struct text_mode *mode, const struct text_params *params, const char *utf8,
		 size_t *changed);

#endif
