// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Four marks in seven are no guard against a slip: move a block by a bit, and each
 * word stays valid half of the time. But wherever in a burst samples were lost or
 * put in, its end moves. So its last bit must be as strong as that tone has just
 * been, and the signal must then stop, as sharply as this station's did in the call.
 * Each limit leaves room for the noise, so that weak signals lose nothing.
 */
#include "modes/teleprinter/amtor/arq_ear.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

#define LAST_BIT_SHARE 0.6f /* of the amplitude */
#define MOST_DROWNED 0.5 /* of the last bit */
#define SILENT_SHARE 0.25f
#define LAST_BIT_NOISE 1.2f
#define OVERHANG_SHARE 0.2f /* of the power, as are the next two */
#define KEYING_SHARE 0.4f
#define STATION_SHARE 0.25f
#define NOISE_ROOM 6.0f
#define KEYING_BITS 4
#define OVERHANG_BURSTS 8
#define STRONG 100.0f /* in one filter, which is 5 dB in 3 kHz */
#define RECOVERY 1.1f /* of the weakest, with each burst */

void arq_ear_init(struct arq_ear *ear, const struct tones *tones)
{
	*ear = (struct arq_ear){ .gate = { tones, STATION_ODDS } };
}

void arq_ear_tick(struct arq_ear *ear)
{
	splice_watch_tick(&ear->splices, ear->gate.tones);
}

static float power_after(const struct arq_ear *ear, int64_t end)
{
	return tones_at(ear->gate.tones, end + EDGE_TICKS)->power;
}

static float last_power(const struct arq_ear *ear, int64_t end)
{
	const struct tones *tones = ear->gate.tones;

	return MAX(burst_power(tones, end, WORD_BITS), burst_power(tones, end, 1)) + TONES_SILENCE;
}

void arq_ear_meet(struct arq_ear *ear, int64_t end, int bits)
{
	ear->gate.signal = burst_power(ear->gate.tones, end, bits);
	ear->gate.noise = burst_noise(ear->gate.tones, end, bits);
	outline_meet(&ear->outline, &ear->gate, end, bits);
	ear->splices.usual_jump = 0;
	ear->was_late = false;
	ear->weakest = ear->gate.signal / ear->gate.noise;
	ear->overhang = MIN(power_after(ear, end) / last_power(ear, end), 1);
}

static float level_before(const struct arq_ear *ear, int64_t end, int bits, enum tone tone)
{
	return tones_at(ear->gate.tones, end - bits * BIT_TICKS)->level[tone];
}

static enum tone tone_before(uint8_t symbol, int bits)
{
	return burst_tone(symbol, WORD_BITS - 1 - bits);
}

/* It goes by the same tone, since the other may have faded. */
static bool ends_early(const struct arq_ear *ear, int64_t end, uint8_t symbol)
{
	enum tone tone = tone_before(symbol, 0);
	float before = INFINITY;

	for (int bits = 1, found = 0; found < 2; bits++) {
		if (tone_before(symbol, bits) != tone)
			continue;
		before = MIN(before, level_before(ear, end, bits, tone));
		found++;
	}
	return level_before(ear, end, 0, tone) < LAST_BIT_SHARE * (1 - ear->drowned) * before -
							 LAST_BIT_NOISE * sqrtf(ear->gate.noise);
}

/* The code fills in silent bits of one tone, so those just before the last may be missing too. */
static bool ends_in_silence(const struct arq_ear *ear, int64_t end, uint8_t symbol)
{
	enum tone tone = tone_before(symbol, 0);
	float most = 0;

	for (int bits = 1; bits < WORD_BITS + KEYING_BITS; bits++)
		most = MAX(most, level_before(ear, end, bits, tone));
	return level_before(ear, end, 0, tone) <
	       SILENT_SHARE * most - LAST_BIT_NOISE * sqrtf(ear->gate.noise);
}

static bool ends_late(const struct arq_ear *ear, int64_t end)
{
	return power_after(ear, end) > (ear->overhang + OVERHANG_SHARE) * last_power(ear, end) +
					       NOISE_ROOM * ear->gate.noise;
}

