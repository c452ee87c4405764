/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A mode with its parameters, as a value that can be copied. */
#ifndef FXB_MODES_SETUP_H
#define FXB_MODES_SETUP_H

#include "modes/mode.h"

struct setup {
	const struct mode *mode;
	union {
		max_align_t aligned;
		unsigned char bytes[MODE_PARAMS_SIZE];
	} params;
};

/* With its defaults. */
struct setup setup_of(const struct mode *mode);

/* The mode that does @use for @mode, as the options in @args have it. */
int setup_from_args(struct setup *setup, const struct mode *mode, enum mode_use use,
		    const struct args *args, struct error *err);

/* NULL if the mode has no such knob. */
const struct knob *setup_knob(const struct setup *setup, const char *name);

/* Empty, or 0, if it has none. A switch counts as 0 or 1, and a choice as its word. */
struct knob_value setup_text(const struct setup *setup, const char *name);
double setup_number(const struct setup *setup, const char *name);

/* As the mode says. If it does not: a tone at its "center", and all printable ASCII. */
struct tuning_target setup_aim(const struct setup *setup);
bool setup_can_send(const struct setup *setup, char c);

/* After a failure of either, @setup is as it was. */
int setup_turn(struct setup *setup, const char *name, int direction, struct error *err);
int setup_set(struct setup *setup, const char *name, const char *text, struct error *err);

#endif
