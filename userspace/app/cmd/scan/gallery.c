// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/scan/gallery.h"

#include <stdlib.h>
#include <string.h>

#include "modes/auto/auto.h"
#include "program/alloc.h"
#include "program/notice.h"

/* The one that port_draft() gives. */
static const struct track *painter(const struct port *port)
{
	const struct track *tracks[AUTO_MOST_TRACKS];
	size_t count = auto_tracks(port->modem, tracks);

	for (size_t i = 0; i < count; i++)
		if (tracks[i]->status.lines)
			return tracks[i];
	return NULL;
}

void gallery_tend(struct gallery *gallery, const struct port *port)
{
	const struct track *track = painter(port);
	struct album *album = &gallery->album;

	/* Another's draft stays as it is, and is not drawn over. */
	if (gallery->drafted != (track ? track->id : 0)) {
		album->open = false;
		album->kept_s = 0;
	}
	gallery->drafted = track ? track->id : 0;
	if (!track)
		return;
	album->mode = track->verdict.setup.mode->name;
	album_tend(album, port);
}

char *gallery_save(struct gallery *gallery, const struct port *port, const struct event *event)
{
	struct album own = { .folder = gallery->album.folder, .palette = gallery->album.palette };
	struct album *album = event->track->id == gallery->drafted ? &gallery->album : &own;
	char *summary, *line;
	struct error err;

	album->mode = event->track->verdict.setup.mode->name;
	gallery->pictures++;
	if (album_finish(album, port, event->drawing, &summary, &err)) {
		notice("%s", err.text);
		gallery->unsaved++;
		line = xasprintf("not saved: %s", err.text);
	} else {
		notice("saved %s", album->current);
		line = xasprintf("saved %s: %s", basename(album->current), summary);
	}
	album_close(&own);
	free(summary);
	free(event->drawing->picture);
	return line;
}
