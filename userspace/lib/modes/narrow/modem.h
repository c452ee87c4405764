/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The operations of a struct mode, for any narrow mode. */
#ifndef FXB_MODES_NARROW_MODEM_H
#define FXB_MODES_NARROW_MODEM_H

#include "modes/narrow/design.h"

struct modem *narrow_create(const struct mode *mode, const struct narrow_design *design,
			    const struct narrow_params *params, const struct sink *sink);
void narrow_destroy(struct modem *modem);
void narrow_configure(struct modem *modem, const void *own);
void narrow_receive(struct modem *modem, const float *samples, size_t count);
void narrow_flush(struct modem *modem);
void narrow_finish(struct modem *modem);
void narrow_command(struct modem *modem, enum modem_command command);
bool narrow_transmit(struct modem *modem, struct burst *burst);
void narrow_status(const struct modem *modem, struct modem_status *status);

#define NARROW_OPERATIONS                                                                    \
	.destroy = narrow_destroy, .configure = narrow_configure, .receive = narrow_receive, \
	.flush = narrow_flush, .finish = narrow_finish, .command = narrow_command,           \
	.transmit = narrow_transmit, .status = narrow_status

#endif
