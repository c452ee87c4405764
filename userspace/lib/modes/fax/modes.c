// SPDX-License-Identifier: GPL-2.0-or-later
/* The picture modes' entries for the table, and their options. */
#include "modes/fax/modem.h"
#include "modes/fax/rhythm.h"
#include "modes/table.h"

#define PAUSE_MS 1500
#define TONE_WIDTH_HZ 100
#define TUNING_RANGE_HZ 400
#define SATELLITE_FM_WIDTH_HZ 40000
#define MIN_CONTRAST_PERCENT 5

static const struct option_spec line_options[] = {
	{ "lpm", OPTION_NUMBER, "N",
	  "lines a minute; 60, 90, 120 and 240 are recognised without it", RHYTHM_MIN_LPM, 240 },
	{ "ioc", OPTION_INTEGER, "N", "index of cooperation; a start tone tells 576 from 288", 200,
	  864 },
	{ 0 },
};

static const struct option_spec tuning_options[] = {
	{ "preset", OPTION_CHOICE, "fax", "the usual shift, as without it" },
	{ "center", OPTION_NUMBER, "HZ",
	  "the tone midway between black and white (usually 1900); stops automatic tuning", 1000,
	  3000, .also = CENTER_ALSO },
	{ "shift", OPTION_NUMBER, "HZ", "from black to white (usually 800)", 200, 1000 },
	{ "reverse", OPTION_FLAG, NULL, "white is the lower tone, as on the lower sideband" },
	{ 0 },
};

static const struct option_spec control_options[] = {
	{ "manual", OPTION_FLAG, NULL, "start a picture at once, and ignore tones and phasing" },
	{ "slant", OPTION_NUMBER, "PPM",
	  "how fast our sample clock runs; stops automatic straightening", -20000, 20000 },
	{ 0 },
};

static const struct option_spec picture_options[] = {
	{ "line-start", OPTION_NUMBER, "PIXELS", "move the picture left by this much", -2000,
	  2000 },
	{ "black", OPTION_NUMBER, "PERCENT", "the grey that becomes black (default 0)", -100, 100 },
	{ "white", OPTION_NUMBER, "PERCENT", "the grey that becomes white (default 100)", 0, 200 },
	{ "max-minutes", OPTION_NUMBER, "N", "end a picture at this length (default 30)", 0.5,
	  FAX_MAX_MINUTES },
	{ "plain", OPTION_FLAG, NULL, "leave FM's noise in: use a plain discriminator" },
	{ 0 },
};

static int read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	double black = args_number(args, "black", 0), white = args_number(args, "white", 100);
	struct fax_options *options = own;
	struct fax_format *format = &options->format;

	(void)use;
	if (white - black < MIN_CONTRAST_PERCENT)
		return fail_usage(err, "--white must lie at least %d above --black",
				  MIN_CONTRAST_PERCENT);
	format->lpm = args_number(args, "lpm", 0);
	format->ioc = args_integer(args, "ioc", 0);
	if (format->mode == FAX_FM) {
		format->center_hz = args_number(args, "center", 0);
		format->shift_hz = args_number(args, "shift", 0);
		format->reverse = args_has(args, "reverse");
	}
	options->rendering = (struct fax_rendering){
		.tuning_fixed = format->center_hz,
		.line_start = args_number(args, "line-start", 0),
		.black_lift = black / 100,
		.white_cut = 1 - white / 100,
	};
	options->clock_fixed = args_has(args, "slant");
	options->clock_ppm = args_number(args, "slant", 0);
	options->max_minutes = args_number(args, "max-minutes", FAX_DEFAULT_MINUTES);
	options->manual = args_has(args, "manual");
	options->plain = args_has(args, "plain");
	return 0;
}

static struct tuning_target aim(const void *own)
{
	struct fax_format format = fax_format_complete(((const struct fax_options *)own)->format);
	bool fm = format.mode == FAX_FM;

	return (struct tuning_target){
		.mark_hz = fm ? format.center_hz + format.shift_hz / 2 : FAX_AM_CARRIER_HZ,
		.space_hz = fm ? format.center_hz - format.shift_hz / 2 : FAX_AM_CARRIER_HZ,
		.width_hz = TONE_WIDTH_HZ,
		.range_hz = TUNING_RANGE_HZ,
		.lsb = format.reverse,
	};
}

static const char *advice(const void *own)
{
	return ((const struct fax_options *)own)->manual ? NULL :
							   "--manual draws whatever is there";
}

static const struct fax_options defaults[] = { { { FAX_FM } }, { { FAX_AM } }, { { FAX_APT } } };

#define FAX_MODE(number)                                                           \
	.content = MODE_PICTURES, .rate_hz = FAX_AUDIO_HZ, .pause_ms = PAUSE_MS,   \
	MODE_DEFAULTS(defaults[number]), .read_options = read_options, .aim = aim, \
	.create = fax_create, FAX_OPERATIONS

const struct mode wefax_mode = {
	.name = "wefax",
	.reach_hz = 150,
	.usage[MODE_DECODE] = {
		.summary = "HF weather charts (FM fax)",
		.details = "Line rate, width, tuning, slant and line start are found from the signal. The name of each picture is printed once it is complete.",
		.example = "fxb decode wefax night.wav -o chart.png",
		.options = { line_options, tuning_options, control_options, picture_options },
	},
	.usage[MODE_ENCODE] = {
		.summary = "a picture as an HF weather chart (FM fax)",
		.details = "It is made grey and scaled to the width of a line, and sent between the usual tones and phasing, by default at 120 lpm and IOC 576.",
		.example = "fxb encode wefax chart.png -o chart.wav",
		.options = { line_options, tuning_options },
	},
	.advice = advice,
	FAX_MODE(FAX_FM),
};

const struct mode wefax_am_mode = {
	.name = "wefax-am",
	.abilities = MODE_FROM_VIDEO,
	.fm_width_hz = SATELLITE_FM_WIDTH_HZ,
	.usage[MODE_DECODE] = {
		.summary = "geostationary satellite fax (AM on 2400 Hz)",
		.details = "For recordings: no satellite sends this any more.",
		.example = "fxb decode wefax-am meteosat.wav -o clouds.png --palette 16",
		.options = { line_options, control_options, picture_options },
	},
	.usage[MODE_ENCODE] = {
		.summary = "a picture as geostationary satellite fax (AM on 2400 Hz)",
		.details = "It is made grey and scaled to 800 pixels, and sent by default at 240 lpm. One that is 840 wide is sent as whole lines.",
		.example = "fxb encode wefax-am clouds.png -o clouds.wav",
		.options = { line_options },
	},
	.advice = advice,
	FAX_MODE(FAX_AM),
};

const struct mode apt_mode = {
	.name = "apt",
	.fm_width_hz = SATELLITE_FM_WIDTH_HZ,
	.usage[MODE_DECODE] = {
		.summary = "NOAA polar satellite pictures",
		.details = "For recordings: no satellite sends this any more. The picture has both channels, with their sync and telemetry.",
		.example = "fxb decode apt noaa19.wav -o pass.png",
		.options = { picture_options },
	},
	.usage[MODE_ENCODE] = {
		.summary = "a picture as a NOAA polar satellite would send it",
		.details = "It is made grey, scaled to 909 pixels, and sent in both channels. One that is 2080 wide fills whole lines, under the sync words.",
		.example = "fxb encode apt clouds.png -o pass.wav",
	},
	FAX_MODE(FAX_APT),
};
