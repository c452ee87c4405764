/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A keying line has one owner. */
#ifndef FXB_PTT_CLAIM_H
#define FXB_PTT_CLAIM_H

#include "ptt/method.h"

struct claim_holder {
	char text[96];
};

/* Returns a descriptor that holds the claim until it is closed, or -1. */
int claim_take(const struct ptt_method *method, struct error *err);

bool claim_find(const struct ptt_method *method, struct claim_holder *holder);

bool claim_same(const struct ptt_method *a, const struct ptt_method *b);

#endif
