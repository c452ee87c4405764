// SPDX-License-Identifier: GPL-2.0-or-later
/* Baudot RTTY and ASCII as text modes, with their transmitter. */
#include <ctype.h>

#include "base/util.h"
#include "modes/teleprinter/baudot.h"
#include "modes/teleprinter/sender.h"
#include "modes/text_modes.h"

#define LEAD_S 0.5 /* of mark, for the transmitter to settle and squelches to open */
#define TAIL_S 0.15

struct rtty {
	struct sender sender;
	struct baudot_writer writer;
	bool leading;
	char character; /* that the codes stand for */
	uint8_t codes[BAUDOT_LONGEST];
	size_t code_count;
	size_t codes_sent;
};

static bool is_baudot(const struct rtty *rtty)
{
	return rtty->sender.tuner.kind == &baudot_receiver;
}

static bool ascii_can_send(const struct text_params *params, char c)
{
	(void)params;
	return isascii(c) && (isprint(c) || c == '\n' || c == '\t');
}

static size_t write_ascii(const struct text_params *params, char c, uint8_t *codes)
{
	codes[0] = c == '\n' ? '\r' : c;
	codes[1] = '\n';
	return ascii_can_send(params, c) + (c == '\n');
}

static bool fetch(struct rtty *rtty)
{
	const struct tuner *tuner = &rtty->sender.tuner;

	while (rtty->codes_sent == rtty->code_count) {
		int c = tuner->events.next_to_send(tuner->events.context);

		if (c < 0)
			return false;
		rtty->character = (char)(is_baudot(rtty) ? toupper(c) : c);
		rtty->codes_sent = 0;
		rtty->code_count =
			is_baudot(rtty) ?
				baudot_write(&rtty->writer, &tuner->params, (char)c, rtty->codes) :
				write_ascii(&tuner->params, (char)c, rtty->codes);
	}
	return true;
}

/* Returns its length in bits. */
static double load_frame(struct rtty *rtty, uint32_t code)
{
	const struct text_params *params = &rtty->sender.tuner.params;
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
	const struct text_params *params = &sender->tuner.params;

	if (sender->ending)
		return false;
	if (rtty->leading) {
		modulator_load(&sender->modulator, 0, 0, LEAD_S * params->baud);
		rtty->leading = false;
	} else if (fetch(rtty)) {
		double bits = load_frame(rtty, rtty->codes[rtty->codes_sent++]);

		if (rtty->codes_sent == rtty->code_count)
			sender_sent(sender, rtty->character, at, bits);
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
	rtty->code_count = rtty->codes_sent = 0;
	rtty->leading = true;
}

static struct text_modem *create(const struct text_mode *mode, const struct receiver_kind *kind,
				 const struct text_params *params, const struct text_events *events)
{
	struct rtty *rtty = xcalloc(1, sizeof(*rtty));

	tuner_init(&rtty->sender.tuner, mode, kind, params, events);
	rtty->sender.begin = rtty_begin;
	rtty->sender.load = rtty_load;
	return &rtty->sender.tuner.modem;
}

static struct text_modem *rtty_create(const struct text_params *params,
				      const struct text_events *events)
{
	return create(&rtty_mode, &baudot_receiver, params, events);
}

static struct text_modem *ascii_create(const struct text_params *params,
				       const struct text_events *events)
{
	return create(&ascii_mode, &ascii_receiver, params, events);
}

const struct text_mode rtty_mode = {
	.name = "rtty",
	.defaults = { TELEPRINTER_DEFAULTS, .baud = 45.45, .us_figures = true,
		      .unshift_on_space = true, .diddle = true, .stop_bits = 1.5 },
	.can_send = baudot_can_send,
	.create = rtty_create,
	SENDER_OPERATIONS,
};

const struct text_mode ascii_mode = {
	.name = "ascii",
	.defaults = { TELEPRINTER_DEFAULTS, .baud = 110, .data_bits = 8, .stop_bits = 1 },
	.can_send = ascii_can_send,
	.create = ascii_create,
	SENDER_OPERATIONS,
};
