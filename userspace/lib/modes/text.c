// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/text.h"

#define AT(member) offsetof(struct text_tuning, member)

const struct option_spec receiver_options[] = {
	{ "no-afc", OPTION_FLAG, NULL, "do not follow a signal that is off frequency" },
	{ "no-squelch", OPTION_FLAG, NULL, "print even what is probably noise" },
	{ 0 },
};

static int is_searching(const void *params)
{
	return ((const struct text_tuning *)params)->search != 0;
}

static void set_searching(void *params, int on)
{
	((struct text_tuning *)params)->search = on ? SEARCH_ALL : 0;
}

const struct knob center_knob = {
	"center", "Centre, Hz", KNOB_NUMBER, AT(center_hz), .min = LOWEST_TONE_HZ, HIGHEST_TONE_HZ,
	5
};
const struct knob afc_knob = { "afc", "AFC", KNOB_SWITCH, AT(afc), "off|on" };
const struct knob squelch_knob = { "squelch", "Squelch", KNOB_SWITCH, AT(squelch), "off|on" };
const struct knob find_knob = {
	"find",	      "Find the signal", KNOB_CHOICE, .words = "off|on", .get = is_searching,
	set_searching
};

int text_read_options(void *params, const struct args *args, enum mode_use use, struct error *err)
{
	struct text_tuning *tuning = params;

	(void)err;
	tuning->center_hz = args_number(args, "center", tuning->center_hz);
	tuning->afc &= !args_has(args, "no-afc");
	tuning->squelch &= !args_has(args, "no-squelch");
	tuning->search = use == MODE_DECODE ? SEARCH_ALL : 0;
	if (args_has(args, "center"))
		tuning->search &= ~SEARCH_CENTER;
	return 0;
}

const char *text_advice(const void *params)
{
	const struct text_tuning *tuning = params;
	bool narrowed = ~tuning->search & (SEARCH_CENTER | SEARCH_POLARITY);

	return narrowed ? "try it with no tuning options" : NULL;
}
