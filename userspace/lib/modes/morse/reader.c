// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Ordinary Morse is weighed tick by tick, and coherent CW cell by cell; from
 * there on they are read alike. The noise is measured some 30 Hz to either
 * side of the tone, where a receiver's narrowest filter still passes it.
 */
#include "modes/morse/reader.h"

#include <math.h>
#include <stdio.h>

#include "modes/narrow/channel.h"

#define UNKNOWN_LETTER "*"
#define PAIR_SIZE 16
#define READING_S 0.5
#define LETTER_GAP_DOTS 2 /* that show a letter to be complete */
#define TRAIL_TICKS 4 /* between figures */
#define SHORTEST_DOT 0.25F
#define CLICK_DOTS 0.38F
#define THUMP_DOTS 2.3F
#define FAINT_SHARE 0.2F /* of the next letter's amplitude */
#define SLOW_DOT_S 0.15 /* beyond which a long dash may pass for a leak */

static const struct symbol_clock_params cell_timing = { GRID_CELL_TICKS, .memory = 32,
							.ahead = 12 };

void morse_init_cw(void *state, const struct narrow_params *params)
{
	struct rhythm_style style = { NARROW_RATE_HZ, false, params->wpm, params->tuning.squelch };
	struct morse_reader *reader = state;

	reader->keying.scale = keying_tick_scale;
	rhythm_init(&reader->rhythm, &style);
}

void morse_init_ccw(void *state, const struct narrow_params *params)
{
	struct rhythm_style style = { GRID_CELL_HZ, true, MORSE_DOT_S * GRID_CELL_HZ,
				      params->tuning.squelch };
	struct morse_reader *reader = state;

	reader->keying.scale = keying_cell_scale;
	symbol_clock_init(&reader->clock, cell_timing);
	rhythm_init(&reader->rhythm, &style);
}

void morse_foresee(void *state, float complex ahead, float whole)
{
	struct morse_reader *reader = state;

	leak_put(&reader->leak, ahead);
	reader->whole = whole;
}

static double step_ticks(const struct morse_reader *reader)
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

static size_t trail_slot(const struct morse_reader *reader, uint32_t step)
{
	return (reader->rhythm.style.on_grid ? step : step / TRAIL_TICKS) % MORSE_TRAIL;
}

static void update_reading(struct morse_reader *reader)
{
	const struct keying *keying = &reader->keying;
	const struct rhythm *rhythm = &reader->rhythm;
	float snr = keying->level * keying->level / keying->noise;
	size_t slot = trail_slot(reader, rhythm->now);

	reader->snr_trail[slot] = rhythm->last_evidence > 0 ? snr : 0;
	reader->level_trail[slot] = keying->level;
	if (!rhythm_dot(rhythm) || rhythm->last_evidence < keying->snr / 2)
		return;
	reader->wpm = MORSE_DOT_S * rhythm->style.rate_hz / rhythm_dot(rhythm);
	reader->snr += (snr - reader->snr) / (rhythm->style.rate_hz * READING_S);
}

static float peak_of(const struct morse_reader *reader, const float trail[MORSE_TRAIL],
		     const struct rhythm_letter *letter)
{
	float peak = 0;

	for (uint32_t step = letter->start; step != letter->end + 1; step++)
		peak = MAX(peak, trail[trail_slot(reader, step)]);
	return peak;
}

/* The letter that comes after @letter on the same line, if there is one yet. */
static const struct rhythm_letter *follower_of(const struct rhythm *rhythm,
					       const struct rhythm_letter *letter)
{
	const struct rhythm_letter *letters = rhythm->rest.path.letters;

	for (int i = 1; i < RHYTHM_LETTERS; i++)
		if (letters[i].code && letters[i].start == letter->start)
			return letters[i - 1].before == '\n' ? NULL : &letters[i - 1];
	return NULL;
}

static bool is_out_of_step(const struct rhythm *rhythm, const struct rhythm_letter *letter,
			   const struct rhythm_letter *other)
{
	float pace = rhythm->dots[letter->speed] / rhythm->dots[other->speed];

	return pace > THUMP_DOTS || (pace < CLICK_DOTS && !(letter->code & (letter->code - 1)));
}

static bool is_far_fainter(const struct morse_reader *reader, const struct rhythm_letter *letter,
			   const struct rhythm_letter *other)
{
	return peak_of(reader, reader->level_trail, letter) <
	       FAINT_SHARE * peak_of(reader, reader->level_trail, other);
}

/*
 * A mark or two at a speed that is nobody's. Short ones come from a relay or
 * the key's bounce, and long ones from a carrier that begins or ends. Far
 * fainter ones before an over are a neighbour's splatter.
 */
static bool is_stray(const struct morse_reader *reader, const struct rhythm_letter *letter)
{
	const struct rhythm *rhythm = &reader->rhythm;
	const struct rhythm_letter *next = follower_of(rhythm, letter);
	bool first = !reader->last.code || letter->before == '\n';

	if (letter->code >= MORSE_EMPTY << 3)
		return false;
	if (first)
		return next && (is_out_of_step(rhythm, letter, next) ||
				is_far_fainter(reader, letter, next));
	if (letter->code == MORSE_EMPTY << 1 && letter->before &&
	    (float)(letter->end - letter->start) < SHORTEST_DOT * rhythm->dots[reader->last.speed])
		return true;
	return is_out_of_step(rhythm, letter, &reader->last) &&
	       (!next || is_out_of_step(rhythm, letter, next));
}

static bool is_opening(const struct morse_reader *reader, const struct rhythm_letter *letter)
{
	return reader->rhythm.style.on_grid && morse_is_dot_run(letter->code);
}

