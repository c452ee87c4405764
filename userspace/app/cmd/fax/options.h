/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The options of the picture commands. */
#ifndef FXB_CMD_FAX_OPTIONS_H
#define FXB_CMD_FAX_OPTIONS_H

#include "cmd/args.h"
#include "modes/fax/receiver.h"

extern const struct option_spec fax_line_options[]; /* --lpm, --ioc */
extern const struct option_spec fax_tuning_options[]; /* --center, --shift, --reverse */
extern const struct option_spec fax_control_options[]; /* --manual, --slant */
extern const struct option_spec fax_picture_options[]; /* --palette, and corrections */

/* These leave 0 for whatever was not given. */
struct fax_format fax_format_from(const struct args *args, enum fax_mode mode);
int fax_options_from(const struct args *args, enum fax_mode mode, struct fax_options *options,
		     struct error *err);

#endif
