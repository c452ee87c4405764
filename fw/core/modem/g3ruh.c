// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One clock serves two slicers, which take any radio as it comes, and two
 * sequence detectors, which hear much more from a flat discriminator. Timing
 * comes from the change over one bit, which DC does not affect.
 */
#include "core/modem/g3ruh.h"

#include "core/math/filter.h"
#include "core/math/sine.h"

#define LOW_PASS_HZ 6000
#define FILTER_DELAY ((FXB_G3RUH_TAPS - 1) * 256 / 2) /* in 1/256 sample */
#define CLOCK_SPAN 14 /* blocks */
#define BLOCK_BITS (FXB_RX_BLOCK / FXB_G3RUH_BIT)
#define LAG_BITS ((CLOCK_SPAN + 1) * BLOCK_BITS + FXB_G3RUH_FORESIGHT + FXB_TRELLIS_DELAY + 4)
#define LANES (FXB_G3RUH_SLICERS + FXB_G3RUH_DETECTORS)
#define EQUALISED (FXB_G3RUH_SLICERS - 1)
#define FEWEST_RUNS 6
#define MOST_RUNS 96
#define NOMINAL_DEVIATION_HZ 3000

static struct fxb_g3ruh_scale scale_of(const struct fxb_g3ruh *g3ruh)
{
	return (struct fxb_g3ruh_scale){
		.dc = (g3ruh->rails[1] + g3ruh->rails[0] + 256) >> 9,
		.size = fxb_max((g3ruh->rails[1] - g3ruh->rails[0] + 256) >> 9, 1),
	};
}

static void measure(const void *demodulator, const struct fxb_lane *lane, struct fxb_frame *frame)
{
	const struct fxb_g3ruh *g3ruh = demodulator;
	struct fxb_g3ruh_scale scale = scale_of(g3ruh);

	(void)lane;
	frame->level = (int16_t)fxb_decibels((uint32_t)scale.size, INT16_MAX);
	frame->offset = fxb_saturate(scale.dc * NOMINAL_DEVIATION_HZ / scale.size);
}

void fxb_g3ruh_init(struct fxb_g3ruh *g3ruh, struct fxb_collector *collector)
{
	/* The usual deviation; then the satellites', with loops that follow AC coupling too. */
	static const struct fxb_g3ruh_guess guesses[FXB_G3RUH_DETECTORS] = {
		{ 3100, 1300, 56 },
		{ 2600, 2000, 160 },
	};

	collector->measure = measure;
	collector->demodulator = g3ruh;
	collector->lag = LAG_BITS * FXB_G3RUH_BIT;
	g3ruh->collector = collector;
	g3ruh->runs = FEWEST_RUNS;
	fxb_filter_design(g3ruh->taps, FXB_G3RUH_TAPS, 0, LOW_PASS_HZ, FXB_CLOCK_HZ);
	fxb_bit_clock_init(&g3ruh->clock, CLOCK_SPAN, BLOCK_BITS);
	for (unsigned int i = 0; i < FXB_G3RUH_DETECTORS; i++)
		fxb_g3ruh_sequence_init(&g3ruh->detectors[i], &guesses[i]);
	for (unsigned int i = 0; i < LANES; i++)
		fxb_lane_init(&g3ruh->lanes[i], true, 0);
}

/* Stores the block, and gives the size of each sample's change over a bit. */
static void filter_block(struct fxb_g3ruh *g3ruh, const int16_t *in, const int16_t *raw,
			 int32_t *changes)
{
	int16_t *line = g3ruh->line;

	__builtin_memcpy(fxb_history_shift(line, FXB_G3RUH_TAPS + FXB_RX_BLOCK, FXB_RX_BLOCK), in,
			 FXB_RX_BLOCK * sizeof(*in));
	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++, g3ruh->count++) {
		int16_t smooth = fxb_saturate(fxb_filter(g3ruh->taps, ++line, FXB_G3RUH_TAPS));

		g3ruh->raw[g3ruh->count % FXB_G3RUH_HISTORY] = raw[i];
		g3ruh->smooth[g3ruh->count % FXB_G3RUH_HISTORY] = smooth;
		changes[i] = fxb_abs(
			smooth - g3ruh->smooth[(g3ruh->count - FXB_G3RUH_BIT) % FXB_G3RUH_HISTORY]);
	}
}

