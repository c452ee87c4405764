// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/terminal/controls.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "modes/morse/morse.h"
#include "modes/teleprinter/tone_pairs.h"
#include "modes/text_modes.h"

#define SAME_NUMBER 0.005

#define AMTOR_MODES "amtor-fec amtor-arq amtor-listen navtex"
#define FSK_MODES "rtty ascii " AMTOR_MODES
#define AT(member) offsetof(struct controls, member)

enum kind {
	KIND_MODE,
	KIND_PRESET,
	KIND_SWITCH, /* a bool */
	KIND_CHOICE, /* an enum or an unsigned int, from @min */
	KIND_NUMBER, /* a double; it and those after it can be typed */
	KIND_SELCALL,
	KIND_TEXT,
};

static const double ascii_bauds[] = { 110, 150, 300, 0 };

static const struct spec {
	const char *label;
	const char *modes; /* NULL for all */
	enum kind kind;
	size_t offset;
	const char *words[3];
	double min;
	double max;
	double step; /* 0: through a list of usual values */
} specs[KNOBS] = {
	[KNOB_MODE] = { "Mode", NULL, KIND_MODE },
	[KNOB_PRESET] = { "Preset", "rtty", KIND_PRESET },
	[KNOB_CENTER] = { "Centre, Hz", NULL, KIND_NUMBER, AT(params.center_hz),
			  .min = LOWEST_TONE_HZ, HIGHEST_TONE_HZ, 5 },
	[KNOB_BAUD] = { "Speed, baud", "rtty ascii", KIND_NUMBER, AT(params.baud), .min = 20, 300 },
	[KNOB_SHIFT] = { "Shift, Hz", FSK_MODES, KIND_NUMBER, AT(params.shift_hz),
			 .min = NARROWEST_SHIFT_HZ, WIDEST_SHIFT_HZ },
	[KNOB_WPM] = { "Sending speed, wpm", "cw", KIND_NUMBER, AT(params.wpm),
		       .min = MORSE_SLOWEST_WPM, MORSE_FASTEST_WPM, 1 },
	[KNOB_REVERSE] = { "Reverse", FSK_MODES, KIND_SWITCH, AT(params.reverse), { "off", "on" } },
	[KNOB_AFC] = { "AFC", NULL, KIND_SWITCH, AT(params.afc), { "off", "on" } },
	[KNOB_SQUELCH] = { "Squelch", NULL, KIND_SWITCH, AT(params.squelch), { "off", "on" } },
	[KNOB_FIGURES] = { "Figures", "rtty " AMTOR_MODES, KIND_SWITCH, AT(params.us_figures),
			   .words = { "ITA2", "US" } },
	[KNOB_UNSHIFT] = { "Unshift on space", "rtty", KIND_SWITCH, AT(params.unshift_on_space),
			   .words = { "off", "on" } },
	[KNOB_DIDDLE] = { "Diddles", "rtty", KIND_SWITCH, AT(params.diddle), { "off", "on" } },
	[KNOB_DATA_BITS] = { "Data bits", "ascii", KIND_CHOICE, AT(params.data_bits),
			     .words = { "7", "8" }, 7, 8 },
	[KNOB_PARITY] = { "Parity", "ascii", KIND_CHOICE, AT(params.parity),
			  .words = { "none", "even", "odd" }, PARITY_NONE, PARITY_ODD },
	[KNOB_STOP_BITS] = { "Stop bits", "rtty ascii", KIND_NUMBER, AT(params.stop_bits), .min = 1,
			     2, 0.5 },
	[KNOB_FULL_ASCII] = { "ASCII over AMTOR", AMTOR_MODES, KIND_SWITCH, AT(params.full_ascii),
			      .words = { "off", "on" } },
	[KNOB_OWN_SELCALL] = { "Our selcall", "amtor-fec amtor-arq", KIND_SELCALL,
			       AT(params.own_selcall) },
	[KNOB_ANSWERING] = { "Answer calls",
			     "amtor-arq",
			     KIND_SWITCH,
			     AT(answering),
			     { "off", "on" } },
	[KNOB_PEER_SELCALL] = { "Selcall to call", "amtor-fec amtor-arq", KIND_SELCALL,
				AT(params.peer_selcall) },
	[KNOB_DX_CALL] = { "Their callsign", NULL, KIND_TEXT, AT(dx_call) },
	[KNOB_DX_NAME] = { "Their name", NULL, KIND_TEXT, AT(dx_name) },
	[KNOB_RST] = { "Report to give", NULL, KIND_TEXT, AT(rst) },
	[KNOB_RELEASE] = { "Send typing by", NULL, KIND_CHOICE, AT(release),
			   .words = { "letter", "word", "line" }, RELEASE_LETTERS, RELEASE_LINES },
	[KNOB_SIDEBAND] = { "Radio's sideband", NULL, KIND_SWITCH, AT(lsb), { "USB", "LSB" } },
	[KNOB_TX_LEVEL] = { "Transmit level, %", NULL, KIND_NUMBER, AT(tx_level), .max = 100, 5 },
};

