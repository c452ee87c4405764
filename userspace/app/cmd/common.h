/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Options that many commands share, and what they open. */
#ifndef FXB_CMD_COMMON_H
#define FXB_CMD_COMMON_H

#include "card/card.h"
#include "cmd/args.h"
#include "io/input.h"
#include "io/output.h"
#include "port/source_options.h"
#include "program/settings.h"

/* Opens the first operand, as input_options and iq_options say. */
struct audio_input *open_input(const struct args *args, unsigned int rate_hz, struct error *err);

/* --card, --rate, --channel, --ptt, --ptt-lead, --tx-file, --speed. */
extern const struct option_spec card_options[];

/* --mode, --txdelay and the card's other settings, indexed by enum fxb_key. */
extern const struct option_spec modem_options[];

#define OPEN_RECONNECT 0x1 /* as in struct card_options */
#define OPEN_ENDLESS 0x2
#define OPEN_LOAD 0x4 /* apply the stored settings even to a card that others share */
#define OPEN_AS_IT_IS 0x8 /* apply them to no card */
#define OPEN_LISTEN 0x10 /* it will not transmit, so the keying line stays closed */
#define OPEN_OR_LISTEN 0x20 /* the same, if another program has that line */
#define OPEN_IGNORE_PTT 0x40 /* with OPEN_LISTEN: not even --ptt is checked */
#define OPEN_BORROW 0x80 /* settings changed once it is open go back if we are killed */
#define OPEN_ALONE 0x100 /* refuse a sound card that another station is running */

/* One of those options' text, else that of its key in the settings, or NULL. */
const char *card_option(const struct args *args, const char *name);

/* The card that the options, the settings or else a search name. */
const char *choose_card(const struct args *args);

/*
 * Opens that card, and applies any modem_options given. IQ is demodulated for @source, or if
 * that is NULL for the card's packet mode. Also calls settings_load() and stop_catch_signals().
 */
struct card *open_card(const struct args *args, const struct audio_source *source,
		       unsigned int flags, struct error *err);

/* --call. Gives it or the one in the settings, unchecked, or NULL. */
extern const struct option_spec call_options[];
const char *station_call(const struct args *args);

/* Do the options say anything of tones or speed? Then no screen goes by its last run. */
bool tuning_is_given(const struct args *args);

/* Flushes standard output, and says why if it cannot be written. */
int flush_output(struct error *err);

/* --log, --no-log. @name is that of the default file, without ".log". */
extern const struct option_spec log_options[];
int open_log(const struct args *args, const char *name, struct error *err);

#endif
