// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/fax/watch.h"

#include <stdio.h>
#include <stdlib.h>

#include "program/notice.h"
#include "program/stop.h"

#define WAIT_MS 200
#define KEEP_PAUSE_MS 500 /* against a recording that is played fast */

static void save_picture(struct watch *watch, const struct drawing *drawing)
{
	struct error err;
	char *summary;

	/* The disk may have room again for the next, so the watch goes on. */
	if (album_finish(&watch->album, watch->port, drawing, &summary, &err)) {
		notice("%s", err.text);
		watch->unsaved++;
	} else if (watch->print_names) {
		notice("%s", summary);
		album_print_name(&watch->album);
		fflush(stdout);
	} else {
		notice("saved: %s", summary);
	}
	free(summary);
	free(watch->last);
	watch->last = drawing->picture;
	watch->failing = false;
}

static void take(void *context, const struct event *event)
{
	struct watch *watch = context;

	if (event->kind == EVENT_PICTURE)
		save_picture(watch, event->drawing);
	else if (event->kind == EVENT_NEWS)
		notice("%s", event->words);
	else if (event->kind == EVENT_AUDIO && watch->spectrum)
		spectrum_feed(watch->spectrum, event->block->samples, event->block->count);
}

int watch_start(struct watch *watch, const struct setup *setup, struct error *err)
{
	watch->port = port_on_card(watch->card, setup, &(struct sink){ watch, take }, err);
	return watch->port ? 0 : -1;
}

int watch_end(struct watch *watch, int result, struct error *err)
{
	port_finish(watch->port);
	port_close(watch->port);
	free(watch->last);
	if (!result && watch->unsaved)
		return fail(err, "%u of %u pictures could not be saved in %s", watch->unsaved,
			    watch->album.pictures, watch->album.folder);
	return result;
}

void watch_tend(struct watch *watch)
{
	struct error err;

	if (album_due(&watch->album, watch->port, KEEP_PAUSE_MS) &&
	    album_keep(&watch->album, watch->port, &err) && !watch->failing) {
		notice("%s", err.text);
		watch->failing = true;
	}
}

int watch_unattended(struct watch *watch, struct error *err)
{
	enum card_result result = CARD_IDLE;

	notice("waiting for pictures, to save them in %s", watch->album.folder);
	while (result >= CARD_IDLE && !stop_requested()) {
		if (watch->manual) /* as after a card has come back */
			port_command(watch->port, MODEM_START);
		result = port_run(watch->port, WAIT_MS, err);
		watch_tend(watch);
	}
	return result == CARD_FAILED ? -1 : 0;
}
