// SPDX-License-Identifier: GPL-2.0-or-later
/* Pictures as PNG files, kept from their first lines on. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/util.h"
#include "cmd/common.h"
#include "cmd/fax/album.h"
#include "cmd/modes/outlet.h"
#include "program/notice.h"
#include "program/stop.h"

#define BUSY_KEEP_MS 10000 /* input that comes fast can be read again */
#define PROGRESS_MS 300
#define LOGGED_PROGRESS_MS 5000

struct pictures {
	struct decoding decoding;
	struct album album;
	bool terminal; /* on standard error */
	int64_t progress_ms;
};

static struct pictures *pictures_of(struct decoding *decoding)
{
	return container_of(decoding, struct pictures, decoding);
}

static int open_pictures(struct decoding *decoding, const struct args *args)
{
	struct pictures *pictures = pictures_of(decoding);

	pictures->album = (struct album){
		.path = args_text(args, "output", NULL),
		.overwrite = args_has(args, "force"),
		.palette = args_choice(args, "palette", PALETTE_GREY),
	};
	pictures->terminal = isatty(STDERR_FILENO);
	pictures->progress_ms = monotonic_ms();
	if (!pictures->album.path)
		return fail_usage(decoding->err, "say where the picture goes, with -o OUT.png");
	stop_catch_signals();
	return album_open(&pictures->album, decoding->err);
}

static void clear_progress(struct decoding *decoding)
{
	if (pictures_of(decoding)->terminal)
		fputs("\r\033[K", stderr);
}

static void show_progress(struct decoding *decoding)
{
	struct pictures *pictures = pictures_of(decoding);
	double read_s = port_seconds(decoding->port);
	size_t lines = port_status(decoding->port).lines;
	char text[80] = "";

	if (monotonic_ms() - pictures->progress_ms <
	    (pictures->terminal ? PROGRESS_MS : LOGGED_PROGRESS_MS))
		return;
	pictures->progress_ms = monotonic_ms();
	append(text, sizeof(text), "%.0f", read_s / 60);
	if (decoding->total_s >= read_s)
		append(text, sizeof(text), " of %.0f", decoding->total_s / 60);
	append(text, sizeof(text), " minutes read");
	if (lines)
		append(text, sizeof(text), ", picture %u has %zu lines",
		       pictures->album.pictures + 1, lines);

	clear_progress(decoding);
	fprintf(stderr, "fxb: %s%s", text, pictures->terminal ? "" : "\n");
}

static void take(struct decoding *decoding, const struct event *event)
{
	struct album *album = &pictures_of(decoding)->album;
	char *summary = NULL;

	if (event->kind != EVENT_PICTURE)
		return;
	decoding->found = true;
	clear_progress(decoding);
	if (!decoding->result)
		decoding->result = album_finish(album, decoding->port, event->drawing, &summary,
						decoding->err);
	if (!decoding->result) {
		notice("%s", summary);
		if (strcmp(album->path, "-") != 0)
			album_print_name(album);
		decoding->result = flush_output(decoding->err);
	}
	free(summary);
	free(event->drawing->picture);
}

static void tend(struct decoding *decoding, bool idle)
{
	struct album *album = &pictures_of(decoding)->album;

	if (!idle)
		show_progress(decoding);
	if (album_due(album, decoding->port, idle ? 0 : BUSY_KEEP_MS))
		decoding->result = album_keep(album, decoding->port, decoding->err);
}

static void close_pictures(struct decoding *decoding)
{
	album_close(&pictures_of(decoding)->album);
}

static void nothing(const struct decoding *decoding, char *text, size_t size)
{
	append(text, size, "no %s picture was found, and no file written",
	       decoding->port->setup.mode->name);
}

static const struct option_spec options[] = {
	{ "output", OPTION_PATH, "FILE",
	  "the PNG to write; further pictures become FILE-2.png and so on", 0, 0, 'o' },
	{ "force", OPTION_FLAG, NULL, "overwrite pictures that exist" },
	{ 0 },
};

const struct outlet picture_outlet = {
	.options = { options, album_options },
	.size = sizeof(struct pictures),
	.open = open_pictures,
	.take = take,
	.tend = tend,
	.finish = clear_progress,
	.close = close_pictures,
	.nothing = nothing,
};
