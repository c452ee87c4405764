// SPDX-License-Identifier: GPL-2.0-or-later
/* The packet modes' entries for the table, and their options. */
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "core/card/config.h"
#include "modes/packet/packet.h"
#include "modes/table.h"

#define PAUSE_MS 100
#define MIN_SHIFT_HZ 100
#define MAX_SHIFT_HZ 1000

static const struct option_spec afsk300_options[] = {
	{ "mark", OPTION_NUMBER, "HZ", "one tone (1600 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "space", OPTION_NUMBER, "HZ", "the other tone (1800 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ },
	{ "center", OPTION_NUMBER, "HZ", "midway between the tones", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ, .also = CENTER_ALSO },
	{ "shift", OPTION_NUMBER, "HZ", "the distance between the tones (default 200)",
	  MIN_SHIFT_HZ, MAX_SHIFT_HZ },
	{ 0 },
};

static const struct option_spec bpsk1200_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the audio carrier (1600 is usual)", FXB_MIN_TONE_HZ,
	  FXB_MAX_TONE_HZ, .also = CENTER_ALSO },
	{ 0 },
};

static const struct option_spec repair_options[] = {
	{ "repair", OPTION_CHOICE, OPTION_SWITCH,
	  "try the weakest bits against a bad FCS; such frames are marked in the JSON, or on standard error" },
	{ 0 },
};

static const struct option_spec send_options[] = {
	{ "txdelay", OPTION_INTEGER, "MS", "flags before each frame (default 300)", 0,
	  FXB_MAX_DELAY_MS },
	{ "txtail", OPTION_INTEGER, "MS", "flags after each frame (default 30)", 0,
	  FXB_MAX_DELAY_MS },
	{ "fx25", OPTION_CHOICE, "off|16|32|64", "send FX.25 with this many check bytes" },
	{ 0 },
};

static const struct option_spec bpsk_send_options[] = {
	{ "scramble", OPTION_CHOICE, OPTION_SWITCH, "use the G3RUH scrambler" },
	{ "manchester", OPTION_CHOICE, OPTION_SWITCH,
	  "send the Manchester uplink, for an FM radio" },
	{ 0 },
};

static int set_tones(struct fxb_modem_config *modem, const struct args *args, struct error *err)
{
	double shift = args_number(args, "shift", modem->space_hz - modem->mark_hz);
	double center = args_number(args, "center", (modem->mark_hz + modem->space_hz) / 2.0);
	double mark =
		args_number(args, "mark", args_number(args, "space", center + shift / 2) - shift);
	double space = args_number(args, "space", mark + shift);

	if (args_has(args, "center") && (args_has(args, "mark") || args_has(args, "space")))
		return fail_usage(err, "give either --center, or --mark and --space");
	if (MIN(mark, space) < FXB_MIN_TONE_HZ || MAX(mark, space) > FXB_MAX_TONE_HZ ||
	    fabs(mark - space) < MIN_SHIFT_HZ || fabs(mark - space) > MAX_SHIFT_HZ)
		return fail_usage(
			err,
			"tones of %g and %g Hz will not do: keep them from %d to %d Hz, and %d to %d apart",
			mark, space, FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, MIN_SHIFT_HZ, MAX_SHIFT_HZ);

	modem->mark_hz = (uint16_t)lround(mark);
	modem->space_hz = (uint16_t)lround(space);
	return 0;
}

static int read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct packet_params *params = own;
	struct fxb_modem_config *modem = &params->modem;
	enum fxb_mode mode = modem->mode;
	struct fxb_config usual;

	fxb_config_init(&usual);
	*modem = fxb_config_modem(&usual);
	modem->mode = mode;
	modem->repair = args_choice(args, "repair", false);
	modem->scramble = args_choice(args, "scramble", false);
	modem->manchester = args_choice(args, "manchester", false);
	modem->fx25 = (uint8_t)strtoul(args_text(args, "fx25", "0"), NULL, 10);
	params->txdelay_ms = (uint32_t)args_integer(args, "txdelay", 300);
	params->tail_ms = (uint32_t)args_integer(args, "txtail", 30);

	if (mode == FXB_MODE_BPSK1200)
		modem->carrier_hz = (uint16_t)args_integer(args, "center", modem->carrier_hz);
	if (mode != FXB_MODE_AFSK300)
		return 0;
	params->search = use == MODE_DECODE && !args_has(args, "center") &&
			 !args_has(args, "mark") && !args_has(args, "space");
	return set_tones(modem, args, err);
}

static struct modem *create(const void *own, const struct sink *sink)
{
	static const struct mode *const by_number[] = { &afsk1200_mode, &afsk300_mode,
							&g3ruh9600_mode, &bpsk1200_mode };
	const struct packet_params *params = own;

	return packet_create(by_number[params->modem.mode], params, sink);
}

static const struct packet_params defaults[] = { { { FXB_MODE_AFSK1200 } },
						 { { FXB_MODE_AFSK300 } },
						 { { FXB_MODE_G3RUH9600 } },
						 { { FXB_MODE_BPSK1200 } } };

#define PACKET_MODE(word, number)                                                        \
	.name = (word), .content = MODE_FRAMES, .abilities = MODE_ON_CARD,               \
	.rate_hz = FXB_CLOCK_HZ, .card_mode = (number), .pause_ms = PAUSE_MS,            \
	MODE_DEFAULTS(defaults[number]), .read_options = read_options, .create = create, \
	PACKET_OPERATIONS
#define DECODING(word, what, ...)                                               \
	.usage[MODE_DECODE] = { .summary = (what),                              \
				.example = "fxb decode " word " recording.wav", \
				.options = { repair_options, __VA_ARGS__ } }
#define ENCODING(word, what, ...)                                                                \
	.usage[MODE_ENCODE] = { .summary = (what),                                               \
				.example = "echo 'N0CALL>APRS,WIDE1-1:hello' | fxb encode " word \
					   " -o hello.wav",                                      \
				.options = { send_options, __VA_ARGS__ } }

const struct mode afsk1200_mode = {
	PACKET_MODE("afsk1200", FXB_MODE_AFSK1200),
	.fm_width_hz = VOICE_FM_WIDTH_HZ,
	DECODING("afsk1200", "VHF packet and APRS", NULL),
	ENCODING("afsk1200", "VHF packet and APRS", NULL),
};

const struct mode afsk300_mode = {
	PACKET_MODE("afsk300", FXB_MODE_AFSK300),
	DECODING("afsk300", "HF packet; with no tones given, anywhere in the band",
		 afsk300_options),
	ENCODING("afsk300", "HF packet", afsk300_options),
};

const struct mode g3ruh9600_mode = {
	PACKET_MODE("g3ruh9600", FXB_MODE_G3RUH9600),
	.top_hz = 4800,
	.fm_width_hz = 15000,
	DECODING("g3ruh9600", "9600 baud packet", NULL),
	ENCODING("g3ruh9600", "9600 baud packet", NULL),
};

const struct mode bpsk1200_mode = {
	PACKET_MODE("bpsk1200", FXB_MODE_BPSK1200),
	.reach_hz = 400,
	DECODING("bpsk1200", "satellite and meteor-scatter packet", bpsk1200_options),
	ENCODING("bpsk1200", "satellite and meteor-scatter packet", bpsk1200_options,
		 bpsk_send_options),
};
