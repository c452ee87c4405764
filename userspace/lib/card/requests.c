// SPDX-License-Identifier: GPL-2.0-or-later
/* Commands to a card, and waiting for their answers. */
#include <math.h>
#include <string.h>

#include "base/util.h"
#include "card/card.h"
#include "card/connection.h"

#define ANSWER_MS 10000
#define SETTLE_TICKS (FXB_CLOCK_HZ / 2)

const char *card_status_text(unsigned int status)
{
	static const char *const texts[] = {
		[FXB_OK] = "done",
		[FXB_ERR_ABORTED] = "aborted",
		[FXB_ERR_HOST_GONE] = "the card stopped hearing from this program",
		[FXB_ERR_KEY_LIMIT] = "over the key-down limit",
		[FXB_ERR_FULL] = "the card's queue is full",
		[FXB_ERR_LENGTH] = "too short or too long",
		[FXB_ERR_RANGE] = "out of range",
		[FXB_ERR_UNSUPPORTED] = "this card cannot do that",
		[FXB_ERR_BUSY] = "another program has the transmitter",
		[FXB_ERR_GAP] = "its audio had a gap: this computer fell behind",
		[FXB_ERR_NO_PTT] = "the radio could not be keyed",
	};

	return status < ARRAY_SIZE(texts) ? texts[status] : "refused";
}

int card_setting_refused(const struct card *card, unsigned int status, struct error *err)
{
	static const char busy[] =
		"the level and limits cannot be raised during a transmission; try again after it";

	return fail(err, "%s refuses the setting: %s", card->spec,
		    status == FXB_ERR_BUSY ? busy : card_status_text(status));
}

static unsigned int slot_count(const struct card *card)
{
	return MIN(card->identity.tx_slots, CARD_MAX_SLOTS);
}

unsigned int card_free_slots(const struct card *card)
{
	return card->conduit ? slot_count(card) - MIN(card->pending, slot_count(card)) : 0;
}

static int send_streams(struct card *card, struct error *err)
{
	struct fxb_mask msg = fxb_mask(FXB_CMD_SUBSCRIBE, card->streams | FXB_MASK(FXB_MSG_STATE));

	return card_transmit(card, &msg.header, err);
}

static int send_frame(struct card *card, const struct fxb_tx_frame *msg, struct error *err)
{
	if (card->pending == CARD_MAX_SLOTS)
		return fail(err, "cannot send on %s: %s", card->spec,
			    card_status_text(FXB_ERR_FULL));

	card->pending_id[card->pending++] = fxb_le32(msg->id);
	card->frame_sent_ms = monotonic_ms();
	card->empty_reports = 0;
	if (!card_transmit(card, &msg->header, err))
		return 0;
	card->pending--;
	return -1;
}

static void begin_sending(struct card *card)
{
	if (card->sends_nowhere)
		host_notice(card->options.host,
			    "what is sent on %s goes nowhere; --tx-file FILE would keep it",
			    card->spec);
	card->sends_nowhere = false;
	card->transmitting = true;
}

int card_send(struct card *card, const struct fxb_header *msg, struct error *err)
{
	switch (msg->type) {
	case FXB_CMD_SUBSCRIBE:
		return card_subscribe(card, fxb_le32(((const struct fxb_mask *)msg)->mask), err);
	case FXB_CMD_QUERY:
		if (fxb_le32(((const struct fxb_mask *)msg)->mask) & FXB_MASK(FXB_MSG_IDENTITY))
			card->identities_asked++;
		break;
	case FXB_CMD_TX_FRAME:
		begin_sending(card);
		return send_frame(card, (const struct fxb_tx_frame *)msg, err);
	case FXB_CMD_TX_AUDIO:
		begin_sending(card);
		card->sent_audio = true;
		break;
	default:
		break;
	}
	return card_transmit(card, msg, err);
}

int card_subscribe(struct card *card, uint32_t streams, struct error *err)
{
	card->streams = streams;
	if (card->share && streams)
		share_take_seat(card->share);
	return send_streams(card, err);
}

int card_send_frame(struct card *card, uint32_t id, const uint8_t *data, size_t size,
		    struct error *err)
{
	size_t limit = MIN(fxb_le16(card->identity.max_frame), FXB_MAX_FRAME);
	struct fxb_tx_frame msg;

	if (!(fxb_le32(card->identity.features) & FXB_FEATURE_FRAMES))
		return fail(err, "%s cannot send frames; use another card", card->spec);
	if (size < FXB_MIN_FRAME || size > limit)
		return fail(err, "a frame of %zu bytes cannot be sent; %s takes %d to %zu", size,
			    card->spec, FXB_MIN_FRAME, limit);

	msg.header = fxb_header(FXB_CMD_TX_FRAME, FXB_LENGTH(fxb_tx_frame, data, size));
	msg.id = fxb_le32(id);
	memcpy(msg.data, data, size);
	return card_send(card, &msg.header, err);
}

int card_abort(struct card *card, struct error *err)
{
	struct fxb_header msg = fxb_header(FXB_CMD_ABORT, sizeof(msg));

	if (!card->transmitting)
		return 0;
	card->transmitting = false;
	return card_transmit(card, &msg, err);
}

/* Waits for a message whose type is in @types, keeping the others. */
static int await_answer(struct card *card, uint32_t types, union fxb_message *answer,
			int64_t deadline_ms, struct error *err)
{
	while (monotonic_ms() < deadline_ms) {
		enum card_result result = card_wait_fresh(card, answer, deadline_ms, err);

		if (result == CARD_FAILED)
			return -1;
		if (result != CARD_MESSAGE)
			break;
		if (answer->header.type < 32 && types & FXB_MASK(answer->header.type))
			return 0;
		if (card->identity.major)
			card_keep(card, &answer->header);
	}
	return fail(err, "%s does not answer; check that it is a faxboard and is powered",
		    card->spec);
}

