/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The options of the keyboard modes, for the file commands and the terminals alike. */
#ifndef FXB_CMD_TEXT_OPTIONS_H
#define FXB_CMD_TEXT_OPTIONS_H

#include "cmd/args.h"
#include "modes/text_modem.h"

/* --mark, --space, --center, --shift, --baud, --reverse. */
extern const struct option_spec fsk_options[];

/* --preset, --figures, --unshift. */
extern const struct option_spec baudot_options[];

/* --bits, --parity. */
extern const struct option_spec ascii_options[];

/* --stop-bits. */
extern const struct option_spec stop_options[];

/* --full-ascii. */
extern const struct option_spec amtor_options[];

/* --no-afc, --no-squelch. */
extern const struct option_spec receiver_options[];

/* --json. */
extern const struct option_spec text_json_options[];

/*
 * Changes @params, which the caller has filled with defaults, by whichever of
 * the options above are in @args. It also knows these, for a command that has
 * them in a table of its own: --wpm, --no-diddle, --selcall (ours), --to (the peer's).
 */
int text_params_from_args(const struct args *args, struct text_params *params, struct error *err);

/* The TEXT_SEARCH_ flags for all that @args leaves open. */
unsigned int text_search_from_args(const struct args *args);

#endif