const char *knob_label(enum knob knob)
{
	return specs[knob].label;
}

bool knob_applies(enum knob knob, const struct text_mode *mode)
{
	const char *names = specs[knob].modes;

	while (names && *names) {
		size_t length = strcspn(names, " ");

		if (length == strlen(mode->name) && !strncmp(names, mode->name, length))
			return true;
		names += length + (names[length] == ' ');
	}
	return !names;
}

bool knob_takes_text(enum knob knob)
{
	return specs[knob].kind >= KIND_NUMBER;
}

/* Its place in text_presets, or -1. */
static int preset_in_use(const struct text_params *params)
{
	for (const struct text_preset *preset = text_presets; preset->name; preset++)
		if (fabs(preset->baud - params->baud) < SAME_NUMBER &&
		    fabs(preset->shift_hz - params->shift_hz) < SAME_NUMBER &&
		    preset->us_figures == params->us_figures &&
		    preset->unshift_on_space == params->unshift_on_space)
			return (int)(preset - text_presets);
	return -1;
}

static const char *words_of(const struct spec *spec, const struct controls *controls)
{
	const void *field = (const char *)controls + spec->offset;
	int preset = preset_in_use(&controls->params);

	switch (spec->kind) {
	case KIND_MODE:
		return controls->mode->name;
	case KIND_PRESET:
		return preset < 0 ? "(none)" : text_presets[preset].name;
	case KIND_SWITCH:
		return spec->words[*(const bool *)field];
	case KIND_CHOICE:
		return spec->words[*(const unsigned int *)field - (unsigned int)spec->min];
	default:
		return field;
	}
}

struct knob_value knob_value(enum knob knob, const struct controls *controls)
{
	const struct spec *spec = &specs[knob];
	const void *field = (const char *)controls + spec->offset;
	struct knob_value value;

	if (spec->kind == KIND_NUMBER)
		snprintf(value.text, sizeof(value.text), "%.5g", *(const double *)field);
	else
		snprintf(value.text, sizeof(value.text), "%s", words_of(spec, controls));
	return value;
}

static int wrap(int index, int count)
{
	if (index < 0)
		return count - 1;
	return index < count ? index : 0;
}

/* What belongs to the radio or the station carries over, and the rest is the new mode's. */
static void turn_mode(struct controls *controls, int direction)
{
	const struct text_params *usual = &controls->mode->defaults;
	const struct text_params old = controls->params;
	struct text_params *params = &controls->params;
	int count = 1, index = 0;

	for (; text_modes[count]; count++)
		if (text_modes[count] == controls->mode)
			index = count;
	controls->mode = text_modes[wrap(index + direction, count)];

	*params = controls->mode->defaults;
	if (old.center_hz != usual->center_hz &&
	    old.center_hz - params->shift_hz / 2 >= LOWEST_TONE_HZ &&
	    old.center_hz + params->shift_hz / 2 <= HIGHEST_TONE_HZ)
		params->center_hz = old.center_hz;
	params->reverse ^= old.reverse != usual->reverse;
	params->afc ^= old.afc != usual->afc;
	params->squelch ^= old.squelch != usual->squelch;
	memcpy(params->own_selcall, old.own_selcall, sizeof(old.own_selcall));
}

