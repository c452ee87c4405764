/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Every mode, in the order in which it is offered. This list drives "decode",
 * "encode", the terminal, the help, the completion and the manual.
 */
#ifndef FXB_MODES_TABLE_H
#define FXB_MODES_TABLE_H

#include "modes/mode.h"

/* clang-format off */
#define EACH_MODE(one) \
	one(afsk1200_mode) \
	one(afsk300_mode) \
	one(g3ruh9600_mode) \
	one(bpsk1200_mode) \
	one(rtty_mode) \
	one(ascii_mode) \
	one(amtor_fec_mode) \
	one(navtex_mode) \
	one(amtor_arq_mode) \
	one(amtor_listen_mode) \
	one(cw_mode) \
	one(ccw_mode) \
	one(psk31_mode) \
	one(wefax_mode) \
	one(wefax_am_mode) \
	one(apt_mode) \
	one(auto_mode)
/* clang-format on */

#define DECLARE_MODE(name) extern const struct mode name;
EACH_MODE(DECLARE_MODE)

/* Ends with NULL. */
extern const struct mode *const all_modes[];

/* In any case. NULL if there is none. */
const struct mode *mode_find(const char *name);

#endif
