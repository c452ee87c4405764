/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The card's settings by name, as options and as keys of the settings file. */
#ifndef FXB_CMD_CARD_SETTINGS_H
#define FXB_CMD_CARD_SETTINGS_H

#include "cmd/common.h"
#include "core/card/config.h"

/* A FXB_CMD_SET of the modem_options in @args and, with @stored, the rest from the settings. */
int card_changes_collect(struct fxb_settings *changes, const struct args *args, bool stored,
			 struct error *err);

/* With the checks that a card would make. */
int card_changes_apply(const struct fxb_settings *changes, struct fxb_config *config,
		       struct error *err);

struct setting_text {
	char text[16];
};

/* As the option would take it. */
struct setting_text setting_format(enum fxb_key key, uint32_t value);

/* Leaves @value alone unless @args has @spec, or with @stored, the settings' [card] section has. */
int option_or_setting(const struct option_spec *spec, const struct args *args, bool stored,
		      double *value, struct error *err);

#endif