static void time_block(struct fxb_g3ruh *g3ruh, const int32_t *changes)
{
	int32_t total = 0, re = 0, im = 0;
	uint32_t gain;

	for (unsigned int i = 0; i < FXB_RX_BLOCK; i++)
		total += changes[i];
	gain = (1 << 16) / fxb_bit_clock_unit(&g3ruh->clock, total / FXB_RX_BLOCK);
	for (unsigned int place = 0; place < FXB_G3RUH_BIT; place++) {
		uint32_t phase = place * (UINT32_MAX / FXB_G3RUH_BIT);
		int32_t power = 0;

		for (unsigned int i = place; i < FXB_RX_BLOCK; i += FXB_G3RUH_BIT) {
			int32_t change = fxb_min((int32_t)((uint32_t)changes[i] * gain >> 16),
						 3 * FXB_CLOCK_UNITS);

			power += change * change;
		}
		re += power * fxb_cos_coarse(phase) >> 19;
		im += power * fxb_sin_coarse(phase) >> 19;
	}
	fxb_bit_clock_put_reaching(&g3ruh->clock, &g3ruh->reach, re, im);
}

static int32_t interpolate(const int16_t *ring, uint32_t at)
{
	int32_t before = ring[(at >> 8) % FXB_G3RUH_HISTORY];
	int32_t after = ring[((at >> 8) + 1) % FXB_G3RUH_HISTORY];

	return before + ((after - before) * (int32_t)(at & 0xff) >> 8);
}

/* Only in a run does the signal reach full deviation. The mean lengthens while a burst lasts. */
static void measure_rails(struct fxb_g3ruh *g3ruh)
{
	int32_t dc = g3ruh->slicers[EQUALISED].dc >> 8, *middles = g3ruh->middles;
	unsigned int level = middles[1] > dc;

	if ((middles[0] > dc) != level || (middles[2] > dc) != level)
		return;
	g3ruh->rails[level] += (middles[1] * 256 - g3ruh->rails[level]) / g3ruh->runs;
	if (fxb_g3ruh_carrier(g3ruh))
		g3ruh->runs += level && g3ruh->runs < MOST_RUNS;
	else
		g3ruh->runs = FEWEST_RUNS;
}

/* Returns the evidence for a carrier. */
static int32_t slice(struct fxb_g3ruh *g3ruh, uint32_t middle, uint32_t time)
{
	struct fxb_decision decision = { .time = time - FXB_G3RUH_BIT };

	g3ruh->middles[0] = g3ruh->middles[1];
	g3ruh->middles[1] = g3ruh->middles[2];
	g3ruh->middles[2] = interpolate(g3ruh->smooth, middle);
	for (unsigned int i = 0; i < FXB_G3RUH_SLICERS; i++) {
		fxb_g3ruh_slice(&g3ruh->slicers[i], g3ruh->middles, i == EQUALISED, &decision);
		fxb_collector_put(g3ruh->collector, &g3ruh->lanes[i], &decision);
	}
	return decision.evidence;
}

static void detect(struct fxb_g3ruh *g3ruh, uint32_t end, uint32_t time, int32_t evidence)
{
	struct fxb_g3ruh_scale scale = scale_of(g3ruh);
	struct fxb_decision decision = { .evidence = evidence };

	decision.time = time - (FXB_G3RUH_FORESIGHT + FXB_TRELLIS_DELAY) * FXB_G3RUH_BIT;
	for (unsigned int i = 0; i < FXB_G3RUH_DETECTORS; i++) {
		fxb_g3ruh_sequence_put(&g3ruh->detectors[i], g3ruh->raw, g3ruh->ends[g3ruh->oldest],
				       &scale, &decision);
		fxb_collector_put(g3ruh->collector, &g3ruh->lanes[FXB_G3RUH_SLICERS + i],
				  &decision);
	}
	g3ruh->ends[g3ruh->oldest] = end;
	if (++g3ruh->oldest == FXB_G3RUH_FORESIGHT)
		g3ruh->oldest = 0;
}

void fxb_g3ruh_run(struct fxb_g3ruh *g3ruh, const int16_t in[FXB_RX_BLOCK],
		   const int16_t raw[FXB_RX_BLOCK])
{
	int32_t changes[FXB_RX_BLOCK];
	uint32_t back;

	filter_block(g3ruh, in, raw, changes);
	time_block(g3ruh, changes);
	while ((back = (uint32_t)fxb_bit_clock_next(&g3ruh->clock) * FXB_G3RUH_BIT)) {
		uint32_t middle = (g3ruh->count << 8) - back;
		uint32_t end = middle - FILTER_DELAY + FXB_G3RUH_BIT * 256 / 2;
		uint32_t time = g3ruh->collector->now - (((g3ruh->count << 8) - end) >> 8);
		int32_t evidence = slice(g3ruh, middle, time);

		measure_rails(g3ruh);
		detect(g3ruh, end, time, evidence);
	}
}

bool fxb_g3ruh_carrier(const struct fxb_g3ruh *g3ruh)
{
	for (unsigned int i = 0; i < FXB_G3RUH_SLICERS; i++) {
		if (g3ruh->lanes[i].carrier)
			return true;
	}
	return false;
}
