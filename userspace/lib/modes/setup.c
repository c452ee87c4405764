// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/setup.h"

#include <string.h>

#include "base/util.h"
#include "modes/text.h"

#define USUAL_CENTER_HZ 1500
#define USUAL_WIDTH_HZ 100
#define USUAL_RANGE_HZ 200

struct setup setup_of(const struct mode *mode)
{
	struct setup setup = { mode };

	memcpy(&setup.params, mode->defaults, mode->params_size);
	return setup;
}

int setup_from_args(struct setup *setup, const struct mode *mode, enum mode_use use,
		    const struct args *args, struct error *err)
{
	*setup = setup_of(mode->stand_in[use] ? mode->stand_in[use] : mode);
	return setup->mode->read_options(&setup->params, args, use, err);
}

const struct knob *setup_knob(const struct setup *setup, const char *name)
{
	for (const struct knob *const *knob = setup->mode->knobs; knob && *knob; knob++)
		if (!strcmp((*knob)->name, name))
			return *knob;
	return NULL;
}

struct knob_value setup_text(const struct setup *setup, const char *name)
{
	const struct knob *knob = setup_knob(setup, name);

	return knob ? knob_value(knob, &setup->params) : (struct knob_value){ "" };
}

double setup_number(const struct setup *setup, const char *name)
{
	const struct knob *knob = setup_knob(setup, name);
	const void *field = knob ? setup->params.bytes + knob->offset : NULL;
	double word;

	if (!knob)
		return 0;
	if (knob->get)
		return knob->get(&setup->params);
	if (knob->kind == KNOB_CHOICE || knob->kind == KNOB_TEXT)
		return parse_number(setup_text(setup, name).text, &word) ? word : 0;
	return knob->kind == KNOB_SWITCH ? *(const bool *)field : *(const double *)field;
}

struct tuning_target setup_aim(const struct setup *setup)
{
	double hz = setup_knob(setup, "center") ? setup_number(setup, "center") : USUAL_CENTER_HZ;

	if (setup->mode->aim)
		return setup->mode->aim(&setup->params);
	return (struct tuning_target){ hz, hz, USUAL_WIDTH_HZ, USUAL_RANGE_HZ };
}

bool setup_can_send(const struct setup *setup, char c)
{
	return setup->mode->can_send ? setup->mode->can_send(&setup->params, c) : is_plain_text(c);
}

/* To @text, or without that by a step. */
static int change(struct setup *setup, const char *name, const char *text, int direction,
		  struct error *err)
{
	const struct knob *knob = setup_knob(setup, name);
	struct setup wanted = *setup;

	if (!knob)
		return fail(err, "%s has no such setting", setup->mode->name);
	if (text ? knob_set(knob, &wanted.params, text, err) :
		   knob_turn(knob, &wanted.params, direction, err))
		return -1;
	if (wanted.mode->check && wanted.mode->check(&wanted.params, err))
		return -1;
	*setup = wanted;
	return 0;
}

int setup_turn(struct setup *setup, const char *name, int direction, struct error *err)
{
	return change(setup, name, NULL, direction, err);
}

int setup_set(struct setup *setup, const char *name, const char *text, struct error *err)
{
	return change(setup, name, text, 0, err);
}
