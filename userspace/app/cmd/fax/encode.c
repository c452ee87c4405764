// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb encode wefax, wefax-am and apt. */
#include <stdlib.h>

#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/fax/options.h"
#include "modes/fax/encoder.h"
#include "io/png_file.h"

#define BLOCK 4800

static int send(const struct args *args, const struct fax_format *format,
		const struct picture *picture, struct error *err)
{
	struct audio_output *output = open_output(args, FAX_AUDIO_HZ, err);
	struct fax_framing framing = fax_usual_framing(format->mode);
	struct fax_encoder *encoder;
	float samples[BLOCK];
	int result = 0;
	size_t count;

	if (!output)
		return -1;
	encoder = fax_encoder_create(format, &framing, picture);
	while (!result && (count = fax_encoder_read(encoder, samples, BLOCK)))
		result = audio_output_write(output, samples, count, err);
	fax_encoder_destroy(encoder);
	return audio_output_close(output, result, err);
}

static int encode(const struct command *command, const struct args *args, struct error *err)
{
	enum fax_mode mode = *(const enum fax_mode *)command->data;
	struct fax_format format = fax_format_complete(fax_format_from(args, mode));
	const char *path = args_operand(args, 0);
	struct picture *picture;
	double minutes;
	int result;

	if (!args_has(args, "output"))
		return fail_usage(err, "say where the audio goes, with -o OUT.wav");
	picture = picture_load(path ? path : "-", err);
	if (!picture)
		return -1;

	minutes = fax_encoder_lines(&format, picture) / format.lpm;
	if (minutes > FAX_MAX_MINUTES)
		result = fail(
			err,
			"scaled to the width of a line, this picture would take %.0f minutes, over the limit of %d: crop it, or turn it on its side",
			minutes, FAX_MAX_MINUTES);
	else
		result = send(args, &format, picture, err);
	free(picture);
	return result;
}

const struct command encode_wefax = {
	.name = "wefax",
	.usage = {
		.operands = "[PICTURE.png|-]",
		.max_operands = 1,
		.summary = "a picture as an HF weather chart (FM fax)",
		.details = "It is made grey and scaled to the width of a line, and sent between the usual tones and phasing, by default at 120 lpm and IOC 576.",
		.example = "fxb encode wefax chart.png -o chart.wav",
		.options = { output_options, fax_line_options, fax_tuning_options },
	},
	.run = encode,
	.data = &(const enum fax_mode){ FAX_FM },
};

const struct command encode_wefax_am = {
	.name = "wefax-am",
	.usage = {
		.operands = "[PICTURE.png|-]",
		.max_operands = 1,
		.summary = "a picture as geostationary satellite fax (AM on 2400 Hz)",
		.details = "It is made grey and scaled to 800 pixels, and sent by default at 240 lpm. One that is 840 wide is sent as whole lines.",
		.example = "fxb encode wefax-am clouds.png -o clouds.wav",
		.options = { output_options, fax_line_options },
	},
	.run = encode,
	.data = &(const enum fax_mode){ FAX_AM },
};

const struct command encode_apt = {
	.name = "apt",
	.usage = {
		.operands = "[PICTURE.png|-]",
		.max_operands = 1,
		.summary = "a picture as a NOAA polar satellite would send it",
		.details = "It is made grey, scaled to 909 pixels, and sent in both channels. One that is 2080 wide fills whole lines, under the sync words.",
		.example = "fxb encode apt clouds.png -o pass.wav",
		.options = { output_options },
	},
	.run = encode,
	.data = &(const enum fax_mode){ FAX_APT },
};
