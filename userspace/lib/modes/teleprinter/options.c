// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/options.h"

#include <math.h>

#include "base/util.h"

#define TUNING_RANGE_HZ 200

const struct option_spec fsk_options[] = {
	{ "mark", OPTION_NUMBER, "HZ", "the mark tone, which is B in AMTOR (2125 is usual)",
	  LOWEST_TONE_HZ, HIGHEST_TONE_HZ },
	{ "space", OPTION_NUMBER, "HZ", "the space tone (2295 is usual)", LOWEST_TONE_HZ,
	  HIGHEST_TONE_HZ },
	{ "center", OPTION_NUMBER, "HZ", "midway between the tones", LOWEST_TONE_HZ,
	  HIGHEST_TONE_HZ, .also = CENTER_ALSO },
	{ "shift", OPTION_NUMBER, "HZ", "the distance between the tones (170 is usual)",
	  NARROWEST_SHIFT_HZ, WIDEST_SHIFT_HZ },
	{ "baud", OPTION_NUMBER, "N", "the speed", SLOWEST_BAUD, FASTEST_BAUD },
	{ "reverse", OPTION_FLAG, NULL,
	  "exchange mark and space, so that mark is the higher tone" },
	{ 0 },
};

const struct option_spec baudot_options[] = {
	{ "preset", OPTION_CHOICE, PRESET_NAMES,
	  "the speed, shift and figures of a kind of station" },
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

/* Any two of the four fix the tones; one alone moves them and keeps the rest. */
static int set_tones(const struct args *args, struct fsk_params *params, struct error *err)
{
	double to_mark_hz =
		args_number(args, "shift", params->shift_hz) / (params->reverse ? 2 : -2);
	double center = args_number(args, "center", NAN);
	double mark = args_number(args, "mark", NAN), space = args_number(args, "space", NAN);

	if (isnan(center) && isnan(mark) && isnan(space))
		center = params->tuning.center_hz;
	if (isnan(mark) && isnan(space))
		mark = center + to_mark_hz;
	if (isnan(mark))
		mark = isnan(center) ? space + 2 * to_mark_hz : 2 * center - space;
	if (isnan(space))
		space = isnan(center) ? mark - 2 * to_mark_hz : 2 * center - mark;

	params->tuning.center_hz = (mark + space) / 2;
	params->shift_hz = fabs(mark - space);
	params->reverse = (mark > space) != args_has(args, "reverse");
	if (fabs(args_number(args, "center", params->tuning.center_hz) - params->tuning.center_hz) >
		    1 ||
	    fabs(args_number(args, "shift", params->shift_hz) - params->shift_hz) > 1)
		return fail_usage(
			err,
			"the tones disagree; give no more than two of --mark, --space, --center and --shift");
	if (MIN(mark, space) < LOWEST_TONE_HZ || MAX(mark, space) > HIGHEST_TONE_HZ ||
	    params->shift_hz < NARROWEST_SHIFT_HZ || params->shift_hz > WIDEST_SHIFT_HZ)
		return fail_usage(
			err,
			"tones of %g and %g Hz will not do: keep them from %d to %d Hz, and %d to %d apart",
			mark, space, LOWEST_TONE_HZ, HIGHEST_TONE_HZ, NARROWEST_SHIFT_HZ,
			WIDEST_SHIFT_HZ);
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
static unsigned int settled_by(const struct args *args)
{
	unsigned int settled = 0;

	if (args_has(args, "mark") || args_has(args, "space"))
		settled |= SEARCH_CENTER | SEARCH_SHIFT | SEARCH_POLARITY;
	if (args_has(args, "preset"))
		settled |= SEARCH_SHIFT | SEARCH_SPEED | SEARCH_FORMAT;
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
	struct fsk_params *params = own;

	if (args_has(args, "preset"))
		preset_apply(params, args_choice(args, "preset", 0));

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
	params->tuning.search &= ~settled_by(args);
	return set_tones(args, params, err);
}

int fsk_check(const void *own, struct error *err)
{
	const struct fsk_params *params = own;

	if (params->tuning.center_hz - params->shift_hz / 2 < LOWEST_TONE_HZ ||
	    params->tuning.center_hz + params->shift_hz / 2 > HIGHEST_TONE_HZ)
		return fail(err, "both tones must lie from %d to %d Hz", LOWEST_TONE_HZ,
			    HIGHEST_TONE_HZ);
	return 0;
}

struct tuning_target fsk_aim(const void *own)
{
	const struct fsk_params *params = own;
	double to_space_hz = (params->reverse ? -params->shift_hz : params->shift_hz) / 2;

	return (struct tuning_target){ params->tuning.center_hz - to_space_hz,
				       params->tuning.center_hz + to_space_hz,
				       fmin(params->baud, params->shift_hz), TUNING_RANGE_HZ };
}
