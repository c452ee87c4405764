// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode wefax, wefax-am and apt. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/stop.h"
#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/fax/album.h"
#include "cmd/fax/options.h"

#define BLOCK 2400
#define BUSY_KEEP_MS 10000 /* input that comes fast can be read again */
#define SHORT_PAUSE_MS 2
#define LONG_PAUSE_MS 1500
#define PROGRESS_MS 300
#define LOGGED_PROGRESS_MS 5000

struct decoding {
	struct audio_input *input;
	struct fax_receiver *receiver;
	struct album album;
	struct error *err;
	int result;

	bool terminal; /* on standard error */
	int64_t progress_ms;
};

static void clear_progress(const struct decoding *decoding)
{
	if (decoding->terminal)
		fputs("\r\033[K", stderr);
}

static void show_progress(struct decoding *decoding)
{
	double total_s = audio_input_seconds(decoding->input);
	struct fax_status status;
	char text[80] = "";

	if (monotonic_ms() - decoding->progress_ms <
	    (decoding->terminal ? PROGRESS_MS : LOGGED_PROGRESS_MS))
		return;
	decoding->progress_ms = monotonic_ms();
	status = fax_receiver_status(decoding->receiver);
	append(text, sizeof(text), "%.0f", status.clock_s / 60);
	if (total_s >= status.clock_s)
		append(text, sizeof(text), " of %.0f", total_s / 60);
	append(text, sizeof(text), " minutes read, picture %u has %zu lines",
	       decoding->album.pictures + 1, status.lines);

	clear_progress(decoding);
	fprintf(stderr, "fxb: %s%s", text, decoding->terminal ? "" : "\n");
}

static void save_picture(void *context, struct fax_picture *picture, enum fax_ending ending)
{
	struct decoding *decoding = context;
	struct album *album = &decoding->album;
	char *summary = NULL;

	clear_progress(decoding);
	if (!decoding->result)
		decoding->result = album_finish(album, decoding->receiver, picture, ending,
						&summary, decoding->err);
	if (!decoding->result) {
		notice("%s", summary);
		if (strcmp(album->path, "-") != 0)
			album_print_name(album);
		decoding->result = flush_output(decoding->err);
	}
	free(summary);
	free(picture->picture);
}

/* A pipe may go quiet for good, and what it has brought must not wait for more. */
static void catch_up(struct decoding *decoding)
{
	struct fax_receiver *receiver = decoding->receiver;
	struct album *album = &decoding->album;

	if (fax_receiver_status(receiver).state == FAX_STOP_TONE &&
	    audio_input_paused(decoding->input, LONG_PAUSE_MS))
		fax_receiver_stop(receiver);
	else if (album_due(album, receiver, BUSY_KEEP_MS) ||
		 (album_due(album, receiver, 0) &&
		  audio_input_paused(decoding->input, SHORT_PAUSE_MS)))
		decoding->result = album_keep(album, receiver, decoding->err);
}

static int read_all(struct decoding *decoding)
{
	float samples[BLOCK];
	ssize_t count = 0;

	while (!decoding->result &&
	       (count = audio_input_read(decoding->input, samples, BLOCK, decoding->err)) > 0) {
		fax_receiver_feed(decoding->receiver, samples, count);
		show_progress(decoding);
		if (!decoding->result)
			catch_up(decoding);
	}
	fax_receiver_stop(decoding->receiver);
	clear_progress(decoding);
	return count < 0 ? -1 : decoding->result;
}

static int decode(const struct command *command, const struct args *args, struct error *err)
{
	enum fax_mode mode = *(const enum fax_mode *)command->data;
	struct decoding decoding = {
		.album = {
			.path = args_text(args, "output", NULL),
			.overwrite = args_has(args, "force"),
			.palette = args_choice(args, "palette", PALETTE_GREY),
		},
		.err = err,
		.terminal = isatty(STDERR_FILENO),
		.progress_ms = monotonic_ms(),
	};
	struct fax_options options;
	int result;

	if (!decoding.album.path)
		return fail_usage(err, "say where the picture goes, with -o OUT.png");
	if (fax_options_from(args, mode, &options, err) || album_open(&decoding.album, err))
		return -1;
	stop_catch_signals();
	decoding.input = open_input(args, FAX_AUDIO_HZ, err);
	if (!decoding.input)
		return -1;

	decoding.receiver = fax_receiver_create(&options, save_picture, &decoding);
	result = read_all(&decoding);
	if (!result && !decoding.album.pictures)
		notice("no %s picture was found, and no file written%s", fax_mode_name(mode),
		       mode == FAX_APT || options.manual ? "" :
							   "; --manual draws whatever is there");

	fax_receiver_destroy(decoding.receiver);
	audio_input_close(decoding.input);
	album_close(&decoding.album);
	return result;
}

static const struct option_spec file_options[] = {
	{ "output", OPTION_PATH, "FILE",
	  "the PNG to write; further pictures become FILE-2.png and so on", 0, 0, 'o' },
	{ "force", OPTION_FLAG, NULL, "overwrite pictures that exist" },
	{ 0 },
};

const struct command decode_wefax = {
	.name = "wefax",
	.usage = {
		.operands = "FILE|-",
		.min_operands = 1,
		.max_operands = 1,
		.summary = "HF weather charts (FM fax)",
		.details = "Line rate, width, tuning, slant and line start are found from the signal. The name of each picture is printed once it is complete.",
		.example = "fxb decode wefax night.wav -o chart.png",
		.options = { file_options, input_options, fax_line_options, fax_tuning_options, fax_control_options, fax_picture_options },
	},
	.run = decode,
	.data = &(const enum fax_mode){ FAX_FM },
};

const struct command decode_wefax_am = {
	.name = "wefax-am",
	.usage = {
		.operands = "FILE|-",
		.min_operands = 1,
		.max_operands = 1,
		.summary = "geostationary satellite fax (AM on 2400 Hz)",
		.details = "For recordings: no satellite sends this any more.",
		.example = "fxb decode wefax-am meteosat.wav -o clouds.png --palette 16",
		.options = { file_options, input_options, fax_line_options, fax_control_options, fax_picture_options },
	},
	.run = decode,
	.data = &(const enum fax_mode){ FAX_AM },
};

const struct command decode_apt = {
	.name = "apt",
	.usage = {
		.operands = "FILE|-",
		.min_operands = 1,
		.max_operands = 1,
		.summary = "NOAA polar satellite pictures",
		.details = "For recordings: no satellite sends this any more. The picture has both channels, with their sync and telemetry.",
		.example = "fxb decode apt noaa19.wav -o pass.png",
		.options = { file_options, input_options, fax_picture_options },
	},
	.run = decode,
	.data = &(const enum fax_mode){ FAX_APT },
};