/* In ticks, if the latest step that the rhythm has had is @age ticks old. */
static double age_of(const struct morse_reader *reader, uint32_t step, double age)
{
	return age + (reader->rhythm.now - step) * step_ticks(reader);
}

static void hold_letter(struct morse_reader *reader, const struct rhythm_letter *letter, double age)
{
	struct spaced_letter spaced = { *letter };
	const struct rhythm *rhythm = &reader->rhythm;
	float dot = rhythm->dots[letter->speed];

	if (is_stray(reader, letter))
		return;
	spaced.snr = peak_of(reader, reader->snr_trail, letter);
	spaced.wpm = (float)(MORSE_DOT_S * rhythm->style.rate_hz / dot);
	if (reader->last.code)
		spaced.gap = (float)(letter->start - reader->last.end) / dot +
			     rhythm->rest.path.fist.weight;
	if (!is_opening(reader, letter))
		reader->last = *letter;
	if (rhythm->style.squelch)
		scrutiny_put(&reader->scrutiny, &spaced, age_of(reader, letter->start, age),
			     age_of(reader, letter->end, age));
	else if (!is_opening(reader, letter))
		spacing_put(&reader->spacing, &spaced);
}

static void pass_spaced(struct morse_reader *reader, double age, struct channel *channel)
{
	const struct rhythm *rhythm = &reader->rhythm;
	float dot = rhythm->dots[reader->last.speed];
	struct spaced_letter spaced;

	while (spacing_take(&reader->spacing, (float)(rhythm->now - rhythm->rest.time) / dot,
			    &spaced)) {
		const struct rhythm_letter *found = &spaced.letter;
		double since = (double)(rhythm->now - found->end) -
			       LETTER_GAP_DOTS * rhythm->dots[found->speed];
		char pair[PAIR_SIZE];
		struct narrow_letter letter = {
			.text = spell_out(found, pair),
			.before = found->before,
			.start_age = age_of(reader, found->start, age),
			.end_age = age + since * step_ticks(reader),
			.snr = spaced.snr / step_ticks(reader),
			.speed = spaced.wpm,
		};

		channel_take_letter(channel, &letter);
	}
}

static void pass_letters(struct morse_reader *reader, double age, struct channel *channel)
{
	struct spaced_letter spaced;

	pass_spaced(reader, age, channel);
	while (scrutiny_take(&reader->scrutiny, &spaced)) {
		if (!is_opening(reader, &spaced.letter))
			spacing_put(&reader->spacing, &spaced);
		pass_spaced(reader, age, channel);
	}
}

static float floor_at(const struct morse_reader *reader, double age)
{
	float floor = leak_at(&reader->leak, NARROW_FORESIGHT + (int)age);
	bool slow = rhythm_dot(&reader->rhythm) > SLOW_DOT_S * reader->rhythm.style.rate_hz;

	return slow && !reader->keying.leaking && floor > reader->keying.held_level / 2 ? 0 : floor;
}

/* The step is @age ticks old. */
static void read_step(struct morse_reader *reader, const struct keying_sample *sample, double age,
		      struct channel *channel)
{
	struct rhythm_letter found;

	age += keying_delay(&reader->keying) * step_ticks(reader);
	keying_put(&reader->keying, sample, floor_at(reader, age));
	rhythm_put(&reader->rhythm, keying_evidence(&reader->keying), reader->keying.level);
	scrutiny_weigh(&reader->scrutiny, (int)age, reader->keying.scale.ticks,
		       reader->rhythm.last_evidence, reader->keying.noise);
	update_reading(reader);

	while (rhythm_take(&reader->rhythm, &found)) {
		hold_letter(reader, &found, age);
		pass_letters(reader, age, channel);
	}
	if (reader->scrutiny.count && !rhythm_dot(&reader->rhythm))
		scrutiny_conclude(&reader->scrutiny);
	pass_letters(reader, age, channel);
}

void morse_put_cw(void *state, float complex sample, struct channel *channel)
{
	struct morse_reader *reader = state;
	struct keying_sample tick;

	scrutiny_hear(&reader->scrutiny, sample, reader->whole);
	keying_split(&reader->splitter, sample, &tick);
	read_step(reader, &tick, 0, channel);
}

static void integrate(const struct morse_reader *reader, uint64_t end, struct keying_sample *cell)
{
	*cell = (struct keying_sample){ 0 };
	for (int k = 0; k < GRID_CELL_TICKS; k++) {
		const struct keying_sample *tick = &reader->ticks[(end - k) % MORSE_GRID_RING];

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
void morse_put_ccw(void *state, float complex sample, struct channel *channel)
{
	struct morse_reader *reader = state;
	struct keying_sample cell;
	uint64_t end;

	scrutiny_hear(&reader->scrutiny, sample, reader->whole);
	keying_split(&reader->splitter, sample, &reader->ticks[++reader->now % MORSE_GRID_RING]);
	integrate(reader, reader->now, &cell);
	symbol_clock_put(&reader->clock, power_of(cell.value));
	end = llround(symbol_clock_next(&reader->clock, false));
	if (!end)
		return;
	integrate(reader, end, &cell);
	read_step(reader, &cell, (int)(reader->now - end), channel);
}

struct narrow_reading morse_reading(const void *state)
{
	const struct morse_reader *reader = state;
	bool sending = rhythm_dot(&reader->rhythm) > 0 || reader->spacing.held_count ||
		       reader->scrutiny.count;
	bool sham = scrutiny_is_sham(&reader->scrutiny) && !reader->spacing.held_count;

	return (struct narrow_reading){ sending && !sham, reader->snr / step_ticks(reader),
					reader->wpm };
}
