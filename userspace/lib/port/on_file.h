/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ports on files and pipes, which go as fast as those do. Their audio is at the mode's rate. */
#ifndef FXB_PORT_ON_FILE_H
#define FXB_PORT_ON_FILE_H

#include "io/input.h"
#include "io/output.h"
#include "port/port.h"

/* It only receives. */
struct port *port_on_input(struct audio_input *input, const struct setup *setup,
			   const struct sink *sink, struct error *err);

/* It only sends, at @level of full scale: port_run() writes a whole transmission. */
struct port *port_on_output(struct audio_output *output, float level, const struct setup *setup,
			    const struct sink *sink, struct error *err);

#endif
