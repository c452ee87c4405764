/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The process or thread that holds a keying line, and what passes between it and the keyer. */
#ifndef FXB_PTT_WARDEN_H
#define FXB_PTT_WARDEN_H

#include <stdint.h>

#include "ptt/method.h"

#define WARDEN_SILENCE_MS 1000 /* an order to key lapses unless it is repeated within this */

struct warden_order {
	uint8_t number; /* it changes when the state wanted does */
	bool on;
};

/* Sent at each change, after a first struct error that is empty if the line opened. */
struct warden_report {
	int64_t unproven_ms; /* as in struct ptt */
	uint8_t number; /* of the last order carried out */
	uint8_t keyed;
	uint8_t working;
};

enum warden_start {
	WARDEN_FIRST, /* it ends if the line does not open at once */
	WARDEN_AFTER_IDLE,
	WARDEN_AFTER_KEYED, /* the last one may have left the radio so */
};

/*
 * Serves the packet socket @fd until that closes or @signals, which may be -1, is readable. It then
 * unkeys, and returns false if it could not.
 */
bool warden_run(int fd, int signals, const struct ptt_method *method, enum warden_start start);

#endif
