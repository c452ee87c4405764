// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb wefax: pictures from a card, live. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/files.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/fax/watch.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"
#include "program/stop.h"

#define WAIT_MS 200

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

static int watch_unattended(struct watch *watch, bool manual, struct error *err)
{
	enum card_result result = CARD_IDLE;

	notice("waiting for pictures, to save them in %s", watch->album.folder);
	while (result >= CARD_IDLE && !stop_requested()) {
		if (manual) /* as after a card has come back */
			port_command(watch->port, MODEM_START);
		result = port_run(watch->port, WAIT_MS, err);
		album_tend(&watch->album, watch->port);
	}
	return result == CARD_FAILED ? -1 : 0;
}

static int start_watch(struct watch *watch, struct setup *setup, const struct args *args,
		       struct error *err)
{
	bool video = !(fxb_le32(card_identity(watch->card)->features) & FXB_FEATURE_RX_AUDIO);

	if (video && setup_from_args(setup, &wefax_am_mode, MODE_DECODE, args, err))
		return -1;
	watch->port = port_on_card(watch->card, setup, &(struct sink){ watch, take }, err);
	return watch->port ? 0 : -1;
}

static int keep_watch(struct watch *watch, struct setup *setup, const struct args *args,
		      struct error *err)
{
	struct audio_source source = source_for(args, setup, false, &program_host);
	bool screen = !watch->print_names;
	int result = -1;

	if (screen && screen_open(err))
		return -1;
	watch->card = open_card(args, &source, OPEN_RECONNECT | OPEN_LISTEN, err);
	if (watch->card && !start_watch(watch, setup, args, err))
		result = screen ? watch_on_screen(watch, err) :
				  watch_unattended(watch, args_has(args, "manual"), err);
	screen_close();
	if (watch->card)
		card_close(watch->card);

	/* With the screen gone, the name of a picture that was cut short stays in view. */
	watch->print_names = true;
	if (watch->port)
		port_finish(watch->port);
	port_close(watch->port);
	free(watch->last);
	if (!result && watch->unsaved)
		return fail(err, "%u of %u pictures could not be saved in %s", watch->unsaved,
			    watch->album.pictures, watch->album.folder);
	return result;
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	const char *named = args_text(args, "dir", NULL);
	char *folder = named ? xstrdup(named) : data_path("charts", err);
	struct watch watch = {
		.album = { .folder = folder,
			   .palette = args_choice(args, "palette", PALETTE_GREY) },
		.print_names = args_has(args, "no-screen") || !isatty(STDOUT_FILENO),
	};
	struct setup setup;
	int result = -1;

	(void)command;
	if (folder && !settings_load(err) &&
	    !setup_from_args(&setup, args_has(args, "am") ? &wefax_am_mode : &wefax_mode,
			     MODE_DECODE, args, err) &&
	    !album_open(&watch.album, err))
		result = keep_watch(&watch, &setup, args, err);
	album_close(&watch.album);
	free(folder);
	return result;
}

static const struct option_spec watch_options[] = {
	{ "dir", OPTION_PATH, "FOLDER",
	  "where pictures go (default ~/.local/share/faxboard/charts)", 0, 0, 'o' },
	{ "no-screen", OPTION_FLAG, NULL, "no screen, even on a terminal: print each file's name",
	  .also = "unattended" },
	{ "am", OPTION_FLAG, NULL, "satellite fax on 2400 Hz, which a 1988 FaxBoard implies" },
	{ 0 },
};

struct command wefax_command = {
	.name = "wefax",
	.usage = {
		.summary = "receive weather charts into a folder, with a live preview",
		.details = "Every chart is saved by itself, under the UTC time of its first line. If standard output is not a terminal there is no screen, and the name of each file is printed.",
		.example = "fxb wefax --dir charts",
		.options = { watch_options, card_options, album_options },
	},
	.run = run,
};

void wefax_complete(void)
{
	usage_add(&wefax_command.usage, wefax_mode.usage[MODE_DECODE].options);
}
