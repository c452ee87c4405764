// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A box as wide as the pulse slides along the line. It is a phasing line if the
 * box stands out in one place and nowhere else. The pulse is then timed by a
 * smooth odd window over both edges: the noise of FM lies at high frequencies,
 * so this is good to a few hundredths of a pixel.
 */
#include "modes/fax/cues.h"

#include <math.h>

#include "base/util.h"
#include "dsp/statistics.h"

#define MIN_CONTRAST 0.25f /* of the distance from black to white */
#define MAX_BLEMISH 0.45f /* of the contrast */
#define MAX_WANDER 0.012 /* of a line, from one pulse to the next */
#define BODY_MARGIN 0.04 /* of a line, from a pulse's centre to the plain level */
#define BODY_BOXES 92
#define PULSE_BOXES 5

/* Half the true line rate would find every other line, so a run opens with no miss. */
#define UNBROKEN_LINES 3

/* A blank chart with a black margin looks like inverted phasing, which is held to more. */
static const struct tolerance {
	unsigned int misses;
	float roughness; /* at most, times the usual */
	float contrast; /* at least; a black first line leaves half a pulse */
} tolerances[] = { [false] = { 16, 3.0f, 0.7f }, [true] = { 4, 1.4f, 0.8f } };

#define ROUGHNESS_FLOOR 0.015f
#define PAPER_LEVEL 0.8f /* of the way from the plain level to the pulse's: not a fade */
#define FIT_ROUNDS 4
#define OUTLIER_MEDIANS 4
#define TIMING_FLOOR 0.01 /* samples */

struct line {
	double pulse;
	float body;
	float contrast; /* negative if inverted */
	float roughness;
};

/* Drops the run, and hunts from @time on. */
static void phasing_restart(struct phasing *phasing, double time)
{
	phasing->count = 0;
	phasing->misses = 0;
	phasing->next = time;
}

/* The centre, between @from and @to, at which the box is brightest, or darkest. */
static int64_t find_pulse(const struct fax_signal *signal, int64_t from, int64_t to, int half,
			  bool inverted)
{
	const float *sketch = fax_sketch(signal, from);
	float sum = 0, best = 0;
	int64_t centre = from;

	for (int64_t i = 1; i <= to - from; i++) {
		sum += (inverted ? -1 : 1) * (sketch[i + half] - sketch[i - half - 1]);
		if (sum > best) {
			best = sum;
			centre = from + i;
		}
	}
	return centre;
}

static double time_pulse(const struct fax_signal *signal, double centre, double width,
			 float contrast)
{
	double moment = 0;

	for (int i = 1; i < width; i++)
		moment += pow(sin(M_PI * i / width), 2) *
			  (fax_sketch_at(signal, centre + i) - fax_sketch_at(signal, centre - i));
	return centre + CLAMP(moment / (2 * contrast), -width / 4, width / 4);
}

/* Is the line from the pulse at @centre to the next a phasing line? */
static bool examine(const struct fax_signal *signal, int64_t centre, double period,
		    struct line *line)
{
	double width = FAX_PULSE_SHARE * period, step = (1 - 2 * BODY_MARGIN) * period / BODY_BOXES;
	float pulse = fax_sketch_mean(signal, centre - width / 2 + 1, centre + width / 2 + 1);
	float boxes[BODY_BOXES], body = 0, squares = 0, sliding = 0, blemish = 0;

	for (int i = 0; i < BODY_BOXES; i++) {
		double from = centre + BODY_MARGIN * period + i * step;

		boxes[i] = fax_sketch_mean(signal, from, from + step);
		body += boxes[i] / BODY_BOXES;
	}
	for (int i = 0; i < BODY_BOXES; i++) {
		squares += (boxes[i] - body) * (boxes[i] - body);
		sliding += boxes[i] - (i < PULSE_BOXES ? body : boxes[i - PULSE_BOXES]);
		blemish = MAX(blemish, fabsf(sliding) / PULSE_BOXES);
	}

	line->body = body;
	line->contrast = pulse - body;
	if (fabsf(line->contrast) <= MIN_CONTRAST * fax_sketch_scale(signal, MAX(pulse, body)) ||
	    blemish > MAX_BLEMISH * fabsf(line->contrast))
		return false;
	line->roughness = sqrtf(squares / BODY_BOXES) / fabsf(line->contrast);
	line->pulse = time_pulse(signal, centre, width, line->contrast);
	line->pulse = time_pulse(signal, line->pulse, width, line->contrast);
	return true;
}

static bool find_line(const struct phasing *phasing, const struct fax_signal *signal, double from,
		      double to, struct line *line)
{
	double period = fax_period(phasing->lpm);
	int64_t centre =
		find_pulse(signal, from, to, FAX_PULSE_SHARE * period / 2, phasing->inverted);

	return examine(signal, centre, period, line) && (line->contrast < 0) == phasing->inverted;
}

static double mean_period(const struct phasing *phasing)
{
	double nominal = fax_period(phasing->lpm), span;

	if (phasing->count < UNBROKEN_LINES)
		return nominal;
	span = phasing->pulse[phasing->count - 1] - phasing->pulse[1];
	return span / round(span / nominal);
}

static void add_line(struct phasing *phasing, const struct line *line)
{
	phasing->pulse[phasing->count++] = line->pulse;
	phasing->body += (line->body - phasing->body) / phasing->count;
	phasing->contrast += (line->contrast - phasing->contrast) / phasing->count;
	phasing->roughness += (line->roughness - phasing->roughness) / phasing->count;
	phasing->misses = 0;
	phasing->next = line->pulse + mean_period(phasing);
}

