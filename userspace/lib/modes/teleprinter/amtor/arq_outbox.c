// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/amtor/arq_outbox.h"

#include <ctype.h>
#include <string.h>

#define CHANGEOVER_PAUSE 6 /* blocks */
#define CHANGEOVER_TEXT "+?"
#define CHANGEOVER_CODES (BAUDOT_FIGS << 16 | BAUDOT_PLUS << 8 | BAUDOT_QUERY)

bool changeover_note(uint32_t *recent, uint8_t code)
{
	*recent = (*recent << 8 | code) & 0xffffff;
	return *recent == CHANGEOVER_CODES;
}

void arq_outbox_init(struct arq_outbox *out, const struct fsk_params *params,
		     const struct sink *sink)
{
	*out = (struct arq_outbox){ .params = params, .sink = sink, .own_text = "" };
}

static bool next_code(struct arq_outbox *out, struct baudot_code *next)
{
	if (out->reshift) {
		*next = (struct baudot_code){ out->reshift };
		out->reshift = 0;
		return true;
	}
	if (out->holding) {
		*next = out->held;
		out->holding = false;
		return true;
	}
	if (!*out->own_text && baudot_next(&out->writer, out->params, out->sink, next))
		return true;
	if (!*out->own_text && out->hands_over)
		out->own_text = CHANGEOVER_TEXT;
	if (!*out->own_text)
		return false;
	if (out->writer.taken == out->writer.count)
		baudot_insert(&out->writer, out->params, *out->own_text++);
	return baudot_next(&out->writer, out->params, out->sink, next);
}

/* Returns the number of codes. */
static size_t fill_block(struct arq_outbox *out)
{
	struct baudot_code next;
	size_t count = 0;

	memset(out->block, SYMBOL_BETA, BLOCK_WORDS);
	memset(out->characters, 0, BLOCK_WORDS);
	out->pause -= out->pause > 0;
	while (count < BLOCK_WORDS && !out->pause && next_code(out, &next)) {
		out->block[count] = next.code;
		out->characters[count++] = next.character;
		if (changeover_note(&out->recent, next.code))
			out->pause = CHANGEOVER_PAUSE;
	}
	return count;
}

/* Beta prints nothing, wherever it stands. */
static void put_beta_first(struct arq_outbox *out)
{
	size_t last = BLOCK_WORDS - 1;

	out->held = (struct baudot_code){ out->block[last], out->characters[last] };
	out->holding = out->held.code != SYMBOL_BETA;
	if (out->holding) {
		out->recent >>= 8;
		out->pause = 0; /* the +? is not complete after all */
	}
	memmove(out->block + 1, out->block, last);
	memmove(out->characters + 1, out->characters, last);
	out->block[0] = SYMBOL_BETA;
	out->characters[0] = 0;
}

/* Nor does the shift that is in force, but it must not come between + and ?. */
static void repeat_shift(struct arq_outbox *out)
{
	if (out->pause || (out->recent & 0xff) == BAUDOT_PLUS)
		return;
	if (!out->writer.shift)
		out->writer.shift = BAUDOT_LTRS;
	out->block[0] = out->writer.shift;
	changeover_note(&out->recent, out->block[0]);
}

void arq_outbox_open(struct arq_outbox *out)
{
	uint8_t last[BLOCK_WORDS];
	size_t count;
	bool same;

	memcpy(last, out->block, BLOCK_WORDS);
	count = fill_block(out);
	same = !memcmp(last, out->block, BLOCK_WORDS);
	if (!count && !out->pause && out->ends)
		memcpy(out->block, ending_block, BLOCK_WORDS);
	else if (same && count)
		put_beta_first(out);
	else if (same)
		repeat_shift(out);
	out->open = true;
}

void arq_outbox_close(struct arq_outbox *out, uint64_t now)
{
	for (size_t i = 0; i < BLOCK_WORDS && out->open; i++)
		if (out->characters[i])
			sink_sent(out->sink, out->characters[i], now);
	out->open = false;
}

static void add_doubtful(struct arq_doubtful *doubtful, bool is_doubtful, char c)
{
	if (is_doubtful && c)
		doubtful->text[strlen(doubtful->text)] = isprint(c) ? c : ' ';
}

struct arq_doubtful arq_outbox_doubtful(const struct arq_outbox *out)
{
	struct arq_doubtful doubtful = { "" };

	for (size_t i = 0; i < BLOCK_WORDS; i++)
		add_doubtful(&doubtful, out->open, out->characters[i]);
	add_doubtful(&doubtful, out->holding, out->held.character);
	add_doubtful(&doubtful, out->writer.taken < out->writer.count, out->writer.character);
	return doubtful;
}

void arq_outbox_end_turn(struct arq_outbox *out)
{
	bool in_own_text = !out->writer.character;

	if (in_own_text) {
		out->writer.taken = out->writer.count;
		out->holding = false;
	}
	/* The other station may have one shift for both directions. */
	if (out->writer.taken < out->writer.count || out->holding)
		out->reshift = out->writer.shift;
	else
		out->writer.shift = 0;
	out->own_text = "";
	out->pause = 0;
	out->hands_over = false;
}
