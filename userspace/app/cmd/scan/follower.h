/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How "fxb scan" knows the dial: from its options, or from the radio. */
#ifndef FXB_CMD_SCAN_FOLLOWER_H
#define FXB_CMD_SCAN_FOLLOWER_H

#include "cmd/scan/listener.h"
#include "ptt/vfo_watch.h"

/* --dial, --sideband, --rig. */
extern const struct option_spec dial_options[];

struct follower {
	struct vfo dial;
	struct ptt_method rig; /* of another kind if there is none */
	bool wanted; /* the operator has asked for it, or opening it can disturb nothing */

	struct vfo_watch *watch;
	struct error told; /* the last trouble */
};

/* Checks the options, and opens nothing. */
int follower_prepare(struct follower *follower, const struct listener *listener, struct error *err);

/* These do nothing unless a radio is wanted. While it is not followed, the dial is not known. */
void follower_start(struct follower *follower);
void follower_stop(struct follower *follower);

/* Says how to have a radio's dial, if that would take asking. */
void follower_offer(const struct follower *follower);

/* For the operator: opens the radio's port, or does so again. */
int follower_request(struct follower *follower, struct error *err);

/* Never waits. Has the dial just been found to be as @follower now has it? */
bool follower_poll(struct follower *follower);

#endif
