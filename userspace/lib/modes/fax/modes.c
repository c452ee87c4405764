// SPDX-License-Identifier: GPL-2.0-or-later
/* The picture modes: the receiver and encoder as a modem, its options, and their entries. */
#include <stdlib.h>

#include "base/util.h"
#include "modes/fax/cues.h"
#include "modes/fax/encoder.h"
#include "modes/fax/evidence.h"
#include "modes/fax/receiver.h"
#include "modes/table.h"

#define PAUSE_MS 1500
#define TONE_WIDTH_HZ 100
#define TUNING_RANGE_HZ 400
#define SATELLITE_FM_WIDTH_HZ 40000
#define MIN_CONTRAST_PERCENT 5

struct fax {
	struct modem modem;
	struct fax_options options;
	struct sink sink;
	struct fax_receiver *receiver;
	struct fax_encoder *encoder; /* NULL unless a picture is being sent */
	uint64_t send_at;
};

static const char *const endings[] = {
	[FAX_END_STOP_TONE] = "ended by its stop tone",
	[FAX_END_NEXT_PICTURE] = "ended by the next picture",
	[FAX_END_SIGNAL_LOST] = "ended by loss of signal",
	[FAX_END_LENGTH] = "ended at --max-minutes",
	[FAX_END_ASKED] = "ended with no stop tone",
};

static const char *const states[] = {
	[FAX_WAITING] = "waiting", [FAX_START_TONE] = "start tone",
	[FAX_PHASING] = "phasing", [FAX_RECEIVING] = "receiving",
	[FAX_FADED] = "faded",	   [FAX_STOP_TONE] = "stop tone",
};

static struct fax *fax_of(const struct modem *modem)
{
	return container_of(modem, struct fax, modem);
}

static struct drawing describe(const struct modem *modem, const struct fax_picture *picture,
			       const char *ending)
{
	const struct fax_format *format = &picture->format;
	struct drawing drawing = { picture->picture, picture->begin_s, .ending = ending };
	size_t size = sizeof(drawing.description);
	char *text = drawing.description;

	append(text, size, "%s, %zu lines, %g lpm", modem->mode->name, picture->picture->height,
	       format->lpm);
	if (format->mode != FAX_APT)
		append(text, size, ", IOC %u, %s", format->ioc,
		       picture->phased ? "phased" : "not phased");
	if (format->mode == FAX_FM)
		append(text, size, ", center %.0f Hz, shift %.0f Hz%s", format->center_hz,
		       format->shift_hz, format->reverse ? ", reversed" : "");
	append(text, size, ", slant %+.1f ppm%s", picture->clock_ppm,
	       picture->unsure ? ", greys unsure" : "");
	return drawing;
}

static void on_finished(void *context, struct fax_picture *picture, enum fax_ending ending)
{
	struct fax *fax = context;
	struct drawing drawing;

	if (picture->no_memory) {
		sink_no_memory(&fax->sink);
		return;
	}
	drawing = describe(&fax->modem, picture, endings[ending]);
	sink_put(&fax->sink, (struct event){ EVENT_PICTURE, .drawing = &drawing });
}

static struct modem *fax_create(const struct mode *mode, const void *params,
				const struct sink *sink)
{
	const struct fax_options *options = params;
	struct fax *fax = malloc(sizeof(*fax));

	if (!fax)
		return NULL;
	*fax = (struct fax){ { mode }, *options, *sink };
	fax->receiver = fax_receiver_create(options, on_finished, fax);
	if (fax->receiver)
		return &fax->modem;
	free(fax);
	return NULL;
}

static void stop_sending(struct fax *fax)
{
	fax_encoder_destroy(fax->encoder);
	fax->encoder = NULL;
}

static void fax_destroy(struct modem *modem)
{
	stop_sending(fax_of(modem));
	fax_receiver_destroy(fax_of(modem)->receiver);
	free(modem);
}

