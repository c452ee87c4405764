/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The fax receiver and encoder as a modem. Its parameters are a struct fax_options. */
#ifndef FXB_MODES_FAX_MODEM_H
#define FXB_MODES_FAX_MODEM_H

#include "modes/fax/receiver.h"
#include "modes/mode.h"

struct modem *fax_create(const struct mode *mode, const void *params, const struct sink *sink);
void fax_destroy(struct modem *modem);
void fax_modem_status(const struct modem *modem, struct modem_status *status);
void fax_command(struct modem *modem, enum modem_command command);
void fax_receive(struct modem *modem, const float *samples, size_t count);
void fax_flush(struct modem *modem);
void fax_finish(struct modem *modem);
bool fax_draft(const struct modem *modem, struct drawing *drawing);
int fax_send(struct modem *modem, const struct event *item, struct error *err);
bool fax_transmit(struct modem *modem, struct burst *burst);

#define FAX_OPERATIONS                                                                        \
	.destroy = fax_destroy, .status = fax_modem_status, .command = fax_command,           \
	.receive = fax_receive, .flush = fax_flush, .finish = fax_finish, .draft = fax_draft, \
	.send = fax_send, .transmit = fax_transmit

#endif
