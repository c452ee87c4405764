// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/knob.h"

#include <stdio.h>
#include <string.h>

#include "base/options.h"
#include "base/util.h"

#define SAME_NUMBER 0.005

static int position_of(const struct knob *knob, const void *base)
{
	const void *field = (const char *)base + knob->offset;

	if (knob->get)
		return knob->get(base);
	return knob->kind == KNOB_SWITCH ? *(const bool *)field :
					   *(const int *)field - (int)knob->min;
}

static void move_to(const struct knob *knob, void *base, int position)
{
	void *field = (char *)base + knob->offset;

	if (knob->set)
		knob->set(base, position);
	else if (knob->kind == KNOB_SWITCH)
		*(bool *)field = position;
	else
		*(int *)field = position + (int)knob->min;
}

struct knob_value knob_value(const struct knob *knob, const void *base)
{
	const void *field = (const char *)base + knob->offset;
	struct knob_value value = { "(none)" };
	const char *word = knob->words;

	if (knob->kind == KNOB_NUMBER) {
		snprintf(value.text, sizeof(value.text), "%.5g", *(const double *)field);
	} else if (knob->kind == KNOB_TEXT) {
		snprintf(value.text, sizeof(value.text), "%s", (const char *)field);
	} else if (position_of(knob, base) >= 0) {
		for (int left = position_of(knob, base); left; left--)
			word = strchr(word, '|') + 1;
		snprintf(value.text, sizeof(value.text), "%.*s", (int)strcspn(word, "|"), word);
	}
	return value;
}

/* Its neighbour among the usual values, going round. */
static double next_usual(const double *usual, double value, int direction)
{
	double below = 0, above = 0, last = 0;

	for (const double *entry = usual; *entry; entry++) {
		if (*entry < value - SAME_NUMBER)
			below = *entry;
		if (*entry > value + SAME_NUMBER && !above)
			above = *entry;
		last = *entry;
	}
	if (direction > 0)
		return above ? above : usual[0];
	return below ? below : last;
}

int knob_turn(const struct knob *knob, void *base, int direction, struct error *err)
{
	double *number = (void *)((char *)base + knob->offset);
	int count = 1, position;

	if (knob->kind == KNOB_TEXT)
		return fail(err, "press Enter to type it");
	if (knob->kind == KNOB_NUMBER) {
		*number = knob->usual ?
				  next_usual(knob->usual, *number, direction) :
				  CLAMP(*number + direction * knob->step, knob->min, knob->max);
		return 0;
	}
	for (const char *c = knob->words; *c; c++)
		count += *c == '|';
	position = position_of(knob, base);
	move_to(knob, base, position < 0 ? 0 : (position + direction + count) % count);
	return 0;
}

int knob_set(const struct knob *knob, void *base, const char *text, struct error *err)
{
	void *field = (char *)base + knob->offset;
	int position = word_position(knob->words, text, strlen(text));
	double *number = field;

	if (knob->kind == KNOB_NUMBER) {
		if (!parse_number(text, number) || *number < knob->min || *number > knob->max)
			return fail(err, "%s: give a number from %g to %g", knob->label, knob->min,
				    knob->max);
	} else if (knob->words) {
		if (position < 0)
			return fail(err, "%s: give one of %s", knob->label, knob->words);
		move_to(knob, base, position);
	} else if (knob->parse) {
		return knob->parse(field, text, err);
	} else if (snprintf(field, KNOB_TEXT_SIZE, "%s", text) >= KNOB_TEXT_SIZE) {
		return fail(err, "%s: at most %d characters", knob->label, KNOB_TEXT_SIZE - 1);
	}
	return 0;
}
