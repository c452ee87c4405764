// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A short drop in an idle carrier looks just like a character whose space tone
 * has faded, and a deep fade like the end of an over. Only the past can tell. A
 * fading path changes the levels within a character or a few; on a steady
 * one, whatever happens suddenly was done by the sender.
 */
#include "modes/teleprinter/rtty/station.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define STEP_RATIO 8.0f /* in power */
#define MEMORY 4.0f /* frames */
#define DOUBT_SHARE 0.5f /* of the usual ratio */
#define AMPLE_RATIO 60.0f /* a frame that has half of this is in tune */
#define HOLE_SHARE 0.33f /* of the usual tilt */

/* Fading with a spread of 1 Hz makes a change of about 0.15 in this time. */
#define CHANGE_S 0.13f
#define FADING_CHANGE 0.04f
#define MOST_CHANGE 0.15f /* so that one step is no fading */
#define NOISE_CHANGE 0.25f /* times the root of the signal over the noise */
#define CHANGE_MEMORY 10.0f

struct glance station_glance(const struct soft_bit *bits, unsigned int count)
{
	struct glance glance = { TONES_SILENCE };
	float mark = 0, counts[TONES] = { 0 };

	for (unsigned int i = 0; i < count; i++) {
		const struct tone_bit *heard = &bits[i].heard;
		enum tone tone = tone_stronger(heard);

		glance.peak = MAX(glance.peak, tone_power(heard, tone));
		glance.signal += tone_power(heard, tone) / count;
		glance.noise += tone_noise(heard, tone) / count;
		mark = MAX(mark, heard->level[MARK]);
	}
	for (unsigned int i = 0; i < count; i++) {
		const struct tone_bit *heard = &bits[i].heard;
		bool on = tone_stronger(heard) == MARK && 2 * heard->level[MARK] > mark;
		enum tone tone = bits[i].known > 0 || (on && bits[i].known == 0) ? MARK : SPACE;

		glance.level[tone] += (heard->level[tone] - glance.level[tone]) / ++counts[tone];
	}
	glance.level[MARK] = MAX(glance.level[MARK], mark / 2) + TONES_SILENCE;
	return glance;
}

bool power_steps(float power, float other)
{
	return power > STEP_RATIO * other || other > STEP_RATIO * power;
}

void station_hear(struct station *station, const struct glance *glance)
{
	station->peak += (glance->peak - station->peak) / (station->peak > 0 ? MEMORY : 1);
}

static void follow_change(struct station *station, const struct glance *glance)
{
	float moved = 0, sum = 0;

	for (int tone = 0; tone < TONES; tone++) {
		moved += fabsf(glance->level[tone] - station->level[tone]);
		sum += glance->level[tone] + station->level[tone];
	}
	moved = moved / sum -
		NOISE_CHANGE * sqrtf(glance->noise / (glance->signal + glance->noise));
	station->change += (MIN(moved, MOST_CHANGE) - station->change) / CHANGE_MEMORY;
}

void station_read(struct station *station, const struct glance *glance, float length_s)
{
	float tilt = glance->level[SPACE] / glance->level[MARK];
	float memory = station->ratio > 0 ? MEMORY : 1;

	station->age_s += length_s;
	if (station->ratio > 0 && station->age_s > CHANGE_S)
		follow_change(station, glance);
	if (station->ratio == 0 || station->age_s > CHANGE_S) {
		memcpy(station->level, glance->level, sizeof(station->level));
		station->age_s = 0;
	}
	station->ratio +=
		(MIN(glance->signal / glance->noise, AMPLE_RATIO) - station->ratio) / memory;
	station->tilt += (MIN(tilt, 1) - station->tilt) / memory;
}

bool station_fades(const struct station *station)
{
	return station->change > FADING_CHANGE;
}

bool station_doubts(const struct station *station, const struct glance *glance)
{
	return glance->signal < DOUBT_SHARE * station->ratio * glance->noise ||
	       power_steps(glance->peak, station->peak);
}

bool station_has_hole(const struct station *station, const struct glance *glance)
{
	return !station_fades(station) && station->tilt > HOLE_SHARE &&
	       glance->level[SPACE] < HOLE_SHARE * station->tilt * glance->level[MARK];
}