static void turn_preset(struct text_params *params, int direction)
{
	int index = preset_in_use(params);
	int count = 0;

	while (text_presets[count].name)
		count++;
	text_preset_apply(&text_presets[index < 0 ? 0 : wrap(index + direction, count)], params);
}

/* The neighbour of @value in a rising list that ends with 0, going round. */
static double next_in_list(const double *list, double value, int direction)
{
	double below = 0, above = 0, last = 0;

	for (const double *entry = list; *entry; entry++) {
		if (*entry < value - SAME_NUMBER)
			below = *entry;
		if (*entry > value + SAME_NUMBER && !above)
			above = *entry;
		last = *entry;
	}
	if (direction > 0)
		return above ? above : list[0];
	return below ? below : last;
}

static double next_number(enum knob knob, const struct controls *controls, double value,
			  int direction)
{
	const struct spec *spec = &specs[knob];

	if (spec->step)
		return CLAMP(value + direction * spec->step, spec->min, spec->max);
	if (knob == KNOB_SHIFT)
		return next_in_list(rtty_shifts_hz, value, direction);
	return next_in_list(controls->mode == &ascii_mode ? ascii_bauds : rtty_bauds, value,
			    direction);
}

static int check_tones(const struct text_params *params, struct error *err)
{
	if (params->center_hz - params->shift_hz / 2 < LOWEST_TONE_HZ ||
	    params->center_hz + params->shift_hz / 2 > HIGHEST_TONE_HZ)
		return fail(err, "both tones must lie from %d to %d Hz", LOWEST_TONE_HZ,
			    HIGHEST_TONE_HZ);
	return 0;
}

int knob_turn(enum knob knob, struct controls *controls, int direction, struct error *err)
{
	const struct spec *spec = &specs[knob];
	void *field = (char *)controls + spec->offset;
	int first = (int)spec->min;

	if (!knob_applies(knob, controls->mode))
		return fail(err, "%s has no such setting", controls->mode->name);

	switch (spec->kind) {
	case KIND_MODE:
		turn_mode(controls, direction);
		break;
	case KIND_PRESET:
		turn_preset(&controls->params, direction);
		break;
	case KIND_SWITCH:
		*(bool *)field = !*(bool *)field;
		break;
	case KIND_CHOICE:
		*(int *)field =
			first + wrap(*(int *)field - first + direction, (int)spec->max - first + 1);
		break;
	case KIND_NUMBER:
		*(double *)field = next_number(knob, controls, *(double *)field, direction);
		break;
	default:
		return fail(err, "press Enter to type it");
	}
	return check_tones(&controls->params, err);
}

static int set_number(const struct spec *spec, double *field, const char *text, struct error *err)
{
	if (!parse_number(text, field) || *field < spec->min || *field > spec->max)
		return fail(err, "%s: give a number from %g to %g", spec->label, spec->min,
			    spec->max);
	return 0;
}

static int set_selcall(char *field, const char *text, struct error *err)
{
	if (!*text)
		*field = '\0';
	else if (!selcall_parse(text, field))
		return fail(err, "a selcall is four letters, or comes from a callsign");
	return 0;
}

int knob_set(enum knob knob, struct controls *controls, const char *text, struct error *err)
{
	const struct spec *spec = &specs[knob];
	void *field = (char *)controls + spec->offset;

	if (spec->kind == KIND_NUMBER)
		return set_number(spec, field, text, err) ? -1 :
							    check_tones(&controls->params, err);
	if (spec->kind == KIND_SELCALL)
		return set_selcall(field, text, err);
	if (strlen(text) >= CONTROL_TEXT_SIZE)
		return fail(err, "%s: at most %d characters", spec->label, CONTROL_TEXT_SIZE - 1);

	memcpy(field, text, strlen(text) + 1);
	if (knob != KNOB_DX_CALL)
		return 0;
	for (char *c = controls->dx_call; *c; c++)
		*c = isascii(*c) ? (char)toupper(*c) : *c;

	/* Not in FEC, where a selcall would hide the text from everybody else. */
	if (controls->mode == &amtor_arq_mode &&
	    !selcall_parse(text, controls->params.peer_selcall))
		controls->params.peer_selcall[0] = '\0';
	return 0;
}
