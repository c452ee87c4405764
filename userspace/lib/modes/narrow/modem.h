/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All of a struct mode that the narrow modes share. Its design is a struct narrow_design. */
#ifndef FXB_MODES_NARROW_MODEM_H
#define FXB_MODES_NARROW_MODEM_H

#include "modes/narrow/design.h"

extern const struct option_spec narrow_listen_options[];
extern const struct option_spec narrow_tone_options[];
extern const struct knob *const narrow_knobs[];

int narrow_read_options(void *own, const struct args *args, enum mode_use use, struct error *err);
struct tuning_target narrow_aim(const void *own);
struct modem *narrow_create(const struct mode *mode, const void *own, const struct sink *sink);
void narrow_destroy(struct modem *modem);
void narrow_configure(struct modem *modem, const void *own);
void narrow_receive(struct modem *modem, const float *samples, size_t count);
void narrow_flush(struct modem *modem);
void narrow_finish(struct modem *modem);
void narrow_command(struct modem *modem, enum modem_command command);
bool narrow_transmit(struct modem *modem, struct burst *burst);
void narrow_status(const struct modem *modem, struct modem_status *status);

#define NARROW_MODE                                                                          \
	.read_options = narrow_read_options, .aim = narrow_aim, .create = narrow_create,     \
	.destroy = narrow_destroy, .configure = narrow_configure, .receive = narrow_receive, \
	.flush = narrow_flush, .finish = narrow_finish, .command = narrow_command,           \
	.transmit = narrow_transmit, .status = narrow_status, TEXT_MODE

#define NARROW_FINDING \
	"Without --center it finds the tone, reports it on standard error, and loses no text meanwhile."

#endif