static void hunt(struct phasing *phasing, const struct fax_signal *signal)
{
	double from = phasing->next;
	struct line line;

	phasing->next += fax_period(phasing->lpm);
	for (int inverted = 0; inverted < 2 && !phasing->count; inverted++) {
		phasing->inverted = inverted;
		if (find_line(phasing, signal, from, phasing->next, &line))
			add_line(phasing, &line);
	}
}

static bool is_as_usual(const struct phasing *phasing, const struct line *line)
{
	const struct tolerance *tolerance = &tolerances[phasing->inverted];

	if (phasing->count < PHASING_LOCK_LINES)
		return fabsf((line->body - phasing->body) / phasing->contrast) < MAX_BLEMISH;
	return line->contrast / phasing->contrast > tolerance->contrast &&
	       line->roughness < tolerance->roughness * phasing->roughness + ROUGHNESS_FLOOR;
}

static bool is_over(const struct phasing *phasing, const struct line *missed)
{
	if (phasing->count < PHASING_LOCK_LINES)
		return phasing->count < UNBROKEN_LINES || phasing->misses >= UNBROKEN_LINES;
	return phasing->misses >= tolerances[phasing->inverted].misses ||
	       (missed->body - phasing->body) / phasing->contrast > PAPER_LEVEL;
}

static bool track(struct phasing *phasing, const struct fax_signal *signal)
{
	double wander = MAX_WANDER * fax_period(phasing->lpm), due = phasing->next;
	struct line line;

	if (phasing->count == PHASING_MAX_LINES || due - phasing->pulse[0] > PHASING_MAX_TIME) {
		phasing_restart(phasing, due);
		return false;
	}
	if (find_line(phasing, signal, due - wander, due + wander, &line) &&
	    is_as_usual(phasing, &line)) {
		add_line(phasing, &line);
		return phasing->count >= PHASING_LOCK_LINES;
	}

	phasing->next += mean_period(phasing);
	phasing->misses++;
	if (is_over(phasing, &line))
		phasing_restart(phasing, due - wander);
	return false;
}

bool phasing_follow(struct phasing *phasing, const struct fax_signal *signal)
{
	double period = fax_period(phasing->lpm);

	if (phasing->next < signal->first + FAX_PULSE_SHARE * period)
		phasing_restart(phasing, signal->first + FAX_PULSE_SHARE * period);
	if (phasing->count)
		return phasing->next + period < signal->now && track(phasing, signal);
	if (phasing->next + 2 * period < signal->now)
		hunt(phasing, signal);
	return false;
}

/* One round of least squares, over the pulses that lie near @fit. */
static void improve_fit(const struct phasing *phasing, struct fax_take *fit)
{
	double n = 0, x = 0, y = 0, xx = 0, xy = 0, typical, spread, slope;
	float misfit[PHASING_MAX_LINES];

	for (size_t i = 0; i < phasing->count; i++)
		misfit[i] = fabs(remainder(phasing->pulse[i] - fit->origin, fit->period));
	typical = quantile(misfit, phasing->count, MEDIAN) + TIMING_FLOOR;

	/* The first pulse has the start tone at its side. */
	for (size_t i = 1; i < phasing->count; i++) {
		double line = round((phasing->pulse[i] - fit->origin) / fit->period);
		double late = phasing->pulse[i] - fit->origin - line * fit->period;

		if (misfit[i] > OUTLIER_MEDIANS * typical)
			continue;
		n += 1;
		x += line;
		y += late;
		xx += line * line;
		xy += line * late;
	}
	spread = xx - x * x / n;
	slope = (xy - x * y / n) / spread;
	fit->origin += (y - slope * x) / n;
	fit->period += slope;
	fit->period_error = typical / MEDIAN_DEVIATIONS / sqrt(spread) / fit->period;
}

/* Noise draws a mean frequency towards the middle, but not a mean of angles. */
static float level_of(const struct phasing *phasing, const struct fax_signal *signal, double from,
		      double to)
{
	float radians = 2 * M_PI * signal->format.shift_hz / SKETCH_HZ;
	double period = fax_period(phasing->lpm);
	float complex direction = 0;
	float mean = 0;

	for (size_t i = 1; i < phasing->count; i++) {
		int64_t first = phasing->pulse[i] + from * period + 1;
		int64_t last = phasing->pulse[i] + to * period;

		mean += fax_sketch_mean(signal, first, last) / (phasing->count - 1);
		for (int64_t time = first; time < last; time++)
			direction += cexpf(I * radians * (*fax_sketch(signal, time) - 0.5f));
	}
	return signal->format.mode == FAX_FM ? 0.5f + cargf(direction) / radians : mean;
}

void phasing_measure(const struct phasing *phasing, const struct fax_signal *signal,
		     struct fax_take *take)
{
	if (!take->phased || phasing->count % PHASING_LOCK_LINES == 0) {
		float pulse = level_of(phasing, signal, -FAX_PULSE_SHARE / 4, FAX_PULSE_SHARE / 3);
		float body = level_of(phasing, signal, 0.3, 0.7);

		take->black = MIN(pulse, body);
		take->white = MAX(pulse, body);
	}
	take->phased = true;
	take->inverted = phasing->inverted;
	take->period = mean_period(phasing);
	take->origin = phasing->pulse[phasing->count - 1] + take->period;
	for (int i = 0; i < FIT_ROUNDS; i++)
		improve_fit(phasing, take);
	take->begin = MIN(take->origin, signal->now);
}
