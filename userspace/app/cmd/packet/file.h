/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What "fxb decode" and "fxb encode" share for the packet modes. */
#ifndef FXB_CMD_PACKET_FILE_H
#define FXB_CMD_PACKET_FILE_H

#include "cmd/command.h"
#include "core/card/config.h"

/* --mark, --space, --center, --shift. */
extern const struct option_spec afsk300_options[];

/* --center. */
extern const struct option_spec bpsk1200_options[];

/* The command's data is its enum fxb_mode. */
#define PACKET_MODE(mode) (&(const enum fxb_mode){ mode })

int packet_config(struct fxb_modem_config *modem, const struct command *command,
		  const struct args *args, struct error *err);

#endif
