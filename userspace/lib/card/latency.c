// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What is in flight stays constant but for drift. It is trimmed by adding or
 * dropping silence, and the round trip that ALSA reports tells the core when its
 * output really leaves.
 *
 * A sound server's report wanders by tens of milliseconds while the true round
 * trip stands still, and AMTOR ARQ needs its bursts within 3 ms. So between
 * transmissions that follow closely, the core is told of each trim at once, but
 * of a small change in the report only slowly.
 *
 * A server may run dry while it still reports 20 ms in hand, and say nothing. But
 * what is in flight is then longer for good, by the silence that it put in.
 */
#include "card/latency.h"

#include <math.h>

#include "base/util.h"
#include "core/card/card.h"

#define FIRST_CUSHION_MS 50 /* of output in hand; it grows with each underrun */
#define CUSHION_STEP_MS 20
#define MAX_CUSHION_MS 400
#define LASTING_CUSHION_MS 150 /* more than this hinders ARQ, so it is given back... */
#define CALM_STEPS 6000 /* ...a step for each minute at rest with no underrun */
#define IDLE_TOLERANCE_MS 8
#define KEYED_TOLERANCE_MS 25
#define SMOOTHING 0.02 /* a step, so half a second */
#define JUMP_MS 30 /* a rise in latency that cannot wait for the end of a transmission */
#define CLOSE_CALL_MS 25 /* of input that has piled up: the output may have run dry meanwhile */
#define CLOSE_CALL_STEPS 12 /* by then, a hole has shown */
#define HOLE_MS 8
#define HOLE_STEPS 2 /* in a row, as the two buffers are not read at one instant */
#define SLEW_MS 0.005 /* a step, so 500 ppm: more than two clocks differ by */

void latency_init(struct latency *latency)
{
	*latency = (struct latency){ .cushion_ms = FIRST_CUSHION_MS };
}

void latency_widen_cushion(struct latency *latency)
{
	latency->cushion_ms = MIN(latency->cushion_ms + CUSHION_STEP_MS, MAX_CUSHION_MS);
	latency->calm_steps = 0;
}

static void narrow_cushion(struct latency *latency)
{
	if (latency->cushion_ms <= LASTING_CUSHION_MS || ++latency->calm_steps < CALM_STEPS)
		return;
	latency->cushion_ms -= CUSHION_STEP_MS;
	latency->calm_steps = 0;
}

bool latency_has_clock(const struct latency *latency)
{
	return latency->in_flight_ms > 0;
}

/* While sending, one sample at a time, which no modem notices. Otherwise a millisecond. */
long latency_trim(struct latency *latency, unsigned int rate_hz, bool sending)
{
	double error_ms = latency->cushion_ms - latency->in_flight_ms, added_ms;
	long samples = sending ? 1 : rate_hz / 1000;

	if (!latency_has_clock(latency) ||
	    fabs(error_ms) < (sending ? KEYED_TOLERANCE_MS : IDLE_TOLERANCE_MS))
		return 0;
	samples = error_ms > 0 ? samples : -samples;
	added_ms = (double)samples * 1000 / rate_hz;
	latency->in_flight_ms += added_ms;
	latency->round_trip_ms += added_ms;
	latency->steady_ms += added_ms;
	latency->before_ms += added_ms;
	return samples;
}

static void smooth(double *mean, double value, bool restart)
{
	*mean += (restart ? 1 : SMOOTHING) * (value - *mean);
}

static bool shows_hole(struct latency *latency, const struct latency_reading *reading)
{
	double in_flight_ms = reading->in.buffer_ms + reading->out.buffer_ms;

	if (reading->in.buffer_ms > CLOSE_CALL_MS) {
		if (!latency->doubtful_steps)
			latency->before_ms = latency->in_flight_ms;
		latency->doubtful_steps = CLOSE_CALL_STEPS;
		latency->longer_steps = 0;
	} else if (latency->doubtful_steps) {
		latency->doubtful_steps--;
		latency->longer_steps =
			in_flight_ms > latency->before_ms + HOLE_MS ? latency->longer_steps + 1 : 0;
	}
	return latency->doubtful_steps && latency->longer_steps >= HOLE_STEPS;
}

bool latency_follow(struct latency *latency, const struct latency_reading *reading,
		    struct fxb_card *core)
{
	const struct device_lag in = reading->in, out = reading->out;
	bool restart = reading->restart || !latency_has_clock(latency), jumped, at_once;
	bool holed = !restart && shows_hole(latency, reading);
	double told_ms = core->guard.round_trip_ms, rise_ms;

	if (holed)
		latency_widen_cushion(latency);
	restart |= holed;
	if (restart)
		latency->doubtful_steps = 0;

	/* Output that has only just begun can read as empty, and then the next reading is the first. */
	if (out.buffer_ms <= 0 && restart) {
		latency->in_flight_ms = 0;
		return !holed;
	}
	smooth(&latency->in_flight_ms, in.buffer_ms + out.buffer_ms, restart);
	smooth(&latency->round_trip_ms, in.total_ms + out.total_ms, restart);
	smooth(&latency->input_ms, in.total_ms - in.buffer_ms + DEVICE_PERIOD_MS, restart);

	rise_ms = latency->round_trip_ms - latency->steady_ms;
	jumped = !restart && latency->round_trip_ms - told_ms > JUMP_MS;
	at_once = restart || jumped;
	if (reading->at_rest)
		narrow_cushion(latency);
	if (at_once || reading->at_rest || -rise_ms > JUMP_MS)
		latency->steady_ms = latency->round_trip_ms;
	else
		latency->steady_ms += CLAMP(rise_ms, -SLEW_MS, SLEW_MS);

	if (at_once || (!reading->sending && fabs(latency->steady_ms - told_ms) >= 1))
		fxb_card_set_latency(core, (unsigned int)lround(MAX(latency->steady_ms, 0)),
				     (unsigned int)lround(latency->input_ms));
	return !jumped && !holed;
}
