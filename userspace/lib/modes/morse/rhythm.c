// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Viterbi search over whole marks and gaps, at every speed at once. A path
 * gains the evidence under its marks, and pays for each length that is off,
 * for codes that mean nothing, for changing speed, and for starting at all,
 * which is the squelch. The key is only supposed to move where the evidence
 * changes sign, and that keeps the search small.
 */
#include "modes/morse/rhythm.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/narrow/design.h"

#define SLOWEST_WPM 4.5
#define SPEED_STEP 1.12
#define FAINTEST 0.1F /* evidence in a step */

#define START_COST 36.0
#define OPEN_START_COST 6.0 /* with no squelch */
#define PAUSE_COST 8.0
#define PAUSE_COST_PER_S 3.0
#define SPEED_STEP_COST 2.0
#define NEW_SPEED_COST 6.0
#define CARRIER_COST 4.0
#define OPENING_BONUS 2.5F /* for each dot of a run, which is then not split by a weak one */
#define FIGURE_COST 1.5F
#define SIGN_COST 3.0F

#define LONGEST_MARK_DOTS 6
#define LONGEST_GAP_DOTS 11
#define SHORTEST_PAUSE_DOTS 5
#define SHORTEST_CARRIER_S 1.0
#define NEW_LINE_S 6.0

/* A letter is taken once others follow it, or silence does. More of either if the speed is new. */
#define SETTLED_MARKS 12
#define SETTLED_FOLLOWERS 2
#define QUIET_DOTS 12
#define UNSETTLED_QUIET_S 2.0
#define LEAST_GLOW 8.0F
#define LATELY_S 1.5

/* The best way found so far to reach an edge at one speed. */
struct choice {
	double score;
	const struct rhythm_path *path;
	struct morse_element element; /* that extends it */
};

static float code_cost(unsigned int code)
{
	const char *text = morse_text(code);

	if (!text)
		return FIST_STRANGEST;
	if (isalpha((unsigned char)*text))
		return 0;
	return isdigit((unsigned char)*text) ? FIGURE_COST : SIGN_COST;
}

void rhythm_init(struct rhythm *rhythm, const struct rhythm_style *style)
{
	rhythm->style = *style;
	rhythm->speeds = style->on_grid ? 1 : RHYTHM_SPEEDS;
	for (int speed = 0; speed < rhythm->speeds; speed++) {
		double wpm = SLOWEST_WPM * pow(SPEED_STEP, speed);

		rhythm->dots[speed] = style->on_grid ? 1 : MORSE_DOT_S / wpm * style->rate_hz;
	}
	for (unsigned int code = 0; code < MORSE_CODES; code++)
		rhythm->code_costs[code] = code_cost(code);
	rhythm->rest.speed = -1;
	rhythm->carrier.score = -INFINITY;
}

static double seconds_since(const struct rhythm *rhythm, uint32_t time)
{
	return (rhythm->now - time) / rhythm->style.rate_hz;
}

static void consider(struct choice *best, struct choice choice)
{
	if (choice.score > best->score)
		*best = choice;
}

static float extension_cost(const struct rhythm *rhythm, const struct rhythm_path *path,
			    const struct morse_element *element)
{
	const struct rhythm_letter *letter = &path->letters[0];
	float cost = fist_cost(&path->fist, element, letter->before && letter->code == MORSE_EMPTY);

	if (element->mark || fist_length(&path->fist, element) == ONE_DOT)
		return cost;
	return cost + rhythm->code_costs[letter->code];
}

static void consider_edge(const struct rhythm *rhythm, const struct rhythm_edge *edge, bool mark,
			  struct choice *choices)
{
	float steps = (float)(rhythm->now - edge->time);
	float evidence = (float)(rhythm->sum - edge->sum) / steps;
	float level = (float)(rhythm->level_sum - edge->level_sum) / steps;
	struct morse_element element = { mark, 0, logf(steps) };

	if (mark) {
		element.strength = logf(MAX(evidence, FAINTEST));
		element.loudness = logf(level + FLT_MIN);
	}
	for (int speed = 0; speed < rhythm->speeds; speed++) {
		const struct rhythm_path *path = &edge->paths[speed];
		double score = edge->scores[speed];

		element.dots = steps / rhythm->dots[speed];
		if (element.dots > (mark ? LONGEST_MARK_DOTS : LONGEST_GAP_DOTS))
			break;
		if (score <= choices[speed].score ||
		    (mark && path->marks && fist_rules_out(&path->fist, &element)))
			continue;
		score -= extension_cost(rhythm, path, &element);
		consider(&choices[speed], (struct choice){ score, path, element });
	}
}

