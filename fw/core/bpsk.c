// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every view of the symbols is read both as plain and as scrambled HDLC, and
 * the FCS tells which was right. NRZI makes the carrier's sign irrelevant.
 */
#include "core/bpsk.h"

#include "core/fixed.h"

/* From the tuner's output to the symbol in hand, and the searches of that time and since. */
#define SYMBOL_LAG_HOPS 2
#define FOUND_AT_SYMBOL (3 << SYMBOL_LAG_HOPS)
#define FOUND_SINCE_SYMBOL 0x07
#define FOUND_IN_REPEAT_RING 0x1fff

#define AVERAGE_SHIFT 6
#define ALWAYS (1 << 16)
#define FEWEST_REVERSALS (ALWAYS / 8) /* a run of ones has one in six */

#define SAME_FRAME_SYMBOLS 8
#define CONVINCING_FLAGS 3
#define COMBINE_EVERY 64 /* symbols */

void fxb_bpsk_init(struct fxb_bpsk *bpsk, const struct fxb_modem_config *config,
		   fxb_frame_fn *deliver, void *context)
{
	__builtin_memset(bpsk, 0, sizeof(*bpsk));
	bpsk->deliver = deliver;
	bpsk->context = context;
	bpsk->nominal_hz = config->carrier_hz;
	bpsk->reversals = ALWAYS / 2;
	bpsk->since_frame = FXB_BPSK_REPEAT_RING;
	fxb_bpsk_tuner_init(&bpsk->tuner);
	fxb_bpsk_symbols_init(&bpsk->symbols);
}

static void deliver(struct fxb_bpsk *bpsk, const struct fxb_deframer *deframer, uint8_t flags,
		    uint32_t age)
{
	struct fxb_frame frame = {
		.data = deframer->data,
		.size = deframer->size,
		.age = age,
		.level = (int16_t)fxb_decibels((uint32_t)bpsk->strength, FXB_BPSK_FULL_SCALE),
		.offset = (int16_t)(bpsk->carrier_hz - bpsk->nominal_hz),
		.flags = flags,
	};

	bpsk->since_frame = 0;
	bpsk->deliver(bpsk->context, &frame);
}

/* Returns true at the end of a damaged frame that had a proper start. */
static bool read_symbol(struct fxb_bpsk *bpsk, struct fxb_bpsk_reader *reader, int32_t soft,
			bool scrambled, uint32_t age)
{
	unsigned int level = scrambled ? fxb_descramble(&reader->scrambler, soft > 0) : soft > 0;
	bool expected = reader->idle_flags >= CONVINCING_FLAGS;

	switch (fxb_deframer_put(&reader->deframer, fxb_nrzi_decode(&reader->nrzi, level))) {
	case FXB_HDLC_NOTHING:
		return false;
	case FXB_HDLC_IDLE:
		reader->idle_flags += !expected;
		return false;
	case FXB_HDLC_FRAME:
		reader->idle_flags = CONVINCING_FLAGS;
		if (bpsk->since_frame > SAME_FRAME_SYMBOLS)
			deliver(bpsk, &reader->deframer, scrambled ? FXB_FRAME_SCRAMBLED : 0, age);
		return false;
	case FXB_HDLC_BAD:
		reader->idle_flags = 0;
		return expected;
	default:
		reader->idle_flags = 0;
		return false;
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

/* Only where no frame came whole, since any other would be a copy of it. */
static void combine_repeats(struct fxb_bpsk *bpsk, const struct fxb_bpsk_symbol *symbol,
			    uint32_t age)
{
	int32_t weighted = symbol->soft[FXB_BPSK_STEADY] * (symbol->carrier / 16) >> 14;

	fxb_bpsk_repeats_put(&bpsk->repeats, (int8_t)fxb_clamp(weighted, -INT8_MAX, INT8_MAX));
	if (bpsk->repeats.count % COMBINE_EVERY || bpsk->since_frame < FXB_BPSK_REPEAT_RING ||
	    !(bpsk->tuner.found & FOUND_IN_REPEAT_RING))
		return;
	if (fxb_bpsk_repeats_combine(&bpsk->repeats))
		deliver(bpsk, &bpsk->repeats.deframer, 0, age);
}

static void take_symbol(struct fxb_bpsk *bpsk, const struct fxb_bpsk_symbol *symbol, uint32_t age)
{
	bool damaged = false;

	measure(bpsk, symbol);
	bpsk->since_frame += bpsk->since_frame < FXB_BPSK_REPEAT_RING;
	for (int view = 0; view < FXB_BPSK_VIEWS; view++)
		for (int scrambled = 0; scrambled < 2; scrambled++)
			damaged |= read_symbol(bpsk, &bpsk->readers[view][scrambled],
					       symbol->soft[view], scrambled, age);
	bpsk->bad_frames += damaged && bpsk->since_frame;
	combine_repeats(bpsk, symbol, age);
}

void fxb_bpsk_run(struct fxb_bpsk *bpsk, const int16_t *in, size_t count)
{
	struct fxb_bpsk_symbol symbol;
	struct fxb_iq sample;

	while (count--) {
		if (!fxb_bpsk_tuner_put(&bpsk->tuner, *in++, &sample))
			continue;
		fxb_bpsk_symbols_put(&bpsk->symbols, sample);
		while (fxb_bpsk_symbols_get(&bpsk->symbols, bpsk->tuner.found & FOUND_AT_SYMBOL,
					    &symbol))
			take_symbol(bpsk, &symbol,
				    symbol.age + FXB_BPSK_TUNER_TICKS + (uint32_t)count);
	}
}

bool fxb_bpsk_carrier(const struct fxb_bpsk *bpsk)
{
	return bpsk->tuner.found & FOUND_SINCE_SYMBOL && bpsk->reversals >= FEWEST_REVERSALS;
}

uint32_t fxb_bpsk_bad_frames(const struct fxb_bpsk *bpsk)
{
	return bpsk->bad_frames;
}
