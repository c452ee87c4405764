// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each direction is an alternating-bit protocol whose state outlasts changeovers
 * and rephasing, so no block is lost or doubled by either. CS3 is sent only
 * straight after a good block, and so acknowledges it.
 *
 * A host may be too slow to answer within the cycle. It then answers blind, and acts
 * on what it heard a cycle later. That, like a long path, only makes the loop longer.
 *
 * When audio slips, a strong signal is heard but does no good. The master then
 * rephases without waiting for the standard's 32 cycles, and a slave that has lost
 * the master keeps silent, so as to hear the call.
 */
#include "modes/teleprinter/amtor/arq_link.h"

#include <string.h>

#include "modes/teleprinter/amtor/call.h"
#include "modes/teleprinter/receiver.h"

/* All in cycles of 450 ms. */
#define CALL_LIMIT 128
#define END_TRIES 12
#define LINGER 5
#define STALLS_TO_BE_CALLED 4 /* before that, a call cannot be from the same master */
#define MISSES_TO_HUSH 4
#define LOUD_STALLS 2 /* that show a fault of timing, and not a fade */
#define RETIME_AFTER 4 /* beyond the loop */
#define RETIME_FOR 16
#define SLOWEST_BLOCK 3 /* when both stations answer blind */
#define LATE_LIMIT 16

#define CALLS_IN_VAIN 8

#define LOST "the link is lost"
#define CURE "close busy programs, or use the sound device without a sound server"
#define TOO_FAR "ARQ is sure to fit only if path and audio take up to 0.12 s there and back"

void arq_link_init(struct arq_link *link, const struct fsk_params *params, const struct sink *sink)
{
	*link = (struct arq_link){ .params = params, .sink = sink, .in.number = SYMBOL_CS1 };
	arq_outbox_init(&link->out, params, sink);
	arq_loop_forget(&link->loop);
}

static void stand_by(struct arq_link *link, const char *news)
{
	arq_link_init(link, link->params, link->sink);
	if (news)
		sink_news(link->sink, "%s", news);
}

static void break_off(struct arq_link *link, const char *news)
{
	struct arq_doubtful doubtful = arq_outbox_doubtful(&link->out);

	stand_by(link, news);
	link->failed = true;
	if (*doubtful.text)
		sink_news(link->sink, "\"%s\" was not acknowledged, and will not be sent again",
			  doubtful.text);
}

static void make_progress(struct arq_link *link)
{
	link->trouble = (struct arq_trouble){ 0 };
}

static void enter(struct arq_link *link, enum arq_state state)
{
	link->state = state;
	make_progress(link);
}

static bool has_turn(const struct arq_link *link)
{
	return link->state == ARQ_CALLING || link->state == ARQ_ISS;
}

static void start_calling(struct arq_link *link)
{
	bool left = link->left;

	if (!*link->params->peer_selcall) {
		sink_news(link->sink, "there is nobody to call: give the other station's selcall");
		return;
	}
	stand_by(link, NULL);
	link->state = ARQ_CALLING;
	link->master = true;
	link->left = left;
	memcpy(link->called, link->params->peer_selcall, sizeof(link->called));
	sink_news(link->sink, "calling %s", link->called);
}

void arq_link_command(struct arq_link *link, enum modem_command command)
{
	bool idle = link->state == ARQ_STANDBY || link->state == ARQ_LINGERING;
	bool left = link->left || arq_link_in_contact(link);

	if (command == MODEM_RECOVER) {
		link->left = true;
	} else if (command == MODEM_ABORT) {
		stand_by(link, NULL);
		link->left = left;
	} else if (idle) {
		if (command == MODEM_START)
			start_calling(link);
	} else {
		link->wants_turn |= command != MODEM_FINISH && !has_turn(link);
		link->out.hands_over =
			command == MODEM_FINISH && (has_turn(link) || link->wants_turn);
		link->out.ends = command == MODEM_END;
	}
}

bool arq_link_is_calling(const struct arq_link *link)
{
	return link->state == ARQ_CALLING || (link->master && link->rephasing);
}

bool arq_link_in_contact(const struct arq_link *link)
{
	return link->state != ARQ_STANDBY && link->state != ARQ_CALLING &&
	       link->state != ARQ_LINGERING;
}

bool arq_link_has_master(const struct arq_link *link)
{
	return !link->master && arq_link_in_contact(link);
}

bool arq_link_is_stalled(const struct arq_link *link)
{
	return (link->state != ARQ_ISS && link->state != ARQ_IRS) || link->rephasing ||
	       link->calls || link->trouble.stalls >= SLOWEST_BLOCK;
}

static void end_rephasing(struct arq_link *link)
{
	if (link->rephasing)
		sink_news(link->sink, "the link is back");
	link->rephasing = false;
	link->misses = 0;
	link->calls++;
	make_progress(link);
	arq_loop_forget(&link->loop);
}