static void choose(const struct rhythm *rhythm, const struct rhythm_edges *edges, bool mark,
		   struct choice *choices)
{
	for (int speed = 0; speed < RHYTHM_SPEEDS; speed++)
		choices[speed] = (struct choice){ -INFINITY, &rhythm->rest.path };
	for (uint64_t back = 1; back <= MIN(edges->count, RHYTHM_EDGES); back++) {
		const struct rhythm_edge *edge = &edges->ring[(edges->count - back) % RHYTHM_EDGES];

		if (edge->time != rhythm->now)
			consider_edge(rhythm, edge, mark, choices);
	}
}

static struct rhythm_edge *new_edge(const struct rhythm *rhythm, struct rhythm_edges *edges)
{
	struct rhythm_edge *edge = &edges->ring[edges->count++ % RHYTHM_EDGES];

	edge->time = rhythm->now;
	edge->sum = rhythm->sum;
	edge->level_sum = rhythm->level_sum;
	return edge;
}

static void begin_letter(const struct rhythm *rhythm, struct rhythm_path *path, char before)
{
	memmove(path->letters + 1, path->letters, (RHYTHM_LETTERS - 1) * sizeof(*path->letters));
	path->letters[0] = (struct rhythm_letter){ rhythm->now, rhythm->now, MORSE_EMPTY, before };
}

static void note_gap(const struct rhythm *rhythm, struct rhythm_letter *letter)
{
	uint32_t gap = rhythm->now - letter->end;

	if (gap > letter->widest_gap) {
		letter->widest_gap = (uint16_t)gap;
		letter->head = letter->code;
	}
}

static double start_cost(const struct rhythm *rhythm)
{
	return rhythm->style.squelch ? START_COST : OPEN_START_COST;
}

/* Starting again is cheaper soon after a letter, and at its speed. */
static double restart_cost(const struct rhythm *rhythm, int speed)
{
	const struct rhythm_rest *rest = &rhythm->rest;
	float likely_dot = MORSE_DOT_S / rhythm->style.likely_wpm * rhythm->style.rate_hz;
	double oddness = fabsf(logf(rhythm->dots[speed] / likely_dot));
	double fresh = start_cost(rhythm) + oddness * MIN(oddness, 1);
	double paused = PAUSE_COST + PAUSE_COST_PER_S * seconds_since(rhythm, rest->time);

	if (rest->speed < 0)
		return fresh;
	if ((float)(rhythm->now - rest->time) <
	    SHORTEST_PAUSE_DOTS * MIN(rhythm->dots[speed], rhythm->dots[rest->speed]))
		return INFINITY;
	return MIN(fresh, paused + MIN(SPEED_STEP_COST * abs(speed - rest->speed), NEW_SPEED_COST));
}

static void restart(const struct rhythm *rhythm, struct rhythm_path *path)
{
	bool soon = seconds_since(rhythm, rhythm->rest.time) < NEW_LINE_S;

	path->marks = 0;
	fist_start(&path->fist, rhythm->style.on_grid, soon && rhythm->rest.speed >= 0);
	begin_letter(rhythm, path, soon ? ' ' : '\n');
}

static void add_gap(const struct rhythm *rhythm, struct rhythm_path *path,
		    const struct morse_element *gap)
{
	enum morse_length length = fist_length(&path->fist, gap);

	fist_learn(&path->fist, gap);
	if (length == ONE_DOT)
		note_gap(rhythm, &path->letters[0]);
	else
		begin_letter(rhythm, path, length == SEVEN_DOTS ? ' ' : 0);
}

static void key_down(struct rhythm *rhythm)
{
	const struct rhythm_rest *rest = &rhythm->rest;
	struct rhythm_edge *edge = new_edge(rhythm, &rhythm->downs);
	double carrier = rest->score - start_cost(rhythm) - CARRIER_COST - rhythm->sum;
	struct choice choices[RHYTHM_SPEEDS];

	choose(rhythm, &rhythm->ups, false, choices);
	for (int speed = 0; speed < rhythm->speeds; speed++) {
		struct rhythm_path *path = &edge->paths[speed];
		struct choice best = { rest->score - restart_cost(rhythm, speed), &rest->path };

		for (int near = MAX(speed - 1, 0); near <= MIN(speed + 1, rhythm->speeds - 1);
		     near++) {
			struct choice choice = choices[near];

			choice.score -= SPEED_STEP_COST * abs(near - speed);
			consider(&best, choice);
		}
		edge->scores[speed] = best.score - rhythm->sum;
		*path = *best.path;
		if (best.path == &rest->path)
			restart(rhythm, path);
		else
			add_gap(rhythm, path, &best.element);
	}
	if (carrier > rhythm->carrier.score)
		rhythm->carrier = (struct rhythm_rest){ carrier, rest->path, rhythm->now, -1 };
}

