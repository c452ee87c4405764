/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The owner of one AX.25 link, which remembers all that it was told. */
#ifndef FXB_TESTS_LINK_USER_H
#define FXB_TESTS_LINK_USER_H

#include "support/stations.h"

/* All zero is the initial state. */
struct link_user {
	struct link *link; /* NULL before it exists and after it has ended */
	unsigned int connections;
	unsigned int ends;
	enum link_end reason;
	unsigned int undelivered;
	struct buffer received;
};

void link_user_listen(struct link_user *user, struct station *station, const char *call);
void link_user_connect(struct link_user *user, struct station *station, const char *route);

#endif
