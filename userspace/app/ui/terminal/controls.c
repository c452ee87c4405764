// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/terminal/controls.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "modes/table.h"
#include "modes/auto/likeness.h"

#define AT(member) offsetof(struct controls, member)

/* What belongs to the radio or the station. The rest is each mode's own. */
static const char *const carried[CARRIED_KNOBS] = { "center",  "reverse", "afc",
						    "squelch", "selcall", "unanswered" };

static const struct knob mode_knob = { "mode", "Mode", KNOB_CHOICE };

static const struct knob our_knobs[] = {
	{ "dx-call", "Their callsign", KNOB_TEXT, AT(dx_call) },
	{ "dx-name", "Their name", KNOB_TEXT, AT(dx_name) },
	{ "rst", "Report to give", KNOB_TEXT, AT(rst) },
	{ "release", "Send typing by", KNOB_CHOICE, AT(release), "letter|word|line" },
	{ "sideband", "Radio's sideband", KNOB_SWITCH, AT(lsb), "USB|LSB" },
	{ "tx-level", "Transmit level, %", KNOB_NUMBER, AT(tx_level), .max = 100, 5 },
};

const struct knob *control_at(const struct controls *controls, size_t index)
{
	if (!index--)
		return &mode_knob;
	for (const struct knob *const *knob = controls->setup.mode->knobs; knob && *knob; knob++)
		if (!index--)
			return *knob;
	return index < ARRAY_SIZE(our_knobs) ? &our_knobs[index] : NULL;
}

const struct knob *control_find(const struct controls *controls, const char *name)
{
	const struct knob *knob;

	for (size_t i = 0; (knob = control_at(controls, i)); i++)
		if (!strcmp(knob->name, name))
			break;
	return knob;
}

/* NULL if it is the mode's business. */
static const struct knob *our_knob(const struct controls *controls, const char *name)
{
	return setup_knob(&controls->setup, name) ? NULL : control_find(controls, name);
}

struct knob_value control_value(const struct controls *controls, const char *name)
{
	const struct knob *knob = our_knob(controls, name);
	struct knob_value value;

	if (knob != &mode_knob)
		return knob ? knob_value(knob, controls) : setup_text(&controls->setup, name);
	snprintf(value.text, sizeof(value.text), "%s",
		 controls->automatic ? AUTO_MODE : controls->setup.mode->name);
	return value;
}

void control_carry(struct controls *controls, const char *name, const char *text)
{
	struct error unsuited;

	for (size_t i = 0; i < CARRIED_KNOBS; i++)
		if (!strcmp(carried[i], name))
			snprintf(controls->carried[i].text, KNOB_TEXT_SIZE, "%s", text);
	setup_set(&controls->setup, name, text, &unsuited);
}

static void change_mode(struct controls *controls, const struct mode *mode)
{
	struct setup old = controls->setup, usual = setup_of(old.mode);

	controls->setup = setup_of(mode);
	for (size_t i = 0; i < CARRIED_KNOBS; i++) {
		struct knob_value value = setup_knob(&old, carried[i]) ?
						  setup_text(&old, carried[i]) :
						  controls->carried[i];

		controls->carried[i].text[0] = '\0';
		if (strcmp(value.text, setup_text(&usual, carried[i]).text) != 0)
			control_carry(controls, carried[i], value.text);
	}
}

static const struct mode *next_text_mode(const struct mode *mode, int direction)
{
	int count = 1, index = 0;

	for (; all_modes[count]; count++)
		if (all_modes[count] == mode)
			index = count;
	do
		index = (index + direction + count) % count;
	while (all_modes[index]->content != MODE_TEXT);
	return all_modes[index];
}

/* "auto" comes before RTTY, and is left for the mode that the transmitter has. */
static void turn_mode(struct controls *controls, int direction)
{
	const struct mode *mode = controls->setup.mode, *next = next_text_mode(mode, direction);

	if (controls->automatic) {
		controls->automatic = false;
		if (direction < 0)
			change_mode(controls, next);
	} else if (direction < 0 && mode == &rtty_mode) {
		controls->automatic = true;
	} else {
		change_mode(controls, next);
		controls->automatic = direction > 0 && next == &rtty_mode;
	}
}

int control_turn(struct controls *controls, const char *name, int direction, struct error *err)
{
	const struct knob *knob = our_knob(controls, name);

	if (knob != &mode_knob)
		return knob ? knob_turn(knob, controls, direction, err) :
			      setup_turn(&controls->setup, name, direction, err);
	turn_mode(controls, direction);
	return 0;
}

/* Only ARQ calls them by it: in FEC, a selcall would hide the text from everybody else. */
static void adopt_callsign(struct controls *controls)
{
	struct setup *setup = &controls->setup;
	struct error ignored;

	text_to_capitals(controls->dx_call);
	if (setup->mode->abilities & MODE_ARQ &&
	    setup_set(setup, "to", controls->dx_call, &ignored))
		setup_set(setup, "to", "", &ignored);
}

int control_set(struct controls *controls, const char *name, const char *text, struct error *err)
{
	const struct knob *knob = our_knob(controls, name);
	const struct mode *mode = mode_find(text);

	if (!knob)
		return setup_set(&controls->setup, name, text, err);
	if (knob == &mode_knob && !strcmp(text, AUTO_MODE)) {
		controls->automatic = true;
	} else if (knob == &mode_knob) {
		if (!mode || mode->content != MODE_TEXT)
			return fail(err, "there is no keyboard mode %s", text);
		change_mode(controls, mode);
		controls->automatic = false;
	} else if (knob_set(knob, controls, text, err)) {
		return -1;
	} else if (knob->offset == AT(dx_call)) {
		adopt_callsign(controls);
	}
	return 0;
}

int controls_tune_to(struct controls *controls, const struct setup *wanted, struct error *err)
{
	if (wanted->mode == controls->setup.mode) {
		controls->setup = *wanted;
		return 0;
	}
	change_mode(controls, wanted->mode);
	return setup_tune_like(&controls->setup, wanted, err);
}

static bool is_remembered(const struct controls *controls, const struct knob *knob)
{
	if (our_knob(controls, knob->name))
		return knob == &mode_knob || knob->offset == AT(lsb);
	return knob->kind != KNOB_TEXT && !knob->get && strcmp(knob->name, "unanswered") != 0;
}

struct memory controls_remember(const struct controls *controls)
{
	struct memory memory = { "" };
	const struct knob *knob;

	for (size_t i = 0; (knob = control_at(controls, i)); i++)
		if (is_remembered(controls, knob))
			memory_add(&memory, knob->name, control_value(controls, knob->name).text);
	return memory;
}

/* Twice over, since a centre may be out of range until the shift has been set. */
void controls_recall(struct controls *controls, const struct memory *memory)
{
	const struct knob *knob;
	struct error ignored;

	control_set(controls, "mode", memory_get(memory, "mode").text, &ignored);
	for (int round = 0; round < 2; round++)
		for (size_t i = 1; (knob = control_at(controls, i)); i++)
			if (is_remembered(controls, knob))
				control_set(controls, knob->name,
					    memory_get(memory, knob->name).text, &ignored);
}
