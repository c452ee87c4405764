// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each direction is an alternating-bit protocol whose state outlasts changeovers
 * and rephasing, so no block is lost or doubled by either. CS3 is sent only
 * straight after a good block, and so acknowledges it.
 *
 * A host may be too slow to answer within the cycle. It then answers blind, with
 * something that cannot do harm, and acts on what it heard a cycle later. The
 * link still works, at a half or a third of its speed.
 */
#include "modes/teleprinter/amtor/arq_link.h"

#include <string.h>

#include "modes/teleprinter/amtor/call.h"
#include "modes/teleprinter/receiver.h"

/* All in cycles of 450 ms. */
#define CALL_LIMIT 128
#define REPHASE_AFTER 32
#define GIVE_UP_AFTER (REPHASE_AFTER + 64)
#define END_TRIES 8
#define LINGER 5
#define STALLS_TO_BE_CALLED 4 /* before that, a call cannot be from the same master */
#define CHANGEOVER_PAUSE 6
#define BLIND_SILENCES 2 /* what a blind ISS needs, to get a block through */

#define CHANGEOVER_TEXT "+?"
#define CHANGEOVER_CODES (BAUDOT_FIGS << 16 | BAUDOT_PLUS << 8 | BAUDOT_QUERY)

void arq_link_init(struct arq_link *link, const struct text_params *params,
		   const struct text_events *events)
{
	*link = (struct arq_link){
		.params = params,
		.events = events,
		.out.own_text = "",
		.in.number = SYMBOL_CS1,
	};
}

static void stand_by(struct arq_link *link, const char *news)
{
	arq_link_init(link, link->params, link->events);
	if (news)
		events_report(link->events, "%s", news);
}

static void enter(struct arq_link *link, enum arq_state state)
{
	link->state = state;
	link->stalls = 0;
}

static bool has_turn(const struct arq_link *link)
{
	return link->state == ARQ_CALLING || link->state == ARQ_ISS;
}

static void start_calling(struct arq_link *link)
{
	if (!*link->params->peer_selcall) {
		events_report(link->events,
			      "there is nobody to call: give the other station's selcall");
		return;
	}
	stand_by(link, NULL);
	link->state = ARQ_CALLING;
	link->master = true;
	memcpy(link->called, link->params->peer_selcall, sizeof(link->called));
	events_report(link->events, "calling %s", link->called);
}

void arq_link_command(struct arq_link *link, enum text_command command)
{
	bool idle = link->state == ARQ_STANDBY || link->state == ARQ_LINGERING;

	if (command == TEXT_ABORT) {
		stand_by(link, NULL);
	} else if (idle) {
		if (command == TEXT_START)
			start_calling(link);
	} else {
		link->wants_turn |= command != TEXT_FINISH && !has_turn(link);
		link->hands_over = command == TEXT_FINISH && (has_turn(link) || link->wants_turn);
		link->ends = command == TEXT_END;
	}
}

bool arq_link_is_calling(const struct arq_link *link)
{
	return link->state == ARQ_CALLING || (link->master && link->rephasing);
}

static void end_rephasing(struct arq_link *link)
{
	if (link->rephasing)
		events_report(link->events, "the link is back");
	link->rephasing = link->deaf = false;
	link->stalls = 0;
}

bool arq_link_called(struct arq_link *link)
{
	if (link->state == ARQ_STANDBY || link->state == ARQ_LINGERING) {
		stand_by(link, NULL);
		events_report(link->events, "answering a call to %s", link->params->own_selcall);
		link->state = ARQ_IRS;
	} else if (link->master || link->stalls < STALLS_TO_BE_CALLED) {
		return false;
	} else if (link->state == ARQ_HANDING) {
		link->state = ARQ_IRS;
	} else if (link->state != ARQ_IRS) {
		/* A caller always has the turn, so it must be asked to give it back. */
		link->state = ARQ_BREAKING;
	}
	end_rephasing(link);
	link->in.owed = true;
	return true;
}

static bool hears_blocks(const struct arq_link *link)
{
	return !arq_link_is_calling(link) &&
	       (link->state == ARQ_IRS || link->state == ARQ_BREAKING ||
		link->state == ARQ_LINGERING);
}

