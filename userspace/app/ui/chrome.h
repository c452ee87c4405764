/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What screen.c draws around and over a client: the title line and the help. */
#ifndef FXB_UI_CHROME_H
#define FXB_UI_CHROME_H

#include "ui/client.h"

void chrome_draw_title(struct area area, const struct screen_client *client,
		       const struct card *card, bool ended);

/* Returns false, and draws nothing, if there is no such @page. They count from 0. */
bool chrome_draw_help(struct area area, const struct screen_client *client, int page);

#endif
