// SPDX-License-Identifier: GPL-2.0-or-later
/* AMTOR FEC and NAVTEX as text modes, with their transmitter. */
#include "base/util.h"
#include "modes/teleprinter/amtor/fec_text.h"
#include "modes/teleprinter/sender.h"
#include "modes/table.h"
#include "modes/teleprinter/amtor/bulletin.h"
#include "modes/teleprinter/options.h"
#include "modes/teleprinter/search/odds.h"

/* Lengths are in pairs of slots, of 140 ms. */
#define PHASING_PAIRS 16
#define NAVTEX_PHASING_PAIRS 72
#define CLOSING_PAIRS 6
#define NAVTEX_CLOSING_PAIRS 18
#define REPHASING_PAIRS 4 /* for receivers that can only join on phasing */
#define REPHASE_AFTER_PAIRS 96
#define CALL_PAIRS (6 * (SELCALL_LENGTH + 1))
#define PAIRS_TO_REPEAT (FEC_REPEAT_SLOTS / 2)

struct slot {
	uint8_t symbol;
	bool inverted;
	char character; /* that it completes, or 0 */
};

struct fec {
	struct sender sender;
	struct baudot_writer writer;
	struct slot repeats[PAIRS_TO_REPEAT];
	unsigned int pairs; /* since the start */
	unsigned int phasing_left;
	unsigned int call_left;
	unsigned int closing_left;
	unsigned int unphased_pairs;
	bool selective;
};

static bool is_navtex(const struct fec *fec)
{
	return fec->sender.tuner.modem.mode == &navtex_mode;
}

static void fec_begin(struct sender *sender)
{
	struct fec *fec = container_of(sender, struct fec, sender);

	fec->writer = (struct baudot_writer){ 0 };
	for (int i = 0; i < PAIRS_TO_REPEAT; i++)
		fec->repeats[i] = (struct slot){ SYMBOL_RQ };
	fec->selective = *sender->tuner.params.peer_selcall && !is_navtex(fec);
	fec->phasing_left = is_navtex(fec) ? NAVTEX_PHASING_PAIRS : PHASING_PAIRS;
	fec->call_left = fec->selective ? CALL_PAIRS : 0;
	fec->closing_left = is_navtex(fec) ? NAVTEX_CLOSING_PAIRS : CLOSING_PAIRS;
	fec->unphased_pairs = 0;

	/* Some receivers print nothing until they have seen a new line. */
	baudot_insert(&fec->writer, &sender->tuner.params, '\n');
}

static struct slot next_of_call(struct fec *fec)
{
	unsigned int place = (CALL_PAIRS - fec->call_left--) % (SELCALL_LENGTH + 1);
	char letter = fec->sender.tuner.params.peer_selcall[place];

	return (struct slot){ letter ? baudot_key(letter) : SYMBOL_BETA, true };
}

static struct slot next_slot(struct fec *fec)
{
	struct slot slot = { fec->selective ? SYMBOL_BETA : SYMBOL_RQ, fec->selective };
	const struct tuner *tuner = &fec->sender.tuner;
	struct baudot_code next;

	if (fec->phasing_left) {
		fec->phasing_left--;
		return (struct slot){ SYMBOL_RQ };
	}
	if (fec->call_left)
		return next_of_call(fec);

	if (!fec->sender.ending && baudot_next(&fec->writer, &tuner->params, &tuner->sink, &next)) {
		slot.symbol = next.code;
		slot.character = next.character;
		if (!fec->selective && !is_navtex(fec) &&
		    ++fec->unphased_pairs % REPHASE_AFTER_PAIRS == 0)
			fec->phasing_left = REPHASING_PAIRS;
	} else if (fec->sender.finishing) {
		slot.symbol = SYMBOL_ALPHA;
		fec->sender.ending = true;
		fec->closing_left--;
	}
	return slot;
}

static uint32_t word_of(uint8_t symbol, bool inverted)
{
	return ccir476_words[symbol] ^ (inverted ? WORD_MASK : 0);
}

static bool fec_load(struct sender *sender, uint64_t at)
{
	struct fec *fec = container_of(sender, struct fec, sender);
	struct slot *stored = &fec->repeats[fec->pairs++ % PAIRS_TO_REPEAT], repeat = *stored;

	if (!fec->closing_left)
		return false;
	*stored = next_slot(fec);
	if (repeat.symbol == SYMBOL_RQ)
		repeat.symbol = SYMBOL_ALPHA;
	modulator_load(&sender->modulator,
		       word_of(stored->symbol, stored->inverted) |
			       word_of(repeat.symbol, repeat.inverted) << WORD_BITS,
		       2 * WORD_BITS, 0);
	sender_sent(sender, repeat.character, at, 2 * WORD_BITS);
	return true;
}

static void fec_gap(struct modem *modem)
{
	struct tuner *tuner = container_of(modem, struct tuner, modem);

	if (tuner->receiver)
		fec_receiver_gap(tuner->receiver);
}

static const struct sender_design design = { &fec_receiver, sizeof(struct fec), fec_begin,
					     fec_load };

static const struct option_spec own_selcall_options[] = {
	{ "selcall", OPTION_TEXT, "CALL",
	  "of selective traffic, show only what is for this selcall or callsign" },
	{ 0 },
};

static const struct option_spec selective_options[] = {
	{ "to", OPTION_TEXT, "CALL", "send selectively, to this selcall or callsign" },
	{ 0 },
};

const struct mode amtor_fec_mode = {
	.name = "amtor-fec",
	.usage[MODE_DECODE] = { .summary = "AMTOR and SITOR broadcasts (mode B)",
				.details = FSK_FINDING " A lost character is shown as *.",
				.example = "fxb decode amtor-fec recording.wav",
				.options = { fsk_options, amtor_presets, amtor_options,
					     own_selcall_options, receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "AMTOR and SITOR broadcasts (mode B)",
				.example =
					"echo 'CQ CQ DE N0CALL K' | fxb encode amtor-fec -o cq.wav",
				.options = { fsk_options, amtor_presets, amtor_options,
					     selective_options } },
	.usage[MODE_OPERATE].options = { fsk_options, receiver_options, amtor_options },
	.knobs = fec_knobs,
	AMTOR_MODE,
	.design = &design,
	.odds = teleprinter_odds,
	.gap = fec_gap,
	SENDER_OPERATIONS,
};

/* An operator sees all of the text. Elsewhere it is sorted into messages. */
const struct mode navtex_mode = {
	.name = "navtex",
	.kind_of = &amtor_fec_mode,
	.usage[MODE_DECODE] = { .summary = "maritime safety messages",
				.details =
					"It finds the signal by itself. A message is shown once, a lost "
					"character is shown as *, and serial number 00 passes every filter.",
				.example = "fxb decode navtex --stations EK recording.wav",
				.options = { bulletin_filter_options, fsk_options, amtor_presets,
					     receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "maritime safety messages",
				.example =
					"echo 'GALE WARNING' | fxb encode navtex --id EB01 -o warning.wav",
				.options = { bulletin_id_options, fsk_options, amtor_presets } },
	.usage[MODE_OPERATE].options = { fsk_options, receiver_options, amtor_options },
	.stand_in = { [MODE_DECODE] = &bulletin_mode, [MODE_ENCODE] = &bulletin_mode },
	.knobs = amtor_knobs,
	AMTOR_MODE,
	.design = &design,
	.odds = teleprinter_odds,
	.gap = fec_gap,
	SENDER_OPERATIONS,
};
