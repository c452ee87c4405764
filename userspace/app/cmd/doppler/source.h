/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The readings of fxb doppler, from a recording or a table. */
#ifndef FXB_CMD_DOPPLER_SOURCE_H
#define FXB_CMD_DOPPLER_SOURCE_H

#include "cmd/args.h"
#include "modes/doppler/readings.h"

/* From the first operand, in order of time. */
int load_readings(const struct args *args, struct readings *readings, struct error *err);

#endif
