/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A setting that can be shown, stepped and typed: one field of some structure, its base. */
#ifndef FXB_MODES_KNOB_H
#define FXB_MODES_KNOB_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

#define KNOB_TEXT_SIZE 32

enum knob_kind {
	KNOB_SWITCH, /* a bool */
	KNOB_CHOICE, /* an enum or an unsigned int, from @min */
	KNOB_NUMBER, /* a double; it and the next can be typed */
	KNOB_TEXT,
};

struct knob {
	const char *name; /* the same in every mode that has the setting: "center" */
	const char *label;
	enum knob_kind kind;
	size_t offset;
	const char *words; /* of a switch or choice: "off|on" */
	double min;
	double max;
	double step;
	const double *usual; /* with no step: rising values to go through, ending with 0 */

	/* Optional, for a choice that is no field. -1 is none of the words. */
	int (*get)(const void *base);
	void (*set)(void *base, int position);

	/* Optional: checks and stores text. Without it the field has KNOB_TEXT_SIZE bytes. */
	int (*parse)(char *field, const char *text, struct error *err);
};

struct knob_value {
	char text[KNOB_TEXT_SIZE];
};

struct knob_value knob_value(const struct knob *knob, const void *base);

/* One step up (1) or down (-1). After a failure of either, @base is not to be used. */
int knob_turn(const struct knob *knob, void *base, int direction, struct error *err);
int knob_set(const struct knob *knob, void *base, const char *text, struct error *err);

#endif
