/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the parts of "fxb doctor" share. */
#ifndef FXB_CMD_CARD_DOCTOR_H
#define FXB_CMD_CARD_DOCTOR_H

#include "cmd/common.h"

enum grade {
	FINE,
	NOTE, /* some uses are closed, and others open */
	FAULT,
};

struct doctor {
	const struct args *args;
	unsigned int faults;
	unsigned int sound_devices;
};

/* Prints a finding, and under it the @cure unless that is NULL. */
void doctor_say(struct doctor *doctor, enum grade grade, const char *topic, const char *cure,
		const char *format, ...) PRINTF_LIKE(5, 6);

/* Keys the card. Fails if the test could not be run; what it finds, it says. */
int doctor_loopback(struct doctor *doctor, struct error *err);

#endif
