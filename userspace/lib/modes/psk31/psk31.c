// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * PSK31 as a text mode.
 *
 * The squelch is a cumulative sum of each bit's evidence for a signal (Page's
 * test). Characters are held while the sum is in doubt, then printed or
 * dropped together, so it opens and closes where the signal did.
 */
#include "base/util.h"
#include "modes/narrow/channel.h"
#include "modes/narrow/modem.h"
#include "modes/psk31/detector.h"
#include "modes/psk31/odds.h"
#include "modes/psk31/varicode.h"
#include "modes/table.h"

/* Log-likelihoods. */
#define PURITY_WEIGHT 1.5F
#define BIT_COST 0.5F
#define DROPOUT_COST 1.5F
#define PROOF 20.0F /* from closed to open, and back */
#define SLIGHT_DOUBT 4.0F

#define SILENT_STRENGTH 0.1F
#define DROPOUT_STRENGTH 0.3F
#define FIRM_STRENGTH 0.6F
#define LEAST_REVERSAL_SHARE 0.15F
#define ENOUGH_REVERSALS 4
#define OPENING_ZEROS 12
#define CLOSING_ONES 16
#define MAX_HELD 64

struct held {
	char c;
	double start, end; /* ticks */
};

struct reader {
	struct psk_detector detector;
	bool squelch;
	double now; /* ticks */

	uint32_t code;
	double code_start;
	unsigned int run; /* of equal bits */
	bool last_bit;
	bool after_return;

	bool open;
	double snr, baud;
	float evidence; /* from 0 to PROOF */
	float reversals; /* lately, beyond the least share */
	double doubt_end; /* when it was last 0 */
	struct held held[MAX_HELD];
	size_t held_count;
};

static void init(void *state, const struct narrow_params *params)
{
	struct reader *reader = state;

	psk_detector_init(&reader->detector);
	reader->squelch = params->tuning.squelch;
	reader->baud = PSK_BAUD;
}

static void release(struct reader *reader, struct channel *channel)
{
	for (size_t i = 0; i < reader->held_count; i++) {
		const struct held *held = &reader->held[i];
		char text[] = { (char)(held->c == '\r' ? '\n' : held->c), '\0' };
		struct narrow_letter letter = { text, 0, reader->now - held->start,
						reader->now - held->end };

		if (held->c != '\n' || !reader->after_return)
			channel_take_letter(channel, &letter);
		reader->after_return = held->c == '\r';
	}
	reader->held_count = 0;
}

static void assemble(struct reader *reader, const struct psk_bit *bit)
{
	double time = reader->now - bit->age;
	int c;

	reader->run = bit->value == reader->last_bit ? MIN(reader->run + 1, CLOSING_ONES) : 1;
	reader->last_bit = bit->value;
	if (!reader->code)
		reader->code_start = time;
	reader->code = reader->code << 1 | bit->value;
	if (!reader->code || reader->code & 3)
		return;

	c = varicode_decode(reader->code >> 2);
	reader->code = 0;
	if (c <= 0 || (reader->squelch && reader->code_start <= reader->doubt_end))
		return;
	if (reader->held_count < MAX_HELD)
		reader->held[reader->held_count++] =
			(struct held){ (char)c, reader->code_start, time };
}

/* Morse has a pure carrier too, but seems to reverse only where it is keyed off. */
static void count_reversals(struct reader *reader, const struct psk_bit *bit)
{
	bool firm = !bit->value && bit->strength > FIRM_STRENGTH && bit->purity > 0;

	reader->reversals =
		CLAMP(reader->reversals + firm - LEAST_REVERSAL_SHARE, 0, 2 * ENOUGH_REVERSALS);
}

static void weigh(struct reader *reader, const struct psk_bit *bit, struct channel *channel)
{
	bool closing = bit->value && reader->run >= CLOSING_ONES;
	bool silent = bit->strength < SILENT_STRENGTH;

	reader->evidence += PURITY_WEIGHT * bit->purity - BIT_COST;
	if (reader->open && bit->strength < DROPOUT_STRENGTH)
		reader->evidence -= DROPOUT_COST;
	reader->evidence = MIN(reader->evidence, PROOF);
	count_reversals(reader, bit);
	if (reader->evidence == PROOF && reader->reversals > ENOUGH_REVERSALS) {
		reader->open = true;
		reader->snr = psk_detector_snr(&reader->detector);
		reader->baud = psk_detector_baud(&reader->detector);
	}

	/* Where a signal is cut off, the silence can pass for the gap that ends a character. */
	if (!reader->squelch ||
	    (reader->open && (closing || (!silent && reader->evidence > PROOF - SLIGHT_DOUBT))))
		release(reader, channel);

	/* What comes before the opening reversals was noise that happened to look well. */
	if (!reader->open && !bit->value && reader->run >= OPENING_ZEROS)
		reader->held_count = 0;

	if (closing || reader->evidence <= 0) {
		reader->open = false;
		reader->evidence = 0;
		reader->reversals = 0;
		reader->held_count = 0;
		reader->doubt_end = reader->now - bit->age;
	}
}

static void put(void *state, float complex sample, struct channel *channel)
{
	struct reader *reader = state;
	struct psk_bit bit;

	reader->now++;
	if (!psk_detector_put(&reader->detector, sample, &bit))
		return;
	assemble(reader, &bit);
	weigh(reader, &bit, channel);
}

static struct narrow_reading reading(const void *state)
{
	const struct reader *reader = state;

	return (struct narrow_reading){ reader->open, reader->snr, reader->baud };
}

static char *add_code(char *units, char c)
{
	unsigned int bits = (unsigned int)varicode[c & (VARICODE_CHARACTERS - 1)] << 2;

	for (unsigned int bit = 1U << 15; bit; bit >>= 1)
		if (bit <= bits)
			*units++ = bits & bit ? '1' : '0';
	return units;
}

static void spell(char c, bool *joined, char units[NARROW_MAX_UNITS])
{
	(void)joined;
	if (c == '\n')
		units = add_code(units, '\r');
	*add_code(units, c) = '\0';
}

static const struct narrow_design design = {
	.phase_keyed = true,
	.size = sizeof(struct reader),
	.init = init,
	.put = put,
	.reading = reading,
	.opening = "00000000000000000000000000000000",
	.closing = "11111111111111111111111111111111",
	.unit_s = 1 / PSK_BAUD,
	.spell = spell,
};

static const struct narrow_params defaults = { TUNED_TO(1000) };

const struct mode psk31_mode = {
	.name = "psk31",
	.usage[MODE_DECODE] = { .summary = "PSK31",
				.details = NARROW_FINDING
				" Of several signals it takes the strongest.",
				.example =
					"fxb decode psk31 recording.wav\nfxb decode psk31 --center 1450 band.wav",
				.options = { narrow_listen_options, receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "PSK31",
				.example =
					"echo 'CQ CQ de N0CALL pse k' | fxb encode psk31 -o cq.wav",
				.options = { narrow_tone_options } },
	.usage[MODE_OPERATE].options = { narrow_tone_options, receiver_options },
	.knobs = narrow_knobs,
	.idle_beat_hz = PSK_BAUD,
	.odds = psk31_odds,
	NARROW_MODE,
	MODE_DEFAULTS(defaults),
	.design = &design,
};
