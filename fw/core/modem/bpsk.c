// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every view of the symbols is read both as plain and as scrambled HDLC, and
 * the FCS tells which was right. NRZI makes the carrier's sign irrelevant.
 */
#include "core/modem/bpsk.h"

#include "core/math/fixed.h"

/* From the tuner's output to the symbol in hand, and the searches of that time and since. */
#define SYMBOL_LAG_HOPS 3
#define FOUND_AT_SYMBOL (3 << SYMBOL_LAG_HOPS)
#define FOUND_SINCE_SYMBOL ((2 << SYMBOL_LAG_HOPS) - 1)
#define FOUND_LATELY 0xffff
#define FOUND_LONG_AGO 0xff000000 /* at the far end of the ring of repeats */

#define AVERAGE_SHIFT 6
#define ALWAYS (1 << 16)
#define FEWEST_REVERSALS (ALWAYS / 8) /* a run of ones has one in six */

#define LAG_TICKS (FXB_CLOCK_HZ * 160 / 1000)
#define COMBINE_EVERY 64 /* symbols */
#define SIGNAL_EVIDENCE (FXB_CARRIER_EVIDENCE / 32) /* in a symbol */

/* A signal near the limit has three quarters of the tuner's unit. The rest is noise. */
#define SOFT_PER_MARGIN (FXB_BPSK_UNIT * 3 / 4 / FXB_CLEAN_MARGIN)

static void describe(const void *demodulator, const struct fxb_lane *lane, struct fxb_frame *frame)
{
	const struct fxb_bpsk *bpsk = demodulator;

	frame->level = (int16_t)fxb_decibels((uint32_t)bpsk->strength, FXB_BPSK_FULL_SCALE);
	frame->offset = (int16_t)(bpsk->carrier_hz - bpsk->nominal_hz);
	if (lane->trail.scrambled)
		frame->flags |= FXB_FRAME_SCRAMBLED;
}

void fxb_bpsk_init(struct fxb_bpsk *bpsk, const struct fxb_modem_config *config,
		   struct fxb_collector *collector)
{
	bpsk->collector = collector;
	collector->measure = describe;
	collector->demodulator = bpsk;
	collector->lag = LAG_TICKS;

	bpsk->nominal_hz = config->carrier_hz;
	bpsk->reversals = ALWAYS / 2;
	bpsk->since_frame = FXB_BPSK_REPEAT_RING;
	fxb_bpsk_tuner_init(&bpsk->tuner, config->carrier_hz);
	fxb_bpsk_symbols_init(&bpsk->symbols);
	for (unsigned int view = 0; view < FXB_BPSK_VIEWS; view++) {
		fxb_lane_init(&bpsk->lanes[view][0], false, view);
		fxb_lane_init(&bpsk->lanes[view][1], true, view);
	}
}

static void measure(struct fxb_bpsk *bpsk, const struct fxb_bpsk_symbol *symbol)
{
	int32_t soft = symbol->soft[FXB_BPSK_STEADY], reversed, strength;

	bpsk->levels = bpsk->levels << 1 | (soft > 0);
	reversed = !soft || (bpsk->levels ^ bpsk->levels >> 1) & 1;
	bpsk->reversals += (reversed * ALWAYS - bpsk->reversals) >> AVERAGE_SHIFT;
	if (!(bpsk->tuner.found & FOUND_AT_SYMBOL))
		return;

	strength = fxb_bpsk_tuner_amplitude(&bpsk->tuner, fxb_abs(soft), SYMBOL_LAG_HOPS);
	bpsk->strength += (strength - bpsk->strength) >> AVERAGE_SHIFT;
	bpsk->carrier_hz = bpsk->tuner.carrier_hz;
}

static void feed_lanes(struct fxb_bpsk *bpsk, const struct fxb_bpsk_symbol *symbol, uint32_t time)
{
	for (int view = 0; view < FXB_BPSK_VIEWS; view++) {
		struct fxb_decision decision = {
			.level = symbol->soft[view] > 0,
			.margin = fxb_abs(symbol->soft[view]) / SOFT_PER_MARGIN,
			.rival = 1,
			.evidence = bpsk->tuner.found & FOUND_AT_SYMBOL ? SIGNAL_EVIDENCE :
									  -SIGNAL_EVIDENCE,
			.time = time,
		};

		fxb_collector_put(bpsk->collector, &bpsk->lanes[view][0], &decision);
		fxb_collector_put(bpsk->collector, &bpsk->lanes[view][1], &decision);
	}
}

/* Only after a burst, or late in a long one, that gave no whole frame: this would be a copy. */
static bool time_to_combine(const struct fxb_bpsk *bpsk)
{
	uint32_t found = bpsk->tuner.found;

	if (bpsk->repeats.count % COMBINE_EVERY || bpsk->since_frame < FXB_BPSK_REPEAT_RING)
		return false;
	return found & (found & FOUND_AT_SYMBOL ? FOUND_LONG_AGO : FOUND_LATELY);
}

static void feed_repeats(struct fxb_bpsk *bpsk, const struct fxb_bpsk_symbol *symbol, uint32_t time)
{
	int32_t weighted = symbol->soft[FXB_BPSK_STEADY] * (symbol->carrier / 16) >> 14;
	struct fxb_frame frame = { .data = bpsk->repeats.deframer.data };

	fxb_bpsk_repeats_put(&bpsk->repeats, (int8_t)fxb_clamp(weighted, -INT8_MAX, INT8_MAX));
	if (bpsk->delivered != bpsk->collector->delivered)
		bpsk->since_frame = 0;
	bpsk->delivered = bpsk->collector->delivered;
	bpsk->since_frame += bpsk->since_frame < FXB_BPSK_REPEAT_RING;

	if (!time_to_combine(bpsk) || !fxb_bpsk_repeats_combine(&bpsk->repeats))
		return;
	frame.size = bpsk->repeats.deframer.size;
	describe(bpsk, &bpsk->lanes[FXB_BPSK_STEADY][0], &frame);
	fxb_collector_deliver(bpsk->collector, &frame, time);
}

/* @tuned_time is when the tuner's latest output was at the input. */
static void take_symbols(struct fxb_bpsk *bpsk, uint32_t tuned_time)
{
	struct fxb_bpsk_symbol symbol;

	while (fxb_bpsk_symbols_get(&bpsk->symbols, bpsk->tuner.found & FOUND_AT_SYMBOL, &symbol)) {
		uint32_t end = tuned_time - symbol.age + FXB_BPSK_SYMBOL_TICKS / 2;

		measure(bpsk, &symbol);
		feed_lanes(bpsk, &symbol, end);
		feed_repeats(bpsk, &symbol, end);
	}
}

void fxb_bpsk_run(struct fxb_bpsk *bpsk, const int16_t in[FXB_RX_BLOCK])
{
	uint32_t start = bpsk->collector->now - FXB_RX_BLOCK;
	struct fxb_iq sample;

	for (uint32_t n = 0; n < FXB_RX_BLOCK; n++) {
		if (!fxb_bpsk_tuner_put(&bpsk->tuner, in[n], &sample))
			continue;
		fxb_bpsk_symbols_put(&bpsk->symbols, sample);
		take_symbols(bpsk, start + n - FXB_BPSK_TUNER_TICKS);
	}
}

bool fxb_bpsk_carrier(const struct fxb_bpsk *bpsk)
{
	return bpsk->tuner.found & FOUND_SINCE_SYMBOL && bpsk->reversals >= FEWEST_REVERSALS;
}
