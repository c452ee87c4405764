/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What "fxb decode" and "fxb encode" do for any keyboard mode. */
#ifndef FXB_CMD_TEXT_FILE_H
#define FXB_CMD_TEXT_FILE_H

#include "io/output.h"
#include "base/text.h"
#include "cmd/command.h"
#include "cmd/script.h"
#include "modes/text_spelling.h"

/* The first members of a struct usage. */
#define TEXT_DECODE_OPERANDS .operands = "FILE|-", .min_operands = 1, .max_operands = 1
#define TEXT_ENCODE_OPERANDS .operands = "-o OUT.wav [FILE|-]", .max_operands = 1

/*
 * Each is a command's run(), and takes a struct text_mode as the command's
 * data. Decoding sets params.search to whatever the options leave open, prints
 * reports on stderr, and when a pipe pauses calls flush() and carries on.
 */
int text_decode_run(const struct command *command, const struct args *args, struct error *err);
int text_encode_run(const struct command *command, const struct args *args, struct error *err);

/* For a command that does more with the text than print it. */
struct text_sink {
	void (*put)(struct text_sink *sink, char c);
	void (*pause)(struct text_sink *sink); /* optional */
	void (*finish)(struct text_sink *sink);

	/* Kept up by text_decode(). */
	const struct text_modem *modem;
	double time_s; /* of the audio read so far */
	bool used;
	bool found; /* more than white space */
};

int text_decode(const struct text_mode *mode, const struct args *args, struct text_sink *sink,
		struct error *err);

/* The mode and what its modem measures, as JSON members that each end with a comma. */
void text_sink_put_json(const struct text_sink *sink);

/* The text to send, spelt for the mode. */
struct text_source {
	const struct text_mode *mode;
	struct text_params params;
	const char *heading; /* optional lines to go before and after the text */
	const char *ending;
	void (*vet)(
		struct text_source *source); /* optional: sees each line of the text, as spelt */

	struct script *script;
	char *line;
	const char *next;
	struct respelling changes;
	bool ended;
	int result;
	struct error *err;
};

/* A next_to_send() whose context is the source. It gives -1 only at the end. */
int text_source_next(void *context);

typedef int text_sender_fn(struct text_source *source, struct audio_output *output,
			   struct error *err);

/* One transmission in the source's mode. */
text_sender_fn text_send;

/* Takes a @source with only its mode, heading, ending and vet set. */
int text_encode(struct text_source *source, const struct args *args, text_sender_fn *send,
		struct error *err);

#define TEXT_FILE_LEVEL 0.5f /* of full scale */

#endif
