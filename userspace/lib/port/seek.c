// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/seek.h"

#include <math.h>

#include "modes/auto/contest.h"
#include "modes/auto/likeness.h"

#define OTHER_MODE_HZ 10000 /* added to its distance, so that any in our own mode comes first */

static double center_hz(const struct setup *setup)
{
	return setup_number(setup, "center");
}

static bool is_text(const struct verdict *signal)
{
	return signal && signal->setup.mode->content == MODE_TEXT;
}

static int prepare(struct dial *dial, struct setup *wanted, struct error *err)
{
	*wanted = dial->port->setup;
	if (port_busy(dial->port))
		return fail(err, "finish sending before you tune to a signal; Esc stops at once");
	return lookout_look(dial->lookout) ? fail_memory(err) : 0;
}

static int take(const struct setup *theirs, bool any_mode, struct setup *wanted, struct error *err)
{
	if (modes_are_kin(wanted->mode, theirs->mode))
		return setup_tune_like(wanted, theirs, err);
	if (!any_mode)
		return setup_centre(wanted, center_hz(theirs), err);
	*wanted = *theirs;
	return 0;
}

/* Where the bar points. In a contact the other station cannot be far. */
static int follow_bar(const struct dial *dial, struct setup *wanted, struct error *err)
{
	struct tuning_reading reading = dial_reading(dial);

	if (!reading.signal ||
	    (port_busy(dial->port) && fabs(reading.error_hz) > setup_aim(wanted).range_hz))
		return fail(err, "there is no signal to tune to");
	return setup_centre(wanted, center_hz(wanted) + reading.error_hz, err);
}

static const struct verdict *nearest(const struct dial *dial)
{
	const struct setup *ours = &dial->port->setup;
	const struct verdict *best = NULL;
	double least_hz = INFINITY;

	for (size_t i = 0; i < dial->lookout->count; i++) {
		const struct verdict *signal = &dial->lookout->signals[i];
		double hz = fabs(signal->center_hz - center_hz(ours));

		if (!dial->automatic && !modes_are_kin(ours->mode, signal->setup.mode))
			hz += OTHER_MODE_HZ;
		if (is_text(signal) && hz < least_hz) {
			best = signal;
			least_hz = hz;
		}
	}
	return best;
}

bool seek_reads(const struct dial *dial, const struct verdict *signal)
{
	const struct setup *ours = &dial->port->setup;

	return dial->automatic || modes_are_kin(ours->mode, signal->setup.mode) ||
	       fabs(signal->center_hz - center_hz(ours)) < setup_aim(ours).width_hz / 2;
}

int seek_signal(struct dial *dial, struct setup *wanted, struct error *err)
{
	struct setup heard = dial_heard(dial);
	const struct verdict *signal;

	*wanted = dial->port->setup;
	if (port_busy(dial->port) && port_is_arq(dial->port))
		return follow_bar(dial, wanted, err);
	if (prepare(dial, wanted, err))
		return -1;

	/* Its receiver knows where it is now, and the lookout where it has been. */
	signal = dial_signal(dial);
	if (dial_reading(dial).copy == COPY_GOOD || (dial->rover && !signal)) {
		if (!dial->rover && setup_number(wanted, "afc") == 0 &&
		    !setup_number(wanted, "find"))
			return follow_bar(dial, wanted, err);
		return take(&heard, true, wanted, err);
	}
	if (!is_text(signal))
		signal = nearest(dial);
	if (!signal)
		return follow_bar(dial, wanted, err);
	return take(&signal->setup, seek_reads(dial, signal), wanted, err);
}

int seek_beside(struct dial *dial, int direction, struct setup *wanted, struct error *err)
{
	const struct lookout *lookout = dial->lookout;
	struct setup heard = dial_heard(dial);

	if (prepare(dial, wanted, err))
		return -1;
	for (size_t i = 0; i < lookout->count; i++) {
		const struct verdict *signal =
			&lookout->signals[direction > 0 ? i : lookout->count - 1 - i];
		double ahead_hz = direction * (signal->center_hz - center_hz(&heard));

		if (is_text(signal) && ahead_hz > setup_aim(&signal->setup).width_hz / 2)
			return take(&signal->setup, dial->automatic, wanted, err);
	}
	return fail(err, "no signal has been recognised %s %.0f Hz",
		    direction > 0 ? "above" : "below", center_hz(&heard));
}

int seek_at(struct dial *dial, double hz, double reach_hz, struct setup *wanted, struct error *err)
{
	const struct verdict *best = NULL;
	struct tuning_reading reading;
	struct tuning_target target;

	if (prepare(dial, wanted, err))
		return -1;
	for (size_t i = 0; i < dial->lookout->count; i++) {
		const struct verdict *signal = &dial->lookout->signals[i];

		if (is_text(signal) && hz > signal->low_hz - reach_hz &&
		    hz < signal->high_hz + reach_hz &&
		    (!best || fabs(signal->center_hz - hz) < fabs(best->center_hz - hz)))
			best = signal;
	}
	if (best)
		return take(&best->setup, dial->automatic, wanted, err);

	/* A click on either of two tones means the pair. */
	if (setup_centre(wanted, hz, err))
		return -1;
	target = setup_aim(wanted);
	target.range_hz = reach_hz + fabs(target.mark_hz - target.space_hz) / 2;
	reading = tuning_measure(dial->lookout->spectrum, &target);
	if (!reading.signal || fabs(reading.error_hz) > target.range_hz)
		return 0;
	return setup_centre(wanted, hz + reading.error_hz, err);
}
