/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * PTT for a sound card. A process of its own holds the keying line, and unkeys
 * when we end or stop in any way at all, SIGKILL and SIGSTOP included. If that
 * process is killed instead, we start another. Where the host starts no
 * processes a thread does the work, and dies with us.
 */
#ifndef FXB_PTT_KEYER_H
#define FXB_PTT_KEYER_H

#include "base/host.h"
#include "core/card/card.h"
#include "ptt/method.h"

struct keyer;

struct keyer *keyer_open(const struct ptt_method *method, const struct host *host,
			 struct error *err);

/* For a line that would not open: it counts as lost until it does. NULL without memory. */
struct keyer *keyer_await(const struct ptt_method *method, const struct host *host);

/*
 * Leaves the keying to another program, and returns the descriptor that it needs, or -1 for VOX.
 * From then on, only call keyer_tend() a few times a second, and keyer_close().
 */
int keyer_lend(struct keyer *keyer);
void keyer_tend(const struct keyer *keyer);

/* For that program. Takes over @fd, unless it gives NULL for want of memory. */
struct keyer *keyer_borrow(const struct ptt_method *method, int fd);

/* Has a borrowed line's process ended or hung? Only the lender can start another. */
bool keyer_is_spent(const struct keyer *keyer);

/* Returns once the radio is unkeyed; for a borrowed line, once that is under way. */
void keyer_close(struct keyer *keyer);

/* Never waits. Call it at least every 100 ms. Gives what is known of the radio. */
enum fxb_keying keyer_set(struct keyer *keyer, bool on);

/* How long ago a radio last answered, from its keying until it says that it has unkeyed; else 0. */
uint32_t keyer_unproven_ms(const struct keyer *keyer);

#endif
