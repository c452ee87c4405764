// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Viterbi search over whole marks and gaps, at every speed at once. A path
 * gains the evidence under its marks, and pays for each length that is off
 * (on a log-normal scale), for codes that mean nothing, for changing speed,
 * and for starting at all, which is the squelch. The key is only supposed to
 * move where the evidence changes sign, and that keeps the search small.
 * Scores and costs are natural logarithms of likelihood.
 */
#include "modes/morse/rhythm.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

#define SLOWEST_WPM 4.5
#define SPEED_STEP 1.12
#define HAND_SPREAD 0.2F
#define MACHINE_SPREAD 0.1F
#define WORST_SPREAD 0.22F
#define GRID_SPREAD 0.08F
#define BELL_WIDTH 3.0F /* in spreads; lengths beyond it cost in proportion, not by the square */

#define START_COST 24.0
#define OPEN_START_COST 6.0 /* with no squelch */
#define PAUSE_COST 8.0
#define PAUSE_COST_PER_S 3.0
#define SPEED_STEP_COST 2.0
#define NEW_SPEED_COST 6.0
#define CARRIER_COST 4.0
#define SURPRISE_COST 5.0F
#define USUAL_LOG_RATIO 0.8F
#define FAINTEST 0.1F
#define OPENING_BONUS 2.5F /* for each dot of a run, which is then not split by a weak one */
#define FIGURE_COST 1.5F
#define SIGN_COST 3.0F
#define NONSENSE_COST 8.0F

#define LONGEST_MARK_DOTS 6
#define LONGEST_GAP_DOTS 11
#define LETTER_GAP_DOTS 2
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

enum length {
	ONE_DOT,
	THREE_DOTS,
	SEVEN_DOTS
};

static const float lengths[] = { 1, 3, 7 };
static const float borders[] = { 1.62F, 4.45F };
static const float mark_costs[] = { 0.6F, 0.8F };
static const float gap_costs[] = { 0.5F, 1.2F, 2.5F };

/* The best way found so far to reach an edge at one speed. */
struct choice {
	double score;
	const struct rhythm_path *path;
	enum length length;
	float misfit;
	float strength; /* of a mark */
};

