// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/auto/likeness.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "modes/auto/contest.h"
#include "modes/table.h"

#define CLOSE_SLACK 0.03
#define SAME_SHIFT 0.3 /* of a tone's width */

static double distance(const struct setup *a, const struct setup *b, const char *knob)
{
	return fabs(setup_number(a, knob) - setup_number(b, knob));
}

static bool same_keying(const struct setup *a, const struct setup *b, double slack)
{
	return distance(a, b, "baud") <= slack * setup_number(a, "baud") &&
	       distance(a, b, "shift") <=
		       fmax(slack * setup_number(a, "shift"), SAME_SHIFT * setup_aim(a).width_hz);
}

/* With no parity, seven bits and a stop bit pass for eight. */
bool setups_share_format(const struct setup *a, const struct setup *b)
{
	struct knob_value parity = setup_text(a, "parity");

	if (!strcmp(parity.text, "none") && !strcmp(setup_text(b, "parity").text, "none"))
		return true;
	return !distance(a, b, "bits") && !strcmp(parity.text, setup_text(b, "parity").text);
}

bool setups_are_alike(const struct setup *a, const struct setup *b, double slack)
{
	return modes_are_kin(a->mode, b->mode) && same_keying(a, b, slack) &&
	       !distance(a, b, "reverse");
}

bool setups_agree(const struct setup *a, const struct setup *b)
{
	return setups_are_alike(a, b, CLOSE_SLACK) && setups_share_format(a, b) &&
	       distance(a, b, "center") < setup_aim(a).width_hz;
}

/* Its parameters begin with that mode's. */
struct setup setup_for_operator(const struct setup *setup)
{
	struct setup named = *setup;

	named.mode = mode_find(setup->mode->name);
	return named.mode && named.mode->stand_in[MODE_DECODE] == setup->mode ? named : *setup;
}

int setup_centre(struct setup *setup, double hz, struct error *err)
{
	char text[KNOB_TEXT_SIZE];

	snprintf(text, sizeof(text), "%.0f", hz);
	if (setup_set(setup, "center", text, err))
		return -1;
	return setup_knob(setup, "find") ? setup_set(setup, "find", "off", err) : 0;
}

/* Unchecked, since the tones may be out of range until the last of them has been set. */
static int copy_knobs(struct setup *ours, const struct setup *theirs, const char *const *names,
		      struct error *err)
{
	for (; *names; names++) {
		const struct knob *knob = setup_knob(ours, *names);

		if (knob && setup_knob(theirs, *names) &&
		    knob_set(knob, &ours->params, setup_text(theirs, *names).text, err))
			return -1;
	}
	return 0;
}

int setup_tune_like(struct setup *ours, const struct setup *theirs, struct error *err)
{
	/* Another speed or shift is another kind of station, with its own habits. */
	static const char *const keying[] = { "baud", "shift", "figures", "unshift", NULL };
	static const char *const format[] = { "bits", "parity", NULL };
	static const char *const polarity[] = { "reverse", NULL };
	struct setup wanted = *ours;

	if ((!same_keying(ours, theirs, CLOSE_SLACK) && copy_knobs(&wanted, theirs, keying, err)) ||
	    (!setups_share_format(ours, theirs) && copy_knobs(&wanted, theirs, format, err)) ||
	    copy_knobs(&wanted, theirs, polarity, err) ||
	    setup_centre(&wanted, setup_number(theirs, "center"), err))
		return -1;
	*ours = wanted;
	return 0;
}