static int ask(struct card *card, enum fxb_type type, union fxb_message *answer, struct error *err)
{
	struct fxb_mask query = fxb_mask(FXB_CMD_QUERY, FXB_MASK(type));

	if (card_send(card, &query.header, err))
		return -1;
	return await_answer(card, FXB_MASK(type), answer, monotonic_ms() + ANSWER_MS, err);
}

int card_query(struct card *card, enum fxb_type type, union fxb_message *answer, struct error *err)
{
	while (ask(card, type, answer, err))
		if (!card_await_handover(card))
			return -1;
	return 0;
}

/*
 * A killed program's frames would fill our slots, and our keepalives would put them on the air.
 * On USB, claiming the card has dropped those, and any that remain are a KISS client's.
 */
static int drop_orphans(struct card *card, struct error *err)
{
	struct fxb_header drop = fxb_header(FXB_CMD_ABORT, sizeof(drop));
	union fxb_message answer;

	if (!card->state.tx_frames || card_kind(card->spec) != CARD_SERIAL)
		return 0;
	if (card_transmit(card, &drop, err))
		return -1;
	return ask(card, FXB_MSG_SETTINGS, &answer, err); /* which follows their TX_DONE */
}

int card_greet(struct card *card, struct error *err)
{
	struct fxb_identity identity;
	union fxb_message answer;

	if (ask(card, FXB_MSG_IDENTITY, &answer, err))
		return -1;
	identity = answer.identity;
	if (identity.major != FXB_PROTOCOL_MAJOR)
		return fail(err, "%s speaks protocol %u, and this fxb speaks %d; update the older",
			    card->spec, identity.major, FXB_PROTOCOL_MAJOR);

	/* By the time of these answers, an identity from the card's start-up is past. */
	if (ask(card, FXB_MSG_SETTINGS, &answer, err) || ask(card, FXB_MSG_STATE, &answer, err) ||
	    drop_orphans(card, err))
		return -1;
	card->identity = identity;
	return 0;
}

int card_settle(struct card *card, struct error *err)
{
	int64_t deadline_ms = monotonic_ms() + ANSWER_MS;
	union fxb_message answer;

	while (card_kind(card->spec) == CARD_SOUND && fxb_le32(card->state.time) < SETTLE_TICKS)
		if (await_answer(card, FXB_MASK(FXB_MSG_STATE), &answer, deadline_ms, err) &&
		    !card_await_handover(card))
			return -1;
	return 0;
}

double card_peak_db(const struct fxb_state *state)
{
	return 20 * log10(MAX(fxb_le16(state->peak), 1) / (double)INT16_MAX);
}

static int send_settings(struct card *card, const struct fxb_setting *items, size_t count,
			 struct error *err)
{
	struct fxb_settings msg = { fxb_header(FXB_CMD_SET,
					       FXB_LENGTH(fxb_settings, item, count)) };

	memcpy(msg.item, items, count * sizeof(*items));
	return card_transmit(card, &msg.header, err);
}

void card_restore(struct card *card)
{
	struct fxb_setting items[FXB_MAX_SETTINGS];
	struct error ignored;
	size_t count = 0;

	for (unsigned int key = 0; key < FXB_MAX_SETTINGS; key++)
		if (card->keys_set >> key & 1)
			items[count++] = fxb_setting(key, card->wanted[key]);
	if (count)
		send_settings(card, items, count, &ignored);
	send_streams(card, &ignored);
}

static bool all_in_force(const struct card *card, const struct fxb_setting *items, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (card_setting(card, fxb_le16(items[i].key)) != fxb_le32(items[i].value))
			return false;
	return true;
}

/* Another user's change also brings the settings, so it is the values that are awaited. */
static int await_settings(struct card *card, const struct fxb_setting *items, size_t count,
			  struct error *err)
{
	const uint32_t answers = FXB_MASK(FXB_MSG_SETTINGS) | FXB_MASK(FXB_MSG_REFUSED);
	int64_t deadline_ms = monotonic_ms() + ANSWER_MS;
	union fxb_message answer;

	while (!await_answer(card, answers, &answer, deadline_ms, err)) {
		if (answer.header.type == FXB_MSG_SETTINGS) {
			if (all_in_force(card, items, count))
				return 0;
		} else if (answer.refused.command != FXB_CMD_SET) {
			card_keep(card, &answer.header);
		} else {
			return card_setting_refused(card, answer.refused.status, err);
		}
	}
	/* A card that is away gets them on its return. */
	return card->conduit || card->end == CARD_FAILED ? -1 : 0;
}

void card_watch(struct card *card, struct card_watcher *watcher)
{
	card->watcher = watcher;
}

int card_set_many(struct card *card, const struct fxb_setting *items, size_t count,
		  struct error *err)
{
	for (size_t i = 0; card->watcher && i < count; i++)
		card->watcher->setting(card->watcher, fxb_le16(items[i].key),
				       card_setting(card, fxb_le16(items[i].key)),
				       fxb_le32(items[i].value));
	do {
		if (send_settings(card, items, count, err) ||
		    await_settings(card, items, count, err))
			return -1;
	} while (card_await_handover(card));

	for (size_t i = 0; i < count; i++) {
		card->keys_set |= 1ULL << fxb_le16(items[i].key);
		card->wanted[fxb_le16(items[i].key)] = fxb_le32(items[i].value);
	}
	return 0;
}

int card_set(struct card *card, enum fxb_key key, uint32_t value, struct error *err)
{
	struct fxb_setting item = fxb_setting(key, value);

	return card_set_many(card, &item, 1, err);
}