static float code_cost(unsigned int code)
{
	const char *text = morse_text(code);

	if (!text)
		return NONSENSE_COST;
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
		rhythm->log_dots[speed] = logf(rhythm->dots[speed]);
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

/* The share by which a mark or gap of @dots is off, squared. */
static float misfit(float dots, enum length length)
{
	float error = dots / lengths[length] - 1;

	return error * error;
}

static float misfit_cost(const struct rhythm_path *path, float misfit)
{
	float off = misfit / path->unevenness;

	return path->unevenness_cost + (off < BELL_WIDTH * BELL_WIDTH ?
						off / 2 :
						BELL_WIDTH * (sqrtf(off) - BELL_WIDTH / 2));
}

static void set_unevenness(struct rhythm_path *path, float unevenness)
{
	path->unevenness = unevenness;
	path->unevenness_cost = logf(unevenness) / 2;
}

/* Each path learns how evenly its sender keys, so a machine is held to more than a hand. */
static void take_choice(const struct rhythm *rhythm, struct rhythm_path *path,
			const struct choice *choice)
{
	float least = rhythm->style.on_grid ? GRID_SPREAD : MACHINE_SPREAD,
	      most = rhythm->style.on_grid ? GRID_SPREAD : WORST_SPREAD;

	*path = *choice->path;
	set_unevenness(
		path, CLAMP(path->unevenness + (MIN(choice->misfit, 0.25F) - path->unevenness) / 16,
			    least * least, most * most));
}

static enum length nearest_length(float dots, enum length longest)
{
	enum length length = ONE_DOT;

	while (length < longest && dots > borders[length])
		length++;
	return length;
}

/* A long element could have ended at many other moments, so this one is less likely. */
static float vagueness(const struct rhythm *rhythm, float log_steps)
{
	return rhythm->style.on_grid ? -logf(GRID_SPREAD) : MAX(log_steps, -logf(MACHINE_SPREAD));
}

/* Marks of one sender are about equally strong, and a stray burst of noise is not. */
static float surprise(float log_ratio)
{
	return CLAMP(SURPRISE_COST * (fabsf(log_ratio) - USUAL_LOG_RATIO), 0, NONSENSE_COST);
}

static void consider(struct choice *best, struct choice choice)
{
	if (choice.score > best->score)
		*best = choice;
}

static void consider_edge(const struct rhythm *rhythm, const struct rhythm_edge *edge, bool mark,
			  struct choice *choices)
{
	float steps = (float)(rhythm->now - edge->time), log_steps = logf(steps);
	float common = vagueness(rhythm, log_steps);
	float strength = logf(MAX((float)(rhythm->sum - edge->sum) / steps, FAINTEST));
	float longest = mark ? LONGEST_MARK_DOTS : LONGEST_GAP_DOTS;

	for (int speed = 0; speed < rhythm->speeds && steps <= longest * rhythm->dots[speed];
	     speed++) {
		const struct rhythm_path *path = &edge->paths[speed];
		float dots = steps / rhythm->dots[speed], cost, off;
		enum length length;

		if (edge->scores[speed] <= choices[speed].score)
			continue;
		length = nearest_length(dots, mark ? THREE_DOTS : SEVEN_DOTS);
		off = misfit(dots, length);
		cost = common + misfit_cost(path, off) + (mark ? mark_costs : gap_costs)[length];
		if (mark && path->marks && path->letters[0].before &&
		    path->letters[0].code == MORSE_EMPTY)
			cost += surprise(strength - path->strength);
		if (!mark && length != ONE_DOT)
			cost += rhythm->code_costs[path->letters[0].code];
		consider(&choices[speed], (struct choice){ edge->scores[speed] - cost, path, length,
							   off, strength });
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
	double oddness = rhythm->log_dots[speed] - logf(likely_dot);
	double fresh = start_cost(rhythm) + oddness * oddness;
	double paused = PAUSE_COST + PAUSE_COST_PER_S * seconds_since(rhythm, rest->time);

	if (rest->speed < 0)
		return fresh;
	if ((float)(rhythm->now - rest->time) <
	    SHORTEST_PAUSE_DOTS * MIN(rhythm->dots[speed], rhythm->dots[rest->speed]))
		return INFINITY;
	return MIN(fresh, paused + MIN(SPEED_STEP_COST * abs(speed - rest->speed), NEW_SPEED_COST));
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
		take_choice(rhythm, path, &best);
		if (best.path == &rest->path) {
			path->marks =
				rest->speed >= 0 && seconds_since(rhythm, rest->time) < NEW_LINE_S;
			set_unevenness(path, rhythm->style.on_grid ? GRID_SPREAD * GRID_SPREAD :
								     HAND_SPREAD * HAND_SPREAD);
			begin_letter(rhythm, path,
				     seconds_since(rhythm, rest->time) > NEW_LINE_S ? '\n' : ' ');
		} else if (best.length != ONE_DOT) {
			begin_letter(rhythm, path, best.length == SEVEN_DOTS ? ' ' : 0);
		} else {
			note_gap(rhythm, &path->letters[0]);
		}
	}
	if (carrier > rhythm->carrier.score)
		rhythm->carrier = (struct rhythm_rest){ carrier, rest->path, rhythm->now, -1 };
}

static bool only_dots(unsigned int code)
{
	return code >= MORSE_EMPTY << 2 && !(code & (code - 1));
}

/* Returns what it costs that the code grows in this way. */
static float add_element(const struct rhythm *rhythm, struct rhythm_path *path, bool dash)
{
	struct rhythm_letter *letter = &path->letters[0];

	letter->end = rhythm->now;
	path->marks += path->marks < SETTLED_MARKS;
	if (letter->code >= MORSE_CODES / 2)
		return SIGN_COST;
	if (letter->code != MORSE_DOT_RUN || dash)
		letter->code = (uint16_t)(letter->code << 1 | dash);
	return rhythm->style.on_grid && letter->before && only_dots(letter->code) ? -OPENING_BONUS :
										    0;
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

		take_choice(rhythm, path, &choices[speed]);
		path->strength +=
			(choices[speed].strength - path->strength) / (path->marks ? 3 : 1);
		score -= add_element(rhythm, path, choices[speed].length == THREE_DOTS);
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

void rhythm_put(struct rhythm *rhythm, float evidence)
{
	bool down = evidence > 0, was_down = rhythm->last_evidence > 0;

	if (rhythm->style.on_grid || (down && !was_down))
		key_down(rhythm);
	if (rhythm->style.on_grid || (was_down && !down))
		key_up(rhythm);
	rhythm->now++;
	rhythm->sum += evidence;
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
			letter->end += (uint32_t)(LETTER_GAP_DOTS *
						  rhythm->dots[MAX(rhythm->rest.speed, 0)]);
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
