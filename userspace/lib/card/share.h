/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A program's place at a sound card. The first to come owns the device and runs the soft card;
 * the others attach to it, and one of them takes over when it goes.
 */
#ifndef FXB_CARD_SHARE_H
#define FXB_CARD_SHARE_H

#include "card/spec.h"

#define SHARE_LATER (-2)

struct share_standing {
	pid_t owner; /* 0 if it is this program, or is hidden */
	bool is_guest;
	bool is_new; /* the card has been opened again since we were last at it */
	uint32_t rate_hz; /* that the owner asked for, or 0 */
	uint64_t lost_keys; /* settings that we rely on, and that a new owner did not inherit */
};

struct share;

struct share *share_create(const struct card_options *options, struct error *err);
void share_destroy(struct share *share);

/*
 * Waits for no other program. Returns a descriptor that carries the card protocol; or -1; or
 * SHARE_LATER, with what is awaited in @err. @streams are those that we had, or 0 if this is our
 * first time at the card.
 */
int share_connect(struct share *share, uint32_t streams, struct error *err);

/* Once that descriptor is closed. Returns when the device and the keying line are free. */
void share_leave(struct share *share);

/* For a program that listens, and so has the first right to the card when it falls vacant. */
void share_take_seat(struct share *share);

/* Call it a few times a second. */
void share_tend(struct share *share);

/* As of the last connection. */
const struct share_standing *share_standing(const struct share *share);

#endif
