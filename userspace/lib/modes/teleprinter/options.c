// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/options.h"

#include <math.h>

#include "modes/preset.h"

#define TUNING_RANGE_HZ 200
#define SPARE_SIDEBAND_HZ 125 /* of one as wide as the speed, that may be lost */
#define SAME_NUMBER 0.005
#define AT(member) offsetof(struct fsk_params, member)

const struct option_spec fsk_options[] = {
	{ "mark", OPTION_NUMBER, "HZ", "the mark tone, which is B in AMTOR (2125 is usual)",
	  LOWEST_TONE_HZ, HIGHEST_TONE_HZ },
	{ "space", OPTION_NUMBER, "HZ", "the space tone (2295 is usual)", LOWEST_TONE_HZ,
	  HIGHEST_TONE_HZ },
	{ "center", OPTION_NUMBER, "HZ", "midway between the tones", LOWEST_TONE_HZ,
	  HIGHEST_TONE_HZ, .also = CENTER_ALSO },
	{ "shift", OPTION_NUMBER, "HZ", "the distance between the tones (170 is usual)",
	  NARROWEST_SHIFT_HZ, WIDEST_SHIFT_HZ },
	{ "baud", OPTION_NUMBER, "N",
	  "the speed; the centre must be this, less 125, from 0 and 6000 Hz", SLOWEST_BAUD,
	  FASTEST_BAUD },
	{ "reverse", OPTION_FLAG, NULL,
	  "exchange mark and space, so that mark is the higher tone" },
	{ 0 },
};

const struct option_spec teleprinter_presets[] = {
	{ "preset", OPTION_CHOICE, TELEPRINTER_PRESETS,
	  "the speed, shift and figures of a kind of station" },
	{ 0 },
};

const struct option_spec amtor_presets[] = {
	{ "preset", OPTION_CHOICE, "amtor",
	  "100 baud and a shift of 170 Hz, with no search for others" },
	{ 0 },
};

const struct option_spec baudot_options[] = {
	{ "figures", OPTION_CHOICE, "ita2|us", "the table of figures and signs" },
	{ "unshift", OPTION_CHOICE, OPTION_SWITCH, "go back to letters on receiving a space" },
	{ 0 },
};

const struct option_spec ascii_options[] = {
	{ "bits", OPTION_INTEGER, "N", "data bits, 7 or 8", 7, 8 },
	{ "parity", OPTION_CHOICE, "none|even|odd", "the parity bit" },
	{ 0 },
};

const struct option_spec stop_options[] = {
	{ "stop-bits", OPTION_NUMBER, "N", "stop bits to send (default 1.5; in ASCII, 1)", 1, 2 },
	{ 0 },
};

const struct option_spec amtor_options[] = {
	{ "full-ascii", OPTION_FLAG, NULL,
	  "ASCII over AMTOR: lower case and every sign, if both ends use it" },
	{ 0 },
};

const struct option_spec diddle_options[] = {
	{ "no-diddle", OPTION_FLAG, NULL, "in RTTY, idle on steady mark" },
	{ 0 },
};

/* It leaves the centre and the polarity alone. */
static void apply_preset(void *own, int position)
{
	const struct preset *preset = &presets[position];
	struct fsk_params *params = own;

	params->baud = preset->baud;
	params->shift_hz = preset->target.space_hz - preset->target.mark_hz;
	params->us_figures = params->unshift_on_space = preset->amateur;
}

static int preset_in_use(const void *own)
{
	const struct fsk_params *params = own;
	struct fsk_params set;

	for (int i = 0; i < BAUDOT_PRESET_COUNT; i++) {
		apply_preset(&set, i);
		if (fabs(set.baud - params->baud) < SAME_NUMBER &&
		    fabs(set.shift_hz - params->shift_hz) < SAME_NUMBER &&
		    set.us_figures == params->us_figures &&
		    set.unshift_on_space == params->unshift_on_space)
			return i;
	}
	return -1;
}

