// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode and fxb encode, for RTTY, ASCII and AMTOR FEC. */
#include "cmd/common.h"
#include "cmd/text/file.h"
#include "cmd/text/options.h"
#include "modes/text_modes.h"

#define FINDING                                                                               \
	"Whatever the options leave open is found from the signal, and reported on standard " \
	"error. No text is lost meanwhile."

const struct command decode_rtty = {
	.name = "rtty",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "Baudot radioteletype", .details = FINDING,
		   .example = "fxb decode rtty recording.wav\n"
			      "fxb decode rtty --preset weather --center 1000 recording.wav",
		   .options = { input_options, text_json_options, fsk_options, baudot_options,
				receiver_options } },
	.run = text_decode_run,
	.data = &rtty_mode,
};

const struct command encode_rtty = {
	.name = "rtty",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "Baudot radioteletype",
		   .details =
			   "The default is 45.45 baud, mark 2125 Hz, space 2295 Hz and US figures.",
		   .example = "echo 'CQ CQ DE N0CALL K' | fxb encode rtty -o cq.wav",
		   .options = { output_options, fsk_options, baudot_options, stop_options } },
	.run = text_encode_run,
	.data = &rtty_mode,
};

const struct command decode_ascii = {
	.name = "ascii",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "ASCII radioteletype at 110 or 300 baud",
		   .details = FINDING " Control characters are shown as <0x1b>.",
		   .example = "fxb decode ascii recording.wav",
		   .options = { input_options, text_json_options, fsk_options, ascii_options,
				receiver_options } },
	.run = text_decode_run,
	.data = &ascii_mode,
};

const struct command encode_ascii = {
	.name = "ascii",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "ASCII radioteletype at 110 or 300 baud",
		   .details = "The default is 110 baud, mark 2125 Hz, space 2295 Hz and 8 bits; "
			      "with parity, 7.",
		   .example = "echo 'Hello' | fxb encode ascii --baud 300 --shift 200 -o hello.wav",
		   .options = { output_options, fsk_options, ascii_options, stop_options } },
	.run = text_encode_run,
	.data = &ascii_mode,
};

static const struct option_spec own_selcall_options[] = {
	{ "selcall", OPTION_TEXT, "CALL",
	  "of selective traffic, show only what is for this selcall or callsign" },
	{ 0 },
};

static const struct option_spec selective_options[] = {
	{ "to", OPTION_TEXT, "CALL", "send selectively, to this selcall or callsign" },
	{ 0 },
};

const struct command decode_amtor_fec = {
	.name = "amtor-fec",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "AMTOR and SITOR broadcasts (mode B)",
		   .details = FINDING " A lost character is shown as *.",
		   .example = "fxb decode amtor-fec recording.wav",
		   .options = { input_options, text_json_options, fsk_options, amtor_options,
				own_selcall_options, receiver_options } },
	.run = text_decode_run,
	.data = &amtor_fec_mode,
};

const struct command encode_amtor_fec = {
	.name = "amtor-fec",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "AMTOR and SITOR broadcasts (mode B)",
		   .example = "echo 'CQ CQ DE N0CALL K' | fxb encode amtor-fec -o cq.wav",
		   .options = { output_options, fsk_options, amtor_options, selective_options } },
	.run = text_encode_run,
	.data = &amtor_fec_mode,
};