size_t arq_link_words_in(const struct arq_link *link)
{
	return hears_blocks(link) ? BLOCK_WORDS : 1;
}

size_t arq_link_words_out(const struct arq_link *link)
{
	/* A master takes the turn with one RQ, so that its bursts keep their end. */
	if (link->state == ARQ_TAKING && link->master && !link->rephasing)
		return 1;
	return hears_blocks(link) ? 1 : BLOCK_WORDS;
}

/* Returns whether @code completes a +?. */
static bool note_code(uint32_t *recent, uint8_t code)
{
	*recent = (*recent << 8 | code) & 0xffffff;
	return *recent == CHANGEOVER_CODES;
}

static bool next_code(struct arq_link *link, struct baudot_code *next)
{
	struct arq_outbox *out = &link->out;

	if (out->reshift) {
		*next = (struct baudot_code){ out->reshift };
		out->reshift = 0;
		return true;
	}
	if (!*out->own_text && baudot_next(&out->writer, link->params, link->events, next))
		return true;
	if (!*out->own_text && link->hands_over)
		out->own_text = CHANGEOVER_TEXT;
	if (!*out->own_text)
		return false;
	if (out->writer.taken == out->writer.count)
		baudot_insert(&out->writer, link->params, *out->own_text++);
	return baudot_next(&out->writer, link->params, link->events, next);
}

static void open_block(struct arq_link *link)
{
	struct arq_outbox *out = &link->out;
	size_t count = 0;

	out->pause -= out->pause > 0;
	while (count < BLOCK_WORDS && !out->pause && next_code(link, &out->block[count]))
		if (note_code(&out->recent, out->block[count++].code))
			out->pause = CHANGEOVER_PAUSE;

	for (size_t i = count; i < BLOCK_WORDS; i++)
		out->block[i] =
			(struct baudot_code){ !count && !out->pause && link->ends ? SYMBOL_ALPHA :
										    SYMBOL_BETA };
	out->block_open = true;
}

static bool is_ending(const struct arq_link *link)
{
	return link->out.block_open && link->out.block[0].code == SYMBOL_ALPHA;
}

static void close_block(struct arq_link *link, uint64_t now)
{
	struct arq_outbox *out = &link->out;

	for (size_t i = 0; i < BLOCK_WORDS && out->block_open; i++)
		if (out->block[i].character && link->events->sent)
			link->events->sent(link->events->context, out->block[i].character, now);
	out->block_open = false;
	link->stalls = 0;
}

static void give_turn(struct arq_link *link)
{
	struct arq_outbox *out = &link->out;
	bool in_own_text = !out->writer.character;

	if (in_own_text)
		out->writer.taken = out->writer.count;
	/* The other station may have one shift for both directions. */
	if (out->writer.taken < out->writer.count)
		out->reshift = out->writer.shift;
	else
		out->writer.shift = 0;
	out->own_text = "";
	out->pause = 0;
	link->hands_over = false;
	link->in.number = SYMBOL_CS1;
}

static void hear_control(struct arq_link *link, uint8_t control, uint64_t now)
{
	struct arq_outbox *out = &link->out;

	if (link->state == ARQ_CALLING)
		events_report(link->events, "linked to %s", link->called);
	if (arq_link_is_calling(link))
		end_rephasing(link);

	if (control != out->number && is_ending(link)) {
		stand_by(link, "the contact has ended");
	} else if (control == SYMBOL_CS3) {
		close_block(link, now);
		if (link->state == ARQ_ISS)
			give_turn(link);
		enter(link, ARQ_HANDING);
	} else {
		if (control != out->number)
			close_block(link, now);
		if (link->state != ARQ_ISS)
			enter(link, ARQ_ISS);
		link->wants_turn = false;
		out->number = control;
		out->asked = true;
	}
}

static void acknowledge(struct arq_link *link, enum arq_state state)
{
	link->in.number = link->in.number == SYMBOL_CS1 ? SYMBOL_CS2 : SYMBOL_CS1;
	link->in.owed = true;
	enter(link, state);
}