bool arq_link_called(struct arq_link *link)
{
	if (link->state == ARQ_STANDBY || link->state == ARQ_LINGERING) {
		stand_by(link, NULL);
		sink_news(link->sink, "answering a call to %s", link->params->own_selcall);
		link->state = ARQ_IRS;
	} else if (link->master || link->trouble.stalls < STALLS_TO_BE_CALLED) {
		return false;
	} else if (link->state == ARQ_HANDING) {
		link->state = ARQ_IRS;
	} else if (link->state != ARQ_IRS) {
		/* A caller always has the turn, so it must be asked to give it back. */
		link->state = ARQ_BREAKING;
	}
	end_rephasing(link);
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

static bool is_ending(const struct arq_link *link)
{
	return link->out.open && !memcmp(link->out.block, ending_block, BLOCK_WORDS);
}

static void close_block(struct arq_link *link, uint64_t now)
{
	if (link->out.open)
		link->calls = 0;
	arq_outbox_close(&link->out, now);
	arq_loop_acknowledged(&link->loop, link->strong);
	make_progress(link);
}

static void give_turn(struct arq_link *link)
{
	arq_outbox_end_turn(&link->out);
	arq_loop_change_over(&link->loop);
	link->in.number = SYMBOL_CS1;
}

static void hear_control(struct arq_link *link, uint8_t control, uint64_t now)
{
	/* A slave that had the turn would ask for it back. */
	if (link->state == ARQ_IRS && control != SYMBOL_CS3) {
		break_off(link, LOST ": the other station has started afresh; call it again");
		return;
	}
	/* It wants to go on sending, and might take our first request for an acknowledgement. */
	if (link->state == ARQ_CALLING && control == SYMBOL_CS3) {
		break_off(link,
			  "the other station seems to be still in a contact: call in a minute");
		return;
	}
	if (link->state == ARQ_CALLING) {
		sink_news(link->sink, "linked to %s", link->called);
		/* It may take this call for rephasing, and run our two texts together. */
		link->out.own_text = link->left ? "\n" : "";
	}
	if (arq_link_is_calling(link))
		end_rephasing(link);

	if (control != link->out_number && is_ending(link)) {
		stand_by(link, "the contact has ended");
	} else if (control == SYMBOL_CS3) {
		close_block(link, now);
		if (link->state == ARQ_ISS)
			give_turn(link);
		enter(link, ARQ_HANDING);
	} else {
		if (link->state != ARQ_ISS) {
			arq_loop_change_over(&link->loop);
			enter(link, ARQ_ISS);
		}
		if (control != link->out_number)
			close_block(link, now);
		link->wants_turn = false;
		link->out_number = control;
		/* Copies of the end do no harm. */
		link->asked = is_ending(link) ||
			      arq_loop_may_send(&link->loop, link->out.block, link->strong);
	}
}

static void acknowledge(struct arq_link *link, enum arq_state state)
{
	link->in.number = link->in.number == SYMBOL_CS1 ? SYMBOL_CS2 : SYMBOL_CS1;
	link->calls = 0;
	enter(link, state);
}

static void hear_text(struct arq_link *link, const uint8_t block[BLOCK_WORDS])
{
	if (!arq_loop_take(&link->loop, block, link->blind)) {
		link->trouble.loud_stalls = 0; /* this wait is ours */
		return;
	}
	for (size_t i = 0; i < BLOCK_WORDS; i++) {
		if (block[i] == SYMBOL_BETA)
			continue;
		link->wants_turn |= changeover_note(&link->in.recent, block[i]);
		baudot_read(&link->in.reader, link->params, link->sink, block[i]);
	}
	acknowledge(link, link->wants_turn ? ARQ_BREAKING : ARQ_IRS);
}

static void hear_block(struct arq_link *link, const uint8_t block[BLOCK_WORDS])
{
	if (block[0] != SYMBOL_BAD)
		link->misses = 0;
	if (!memcmp(block, handing_block, BLOCK_WORDS)) {
		enter(link, ARQ_TAKING);
	} else if (link->state != ARQ_IRS) {
		return;
	} else if (!memcmp(block, ending_block, BLOCK_WORDS)) {
		acknowledge(link, ARQ_LINGERING);
		sink_news(link->sink, "the other station has ended the contact");
	} else if (block_is_text(block)) {
		hear_text(link, block);
	}
}

static void hear_word(struct arq_link *link, uint8_t word, uint64_t now)
{
	bool control = word == SYMBOL_CS1 || word == SYMBOL_CS2 || word == SYMBOL_CS3;

	if (control || word == SYMBOL_RQ || word == SYMBOL_BETA)
		link->misses = 0;
	if (link->state == ARQ_HANDING && !link->rephasing) {
		if (word == SYMBOL_RQ)
			enter(link, ARQ_IRS);
	} else if (control) {
		hear_control(link, word, now);
	}
}

static bool is_out_of_time(const struct arq_link *link)
{
	return link->trouble.slipped || link->trouble.loud_stalls >= LOUD_STALLS;
}

static const char *why_lost(const struct arq_link *link)
{
	if (link->calls >= CALLS_IN_VAIN)
		return LOST ": calls get through, but answers do not; " TOO_FAR;
	if (link->trouble.slipped)
		return LOST ": this computer lost audio, and with it the timing; " CURE;
	if (is_out_of_time(link))
		return LOST
			": the signal was strong but out of time; unless the other station was restarted, at both ends " CURE;
	return LOST ": the other station is no longer heard";
}

/* A sending slave of another make could take the end of such a call for a control signal. */
static bool call_may_mislead(const struct arq_link *link)
{
	uint8_t last = baudot_key(link->called[1]);

	return link->state != ARQ_ISS && (last == SYMBOL_CS1 || last == SYMBOL_CS3);
}

/* A slave of another make may not expect a call yet, so the master goes back if none answers. */
static void retime(struct arq_link *link)
{
	struct arq_trouble *trouble = &link->trouble;

	if (trouble->retiming_until) {
		link->rephasing = trouble->stalls < trouble->retiming_until;
	} else if (trouble->stalls >= (unsigned int)link->loop.cycles + RETIME_AFTER &&
		   is_out_of_time(link) && !call_may_mislead(link)) {
		trouble->retiming_until = trouble->stalls + RETIME_FOR;
		link->rephasing = true;
		sink_news(link->sink, "rephasing: the timing has slipped");
	}
}

static void check_stalls(struct arq_link *link)
{
	unsigned int stalls = link->trouble.stalls;

	if (link->state == ARQ_LINGERING) {
		if (stalls >= LINGER)
			stand_by(link, NULL);
	} else if (link->state == ARQ_CALLING) {
		if (stalls >= CALL_LIMIT)
			break_off(link, "there was no answer: check selcall and tuning; " TOO_FAR);
	} else if (is_ending(link)) {
		if (stalls >= END_TRIES)
			stand_by(link, "the contact has ended, with no answer to that");
	} else if (stalls >= GIVE_UP_AFTER || (link->master && link->calls > CALLS_IN_VAIN)) {
		break_off(link, why_lost(link));
	} else if (stalls == REPHASE_AFTER) {
		link->rephasing = true;
		sink_news(link->sink, "rephasing");
	} else if (stalls < REPHASE_AFTER && link->master) {
		retime(link);
	}
}

void arq_link_hear(struct arq_link *link, const struct arq_heard *heard, uint64_t now)
{
	link->trouble.stalls++;
	link->trouble.loud_stalls += heard->loud;
	link->misses++;
	link->strong = heard->strong;
	link->asked = false;
	arq_loop_tick(&link->loop);

	if (link->state == ARQ_LINGERING || (link->rephasing && !link->master)) {
		/* Only the time counts. */
	} else if (hears_blocks(link)) {
		hear_block(link, heard->symbols);
	} else {
		hear_word(link, heard->symbols[0], now);
	}
	link->blind = false;
	check_stalls(link);
}

void arq_link_slipped(struct arq_link *link)
{
	link->trouble.slipped = true;
	arq_loop_slipped(&link->loop);
}

void arq_link_late(struct arq_link *link)
{
	if (++link->late_bursts >= LATE_LIMIT)
		break_off(link, LOST ": this computer's audio is over 0.4 s late; " CURE);
}

static void speak_as_iss(struct arq_link *link, uint8_t symbols[BLOCK_WORDS])
{
	if (!link->asked)
		return;
	if (!link->out.open)
		arq_outbox_open(&link->out);
	memcpy(symbols, link->out.block, BLOCK_WORDS);
	arq_loop_sent(&link->loop, link->blind);
	link->asked = false;
}

static bool awaits_call(const struct arq_link *link)
{
	return arq_link_has_master(link) &&
	       (link->rephasing ||
		(link->misses >= MISSES_TO_HUSH && (link->strong || link->trouble.slipped)));
}

size_t arq_link_speak(struct arq_link *link, bool blind, uint8_t symbols[BLOCK_WORDS])
{
	link->late_bursts = 0;
	if (link->state == ARQ_STANDBY || awaits_call(link))
		return 0;

	link->blind |= blind;
	memset(symbols, SYMBOL_RQ, BLOCK_WORDS);
	if (arq_link_is_calling(link))
		call_block(link->called, link->call_blocks++ % 2, symbols);
	else if (link->state == ARQ_ISS)
		speak_as_iss(link, symbols);
	else if (link->state == ARQ_HANDING)
		memcpy(symbols, handing_block, BLOCK_WORDS);
	else if (link->state == ARQ_BREAKING)
		symbols[0] = SYMBOL_CS3;
	else if (link->state != ARQ_TAKING)
		symbols[0] = link->in.number;
	return arq_link_words_out(link);
}
