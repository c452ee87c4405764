/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef FXB_MODES_PSK31_PSK31_H
#define FXB_MODES_PSK31_PSK31_H

#include "modes/text_modem.h"

extern const struct text_mode psk31_mode; /* "psk31" */

#endif
