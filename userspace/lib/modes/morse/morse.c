// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ordinary Morse is weighed tick by tick, and coherent CW cell by cell; from
 * there on they are read alike. The noise is measured some 30 Hz to either
 * side of the tone, where a receiver's narrowest filter still passes it.
 */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "dsp/symbol_clock.h"
#include "modes/morse/keying.h"
#include "modes/morse/rhythm.h"
#include "modes/narrow/channel.h"
#include "modes/narrow/modem.h"
#include "modes/table.h"

#define TONE_HZ 800
#define PROSIGNS "Letters between < and > are run together, as in <SK>."

#define NOISE_TICKS 6
#define SPLASH_SHARE 0.5F
#define UNKNOWN_LETTER "*"
#define PAIR_SIZE 16
#define READING_S 0.5

#define GRID_CELL_HZ 10
#define GRID_CELL_TICKS 25
#define GRID_RING 512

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

static const struct symbol_clock_params cell_timing = { GRID_CELL_TICKS, .memory = 32,
							.ahead = 12 };

struct reader {
	float complex recent[NOISE_TICKS];
	struct keying keying;
	struct rhythm rhythm;
	double snr; /* of a step, with the key down */
	double wpm;

	/* Coherent CW. */
	struct keying_sample ticks[GRID_RING];
	uint64_t now;
	struct symbol_clock clock;
};

static void init_cw(void *state, const struct narrow_params *params)
{
	struct rhythm_style style = { NARROW_RATE_HZ, false, params->wpm, params->tuning.squelch };
	struct reader *reader = state;

	reader->keying.scale = tick_scale;
	rhythm_init(&reader->rhythm, &style);
}

static void init_ccw(void *state, const struct narrow_params *params)
{
	struct rhythm_style style = { GRID_CELL_HZ, true, MORSE_DOT_S * GRID_CELL_HZ,
				      params->tuning.squelch };
	struct reader *reader = state;

	reader->keying.scale = cell_scale;
	symbol_clock_init(&reader->clock, cell_timing);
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
		      struct channel *channel)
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
			channel_take_letter(channel, &letter);
	}
}

static void put_cw(void *state, float complex sample, struct channel *channel)
{
	struct keying_sample tick;

	take_apart(state, sample, &tick);
	read_step(state, &tick, 0, channel);
}

static void integrate(const struct reader *reader, uint64_t end, struct keying_sample *cell)
{
	*cell = (struct keying_sample){ 0 };
	for (int k = 0; k < GRID_CELL_TICKS; k++) {
		const struct keying_sample *tick = &reader->ticks[(end - k) % GRID_RING];

		cell->value += tick->value;
		cell->noise += tick->noise;
		cell->splash += tick->splash;
	}
	cell->value /= GRID_CELL_TICKS;
	cell->noise /= GRID_CELL_TICKS * GRID_CELL_TICKS;
	cell->splash /= GRID_CELL_TICKS * GRID_CELL_TICKS;
}

/*
 * Cells that straddle the keying hold less power between them than cells that
 * fit it. Any text shows the grid in this way, so a receiver that missed the
 * opening dots finds it too, and follows a clock that is off.
 */
static void put_ccw(void *state, float complex sample, struct channel *channel)
{
	struct reader *reader = state;
	struct keying_sample cell;
	uint64_t end;

	take_apart(reader, sample, &reader->ticks[++reader->now % GRID_RING]);
	integrate(reader, reader->now, &cell);
	symbol_clock_put(&reader->clock, power_of(cell.value));
	end = llround(symbol_clock_next(&reader->clock, false));
	if (!end)
		return;
	integrate(reader, end, &cell);
	read_step(reader, &cell, (int)(reader->now - end), channel);
}

static struct narrow_reading reading(const void *state)
{
	const struct reader *reader = state;

	return (struct narrow_reading){ rhythm_dot(&reader->rhythm) > 0,
					reader->snr / step_ticks(reader), reader->wpm };
}

static bool can_send(const void *params, char c)
{
	(void)params;
	return morse_elements(c) || (c && strchr(" \n<>", c));
}

