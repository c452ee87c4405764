// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ordinary Morse is weighed tick by tick, and coherent CW cell by cell; from
 * there on they are read alike. The noise is measured some 30 Hz to either
 * side of the tone, where a receiver's narrowest filter still passes it.
 */
#include "modes/morse/reader.h"

#include <float.h>
#include <stdio.h>

#include "modes/morse/grid.h"
#include "modes/morse/keying.h"
#include "modes/morse/rhythm.h"

#define NOISE_TICKS 6
#define SPLASH_SHARE 0.5F
#define UNKNOWN_LETTER "*"
#define PAIR_SIZE 16
#define READING_S 0.5

static const struct keying_scale tick_scale = {
	.smoothing = 4,
	.coherence = 14,
	.fade = 6,
	.past = 85,
	.future = 85,
	.weakest_snr = 0.6F,
	.hold = 0.997F,
	.best_snr = 5,
};

static const struct keying_scale cell_scale = {
	.coherence = 6,
	.fade = 2,
	.past = 14,
	.future = 8,
	.weakest_snr = 9,
	.hold = 0.93F,
	.best_snr = 20,
};

struct reader {
	float complex recent[NOISE_TICKS];
	struct grid grid;
	struct keying keying;
	struct rhythm rhythm;
	double snr; /* of a step, with the key down */
	double wpm;
};

static void init_cw(void *state, const struct narrow_params *params)
{
	struct rhythm_style style = { NARROW_RATE_HZ, false, params->wpm, params->squelch };
	struct reader *reader = state;

	reader->keying.scale = tick_scale;
	rhythm_init(&reader->rhythm, &style);
}

static void init_ccw(void *state, const struct narrow_params *params)
{
	struct rhythm_style style = { GRID_CELL_HZ, true, MORSE_DOT_S * GRID_CELL_HZ,
				      params->squelch };
	struct reader *reader = state;

	reader->keying.scale = cell_scale;
	grid_init(&reader->grid);
	rhythm_init(&reader->rhythm, &style);
}

/*
 * The later half of the last few samples less the earlier holds no steady
 * tone, and the part of that at right angles to their sum holds no keying.
 */
static void take_apart(struct reader *reader, float complex value, struct keying_sample *tick)
{
	float complex sum = 0, change = 0;

	for (int i = NOISE_TICKS - 1; i >= 0; i--) {
		reader->recent[i] = i ? reader->recent[i - 1] : value;
		sum += reader->recent[i];
		change += i < NOISE_TICKS / 2 ? reader->recent[i] : -reader->recent[i];
	}
	change *= conjf(sum) / (size_of(sum) + FLT_MIN);
	*tick = (struct keying_sample){
		.value = value,
		.noise = 2 * cimagf(change) * cimagf(change) / NOISE_TICKS,
		.splash = SPLASH_SHARE * 2 * crealf(change) * crealf(change) / NOISE_TICKS,
	};
}

static double step_ticks(const struct reader *reader)
{
	return NARROW_RATE_HZ / reader->rhythm.style.rate_hz;
}

/* A code that means nothing is most often two letters that were sent too close. */
static const char *spell_out(const struct rhythm_letter *letter, char pair[PAIR_SIZE])
{
	const char *whole = morse_text(letter->code), *head = morse_text(letter->head), *tail;
	unsigned int tail_marker = MORSE_EMPTY;

	if (whole || !head)
		return whole ? whole : UNKNOWN_LETTER;
	while (letter->code / tail_marker > letter->head)
		tail_marker *= 2;
	tail = morse_text(tail_marker | letter->code % tail_marker);
	if (!tail)
		return UNKNOWN_LETTER;
	snprintf(pair, PAIR_SIZE, "%s%s", head, tail);
	return pair;
}

static void update_reading(struct reader *reader)
{
	const struct keying *keying = &reader->keying;
	const struct rhythm *rhythm = &reader->rhythm;
	double snr = keying->level * keying->level / keying->noise;

	if (!rhythm_dot(rhythm) || rhythm->last_evidence < keying->snr / 2)
		return;
	reader->wpm = MORSE_DOT_S * rhythm->style.rate_hz / rhythm_dot(rhythm);
	reader->snr += (snr - reader->snr) / (rhythm->style.rate_hz * READING_S);
}

/* The step is @age ticks old. */
static void read_step(struct reader *reader, const struct keying_sample *sample, double age,
		      const struct narrow_sink *sink)
{
	struct rhythm *rhythm = &reader->rhythm;
	struct rhythm_letter found;

	keying_put(&reader->keying, sample);
	rhythm_put(rhythm, keying_evidence(&reader->keying));
	update_reading(reader);
	age += keying_delay(&reader->keying) * step_ticks(reader);

	while (rhythm_take(rhythm, &found)) {
		char pair[PAIR_SIZE];
		struct narrow_letter letter = {
			.text = spell_out(&found, pair),
			.before = found.before,
			.start_age = age + (rhythm->now - found.start) * step_ticks(reader),
			.end_age = age + (int32_t)(rhythm->now - found.end) * step_ticks(reader),
		};

		if (!rhythm->style.on_grid || !morse_is_dot_run(found.code))
			sink->letter(sink->context, &letter);
	}
}

static void put_cw(void *state, float complex sample, const struct narrow_sink *sink)
{
	struct keying_sample tick;

	take_apart(state, sample, &tick);
	read_step(state, &tick, 0, sink);
}

static void put_ccw(void *state, float complex sample, const struct narrow_sink *sink)
{
	struct reader *reader = state;
	struct keying_sample tick, cell;
	int age;

	take_apart(reader, sample, &tick);
	if (grid_put(&reader->grid, &tick, &cell, &age))
		read_step(reader, &cell, age, sink);
}

static struct narrow_reading reading(const void *state)
{
	const struct reader *reader = state;

	return (struct narrow_reading){ rhythm_dot(&reader->rhythm) > 0,
					reader->snr / step_ticks(reader), reader->wpm };
}

const struct narrow_reader cw_reader = { sizeof(struct reader), init_cw, put_cw, reading };
const struct narrow_reader ccw_reader = { sizeof(struct reader), init_ccw, put_ccw, reading };
