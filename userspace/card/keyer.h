/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * PTT for a sound card. A process of its own holds the keying port, and unkeys
 * when we end or stop in any way at all, SIGKILL and SIGSTOP included.
 */
#ifndef FXB_CARD_KEYER_H
#define FXB_CARD_KEYER_H

#include "base/error.h"

#define KEYER_METHODS \
	"vox, rts:PORT, dtr:PORT, cm108:DEVICE[:PIN], gpio:CHIP:LINE or rig:MODEL[:PORT[@BAUD]], with a - before rts, dtr or gpio to invert it"

struct keyer;

/* Is it one of the methods? Touches no port. */
int keyer_check(const char *method, struct error *err);

/* Forks, so it must come before any thread. A NULL @method is VOX. */
struct keyer *keyer_open(const char *method, struct error *err);

/* Returns once the radio is unkeyed. */
void keyer_close(struct keyer *keyer);

/* Never waits. Call it at least every 100 ms. Returns false while the port is lost. */
bool keyer_set(struct keyer *keyer, bool on);

#endif
