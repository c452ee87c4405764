/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ways to key a radio, as the keyer's process uses them. */
#ifndef FXB_CARD_PTT_H
#define FXB_CARD_PTT_H

#include "base/error.h"

/* The first member of each kind. It opens unkeyed. */
struct ptt {
	int (*set)(struct ptt *ptt, bool on, struct error *err);
	void (*close)(struct ptt *ptt);
};

/* @target follows the method's name and colon, and may be cut up. */
struct ptt *ptt_open_rts(char *target, bool inverted, struct error *err);
struct ptt *ptt_open_dtr(char *target, bool inverted, struct error *err);
struct ptt *ptt_open_gpio(char *target, bool inverted, struct error *err);
struct ptt *ptt_open_cm108(char *target, bool inverted, struct error *err);
struct ptt *ptt_open_rig(char *target, bool inverted, struct error *err);

#endif