static int set_tones(const struct args *args, struct fsk_params *params, struct error *err)
{
	static const struct tone_limits limits = { LOWEST_TONE_HZ, HIGHEST_TONE_HZ,
						   NARROWEST_SHIFT_HZ, WIDEST_SHIFT_HZ };
	struct tuning_target tones = fsk_aim(params);

	if (tones_from_args(&tones, args, &limits, err))
		return -1;
	params->tuning.center_hz = (tones.mark_hz + tones.space_hz) / 2;
	params->shift_hz = fabs(tones.mark_hz - tones.space_hz);
	params->reverse = tones.mark_hz > tones.space_hz;
	return 0;
}

/* Keying spreads the signal to both sides. What passes 0 Hz or half the sample rate folds back. */
static int check_sidebands(const struct fsk_params *params, struct error *err)
{
	double room_hz = ceil(params->baud - SPARE_SIDEBAND_HZ),
	       top_hz = TEXT_RATE_HZ / 2.0 - room_hz;

	if (params->tuning.center_hz < room_hz || params->tuning.center_hz > top_hz)
		return fail_usage(
			err,
			"at %g baud the centre must lie from %g to %g Hz, to leave room for the sidebands",
			params->baud, room_hz, top_hz);
	return 0;
}

static int set_selcall(const struct args *args, const char *option, char *selcall,
		       struct error *err)
{
	const char *text = args_text(args, option, NULL);

	if (text && !selcall_parse(text, selcall))
		return fail_usage(err, "--%s is four letters or a callsign, not '%.20s'", option,
				  text);
	return 0;
}

/* Apart from --center: what the options leave no search for. */
static unsigned int settled_by(const struct args *args, bool ascii)
{
	unsigned int settled = 0;

	if (args_has(args, "mark") || args_has(args, "space"))
		settled |= SEARCH_CENTER | SEARCH_SHIFT | SEARCH_POLARITY;
	if (args_has(args, "preset"))
		settled |= SEARCH_SHIFT | SEARCH_SPEED | (ascii ? 0 : SEARCH_FORMAT);
	if (args_has(args, "shift"))
		settled |= SEARCH_SHIFT;
	if (args_has(args, "baud"))
		settled |= SEARCH_SPEED;
	if (args_has(args, "reverse"))
		settled |= SEARCH_POLARITY;
	if (args_has(args, "bits") || args_has(args, "parity") || args_has(args, "figures") ||
	    args_has(args, "unshift"))
		settled |= SEARCH_FORMAT;
	return settled;
}

int fsk_read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	const struct preset *preset = preset_find(args_text(args, "preset", NULL));
	struct fsk_params *params = own;

	if (preset)
		apply_preset(params, (int)(preset - presets));

	params->baud = args_number(args, "baud", params->baud);
	params->diddle &= !args_has(args, "no-diddle");
	params->full_ascii |= args_has(args, "full-ascii");
	params->us_figures = args_choice(args, "figures", params->us_figures);
	params->unshift_on_space = args_choice(args, "unshift", params->unshift_on_space);
	params->parity = args_choice(args, "parity", (int)params->parity);
	params->stop_bits = args_number(args, "stop-bits", params->stop_bits);
	if (args_has(args, "parity"))
		params->data_bits = params->parity == PARITY_NONE ? 8 : 7;
	params->data_bits = (unsigned int)args_integer(args, "bits", (int)params->data_bits);

	if (text_read_options(params, args, use, err) ||
	    set_selcall(args, "selcall", params->own_selcall, err) ||
	    set_selcall(args, "to", params->peer_selcall, err))
		return -1;
	params->tuning.search &= ~settled_by(args, params->data_bits);
	return set_tones(args, params, err) ? -1 : check_sidebands(params, err);
}

int fsk_check(const void *own, struct error *err)
{
	const struct fsk_params *params = own;

	if (params->tuning.center_hz - params->shift_hz / 2 < LOWEST_TONE_HZ ||
	    params->tuning.center_hz + params->shift_hz / 2 > HIGHEST_TONE_HZ)
		return fail(err, "both tones must lie from %d to %d Hz", LOWEST_TONE_HZ,
			    HIGHEST_TONE_HZ);
	return check_sidebands(params, err);
}

