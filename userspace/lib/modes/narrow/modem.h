/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The operations of a struct text_mode, for any narrow mode. */
#ifndef FXB_MODES_NARROW_MODEM_H
#define FXB_MODES_NARROW_MODEM_H

#include "modes/narrow/design.h"

struct text_modem *narrow_create(const struct text_mode *mode, const struct narrow_design *design,
				 const struct text_params *params,
				 const struct text_events *events);
void narrow_destroy(struct text_modem *modem);
void narrow_configure(struct text_modem *modem, const struct text_params *params);
void narrow_receive(struct text_modem *modem, const float *samples, size_t count);
void narrow_flush(struct text_modem *modem);
void narrow_finish(struct text_modem *modem);
void narrow_command(struct text_modem *modem, enum text_command command);
bool narrow_transmit(struct text_modem *modem, struct text_burst *burst);
void narrow_status(const struct text_modem *modem, struct text_status *status);

#define NARROW_OPERATIONS                                                                    \
	.destroy = narrow_destroy, .configure = narrow_configure, .receive = narrow_receive, \
	.flush = narrow_flush, .finish = narrow_finish, .command = narrow_command,           \
	.transmit = narrow_transmit, .status = narrow_status

#endif