static bool only_dots(unsigned int code)
{
	return code >= MORSE_EMPTY << 2 && !(code & (code - 1));
}

/* Returns what it costs that the code grows in this way. */
static float add_mark(const struct rhythm *rhythm, struct rhythm_path *path,
		      const struct morse_element *mark)
{
	struct rhythm_letter *letter = &path->letters[0];
	bool dash = fist_length(&path->fist, mark) == THREE_DOTS;

	fist_learn(&path->fist, mark);
	letter->end = rhythm->now;
	path->marks += path->marks < SETTLED_MARKS;
	if (letter->code >= MORSE_CODES / 2)
		return SIGN_COST;
	if (letter->code != MORSE_DOT_RUN || dash)
		letter->code = (uint16_t)(letter->code << 1 | dash);
	if (rhythm->style.on_grid && letter->before && only_dots(letter->code))
		return -OPENING_BONUS;
	return 0;
}

static void key_up(struct rhythm *rhythm)
{
	struct rhythm_edge *edge = new_edge(rhythm, &rhythm->ups);
	struct rhythm_rest carrier = rhythm->carrier, rest = rhythm->rest;
	struct choice choices[RHYTHM_SPEEDS];

	choose(rhythm, &rhythm->downs, true, choices);
	for (int speed = 0; speed < rhythm->speeds; speed++) {
		struct rhythm_path *path = &edge->paths[speed];
		double score = choices[speed].score + rhythm->sum;

		*path = *choices[speed].path;
		score -= add_mark(rhythm, path, &choices[speed].element);
		path->letters[0].speed = (uint8_t)speed;
		edge->scores[speed] = score;
		score -= rhythm->code_costs[path->letters[0].code];
		if (score > rest.score)
			rest = (struct rhythm_rest){ score, *path, rhythm->now, speed };
	}
	carrier.score += rhythm->sum;
	if (carrier.score > rest.score &&
	    seconds_since(rhythm, carrier.time) > SHORTEST_CARRIER_S) {
		rest = carrier;
		rest.time = rhythm->now;
	}
	rhythm->rest = rest;
}

void rhythm_put(struct rhythm *rhythm, float evidence, float level)
{
	bool down = evidence > 0, was_down = rhythm->last_evidence > 0;

	if (rhythm->style.on_grid || (down && !was_down))
		key_down(rhythm);
	if (rhythm->style.on_grid || (was_down && !down))
		key_up(rhythm);
	rhythm->now++;
	rhythm->sum += evidence;
	rhythm->level_sum += level;
	rhythm->last_evidence = evidence;
	rhythm->glow = CLAMP(rhythm->glow + evidence, 0, 2 * LEAST_GLOW);
}

/* How many of the newest letters may yet change. */
static int letters_in_doubt(const struct rhythm *rhythm)
{
	const struct rhythm_rest *rest = &rhythm->rest;
	bool settled = rest->path.marks >= SETTLED_MARKS;

	if (rest->speed < 0)
		return 0;
	if ((float)(rhythm->now - rest->time) > QUIET_DOTS * rhythm->dots[rest->speed] &&
	    rhythm->glow < LEAST_GLOW &&
	    (settled || seconds_since(rhythm, rest->time) > UNSETTLED_QUIET_S))
		return 0;
	return settled ? SETTLED_FOLLOWERS : RHYTHM_LETTERS - 1;
}

bool rhythm_take(struct rhythm *rhythm, struct rhythm_letter *letter)
{
	int doubtful = letters_in_doubt(rhythm);

	for (int i = RHYTHM_LETTERS - 1; i >= doubtful; i--) {
		*letter = rhythm->rest.path.letters[i];
		if (letter->code && (int32_t)(letter->start - rhythm->taken_until) >= 0) {
			rhythm->taken_until = letter->end;
			return true;
		}
	}
	return false;
}

float rhythm_dot(const struct rhythm *rhythm)
{
	const struct rhythm_rest *rest = &rhythm->rest;
	float dot = rest->speed < 0 ? 0 : rhythm->dots[rest->speed];
	double quiet_s = LATELY_S + QUIET_DOTS * dot / rhythm->style.rate_hz;

	return seconds_since(rhythm, rest->time) < quiet_s ? dot : 0;
}