static void fax_modem_status(const struct modem *modem, struct modem_status *status)
{
	const struct fax *fax = fax_of(modem);
	enum fax_state state = fax_receiver_state(fax->receiver);
	struct fax_take take;

	*status = (struct modem_status){
		.state = states[state],
		.sending = fax->encoder,
		.signal = state != FAX_WAITING && state != FAX_FADED,
		.longest_s = 60 * fax->options.max_minutes,
	};
	if (!fax_receiver_take(fax->receiver, &take))
		return;
	status->seconds = (double)(take.end - take.begin) / SKETCH_HZ;
	status->lines = (take.end - take.begin) / take.period;
	append(status->format, sizeof(status->format), "%g lpm  IOC %u", take.format.lpm,
	       take.format.ioc);
}

static void fax_finish(struct modem *modem)
{
	fax_receiver_stop(fax_of(modem)->receiver);
}

static void fax_command(struct modem *modem, enum modem_command command)
{
	if (command == MODEM_START)
		fax_receiver_start(fax_of(modem)->receiver);
	else if (command == MODEM_ABORT)
		stop_sending(fax_of(modem));
	else
		fax_finish(modem);
}

static void fax_receive(struct modem *modem, const float *samples, size_t count)
{
	fax_receiver_feed(fax_of(modem)->receiver, samples, count);
}

/* A pipe may go quiet for good, and a picture that is whole must not wait for more. */
static void fax_flush(struct modem *modem)
{
	if (fax_receiver_state(fax_of(modem)->receiver) == FAX_STOP_TONE)
		fax_finish(modem);
}

static bool fax_draft(const struct modem *modem, struct drawing *drawing)
{
	struct fax_picture draft = fax_receiver_draft(fax_of(modem)->receiver);

	if (draft.no_memory)
		sink_no_memory(&fax_of(modem)->sink);
	if (draft.picture)
		*drawing = describe(modem, &draft, "unfinished");
	return draft.picture;
}

static int fax_send(struct modem *modem, const struct event *item, struct error *err)
{
	struct fax *fax = fax_of(modem);
	struct fax_format format = fax_format_complete(fax->options.format);
	struct fax_framing framing = fax_usual_framing(format.mode);
	double minutes = fax_encoder_lines(&format, item->drawing->picture) / format.lpm;

	if (fax->encoder)
		return fail(err, "the picture before this one is still being sent");
	if (minutes > FAX_MAX_MINUTES)
		return fail(
			err,
			"scaled to the width of a line, this picture would take %.0f minutes, over the limit of %d: crop it, or turn it on its side",
			minutes, FAX_MAX_MINUTES);
	fax->encoder = fax_encoder_create(&format, &framing, item->drawing->picture);
	return fax->encoder ? 0 : fail_memory(err);
}

static bool fax_transmit(struct modem *modem, struct burst *burst)
{
	struct fax *fax = fax_of(modem);

	burst->at = MAX(fax->send_at, burst->earliest);
	if (!fax->encoder || burst->at >= burst->horizon)
		return false;
	burst->count = fax_encoder_read(fax->encoder, burst->samples, burst->max);
	burst->last = !burst->count;
	fax->send_at = burst->at + burst->count;
	if (burst->last)
		stop_sending(fax);
	return true;
}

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
	options->line_start = args_number(args, "line-start", 0);
	options->black_lift = black / 100;
	options->white_cut = 1 - white / 100;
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

#define FAX_MODE(number)                                                                          \
	.content = MODE_PICTURES, .rate_hz = FAX_AUDIO_HZ, .pause_ms = PAUSE_MS,                  \
	MODE_DEFAULTS(defaults[number]), .read_options = read_options, .aim = aim,                \
	.create = fax_create, .destroy = fax_destroy, .status = fax_modem_status,                 \
	.command = fax_command, .receive = fax_receive, .flush = fax_flush, .finish = fax_finish, \
	.draft = fax_draft, .send = fax_send, .transmit = fax_transmit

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
	.odds = fax_fm_odds,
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
	.odds = fax_am_odds,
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
	.odds = fax_am_odds,
	FAX_MODE(FAX_APT),
};
