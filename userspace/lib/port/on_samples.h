/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ports whose audio the caller gives or takes, at its own rate, in place of port_run(). */
#ifndef FXB_PORT_ON_SAMPLES_H
#define FXB_PORT_ON_SAMPLES_H

#include "port/port.h"

/* It only receives, and only in this mode. */
struct port *port_on_samples(unsigned int rate_hz, const struct setup *setup,
			     const struct sink *sink, struct error *err);
int port_push(struct port *port, const float *samples, size_t count, struct error *err);

/* Gives the modem what is still held back. Call port_finish() next. */
int port_push_end(struct port *port, struct error *err);

/* It sends one transmission, just as "fxb encode" would write it. */
struct port *port_to_samples(unsigned int rate_hz, const struct setup *setup,
			     const struct sink *sink, struct error *err);

/* Returns the number of samples, which is less than @max at the end, or -1. */
ssize_t port_pull(struct port *port, float *samples, size_t max, struct error *err);

#endif
