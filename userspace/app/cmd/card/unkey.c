// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb unkey: for a line whose program was killed together with its keying process. */
#include "cmd/command.h"
#include "cmd/common.h"
#include "program/notice.h"
#include "ptt/ptt.h"

static int run(const struct command *command, const struct args *args, struct error *err)
{
	const char *text, *spec;
	struct ptt_method method;
	struct ptt *ptt;

	(void)command;
	if (settings_load(err))
		return -1;
	text = card_option(args, "ptt");
	spec = card_option(args, "card");
	if (!spec || card_kind(spec) != CARD_SOUND)
		spec = "alsa";
	if (ptt_method_parse(&method, text, card_playback_device(spec), err))
		return -1;

	/* Even RTS may still be high: Linux lowers it only when nobody holds the port. */
	if (!ptt_has_line(&method)) {
		notice("nothing to do: keying by %s ends with the program", text ? text : "vox");
		return 0;
	}
	ptt = ptt_open(&method, err);
	if (!ptt)
		return error_prefix(err, "PTT by %s", text);
	ptt_close(ptt);
	notice("%s is unkeyed", text);
	return 0;
}

static const struct option_spec unkey_options[] = {
	{ "ptt", OPTION_TEXT, "METHOD", "the keying line (default: from the settings)" },
	{ "card", OPTION_TEXT, "SPEC", "the sound card, by which plain cm108 finds its device" },
	{ 0 },
};

const struct command unkey_command = {
	.name = "unkey",
	.usage = {
		.summary = "release a keying line that a killed program left keyed",
		.details = "It opens no sound device, and leaves alone a line that a running fxb holds.",
		.example = "fxb unkey --ptt cm108:/dev/hidraw0",
		.options = { unkey_options },
	},
	.run = run,
};
