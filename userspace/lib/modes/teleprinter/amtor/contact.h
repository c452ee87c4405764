/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Acts out an ARQ contact, as a third station would hear it. It only transmits. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_CONTACT_H
#define FXB_MODES_TELEPRINTER_AMTOR_CONTACT_H

#include "modes/mode.h"

extern const struct mode contact_mode;
extern const struct option_spec contact_options[];

#endif
