/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * T1: how long to wait for an answer. It follows the mean and the spread of the
 * measured round trip (Jacobson), takes no measurement from a repeated request,
 * and stays backed off until it has a new one (Karn).
 */
#ifndef FXB_NET_LINK_RETRY_TIMER_H
#define FXB_NET_LINK_RETRY_TIMER_H

#include <stdbool.h>

/* All zero but the first member is the initial state. */
struct retry_timer {
	unsigned int first_ms; /* 0 once there is a measurement */
	int mean_ms;
	int deviation_ms;
	unsigned int backoff;
	unsigned int waited_ms;
	bool polled; /* the answer is due at once */
	bool measuring;
};

void retry_timer_start(struct retry_timer *timer, bool polled, bool repeated);
void retry_timer_answered(struct retry_timer *timer);

/* True when it runs out. */
bool retry_timer_advance(struct retry_timer *timer, unsigned int elapsed_ms);

#endif
