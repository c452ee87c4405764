/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Everything that the operator can change in a terminal: the mode, its knobs, and ours. */
#ifndef FXB_UI_TERMINAL_CONTROLS_H
#define FXB_UI_TERMINAL_CONTROLS_H

#include "modes/setup.h"
#include "ui/memory.h"

#define CARRIED_KNOBS 6
#define AUTO_MODE "auto"
#define USUAL_REPORT "599"

/* How much must be typed before it goes out. Until then it can be corrected. */
enum release {
	RELEASE_LETTERS,
	RELEASE_WORDS,
	RELEASE_LINES,
};

struct controls {
	struct setup setup; /* in "auto", the transmitter's */
	bool automatic;
	struct knob_value
		carried[CARRIED_KNOBS]; /* from mode to mode; empty where it is the default */
	char dx_call[KNOB_TEXT_SIZE];
	char dx_name[KNOB_TEXT_SIZE];
	char rst[KNOB_TEXT_SIZE];
	enum release release;
	bool lsb;
	double tx_level; /* percent */
};

/* In the panel's order, and NULL past the last. */
const struct knob *control_at(const struct controls *controls, size_t index);

/* These go by a knob's name. NULL, or empty, if there is none in this mode. */
const struct knob *control_find(const struct controls *controls, const char *name);
struct knob_value control_value(const struct controls *controls, const char *name);

/* One step up (1) or down (-1). After a failure of either, @controls is not to be used. */
int control_turn(struct controls *controls, const char *name, int direction, struct error *err);
int control_set(struct controls *controls, const char *name, const char *text, struct error *err);

/* Takes a setup from port/seek.h. Into another mode go the station's own settings, as ever. */
int controls_tune_to(struct controls *controls, const struct setup *wanted, struct error *err);

/* The mode, its tuning and the sideband, and nothing of any one contact. */
struct memory controls_remember(const struct controls *controls);
void controls_recall(struct controls *controls, const struct memory *memory);

/* For a knob that carries over: sets it now if this mode has it, and else in the next that does. */
void control_carry(struct controls *controls, const char *name, const char *text);

#endif