/* A word by itself has at most a carrier ahead of it. */
static bool is_part_of_block(const struct arq_ear *ear, int64_t end)
{
	float most[TONES] = { 0 }, weaker;

	for (int bits = WORD_BITS; bits < WORD_BITS + KEYING_BITS; bits++)
		for (enum tone tone = SPACE; tone < TONES; tone++)
			most[tone] = MAX(most[tone], level_before(ear, end, bits, tone));
	weaker = MIN(most[SPACE], most[MARK]);
	return weaker * weaker > KEYING_SHARE * last_power(ear, end) + NOISE_ROOM * ear->gate.noise;
}

static bool is_whole(struct arq_ear *ear, int64_t end, size_t words, const uint8_t *symbols)
{
	uint8_t last = symbols[words - 1];

	if (ends_early(ear, end, last) || ends_in_silence(ear, end, last) || ends_late(ear, end))
		return false;
	ear->overhang +=
		(power_after(ear, end) / last_power(ear, end) - ear->overhang) / OVERHANG_BURSTS;
	if (outline_is_spoilt(&ear->outline, &ear->gate, end, words, symbols))
		return false;

	/* No two control signals can be spliced into a third. Noise and fading turn the phase. */
	return words == 1 || !splice_found(&ear->splices, ear->gate.tones, end, symbols) ||
	       !arq_ear_is_strong(ear);
}

static bool read_burst(struct arq_ear *ear, int64_t end, size_t words, bool taking,
		       uint8_t *symbols)
{
	if (ear->gap > end - (int64_t)words * WORD_TICKS)
		return false;
	if (words == 1 && (burst_follows_rq(ear->gate.tones, end) || is_part_of_block(ear, end)))
		return false;
	if (!burst_read(&ear->gate, end, words, symbols))
		return false;
	return (taking && symbols[0] == SYMBOL_RQ) || is_whole(ear, end, words, symbols);
}

/* A block that is still late looks whole if a stall or a fade happens to cut off its end. */
static bool doubt_after_late_block(struct arq_ear *ear, int64_t end, bool read)
{
	bool doubted = ear->was_late;

	if (read)
		ear->was_late = false;
	else if (arq_ear_is_strong(ear) && ends_late(ear, end))
		ear->was_late = true;
	return doubted;
}

bool arq_ear_read(struct arq_ear *ear, int64_t end, size_t words, bool taking, double own_start,
		  uint8_t *symbols)
{
	float noise = burst_noise(ear->gate.tones, end, (int)words * WORD_BITS);

	ear->drowned = CLAMP(((double)end - own_start) / BIT_TICKS, 0, MOST_DROWNED);
	/* A control signal that is only late never reads as another, so it may start late. */
	ear->outline.end_hidden = words == BLOCK_WORDS && (double)(end + EDGE_TICKS) > own_start;
	ear->signal = read_burst(ear, end, words, taking, symbols);
	if (words == BLOCK_WORDS && doubt_after_late_block(ear, end, ear->signal))
		ear->signal = false;
	if (ear->signal)
		ear->weakest = MIN(RECOVERY * ear->weakest, ear->gate.signal / noise);
	else
		memset(symbols, SYMBOL_BAD, words);
	return ear->signal;
}

uint8_t arq_ear_find_control(struct arq_ear *ear, int64_t from, int64_t to, int64_t *end)
{
	uint8_t control = burst_find_control(&ear->gate, from, to, end);

	ear->signal = control != SYMBOL_BAD && !is_part_of_block(ear, *end);
	return ear->signal ? control : SYMBOL_BAD;
}

bool arq_ear_is_strong(const struct arq_ear *ear)
{
	return ear->weakest > STRONG;
}

bool arq_ear_heard_station(const struct arq_ear *ear)
{
	const struct tones *tones = ear->gate.tones;

	for (int64_t tick = tones->now; tick > tones->now - CYCLE_TICKS; tick -= BIT_TICKS)
		if (burst_power(tones, tick, WORD_BITS) > STATION_SHARE * ear->gate.signal)
			return true;
	return false;
}
