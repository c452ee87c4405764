// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/amtor/fec_text.h"

#include <math.h>
#include <string.h>

#include "modes/teleprinter/receiver.h"

#define LOST_CHANCE 0.3f /* a symbol less likely than this is shown as lost */
#define IDLE_ODDS 3.0f /* that an idle symbol is followed by the same, or text by text */

void fec_text_init(struct fec_text *text, const struct fsk_params *params, const struct sink *sink)
{
	*text = (struct fec_text){ .last_symbol = SYMBOL_RQ };
	shifts_init(&text->shifts, params, sink);
}

static uint8_t likeliest(const struct fec_text *text, const float heard[SYMBOLS], float *chance)
{
	float odds[SYMBOLS], sum = 0;
	uint8_t best;

	memcpy(odds, heard, sizeof(odds));
	for (int symbol = BAUDOT_CODES; symbol < SYMBOLS; symbol++)
		odds[symbol] += symbol == text->last_symbol ? IDLE_ODDS : -IDLE_ODDS;
	best = ccir476_likeliest(odds);
	for (int symbol = 0; symbol < SYMBOLS; symbol++)
		sum += expf(odds[symbol] - odds[best]);
	*chance = 1 / sum;
	return best;
}

static void hear_call(struct fec_text *text)
{
	const char *own = text->shifts.params->own_selcall;

	text->addressed |= !strcmp(text->call, own);
	if (!*text->called)
		sink_news(text->shifts.sink, "selective call to %s", text->call);
	memcpy(text->called, text->call, sizeof(text->called));
}

/* The call is four letters and beta, again and again. Returns whether @symbol is part of it. */
static bool follow_call(struct fec_text *text, uint8_t symbol)
{
	if (symbol == SYMBOL_BETA) {
		if (text->call_length == SELCALL_LENGTH)
			hear_call(text);
		text->call_length = 0;
	} else if (baudot_letter(symbol) && text->call_length < 3 * SELCALL_LENGTH) {
		if (text->call_length < SELCALL_LENGTH)
			text->call[text->call_length] = baudot_letter(symbol);
		text->call_length++;
	} else {
		text->calling = false;
	}
	return text->calling;
}

/* With no selcall of its own, a station monitors all selective traffic. */
static bool is_for_us(const struct fec_text *text)
{
	return !text->selective || text->addressed || !*text->shifts.params->own_selcall;
}

uint8_t fec_text_put(struct fec_text *text, const float odds[SYMBOLS], bool inverted)
{
	bool selective = inverted != text->phased_inverted;
	float chance;
	uint8_t symbol = likeliest(text, odds, &chance);
	bool again = symbol == text->last_symbol;

	if (text->unheard && symbol < BAUDOT_CODES)
		fec_text_gap(text);
	text->unheard = text->marked = false;
	text->selective = selective;
	text->last_symbol = symbol;
	if (symbol == SYMBOL_RQ && again) {
		text->phased_inverted = inverted;
		text->calling = true;
		text->call_length = 0;
	} else if (symbol == SYMBOL_ALPHA && again) {
		fec_text_end(text);
	} else if (selective && text->calling && follow_call(text, symbol)) {
		return symbol;
	}

	if (symbol >= BAUDOT_CODES) {
		shifts_flush(&text->shifts);
	} else if (is_for_us(text)) {
		shifts_put(&text->shifts, odds, chance < LOST_CHANCE);
		text->begun = true;
	}
	return symbol;
}

static void mark(struct fec_text *text, unsigned int codes)
{
	if (is_for_us(text))
		shifts_gap(&text->shifts, codes);
	text->marked = true;
}

/* Ahead of the text, it matters only if text is what comes next. */
void fec_text_lose(struct fec_text *text, unsigned int codes)
{
	if (text->begun)
		mark(text, codes);
	else
		text->unheard = true;
}

void fec_text_gap(struct fec_text *text)
{
	if (!text->marked)
		mark(text, SHIFTS_ANY_CODES);
}

void fec_text_fade(struct fec_text *text)
{
	if (text->last_symbol < BAUDOT_CODES)
		fec_text_gap(text);
	shifts_flush(&text->shifts);
}

void fec_text_end(struct fec_text *text)
{
	shifts_restart(&text->shifts);
	text->addressed = text->calling = text->begun = false;
	text->called[0] = '\0';
}
