/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ports on files and pipes, which go as fast as those do. Their audio is at the mode's rate. */
#ifndef FXB_PORT_ON_FILE_H
#define FXB_PORT_ON_FILE_H

#include "io/input.h"
#include "io/output.h"
#include "port/port.h"

#define OUTPUT_MIN_HZ 8000
#define OUTPUT_DEFAULT_HZ 48000
#define OUTPUT_MAX_TEXT 100000 /* bytes: some five hours of RTTY */
#define OUTPUT_BURST 4800 /* samples */

/* Can audio at @rate_hz hold the signal? */
int check_input_rate(const struct mode *mode, unsigned int rate_hz, struct error *err);

/* The silence to put around a transmission. Pictures bring their own. */
double output_gap_s(const struct mode *mode);

/* It only receives. */
struct port *port_on_input(struct audio_input *input, const struct setup *setup,
			   const struct sink *sink, struct error *err);

/* The next part of a transmission, as a file is to have it. Returns whether there is more. */
bool port_render(struct port *port, float samples[OUTPUT_BURST], size_t *count);

/* The whole of one. */
int port_write(struct port *port, struct audio_output *output, struct error *err);

#endif
