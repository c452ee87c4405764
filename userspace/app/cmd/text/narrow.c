// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode and fxb encode, for Morse, coherent CW and PSK31. */
#include "cmd/common.h"
#include "cmd/text/file.h"
#include "cmd/text/options.h"
#include "modes/morse/morse.h"
#include "modes/narrow/design.h"
#include "modes/psk31/psk31.h"

#define FINDING \
	"Without --center it finds the tone, reports it on standard error, and loses no text meanwhile."
#define PROSIGNS "Letters between < and > are run together, as in <SK>."

static const struct option_spec listen_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone, to within 30 Hz", NARROW_LOWEST_HZ,
	  NARROW_HIGHEST_HZ },
	{ 0 },
};

static const struct option_spec tone_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone (default 800; in PSK31, 1000)", NARROW_LOWEST_HZ,
	  NARROW_HIGHEST_HZ },
	{ 0 },
};

static const struct option_spec likely_speed_options[] = {
	{ "wpm", OPTION_NUMBER, "N",
	  "the speed to assume where the signal leaves it in doubt (default 20)", MORSE_SLOWEST_WPM,
	  MORSE_FASTEST_WPM },
	{ 0 },
};

static const struct option_spec speed_options[] = {
	{ "wpm", OPTION_NUMBER, "N", "words a minute (default 20)", MORSE_SLOWEST_WPM,
	  MORSE_FASTEST_WPM },
	{ 0 },
};

const struct command decode_cw = {
	.name = "cw",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "Morse at 5 to 40 words a minute",
		   .details = FINDING
		   " It follows the speed. A code that means nothing is shown as *.",
		   .example = "fxb decode cw recording.wav",
		   .options = { input_options, text_json_options, listen_options,
				likely_speed_options, receiver_options } },
	.run = text_decode_run,
	.data = &cw_mode,
};

const struct command encode_cw = {
	.name = "cw",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "Morse", .details = PROSIGNS,
		   .example = "echo 'CQ CQ DE N0CALL K' | fxb encode cw --wpm 25 -o cq.wav",
		   .options = { output_options, tone_options, speed_options } },
	.run = text_encode_run,
	.data = &cw_mode,
};

const struct command decode_ccw = {
	.name = "ccw",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "coherent CW: Morse on a 100 ms grid",
		   .details = FINDING " The opening run of dots is not printed.",
		   .example = "fxb decode ccw recording.wav",
		   .options = { input_options, text_json_options, listen_options,
				receiver_options } },
	.run = text_decode_run,
	.data = &ccw_mode,
};

const struct command encode_ccw = {
	.name = "ccw",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "coherent CW: Morse on a 100 ms grid",
		   .details = "Sixteen dots go first, to show the grid. " PROSIGNS,
		   .example = "echo 'CQ DE N0CALL K' | fxb encode ccw -o cq.wav",
		   .options = { output_options, tone_options } },
	.run = text_encode_run,
	.data = &ccw_mode,
};

const struct command decode_psk31 = {
	.name = "psk31",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "PSK31",
		   .details = FINDING " Of several signals it takes the strongest.",
		   .example =
			   "fxb decode psk31 recording.wav\nfxb decode psk31 --center 1450 band.wav",
		   .options = { input_options, text_json_options, listen_options,
				receiver_options } },
	.run = text_decode_run,
	.data = &psk31_mode,
};

const struct command encode_psk31 = {
	.name = "psk31",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "PSK31",
		   .example = "echo 'CQ CQ de N0CALL pse k' | fxb encode psk31 -o cq.wav",
		   .options = { output_options, tone_options } },
	.run = text_encode_run,
	.data = &psk31_mode,
};
