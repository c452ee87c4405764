/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A tuned, keyed tone to letters. */
#ifndef FXB_MODES_MORSE_READER_H
#define FXB_MODES_MORSE_READER_H

#include "modes/narrow/design.h"

extern const struct narrow_reader cw_reader; /* at any speed, by hand or machine */
extern const struct narrow_reader ccw_reader; /* on a 100 ms grid */

#endif
