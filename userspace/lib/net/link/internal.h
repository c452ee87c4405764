/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Changes of state that the files of the link layer share. */
#ifndef FXB_NET_LINK_INTERNAL_H
#define FXB_NET_LINK_INTERNAL_H

#include "net/link/link.h"

/* Enters a state that repeats a request until it is answered. */
void link_request(struct link *link, enum link_state state);

void link_reply(struct link *link, enum frame_type type, bool final);
void link_establish(struct link *link);
void link_disconnect(struct link *link, enum link_end reason);
void link_finish(struct link *link, enum link_end reason);
void link_drop_packet(struct link *link);

#endif
