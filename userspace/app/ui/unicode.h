/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between UTF-8 and the single characters that screens hold. */
#ifndef FXB_UI_UNICODE_H
#define FXB_UI_UNICODE_H

#include <stddef.h>
#include <stdint.h>

#define UTF8_MAX_SIZE 4

/* Takes a character off *@text, which must not be at its end. Broken UTF-8 gives "?". */
uint32_t unicode_take(const char **text);

/* Writes @code and a NUL. Returns its size without the NUL. */
size_t unicode_put(uint32_t code, char out[UTF8_MAX_SIZE + 1]);

#endif
