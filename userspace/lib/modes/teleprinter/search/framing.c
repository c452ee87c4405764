// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Viterbi search cuts the rhythm into characters, idle mark and free keying,
 * at once for each way of spacing characters: a machine's with one, one and a half
 * or two stop bits, or a typist's. Scores are kept against mark all along, so a
 * gap of mark adds nothing. Data bits are summed over, not decided.
 *
 * Text upside down or a bit too long can frame as well as the truth. So the
 * characters are then read, and those that nobody sends count against it.
 *
 * It is the method of rtty/framer.c, made cheap enough to try every format.
 */
#include "modes/teleprinter/search/framing.h"

#include <ctype.h>
#include <string.h>

#include "base/util.h"
#include "modes/teleprinter/baudot.h"

#define NEVER (-1e9f)
#define JITTER_ODDS (-1.0f) /* of a character a tick early or late, against one on time */
#define IDLE_TICK_ODDS (-0.02f)
#define WAKE_ODDS (-3.9f)
#define TOP_BIT_ODDS (-3.2f) /* that it is set in plain text */
#define WORST_PARITY_ODDS (-5.0f)

/* Of a character, against random bits. */
#define USUAL_ODDS 0.5
#define SIGN_ODDS (-0.3)
#define ODD_ODDS (-2.5)

#define LOW_BITS 4
#define LOPSIDED_ODDS (-0.2) /* for each character: as much as words and numbers have */
#define FITTING_ODDS (-1.0) /* for each of those bits */

#define CLEAR_BIT 4.0f /* half its odds */
#define SILENT_SHARE 0.1f
#define SILENT_BIT_ODDS (-1.5)
#define LONG_SPACE_ODDS (-4.0) /* a station idles on mark */
#define LONG_SPACES 2 /* the most that count */
#define PATTERN_CHARACTERS 16 /* the longest period that is looked for */
#define EDGE_SLACK 3 /* ticks */
#define RING 128 /* ticks: more than the longest character and its gap */

/* A lane for each spacing. */
typedef float lanes __attribute__((vector_size(SPACINGS * sizeof(float))));
typedef int32_t tick_lanes __attribute__((vector_size(SPACINGS * sizeof(int32_t))));

/* In ticks after the first stop bit. */
static const tick_lanes gaps = { 0, RHYTHM_BIT / 2, RHYTHM_BIT, RHYTHM_BIT / 2 };
static const lanes on_time_odds = { -0.6f, -0.6f, -0.6f, -3.5f };
static const lanes idle_odds = { -2.5f, -2.5f, -2.5f, -0.1f };

struct trial {
	struct rhythm *rhythm;
	struct framing_room *room;
	struct framing framing;
	float mark; /* 1 if that is the upper tone, or else -1 */
	int inner_bits; /* data and parity */
	int length; /* in ticks, with a start bit and a stop bit */
};

/* From the end of a character back to the end of an inner bit, or of the start bit for -1. */
static int ticks_after(const struct trial *trial, int bit)
{
	return (trial->inner_bits - bit) * RHYTHM_BIT;
}

static void weigh_parity(const struct trial *trial)
{
	struct framing_room *room = trial->room;
	int count = trial->rhythm->count;

	for (int end = trial->length; end < count; end++) {
		room->weakest[end] = -WORST_PARITY_ODDS;
		room->sign[end] = trial->framing.format.parity == PARITY_EVEN ? 1 : -1;
	}
	for (int bit = 0; bit < trial->inner_bits; bit++) {
		int back = ticks_after(trial, bit);

		for (int end = trial->length; end < count; end++) {
			float odds = 2 * trial->mark * trial->rhythm->bit[end - back];

			room->weakest[end] = MIN(room->weakest[end], fabsf(odds));
			room->sign[end] *= odds > 0 ? -1 : 1;
		}
	}
	for (int end = trial->length; end < count; end++)
		room->gain[end] +=
			(float)M_LN2 - odds_of_either(0, -room->sign[end] * room->weakest[end]);
}

/* How much better a character that ends at each tick fits than mark does. */
static void weigh_characters(const struct trial *trial)
{
	const float *bits = trial->rhythm->bit, to_space = -2 * trial->mark;
	float *gain = trial->room->gain, *either = trial->room->either;
	int count = trial->rhythm->count;

	for (int tick = 0; tick < count; tick++)
		either[tick] = odds_of_either(0, to_space * bits[tick]) - (float)M_LN2;
	for (int end = trial->length; end < count; end++)
		gain[end] = to_space * bits[end - ticks_after(trial, -1)];
	for (int bit = 0; bit < trial->inner_bits; bit++) {
		bool top = trial->framing.format.plain && bit == 7;
		float clear = log1pf(-expf(TOP_BIT_ODDS));
		int back = ticks_after(trial, bit);

		for (int end = trial->length; !top && end < count; end++)
			gain[end] += either[end - back];
		for (int end = trial->length; top && end < count; end++)
			gain[end] +=
				odds_of_either(TOP_BIT_ODDS, clear + to_space * bits[end - back]);
	}
	if (trial->framing.format.parity != PARITY_NONE)
		weigh_parity(trial);
}

