// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/narrow/options.h"

#define TONE_WIDTH_HZ 40
#define TUNING_RANGE_HZ 200
#define AT(member) offsetof(struct narrow_params, member)

const struct option_spec narrow_listen_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone, to within 30 Hz", NARROW_LOWEST_HZ,
	  NARROW_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

const struct option_spec narrow_tone_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone (default 800; in PSK31, 1000)", NARROW_LOWEST_HZ,
	  NARROW_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

static int is_searching(const void *params)
{
	return ((const struct narrow_params *)params)->search != 0;
}

static void set_searching(void *params, int on)
{
	((struct narrow_params *)params)->search = on ? SEARCH_ALL : 0;
}

const struct knob narrow_find_knob = { "find",
				       "Find the signal",
				       KNOB_CHOICE,
				       .words = "off|on",
				       .get = is_searching,
				       .set = set_searching };

/* An operator may go as high as a teleprinter's tones, so that the centre carries over. */
const struct knob narrow_center_knob = {
	"center", "Centre, Hz", KNOB_NUMBER, AT(center_hz), .min = NARROW_LOWEST_HZ, 5800, 5
};
const struct knob narrow_afc_knob = { "afc", "AFC", KNOB_SWITCH, AT(afc), "off|on" };
const struct knob narrow_squelch_knob = { "squelch", "Squelch", KNOB_SWITCH, AT(squelch),
					  "off|on" };
const struct knob *const narrow_knobs[] = { &narrow_center_knob, &narrow_afc_knob,
					    &narrow_squelch_knob, &narrow_find_knob, NULL };

int narrow_read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct narrow_params *params = own;

	(void)err;
	params->center_hz = args_number(args, "center", params->center_hz);
	params->wpm = args_number(args, "wpm", params->wpm);
	params->afc &= !args_has(args, "no-afc");
	params->squelch &= !args_has(args, "no-squelch");
	if (use == MODE_DECODE)
		params->search = (args_has(args, "center") ? 0 : SEARCH_CENTER) |
				 (args_has(args, "wpm") ? 0 : SEARCH_SPEED);
	return 0;
}

struct tuning_target narrow_aim(const void *own)
{
	const struct narrow_params *params = own;

	return (struct tuning_target){ params->center_hz, params->center_hz, TONE_WIDTH_HZ,
				       TUNING_RANGE_HZ };
}

const char *narrow_advice(const void *own)
{
	const struct narrow_params *params = own;

	return params->search & SEARCH_CENTER ? NULL : TEXT_ADVICE;
}
