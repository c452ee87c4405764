/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the teleprinter modes show of themselves: options, knobs and help. */
#ifndef FXB_MODES_TELEPRINTER_OPTIONS_H
#define FXB_MODES_TELEPRINTER_OPTIONS_H

#include "modes/teleprinter/baudot.h"

extern const struct option_spec fsk_options[]; /* the tones and the speed */
extern const struct option_spec teleprinter_presets[];
extern const struct option_spec amtor_presets[];
extern const struct option_spec baudot_options[];
extern const struct option_spec ascii_options[];
extern const struct option_spec stop_options[];
extern const struct option_spec diddle_options[];
extern const struct option_spec amtor_options[];

extern const struct knob *const rtty_knobs[];
extern const struct knob *const ascii_knobs[];
extern const struct knob *const amtor_knobs[];
extern const struct knob *const fec_knobs[];
extern const struct knob *const arq_knobs[];

/* It also knows --selcall (ours) and --to (the peer's), which each use words differently. */
int fsk_read_options(void *own, const struct args *args, enum mode_use use, struct error *err);
int fsk_check(const void *own, struct error *err);
struct tuning_target fsk_aim(const void *own);

#define FSK_MODE TEXT_MODE, .read_options = fsk_read_options, .check = fsk_check, .aim = fsk_aim
#define AMTOR_MODE FSK_MODE, MODE_DEFAULTS(amtor_defaults), .can_send = baudot_can_send

#define FSK_FINDING                                                                           \
	"Whatever the options leave open is found from the signal, and reported on standard " \
	"error. No text is lost meanwhile."

#endif
