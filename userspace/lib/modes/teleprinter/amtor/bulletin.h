/* SPDX-License-Identifier: GPL-2.0-or-later */
/* NAVTEX as whole messages: a FEC modem with their framing round it. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_BULLETIN_H
#define FXB_MODES_TELEPRINTER_AMTOR_BULLETIN_H

#include "modes/setup.h"

extern const struct mode bulletin_mode;
extern const struct option_spec bulletin_filter_options[];
extern const struct option_spec bulletin_id_options[];

/* It filters nothing, and shows repeats too. Its parameters begin with a struct fsk_params. */
struct setup bulletin_setup(void);

#endif
