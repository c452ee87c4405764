/* SPDX-License-Identifier: GPL-2.0-or-later */
/* fxb as the library sees it. */
#ifndef FXB_PROGRAM_HOST_H
#define FXB_PROGRAM_HOST_H

#include "base/host.h"

extern const struct host program_host;

#endif
