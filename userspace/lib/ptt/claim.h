/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A keying line has one owner. */
#ifndef FXB_PTT_CLAIM_H
#define FXB_PTT_CLAIM_H

#include <sys/types.h>

#include "ptt/method.h"

/* Returns a descriptor that holds the claim until it is closed, or -1. */
int claim_take(const struct ptt_method *method, struct error *err);

/* @pid is the program that took it, or 0 if that is hidden. */
bool claim_find(const struct ptt_method *method, pid_t *pid);

bool claim_same(const struct ptt_method *a, const struct ptt_method *b);

#endif
