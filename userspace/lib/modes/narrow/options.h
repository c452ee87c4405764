/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the narrow modes show of themselves: options, knobs and help. */
#ifndef FXB_MODES_NARROW_OPTIONS_H
#define FXB_MODES_NARROW_OPTIONS_H

#include "modes/narrow/design.h"

extern const struct option_spec narrow_listen_options[];
extern const struct option_spec narrow_tone_options[];

extern const struct knob narrow_center_knob, narrow_afc_knob, narrow_squelch_knob, narrow_find_knob;
extern const struct knob *const narrow_knobs[];

int narrow_read_options(void *own, const struct args *args, enum mode_use use, struct error *err);
struct tuning_target narrow_aim(const void *own);
const char *narrow_advice(const void *own);

#define NARROW_MODE \
	TEXT_MODE, .read_options = narrow_read_options, .aim = narrow_aim, .advice = narrow_advice

#define NARROW_FINDING \
	"Without --center it finds the tone, reports it on standard error, and loses no text meanwhile."

#endif
