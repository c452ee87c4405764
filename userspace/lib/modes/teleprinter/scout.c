// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * AFC takes a second to pull in, which is a caller's whole callsign. But the
 * receiver decides some characters late, so there is time to go back.
 *
 * Matched filters for both tones are run at tunings a quarter of the speed
 * apart. Each tuning keeps a running total of how much more it hears than the
 * one in use, which never falls below zero (Page's test). With a handicap that
 * noise cannot make up, it shows that there is a station; with none, it shows
 * when that began. Both tones must have a turn, or any carrier would do. All is
 * measured against the strongest filter, so that the level does not matter.
 *
 * It looks only when asked, and so costs nothing while a signal is being read.
 */
#include "modes/teleprinter/scout.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define STEP_BAUDS 0.25
#define RATE_WIDTHS 3 /* its sample rate, over the farthest that a tone may lie from the middle */
#define HANDICAP 0.2f /* each half bit; noise alone gives 0 +- 0.3 */
#define SURE_LEAD 8.0f
#define TURN_HANDICAP 0.3f
#define SURE_TURNS 1.5f /* of either tone: a lone bit gives about 0.7 */
#define POWER_MEMORY 6 /* half bits */
#define MOST_TILT 6 /* in power, between the tones */
#define MOST_IN_HALF_BIT 128 /* samples, for the widest shift at the slowest speed */

enum {
	REAL,
	IMAGINARY
};

void scout_init(struct scout *scout, struct tones *tones)
{
	scout->tones = tones;
	scout->step_hz = STEP_BAUDS * tones->baud;
}

bool scout_can_serve(const struct scout *scout)
{
	return scout->tones->afc.on && fabs(scout->tones->to_mark_hz) > scout->tones->baud &&
	       2 * scout->step_hz < SCOUT_RANGE_HZ;
}

void scout_record(struct scout *scout, const float *samples, size_t count)
{
	size_t at = (size_t)scout->taped % SCOUT_TAPE, first = MIN(count, SCOUT_TAPE - at);

	memcpy(scout->tape + at, samples, first * sizeof(*samples));
	memcpy(scout->tape, samples + first, (count - first) * sizeof(*samples));
	scout->taped += (int64_t)count;
}

/* The samples from @from that lie together on the tape, up to @until. */
static size_t stretch(int64_t from, int64_t until)
{
	return (size_t)MIN(until - from, SCOUT_TAPE - from % SCOUT_TAPE);
}

static void start_filter(struct scout *scout, double middle_hz)
{
	const struct tones *tones = scout->tones;
	double width_hz = (fabs(tones->to_mark_hz) + tones->baud) / 2 + SCOUT_RANGE_HZ;
	double half_bit = TEXT_RATE_HZ / tones->baud / 2;
	unsigned int decimation = MAX((unsigned int)(TEXT_RATE_HZ / (RATE_WIDTHS * width_hz)), 1);

	scout->half_bit = MIN((unsigned int)ceil(half_bit / decimation), MOST_IN_HALF_BIT);
	decimation = (unsigned int)lround(half_bit / scout->half_bit);
	baseband_init(&scout->baseband,
		      &(struct baseband_params){ TEXT_RATE_HZ, middle_hz, width_hz,
						 (RATE_WIDTHS - 1) * width_hz, decimation });
}

static void start_bank(const struct scout *scout, struct scout_bank *bank, double lowest_hz)
{
	memset(bank, 0, sizeof(*bank));
	for (int i = 0; i < scout->count; i++) {
		float step = 2 * M_PI * (lowest_hz + i * scout->step_hz) *
			     scout->baseband.decimation / TEXT_RATE_HZ;

		bank->turn[REAL][i] = cosf(step);
		bank->turn[IMAGINARY][i] = sinf(step);
		bank->half_turn[REAL][i] = cosf(step * scout->half_bit);
		bank->half_turn[IMAGINARY][i] = sinf(step * scout->half_bit);
	}
}

/* The tunings lie about the nominal one, unless AFC has followed a drift beyond them. */
static void start(struct scout *scout, int64_t sample, double in_use_hz)
{
	const struct tones *tones = scout->tones;
	double middle_hz = CLAMP(tones->afc.nominal_hz, in_use_hz - SCOUT_RANGE_HZ,
				 in_use_hz + SCOUT_RANGE_HZ);

	scout->in_use = (int)lround((in_use_hz - middle_hz + SCOUT_RANGE_HZ) / scout->step_hz);
	scout->lowest_hz = in_use_hz - scout->in_use * scout->step_hz;
	scout->count =
		1 + (int)lround((middle_hz + SCOUT_RANGE_HZ - scout->lowest_hz) / scout->step_hz);
	scout->count = CLAMP(scout->count, scout->in_use + 1, SCOUT_TUNINGS);

	start_filter(scout, middle_hz);
	start_bank(scout, &scout->banks[MARK],
		   scout->lowest_hz - middle_hz + tones->to_mark_hz / 2);
	start_bank(scout, &scout->banks[SPACE],
		   scout->lowest_hz - middle_hz - tones->to_mark_hz / 2);
	memset(scout->peaks, 0, sizeof(scout->peaks));
	memset(scout->tunings, 0, sizeof(scout->tunings));
	scout->looked = sample;
}

/* Returns the greatest power. */
static float run_bank(struct scout_bank *bank, int count, const float complex *samples,
		      size_t length)
{
	float real[SCOUT_TUNINGS] = { 0 }, imaginary[SCOUT_TUNINGS] = { 0 }, peak = 0;

	for (size_t n = 0; n < length; n++) {
		for (int i = 0; i < (count + 3) / 4 * 4; i++) {
			float a = bank->turn[REAL][i], b = bank->turn[IMAGINARY][i];
			float turned = real[i] * a - imaginary[i] * b;

			imaginary[i] = real[i] * b + imaginary[i] * a + cimagf(samples[n]);
			real[i] = turned + crealf(samples[n]);
		}
	}
	for (int i = 0; i < count; i++) {
		float complex before = bank->half[REAL][i] + I * bank->half[IMAGINARY][i];
		float complex turn = bank->half_turn[REAL][i] + I * bank->half_turn[IMAGINARY][i];

		bank->power[i] = power_of(before * turn + real[i] + I * imaginary[i]);
		bank->half[REAL][i] = real[i];
		bank->half[IMAGINARY][i] = imaginary[i];
		peak = MAX(peak, bank->power[i]);
	}
	return peak;
}

static enum tone stronger_at(const struct scout *scout, int tuning)
{
	return scout->banks[MARK].power[tuning] > scout->banks[SPACE].power[tuning] ? MARK : SPACE;
}

/* A bit that spans a change of tone has a low peak, so its neighbours' count too. */
static float follow_peak(struct scout *scout, float peak)
{
	float most = peak + TONES_SILENCE;

	for (size_t i = 0; i < ARRAY_SIZE(scout->peaks); i++) {
		float older = scout->peaks[i];

		scout->peaks[i] = peak;
		peak = older;
		most = MAX(most, scout->peaks[i]);
	}
	return most;
}

static void score_tuning(struct scout *scout, int index, float peak, int64_t sample)
{
	struct scout_tuning *tuning = &scout->tunings[index];
	enum tone tone = stronger_at(scout, index), tone_in_use = stronger_at(scout, scout->in_use);
	float share = scout->banks[tone].power[index] / peak;
	float in_use = scout->banks[tone_in_use].power[scout->in_use] / peak;
	float alone = share - scout->banks[!tone].power[index] / peak;

	if (tuning->bare_lead <= 0)
		*tuning = (struct scout_tuning){ .since = sample };
	if (tuning->lead <= 0)
		*tuning = (struct scout_tuning){ .bare_lead = tuning->bare_lead,
						 .since = tuning->since };
	tuning->bare_lead += share - in_use;

	/* A caller who is off by about the shift has one tone that both hear, and that is no noise. */
	tuning->lead +=
		share - in_use - HANDICAP * (tone == tone_in_use ? 1 : 1 - MIN(share, in_use));
	tuning->turns[tone] = MAX(tuning->turns[tone] + alone - TURN_HANDICAP, 0);
	tuning->power[tone] += (share * peak - tuning->power[tone]) / POWER_MEMORY;
}

/* Takes half a bit off the tape, and returns the tuning that leads. */
static int hear_half_bit(struct scout *scout, int64_t length)
{
	int64_t until = scout->looked + length;
	float complex samples[MOST_IN_HALF_BIT + 1];
	float peak = 0;
	size_t made = 0;
	int best = 0;

	while (scout->looked < until) {
		size_t count = stretch(scout->looked, until);

		made += baseband_run(&scout->baseband, scout->tape + scout->looked % SCOUT_TAPE,
				     count, samples + made);
		scout->looked += (int64_t)count;
	}
	for (int tone = 0; tone < TONES; tone++)
		peak = fmaxf(peak, run_bank(&scout->banks[tone], scout->count, samples, made));
	peak = follow_peak(scout, peak);

	for (int i = 0; i < scout->count; i++) {
		score_tuning(scout, i, peak, until - 2 * length);
		best = scout->tunings[i].lead > scout->tunings[best].lead ? i : best;
	}
	return best;
}

/* One tone of a strong neighbour may take turns with the noise. */
static bool is_station(const struct scout_tuning *tuning)
{
	return tuning->lead > SURE_LEAD &&
	       MIN(tuning->turns[MARK], tuning->turns[SPACE]) > SURE_TURNS &&
	       MIN(tuning->power[MARK], tuning->power[SPACE]) * MOST_TILT >
		       MAX(tuning->power[MARK], tuning->power[SPACE]);
}

bool scout_look(struct scout *scout, int64_t tick)
{
	const struct tones *tones = scout->tones;
	double in_use_hz = tones_center_at(tones, tick);
	int64_t from = MAX((int64_t)tones_sample(tones, (double)tick), 1), length;

	if (scout->found_tick)
		return true;
	if (tones_rewind_sample(tones, tick) < scout->taped - SCOUT_TAPE / 8 * 7)
		return false;
	if (scout->looked < from ||
	    fabs(scout->lowest_hz + scout->in_use * scout->step_hz - in_use_hz) > scout->step_hz)
		start(scout, from, in_use_hz);

	length = (int64_t)scout->half_bit * scout->baseband.decimation;
	while (scout->looked + length <= scout->taped) {
		int best = hear_half_bit(scout, length);
		int64_t since =
			scout->tunings[best].since - (int64_t)baseband_delay(&scout->baseband);

		if (!is_station(&scout->tunings[best]))
			continue;
		scout->found_hz = scout->lowest_hz + best * scout->step_hz;
		scout->found_tick = CLAMP(tones_tick(tones, (double)since), tick + 1, tones->now);
		return true;
	}
	return false;
}

void scout_follow(struct scout *scout, void (*tick)(void *context), void *context)
{
	int64_t from = tones_rewind_sample(scout->tones, scout->found_tick);

	tones_rewind(scout->tones, scout->found_tick, scout->found_hz);
	scout->found_tick = scout->looked = 0;
	while (from < scout->taped) {
		size_t count = stretch(from, scout->taped);

		tones_receive(scout->tones, scout->tape + from % SCOUT_TAPE, count, tick, context);
		from += (int64_t)count;
	}
}

void scout_retune(struct scout *scout)
{
	tones_retune(scout->tones, scout->found_hz);
	scout->found_tick = scout->looked = 0;
}