/* An element ends with a gap of one dot, a letter with two more, and a word with four more. */
static void spell(char c, bool *joined, char units[NARROW_MAX_UNITS])
{
	const char *elements = morse_elements(c);
	bool space = c == ' ' || c == '\n';

	*units = '\0';
	for (const char *element = elements; element && *element; element++)
		units = stpcpy(units, *element == '-' ? "1110" : "10");
	if (elements ? !*joined : *joined)
		units = stpcpy(units, "00");
	if (space)
		stpcpy(units, "0000");
	if (!elements)
		*joined = c == '<';
}

static const struct narrow_design cw_design = {
	.size = sizeof(struct reader),
	.init = init_cw,
	.put = put_cw,
	.reading = reading,
	.opening = "000", /* while the transmitter comes up */
	.closing = "000",
	.spell = spell,
};

static const struct narrow_design ccw_design = {
	.size = sizeof(struct reader),
	.init = init_ccw,
	.put = put_ccw,
	.reading = reading,
	.opening = "0010101010101010101010101010101010000000",
	.closing = "00",
	.unit_s = 1.0 / GRID_CELL_HZ,
	.spell = spell,
};

static const struct option_spec likely_speed_options[] = {
	{ "wpm", OPTION_NUMBER, "N",
	  "the speed to assume where the signal leaves it in doubt (default 20)", MORSE_SLOWEST_WPM,
	  MORSE_FASTEST_WPM },
	{ 0 },
};

static const struct option_spec speed_options[] = {
	{ "wpm", OPTION_NUMBER, "N", "words a minute of Morse to send (default 20)",
	  MORSE_SLOWEST_WPM, MORSE_FASTEST_WPM },
	{ 0 },
};

static const struct knob wpm_knob = { "wpm",
				      "Sending speed, wpm",
				      KNOB_NUMBER,
				      offsetof(struct narrow_params, wpm),
				      .min = MORSE_SLOWEST_WPM,
				      MORSE_FASTEST_WPM,
				      1 };
static const struct knob *const cw_knobs[] = { &center_knob,  &wpm_knob,  &afc_knob,
					       &squelch_knob, &find_knob, NULL };

static const struct narrow_params defaults = { TUNED_TO(TONE_HZ), .wpm = 20 };

const struct mode cw_mode = {
	.name = "cw",
	.usage[MODE_DECODE] = { .summary = "Morse at 5 to 40 words a minute",
				.details = NARROW_FINDING
				" It follows the speed. A code that means nothing is shown as *.",
				.example = "fxb decode cw recording.wav",
				.options = { narrow_listen_options, likely_speed_options,
					     receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "Morse",
				.details = PROSIGNS,
				.example =
					"echo 'CQ CQ DE N0CALL K' | fxb encode cw --wpm 25 -o cq.wav",
				.options = { narrow_tone_options, speed_options } },
	.usage[MODE_OPERATE].options = { narrow_tone_options, speed_options, receiver_options },
	.knobs = cw_knobs,
	NARROW_MODE,
	MODE_DEFAULTS(defaults),
	.can_send = can_send,
	.design = &cw_design,
};

const struct mode ccw_mode = {
	.name = "ccw",
	.kind_of = &cw_mode,
	.usage[MODE_DECODE] = { .summary = "coherent CW: Morse on a 100 ms grid",
				.details =
					NARROW_FINDING " The opening run of dots is not printed.",
				.example = "fxb decode ccw recording.wav",
				.options = { narrow_listen_options, receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "coherent CW: Morse on a 100 ms grid",
				.details = "Sixteen dots go first, to show the grid. " PROSIGNS,
				.example = "echo 'CQ DE N0CALL K' | fxb encode ccw -o cq.wav",
				.options = { narrow_tone_options } },
	.usage[MODE_OPERATE].options = { narrow_tone_options, receiver_options },
	.knobs = narrow_knobs,
	NARROW_MODE,
	MODE_DEFAULTS(defaults),
	.can_send = can_send,
	.design = &ccw_design,
};
