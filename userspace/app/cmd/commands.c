// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/command.h"

static const struct command *const decoders[] = {
	&decode_afsk1200, &decode_afsk300,  &decode_g3ruh9600, &decode_bpsk1200,
	&decode_rtty,	  &decode_ascii,    &decode_amtor_fec, &decode_amtor_arq,
	&decode_navtex,	  &decode_cw,	    &decode_ccw,       &decode_psk31,
	&decode_wefax,	  &decode_wefax_am, &decode_apt,       NULL,
};

static const struct command *const encoders[] = {
	&encode_afsk1200, &encode_afsk300,  &encode_g3ruh9600, &encode_bpsk1200,
	&encode_rtty,	  &encode_ascii,    &encode_amtor_fec, &encode_amtor_arq,
	&encode_navtex,	  &encode_cw,	    &encode_ccw,       &encode_psk31,
	&encode_wefax,	  &encode_wefax_am, &encode_apt,       NULL,
};

static const struct command decode_command = {
	.name = "decode",
	.usage.operands = "MODE [options] FILE|-",
	.usage.summary = "turn a recording or a pipe into frames, text or pictures",
	.usage.example = "fxb decode afsk1200 recording.wav\n"
			 "rtl_fm -f 144.8M -s 24k | fxb decode afsk1200 --rate 24000 -",
	.modes = decoders,
};

static const struct command encode_command = {
	.name = "encode",
	.usage.operands = "MODE [options] -o OUT.wav [FILE|-]",
	.usage.summary = "turn frames, text or a picture into audio",
	.usage.details =
		"Text is limited to 100,000 bytes, and frames to 10,000 in 1,000,000 bytes.",
	.usage.example = "echo 'N0CALL>APRS:hello' | fxb encode afsk1200 -o hello.wav",
	.modes = encoders,
};

const struct command *const commands[] = {
	&decode_command,
	&encode_command,
	&rtty_command,
	&amtor_command,
	&packet_command,
	&wefax_command,
	&tune_command,
	&meteor_command,
	&doppler_command,
	&tnc_command,
	&attach_command,
	&sim_command,
	&config_command,
	&status_command,
	&doctor_command,
	&bootloader_command,
	NULL,
};

const struct command fxb_command = {
	.name = "fxb",
	.usage.operands = "COMMAND [options]",
	.usage.summary = "an amateur-radio data station",
	.usage.example = "fxb doctor\nfxb decode rtty recording.wav",
	.modes = commands,
};
