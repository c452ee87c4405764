/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the pictures of several tracks in one folder. */
#ifndef FXB_CMD_SCAN_GALLERY_H
#define FXB_CMD_SCAN_GALLERY_H

#include "cmd/fax/album.h"

struct gallery {
	struct album album; /* the caller opens and closes it */
	unsigned int drafted; /* the track whose picture that is following, or 0 */
	unsigned int pictures;
	unsigned int unsaved;
};

/* Keeps a draft of the picture that has been arriving longest. Call it often. */
void gallery_tend(struct gallery *gallery, const struct port *port);

/* Takes an EVENT_PICTURE, and frees its picture. Returns a line about it, to be freed. */
char *gallery_save(struct gallery *gallery, const struct port *port, const struct event *event);

#endif