struct tuning_target fsk_aim(const void *own)
{
	const struct fsk_params *params = own;
	double to_space_hz = (params->reverse ? -params->shift_hz : params->shift_hz) / 2;

	return (struct tuning_target){ params->tuning.center_hz - to_space_hz,
				       params->tuning.center_hz + to_space_hz,
				       fmin(params->baud, params->shift_hz), TUNING_RANGE_HZ };
}

static int parse_selcall(char *field, const char *text, struct error *err)
{
	*field = '\0';
	if (*text && !selcall_parse(text, field))
		return fail(err, "a selcall is four letters, or comes from a callsign");
	return 0;
}

static const struct knob preset_knob = {
	"preset",	    "Preset", KNOB_CHOICE, .words = BAUDOT_PRESETS, .get = preset_in_use,
	.set = apply_preset
};
static const struct knob rtty_baud = {
	"baud",	      "Speed, baud",	  KNOB_NUMBER, AT(baud), .min = SLOWEST_BAUD,
	FASTEST_BAUD, .usual = rtty_bauds
};
static const struct knob ascii_baud = { "baud",
					"Speed, baud",
					KNOB_NUMBER,
					AT(baud),
					.min = SLOWEST_BAUD,
					FASTEST_BAUD,
					.usual = (const double[]){ 50, 75, 100, 110, 150, 200, 300,
								   600, 0 } };
static const struct knob shift = { "shift",
				   "Shift, Hz",
				   KNOB_NUMBER,
				   AT(shift_hz),
				   .min = NARROWEST_SHIFT_HZ,
				   WIDEST_SHIFT_HZ,
				   .usual = rtty_shifts_hz };
static const struct knob reverse = { "reverse", "Reverse", KNOB_SWITCH, AT(reverse), "off|on" };
static const struct knob figures = { "figures", "Figures", KNOB_SWITCH, AT(us_figures), "ITA2|US" };
static const struct knob unshift = { "unshift", "Unshift on space", KNOB_SWITCH,
				     AT(unshift_on_space), "off|on" };
static const struct knob diddle = { "diddle", "Diddles", KNOB_SWITCH, AT(diddle), "off|on" };
static const struct knob bits = { "bits", "Data bits", KNOB_CHOICE, AT(data_bits), "7|8", 7 };
static const struct knob parity = { "parity", "Parity", KNOB_CHOICE, AT(parity), "none|even|odd" };
static const struct knob stop_bits = { "stop-bits", "Stop bits", KNOB_NUMBER, AT(stop_bits),
				       .min = 1,    2,		 0.5 };
static const struct knob full_ascii = { "full-ascii", "ASCII over AMTOR", KNOB_SWITCH,
					AT(full_ascii), "off|on" };
static const struct knob selcall = { "selcall", "Our selcall", KNOB_TEXT, AT(own_selcall),
				     .parse = parse_selcall };
static const struct knob answer = { "unanswered", "Answer calls", KNOB_SWITCH, AT(unanswered),
				    "on|off" };
static const struct knob peer = { "to", "Selcall to call", KNOB_TEXT, AT(peer_selcall),
				  .parse = parse_selcall };

#define TONES &shift, &reverse, &afc_knob, &squelch_knob
#define AMTOR &center_knob, TONES, &figures, &full_ascii

const struct knob *const rtty_knobs[] = { &preset_knob, &center_knob, &rtty_baud, TONES,
					  &figures,	&unshift,     &diddle,	  &stop_bits,
					  &find_knob,	NULL };
const struct knob *const ascii_knobs[] = { &center_knob, &ascii_baud, TONES,	  &bits,
					   &parity,	 &stop_bits,  &find_knob, NULL };
const struct knob *const amtor_knobs[] = { AMTOR, &find_knob, NULL };
const struct knob *const fec_knobs[] = { AMTOR, &selcall, &peer, &find_knob, NULL };
const struct knob *const arq_knobs[] = { AMTOR, &selcall, &answer, &peer, NULL };
