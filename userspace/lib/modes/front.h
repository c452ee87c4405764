/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What audio passes through on its way to a modem. It takes out carriers and
 * clicks, as far as the mode gains by that, and spares what the mode's aim()
 * and status() show to be its own. The modem gets every sample, but some late:
 * so its owner calls these in place of the mode's own functions.
 */
#ifndef FXB_MODES_FRONT_H
#define FXB_MODES_FRONT_H

#include "dsp/outlet.h"
#include "modes/setup.h"

struct front;

/* @modem was made from @setup, and stays the caller's. NULL if there is no memory. */
struct front *front_create(const struct setup *setup, struct modem *modem);
void front_destroy(struct front *front);

/* From now on, @listener is given all that the modem is, just ahead of it. */
void front_share(struct front *front, struct outlet listener);

/* For when nobody waits on each letter: it runs a second late, and catches carriers at their start. */
void front_be_patient(struct front *front);

void front_receive(struct front *front, const float *samples, size_t count);
void front_configure(struct front *front, const struct setup *setup);
void front_command(struct front *front, enum modem_command command);
void front_flush(struct front *front);
void front_finish(struct front *front);

/* Samples that it has been given, and the modem has not. */
size_t front_held(const struct front *front);

/* What follows does not join on to what went before. With @lost, the mode's gap() is called. */
void front_break(struct front *front, bool lost);

#endif
