/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The card's settings by name, as options and as keys of the settings file. */
#ifndef FXB_CMD_CARD_SETTINGS_H
#define FXB_CMD_CARD_SETTINGS_H

#include "cmd/common.h"
#include "core/card/config.h"

/* modem_options is indexed by enum fxb_key. */
struct card_changes {
	size_t count;
	struct fxb_setting item[FXB_KEY_COUNT];
};

/* Those in @args, and for the rest those in @stored, unless that is NULL. */
int card_changes_collect(struct card_changes *changes, const struct args *args,
			 const struct settings *stored, struct error *err);

/* With the checks that a card would make. */
int card_changes_apply(const struct card_changes *changes, struct fxb_config *config,
		       struct error *err);

struct setting_text {
	char text[16];
};

/* As the option would take it. */
struct setting_text setting_format(enum fxb_key key, uint32_t value);

/* Leaves @value alone if neither @args nor the [card] section of @stored has @spec. */
int option_or_setting(const struct option_spec *spec, const struct args *args,
		      const struct settings *stored, double *value, struct error *err);

/* The card that the options, the settings or else a search name. The caller frees it. */
char *choose_card(const struct args *args, const struct settings *settings);

#endif
