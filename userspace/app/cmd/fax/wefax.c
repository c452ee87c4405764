// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb wefax: pictures from a card, live. */
#include <stdlib.h>
#include <unistd.h>

#include "base/files.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/fax/watch.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "program/host.h"

static int start_watch(struct watch *watch, struct setup *setup, const struct args *args,
		       struct error *err)
{
	bool video = !(fxb_le32(card_identity(watch->card)->features) & FXB_FEATURE_RX_AUDIO);

	if (video && setup_from_args(setup, &wefax_am_mode, MODE_DECODE, args, err))
		return -1;
	return watch_start(watch, setup, err);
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
		result = screen ? watch_on_screen(watch, err) : watch_unattended(watch, err);
	screen_close();
	if (watch->card)
		card_close(watch->card);

	/* With the screen gone, the name of a picture that was cut short stays in view. */
	watch->print_names = true;
	return watch->port ? watch_end(watch, result, err) : result;
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	const char *named = args_text(args, "dir", NULL);
	char *folder = named ? xstrdup(named) : data_path("charts", err);
	struct watch watch = {
		.album = { .folder = folder,
			   .palette = args_choice(args, "palette", PALETTE_GREY) },
		.print_names = args_has(args, "no-screen") || !isatty(STDOUT_FILENO),
		.manual = args_has(args, "manual"),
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