static void hear_block(struct arq_link *link, const uint8_t block[BLOCK_WORDS])
{
	if (!memcmp(block, handing_block, BLOCK_WORDS)) {
		enter(link, ARQ_TAKING);
	} else if (link->state != ARQ_IRS) {
		return;
	} else if (!memcmp(block, ending_block, BLOCK_WORDS)) {
		acknowledge(link, ARQ_LINGERING);
		events_report(link->events, "the other station has ended the contact");
	} else if (block_is_text(block)) {
		for (size_t i = 0; i < BLOCK_WORDS; i++) {
			if (block[i] == SYMBOL_BETA)
				continue;
			link->wants_turn |= note_code(&link->in.recent, block[i]);
			baudot_read(&link->in.reader, link->params, link->events, block[i]);
		}
		acknowledge(link, link->wants_turn ? ARQ_BREAKING : ARQ_IRS);
	}
}

static void check_stalls(struct arq_link *link)
{
	if (link->state == ARQ_LINGERING) {
		if (link->stalls >= LINGER)
			stand_by(link, NULL);
	} else if (link->state == ARQ_CALLING) {
		if (link->stalls >= CALL_LIMIT)
			stand_by(link, "there was no answer");
	} else if (is_ending(link) && link->stalls >= END_TRIES) {
		stand_by(link, "the contact has ended, with no answer to that");
	} else if (link->stalls >= GIVE_UP_AFTER) {
		stand_by(link, "the link is lost; the last three characters may not have arrived");
	} else if (link->stalls == REPHASE_AFTER) {
		link->rephasing = true;
		events_report(link->events, "rephasing");
	}
}

void arq_link_hear(struct arq_link *link, const uint8_t symbols[BLOCK_WORDS], uint64_t now)
{
	uint8_t word = symbols[0];
	bool deaf = link->deaf || (link->rephasing && !link->master);

	link->deaf = false;
	link->stalls++;
	if (deaf || link->state == ARQ_LINGERING) {
		/* Only the time counts. */
	} else if (hears_blocks(link)) {
		hear_block(link, symbols);
	} else if (link->state == ARQ_HANDING && !link->rephasing) {
		link->in.owed = true;
		if (word == SYMBOL_RQ)
			enter(link, ARQ_IRS);
	} else if (word == SYMBOL_CS1 || word == SYMBOL_CS2 || word == SYMBOL_CS3) {
		hear_control(link, word, now);
	}
	check_stalls(link);
}

static void speak_as_iss(struct arq_link *link, bool blind, uint8_t symbols[BLOCK_WORDS])
{
	struct arq_outbox *out = &link->out;

	if (!out->asked)
		return;
	if (!out->block_open)
		open_block(link);
	for (size_t i = 0; i < BLOCK_WORDS; i++)
		symbols[i] = out->block[i].code;
	out->asked = false;
	link->deaf = blind;
}

/* A blind control signal asks for the block that it overtakes again, so that must be ignored. */
static bool speak_as_irs(struct arq_link *link, bool blind, uint8_t *symbol)
{
	struct arq_inbox *in = &link->in;

	if (blind && !in->owed && link->state == ARQ_IRS && in->silences++ < BLIND_SILENCES)
		return false;
	*symbol = in->number;
	in->owed = false;
	in->silences = 0;
	link->deaf = blind;
	return true;
}

size_t arq_link_speak(struct arq_link *link, bool blind, uint8_t symbols[BLOCK_WORDS])
{
	if (link->state == ARQ_STANDBY || (link->rephasing && !link->master))
		return 0;

	memset(symbols, SYMBOL_RQ, BLOCK_WORDS);
	if (arq_link_is_calling(link))
		call_block(link->called, link->call_blocks++ % 2, symbols);
	else if (link->state == ARQ_ISS)
		speak_as_iss(link, blind, symbols);
	else if (link->state == ARQ_HANDING)
		memcpy(symbols, handing_block, BLOCK_WORDS);
	else if (link->state == ARQ_BREAKING)
		symbols[0] = SYMBOL_CS3;
	else if (link->state != ARQ_TAKING && !speak_as_irs(link, blind, symbols))
		return 0;
	return arq_link_words_out(link);
}