/* Scores, and the end of the last character that went into each, or 0. */
struct leads {
	lanes odds;
	tick_lanes end;
};

static struct leads better(struct leads leads, lanes odds, tick_lanes end)
{
	tick_lanes wins = odds > leads.odds;

	return (struct leads){ (lanes)(((tick_lanes)odds & wins) |
				       ((tick_lanes)leads.odds & ~wins)),
			       (end & wins) | (leads.end & ~wins) };
}

static float mark_odds(const struct trial *trial, int tick)
{
	return (float)(trial->mark * trial->rhythm->upper[tick] - trial->rhythm->free[tick]);
}

/* Rings, by the tick at which a character could start. */
struct starts {
	lanes due[RING]; /* after another and its gap */
	struct leads idle[RING];
};

static struct leads best_start(const struct starts *starts, int start)
{
	unsigned int at = (unsigned int)start;
	struct leads best = starts->idle[at % RING];
	lanes jittered = on_time_odds + JITTER_ODDS;
	tick_lanes due = start - gaps;

	best.odds += WAKE_ODDS;
	best = better(best, starts->due[at % RING] + on_time_odds, due);
	best = better(best, starts->due[(at - 1) % RING] + jittered, due - 1);
	return better(best, starts->due[(at + 1) % RING] + jittered, due + 1);
}

static struct leads cut(const struct trial *trial)
{
	const lanes never = (lanes){ 0 } + NEVER;
	struct leads loose = { 0 }, idle = { 0 }, entries[RHYTHM_BIT];
	struct framing_room *room = trial->room;
	struct starts starts;

	for (int i = 0; i < RHYTHM_BIT; i++)
		entries[i] = (struct leads){ never };
	for (int i = 0; i < RING; i++)
		starts.due[i] = never;
	for (unsigned int tick = 0; (int)tick < trial->rhythm->count; tick++) {
		struct leads *entry = &entries[tick % RHYTHM_BIT];
		tick_lanes now = (tick_lanes){ 0 } + (int32_t)tick;
		float mark = mark_odds(trial, (int)tick);
		lanes path = never;

		if ((int)tick >= trial->length) {
			struct leads best = best_start(&starts, (int)tick - trial->length);

			path = best.odds + room->gain[tick];
			memcpy(room->previous[tick], &best.end, sizeof(best.end));
		}
#pragma GCC unroll 4
		for (int lane = 0; lane < SPACINGS; lane++)
			starts.due[(tick + gaps[lane]) % RING][lane] = path[lane];

		/* A start bit shows only after mark, so entry takes a bit of that. */
		idle.odds += IDLE_TICK_ODDS;
		idle = better(idle, entry->odds, entry->end);
		idle = better(idle, path + idle_odds, now);
		starts.idle[tick % RING] = idle;
		loose = better(loose, path + (mark - (float)RHYTHM_EXIT), now);
		*entry = (struct leads){ loose.odds - (mark + (float)RHYTHM_ENTRY), loose.end };
	}
	return better(loose, idle.odds + mark_odds(trial, trial->rhythm->count - 1), idle.end);
}

static unsigned int code_at(const struct trial *trial, int end)
{
	unsigned int code = 0;

	for (int bit = 0; bit < trial->inner_bits; bit++)
		if (trial->mark * trial->rhythm->bit[end - ticks_after(trial, bit)] > 0)
			code |= 1U << bit;
	return code;
}

static double text_odds(const struct frame_format *format, unsigned int code)
{
	int c = (int)(code & ((1U << format->data_bits) - 1));

	if (format->data_bits == BAUDOT_BITS)
		return c == BAUDOT_NUL ? ODD_ODDS : 0;
	if (!isascii(c))
		return SIGN_ODDS;
	if (isalnum(c) || isspace(c) || c == ',' || c == '.')
		return USUAL_ODDS;
	return isprint(c) ? SIGN_ODDS : ODD_ODDS;
}

/* Where the carrier drops between characters, a longer format fits the silence too. */
static double silence_odds(const struct trial *trial, int end)
{
	float start = fabsf(trial->rhythm->bit[end - ticks_after(trial, -1)]);
	double odds = 0;

	for (int bit = trial->inner_bits; bit >= 0 && start > CLEAR_BIT; bit--) {
		if (fabsf(trial->rhythm->bit[end - ticks_after(trial, bit)]) > SILENT_SHARE * start)
			break;
		odds += SILENT_BIT_ODDS;
	}
	return odds;
}

