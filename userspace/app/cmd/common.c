// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/common.h"

#include <stdio.h>

#define DEFAULT_FILE_HZ 48000

const struct option_spec input_options[] = {
	{ "rate", OPTION_INTEGER, "HZ", "the rate of raw input, which is 16-bit little-endian mono",
	  AUDIO_MIN_HZ, AUDIO_MAX_HZ },
	{ "channel", OPTION_CHOICE, AUDIO_CHANNEL_NAMES,
	  "the stereo channel to use (default: the one with the signal)" },
	{ 0 },
};

struct audio_input *open_input(const struct args *args, unsigned int rate_hz, struct error *err)
{
	const char *path = args_operand(args, 0);
	struct audio_source source = {
		.path = path ? path : "-",
		.raw_hz = (unsigned int)args_integer(args, "rate", 0),
		.channel = args_choice(args, "channel", AUDIO_CHANNEL_AUTO),
	};

	return audio_input_open(&source, rate_hz, err);
}

const struct option_spec output_options[] = {
	{ "output", OPTION_PATH, "FILE",
	  "the audio to write: .wav, .flac, .ogg, .mp3, .au, .aiff, .caf, .w64, .raw, or - for WAV on standard output",
	  0, 0, 'o' },
	{ "rate", OPTION_INTEGER, "HZ", "its sample rate (default 48000)", 8000, AUDIO_MAX_HZ },
	{ 0 },
};

struct audio_output *open_output(const struct args *args, unsigned int rate_hz, struct error *err)
{
	const char *path = args_text(args, "output", NULL);

	if (!path) {
		fail_usage(err, "say where the audio goes, with -o OUT.wav");
		return NULL;
	}
	return audio_output_open(path, rate_hz,
				 (unsigned int)args_integer(args, "rate", DEFAULT_FILE_HZ), err);
}

const struct option_spec call_options[] = {
	{ "call", OPTION_TEXT, "CALL", "this station's callsign (default: from the settings)" },
	{ 0 },
};

const char *station_call(const struct args *args, const struct settings *settings)
{
	return args_text(args, "call", settings_get(settings, "station", "call"));
}

bool tuning_is_given(const struct args *args)
{
	static const char *const names[] = { "preset", "mark", "space",	  "center",
					     "shift",  "baud", "reverse", NULL };

	for (const char *const *name = names; *name; name++)
		if (args_has(args, *name))
			return true;
	return false;
}

int flush_output(struct error *err)
{
	if (fflush(stdout) || ferror(stdout))
		return fail(err, "cannot write to standard output: %m");
	return 0;
}
