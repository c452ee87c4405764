// SPDX-License-Identifier: GPL-2.0-or-later
/* Baudot RTTY and ASCII as text modes, with their transmitter. */
#include "base/util.h"
#include "modes/teleprinter/options.h"
#include "modes/teleprinter/search/odds.h"
#include "modes/teleprinter/sender.h"
#include "modes/table.h"

#define LEAD_S 0.5 /* of mark, for the transmitter to settle and squelches to open */
#define TAIL_S 0.15

struct rtty {
	struct sender sender;
	struct baudot_writer writer;
	bool leading;
	bool returned; /* ASCII: CR has gone, and LF is due */
};

static bool is_baudot(const struct rtty *rtty)
{
	return rtty->sender.tuner.kind == &baudot_receiver;
}

static bool next_ascii(struct rtty *rtty, struct baudot_code *next)
{
	int c = rtty->returned ? '\n' : 0;

	while (!is_plain_text((char)c)) {
		c = sink_next_char(&rtty->sender.tuner.sink);
		if (c < 0)
			return false;
	}
	rtty->returned = c == '\n' && !rtty->returned;
	*next = rtty->returned ? (struct baudot_code){ '\r' } : (struct baudot_code){ c, (char)c };
	return true;
}

/* Returns its length in bits. */
static double load_frame(struct rtty *rtty, uint32_t code)
{
	const struct fsk_params *params = &rtty->sender.tuner.params;
	unsigned int bits = is_baudot(rtty) ? BAUDOT_BITS : params->data_bits;

	if (!is_baudot(rtty) && params->parity != PARITY_NONE)
		code |= (uint32_t)(__builtin_parity(code) ^ (params->parity == PARITY_ODD))
			<< bits++;
	modulator_load(&rtty->sender.modulator, code << 1, bits + 1, params->stop_bits);
	return bits + 1 + params->stop_bits;
}

static bool rtty_load(struct sender *sender, uint64_t at)
{
	struct rtty *rtty = container_of(sender, struct rtty, sender);
	const struct fsk_params *params = &sender->tuner.params;
	struct baudot_code next;

	if (sender->ending)
		return false;
	if (rtty->leading) {
		modulator_load(&sender->modulator, 0, 0, LEAD_S * params->baud);
		rtty->leading = false;
	} else if (is_baudot(rtty) ?
			   baudot_next(&rtty->writer, params, &sender->tuner.sink, &next) :
			   next_ascii(rtty, &next)) {
		sender_sent(sender, next.character, at, load_frame(rtty, next.code));
	} else if (sender->finishing) {
		modulator_load(&sender->modulator, 0, 0, TAIL_S * params->baud);
		sender->ending = true;
	} else if (is_baudot(rtty) && params->diddle) {
		load_frame(rtty, BAUDOT_LTRS);
		rtty->writer.shift = BAUDOT_LTRS;
	} else {
		modulator_load(&sender->modulator, 0, 0, 1);
	}
	return true;
}

static void rtty_begin(struct sender *sender)
{
	struct rtty *rtty = container_of(sender, struct rtty, sender);

	rtty->writer = (struct baudot_writer){ 0 };
	rtty->returned = false;
	rtty->leading = true;
}

static const struct sender_design rtty_design = { &baudot_receiver, sizeof(struct rtty), rtty_begin,
						  rtty_load };
static const struct sender_design ascii_design = { &ascii_receiver, sizeof(struct rtty), rtty_begin,
						   rtty_load };

static const struct fsk_params rtty_defaults = { TELEPRINTER_DEFAULTS, .baud = 45.45,
						 .us_figures = true,   .unshift_on_space = true,
						 .diddle = true,       .stop_bits = 1.5 };
static const struct fsk_params ascii_defaults = { TELEPRINTER_DEFAULTS, .baud = 110, .data_bits = 8,
						  .stop_bits = 1 };

const struct mode rtty_mode = {
	.name = "rtty",
	.usage[MODE_DECODE] = { .summary = "Baudot radioteletype",
				.details = FSK_FINDING,
				.example =
					"fxb decode rtty recording.wav\n"
					"fxb decode rtty --preset weather --center 1000 recording.wav",
				.options = { fsk_options, teleprinter_presets, baudot_options,
					     receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "Baudot radioteletype",
				.details =
					"The default is 45.45 baud, mark 2125 Hz, space 2295 Hz and US figures.",
				.example = "echo 'CQ CQ DE N0CALL K' | fxb encode rtty -o cq.wav",
				.options = { fsk_options, teleprinter_presets, baudot_options,
					     stop_options } },
	.usage[MODE_OPERATE].options = { fsk_options, teleprinter_presets, receiver_options,
					 baudot_options, stop_options, diddle_options },
	.knobs = rtty_knobs,
	FSK_MODE,
	.odds = teleprinter_odds,
	MODE_DEFAULTS(rtty_defaults),
	.can_send = baudot_can_send,
	.design = &rtty_design,
	SENDER_OPERATIONS,
};

const struct mode ascii_mode = {
	.name = "ascii",
	.usage[MODE_DECODE] = { .summary = "ASCII radioteletype at 50 to 600 baud",
				.details = FSK_FINDING " Control characters are shown as <0x1b>.",
				.example = "fxb decode ascii recording.wav",
				.options = { fsk_options, teleprinter_presets, ascii_options,
					     receiver_options } },
	.usage[MODE_ENCODE] = { .summary = "ASCII radioteletype at 50 to 600 baud",
				.details =
					"The default is 110 baud, mark 2125 Hz, space 2295 Hz and 8 bits; with parity, 7.",
				.example =
					"echo 'Hello' | fxb encode ascii --baud 300 --shift 200 -o hello.wav",
				.options = { fsk_options, teleprinter_presets, ascii_options,
					     stop_options } },
	.usage[MODE_OPERATE].options = { fsk_options, teleprinter_presets, receiver_options,
					 ascii_options, stop_options },
	.knobs = ascii_knobs,
	FSK_MODE,
	.odds = teleprinter_odds,
	MODE_DEFAULTS(ascii_defaults),
	.design = &ascii_design,
	SENDER_OPERATIONS,
};
