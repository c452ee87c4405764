// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/fax/options.h"

#include "modes/fax/rhythm.h"
#include "io/png_file.h"

#define MIN_CONTRAST_PERCENT 5

const struct option_spec fax_line_options[] = {
	{ "lpm", OPTION_NUMBER, "N",
	  "lines a minute; 60, 90, 120 and 240 are recognised without it", RHYTHM_MIN_LPM, 240 },
	{ "ioc", OPTION_INTEGER, "N", "index of cooperation; a start tone tells 576 from 288", 200,
	  864 },
	{ 0 },
};

const struct option_spec fax_tuning_options[] = {
	{ "center", OPTION_NUMBER, "HZ",
	  "the tone midway between black and white (usually 1900); stops automatic tuning", 1000,
	  3000 },
	{ "shift", OPTION_NUMBER, "HZ", "from black to white (usually 800)", 200, 1000 },
	{ "reverse", OPTION_FLAG, NULL, "white is the lower tone, as on the lower sideband" },
	{ 0 },
};

const struct option_spec fax_control_options[] = {
	{ "manual", OPTION_FLAG, NULL, "start a picture at once, and ignore tones and phasing" },
	{ "slant", OPTION_NUMBER, "PPM",
	  "how fast our sample clock runs; stops automatic straightening", -20000, 20000 },
	{ 0 },
};

const struct option_spec fax_picture_options[] = {
	{ "palette", OPTION_CHOICE, PALETTE_NAMES,
	  "256 greys (the default), black and white, or so many false colours" },
	{ "line-start", OPTION_NUMBER, "PIXELS", "move the picture left by this much", -2000,
	  2000 },
	{ "black", OPTION_NUMBER, "PERCENT", "the grey that becomes black (default 0)", -100, 100 },
	{ "white", OPTION_NUMBER, "PERCENT", "the grey that becomes white (default 100)", 0, 200 },
	{ "max-minutes", OPTION_NUMBER, "N", "end a picture at this length (default 30)", 0.5,
	  FAX_MAX_MINUTES },
	{ "plain", OPTION_FLAG, NULL, "leave FM's noise in: use a plain discriminator" },
	{ 0 },
};

struct fax_format fax_format_from(const struct args *args, enum fax_mode mode)
{
	struct fax_format format = {
		.mode = mode,
		.lpm = args_number(args, "lpm", 0),
		.ioc = args_integer(args, "ioc", 0),
	};

	if (mode == FAX_FM) {
		format.center_hz = args_number(args, "center", 0);
		format.shift_hz = args_number(args, "shift", 0);
		format.reverse = args_has(args, "reverse");
	}
	return format;
}

int fax_options_from(const struct args *args, enum fax_mode mode, struct fax_options *options,
		     struct error *err)
{
	double black = args_number(args, "black", 0), white = args_number(args, "white", 100);

	if (white - black < MIN_CONTRAST_PERCENT)
		return fail_usage(err, "--white must lie at least %d above --black",
				  MIN_CONTRAST_PERCENT);
	*options = (struct fax_options){
		.format = fax_format_from(args, mode),
		.rendering = {
			.tuning_fixed = mode == FAX_FM && args_has(args, "center"),
			.line_start = args_number(args, "line-start", 0),
			.black_lift = black / 100,
			.white_cut = 1 - white / 100,
		},
		.clock_fixed = args_has(args, "slant"),
		.clock_ppm = args_number(args, "slant", 0),
		.max_minutes = args_number(args, "max-minutes", FAX_DEFAULT_MINUTES),
		.manual = args_has(args, "manual"),
		.plain = args_has(args, "plain"),
	};
	return 0;
}