/* How far off the same character is, if next to it or with the same neighbour; or else 0. */
static int repeat_distance(const unsigned int *codes, int newer)
{
	for (int i = newer - 1; i >= MAX(newer - PATTERN_CHARACTERS, 0); i--)
		if (codes[i] == codes[newer] &&
		    (i == newer - 1 || (i && codes[i - 1] == codes[newer - 1])))
			return newer - i;
	return 0;
}

static bool is_ry(const unsigned int *codes, int newer)
{
	return newer && codes[newer] + codes[newer - 1] == BAUDOT_LTRS &&
	       (codes[newer] == baudot_key('R') || codes[newer] == baudot_key('Y'));
}

/* @newer characters have been read already. */
static void read_character(const struct trial *trial, int gap, int newer, struct framing *framing)
{
	const struct frame_format *format = &framing->format;
	const unsigned int *codes = trial->room->codes, code = codes[newer];
	unsigned int frame = 1 | code << 2 | 4U << trial->inner_bits;
	bool baudot = format->data_bits == BAUDOT_BITS;
	int distance = repeat_distance(codes, newer);
	double odds = text_odds(format, code);
	double fixed_bits =
		(double)(trial->length + gap) / RHYTHM_BIT - format->data_bits + format->plain;

	framing->odds += odds;
	framing->characters++;
	framing->reversals += __builtin_popcount(frame ^ frame >> 1) > trial->inner_bits + 2;

	/* No steady clock has half bits, so RYRY with them is as good as text. */
	if (!distance || (baudot && gap % RHYTHM_BIT && is_ry(codes, newer))) {
		framing->telling++;
		return;
	}
	framing->odds -= fixed_bits * M_LN2;
	framing->pattern_odds += fixed_bits * M_LN2;
	framing->repeated_odds += odds;
	framing->droning += distance <= 2 && !(baudot && code == BAUDOT_LTRS);
}

/* That the low bits have biases, in every @period-th character from @first. */
static double bias_odds(const unsigned int *codes, unsigned int count, unsigned int first,
			unsigned int period)
{
	double odds = 0;

	for (int bit = 0; bit < LOW_BITS; bit++) {
		double seen[2] = { 0 }, share;

		for (unsigned int i = first; i < count; i += period)
			seen[codes[i] >> bit & 1]++;
		share = (seen[1] + 1) / (seen[0] + seen[1] + 2);
		odds += seen[1] * log(2 * share) + seen[0] * log(2 * (1 - share)) + FITTING_ODDS;
	}
	return odds;
}

/* In any ASCII text, each low bit is set about as often as not. A line may fill two characters. */
static double lopsided_odds(const unsigned int *codes, unsigned int count)
{
	double by_turns = bias_odds(codes, count, 0, 2) + bias_odds(codes, count, 1, 2);

	return fmax(fmax(bias_odds(codes, count, 0, 1), by_turns) + LOPSIDED_ODDS * count, 0);
}

static void add_stray(struct framing *framing, const struct rhythm *rhythm, size_t edge)
{
	framing->stray_edges++;
	framing->faint_edges += rhythm->faint[edge];
}

static struct framing read_back(const struct trial *trial, const struct leads *last, int lane)
{
	const struct rhythm *rhythm = trial->rhythm;
	struct framing framing = trial->framing;
	size_t edge = rhythm->edge_count;

	framing.odds += last->odds[lane];
	for (int end = last->end[lane], newer = 0; end;
	     end = trial->room->previous[end][lane], newer++) {
		trial->room->codes[newer] = code_at(trial, end);
		read_character(trial, gaps[lane], newer, &framing);
		framing.odds += silence_odds(trial, end);
		for (; edge && rhythm->edges[edge - 1] >= end - trial->length - EDGE_SLACK; edge--)
			if (rhythm->edges[edge - 1] > end)
				add_stray(&framing, rhythm, edge - 1);
	}
	while (edge)
		add_stray(&framing, rhythm, --edge);
	if (framing.format.data_bits != BAUDOT_BITS)
		framing.lopsided_odds = lopsided_odds(trial->room->codes, framing.characters);
	return framing;
}

struct framing framing_try(struct rhythm *rhythm, struct framing_room *room,
			   struct frame_format format, bool reverse)
{
	unsigned int long_spaces = rhythm->keying->idles[reverse ? LOWER : UPPER];
	struct trial trial = { rhythm, room, { format, reverse, rhythm->baud }, reverse ? 1 : -1 };
	struct framing best = { .odds = NEVER };
	struct leads last;

	trial.framing.odds = LONG_SPACE_ODDS * MIN(long_spaces, LONG_SPACES);
	trial.framing.edges = rhythm->edge_count;
	trial.inner_bits = (int)format.data_bits + (format.parity != PARITY_NONE);
	trial.length = (trial.inner_bits + 2) * RHYTHM_BIT;
	weigh_characters(&trial);
	last = cut(&trial);
	for (int lane = 0; lane < SPACINGS; lane++) {
		struct framing framing = read_back(&trial, &last, lane);

		if (framing.odds > best.odds)
			best = framing;
	}
	return best;
}
