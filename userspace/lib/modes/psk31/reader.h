/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tuned PSK31 to characters, behind a squelch that loses none of them. */
#ifndef FXB_MODES_PSK31_READER_H
#define FXB_MODES_PSK31_READER_H

#include "modes/narrow/design.h"

extern const struct narrow_reader psk31_reader;

#endif
