// SPDX-License-Identifier: GPL-2.0-or-later
/* Finding a card, losing it and finding it again; a sound card may then have another owner. */
#include <poll.h>
#include <stdio.h>

#include "base/util.h"
#include "card/connection.h"

#define SILENT_CARD_MS 15000
#define SILENT_OWNER_MS 5000 /* longer than it waits for a sound device that has stalled */
#define HANDOVER_MS 4000 /* for the last owner's line to be unkeyed, and ours opened */
#define OWNER_PATIENCE_MS 10000 /* it may be waiting for a radio */
#define GUEST_PATIENCE_MS 1000

void seam_send(struct seam *seam, const struct fxb_audio *msg, const struct fxb_state *state)
{
	uint32_t start = fxb_le32(msg->time), end;

	if (fxb_le16(msg->flags) & FXB_AUDIO_APPEND) {
		/* At the latest: the state may be a heartbeat old. */
		start = fxb_le32(state->time) + fxb_le16(state->tx_lead) +
			FXB_HEARTBEAT_MS * FXB_BLOCK;
		if (seam->playing && fxb_ticks(start, seam->played_time) > 0)
			start = seam->played_time;
	}
	end = start + (uint32_t)FXB_ITEMS(msg, sample) * FXB_AUDIO_STEP;
	if (!seam->playing || fxb_ticks(seam->played_time, end) > 0)
		seam->played_time = end;
	seam->playing = true;
}

void seam_receive(struct seam *seam, union fxb_message *msg)
{
	if (msg->header.type == FXB_MSG_RX_AUDIO || msg->header.type == FXB_MSG_RX_WIDE) {
		msg->audio.flags |= fxb_le16(seam->gap ? FXB_AUDIO_GAP : 0);
		seam->gap = false;
	}

	/* Under rig control, PTT falls only once the radio has answered. */
	if (msg->header.type == FXB_MSG_STATE && !(fxb_le16(msg->state.flags) & FXB_STATE_PTT) &&
	    fxb_ticks(seam->played_time, fxb_le32(msg->state.time)) >= 0)
		seam->playing = false;
}

static void disconnect(struct card *card)
{
	transport_close(card);
	card->state.flags = 0;
	card->transmitting = false;
	card_fail_frames(card);
	card_wake(card);
}

/* The owner's keying process unkeys after it, unless both were killed at once. */
static void tell_of_lost_owner(const struct card *card, bool keyed, unsigned int frames)
{
	if (frames)
		host_notice(card->options.host, "%u frame%s not sent: %s is changing hands", frames,
			    frames == 1 ? " was" : "s were", card->spec);
	if (keyed)
		host_notice(card->options.host,
			    "%s lost its owner while keyed; if the radio still is, run 'fxb unkey'",
			    card->spec);
}

void card_tear_seam(struct card *card)
{
	struct fxb_refused refused = fxb_refused(FXB_CMD_TX_AUDIO, FXB_ERR_ABORTED, 0);

	if (!card->seam.playing)
		return;
	card->seam = (struct seam){ .gap = true };
	card_keep(card, &refused.header);
}

static void begin_handover(struct card *card)
{
	card->handover_ms = card->heard_ms + HANDOVER_MS;
	card->next_chore_ms = monotonic_ms();
	card->keys_set = 0; /* the next owner inherits them, with what others have changed since */
	card_tear_seam(card);
	card_wake(card);
}

void card_lose(struct card *card, const char *why)
{
	bool soft = card->soft, greeted = card->identity.major;
	bool keyed = fxb_le16(card->state.flags) & FXB_STATE_PTT;
	unsigned int frames = card->pending;

	disconnect(card);
	if (card->end != CARD_IDLE || !greeted)
		return;

	if (card->share) {
		tell_of_lost_owner(card, keyed, frames);
		begin_handover(card);
	} else if (card->options.reconnect && !soft) {
		host_notice(card->options.host, "%s is gone (%s); waiting for it to return",
			    card->spec, why);
		card->next_chore_ms = monotonic_ms() + CARD_RETRY_MS;
	} else {
		card->end = fail(&card->end_error, "%s is gone (%s); reconnect it and start again",
				 card->spec, why);
	}
}

/* A card that inherited nothing has a clock of its own, and lacks our settings. */
static void follow_owner(struct card *card)
{
	uint64_t lost_keys = share_standing(card->share)->lost_keys;

	card->seam.gap |= lost_keys != 0;
	for (unsigned int key = 0; key < FXB_MAX_SETTINGS; key++)
		if ((lost_keys & ~card->keys_set) >> key & 1)
			card->wanted[key] = card->setting[key];
	card->keys_set |= lost_keys;
}

/* Returns 0, -1 or SHARE_LATER. */
static int connect_card(struct card *card, struct error *err)
{
	struct fxb_identity before = card->identity;
	int result = transport_open(card, err);

	if (result)
		return result;
	if (card->share)
		follow_owner(card);
	card->heard_ms = monotonic_ms();
	card->identity.major = 0;
	card->identities_asked = 0;

	if (card_greet(card, err)) {
		result = card->share && !card->conduit ? SHARE_LATER : -1;
		disconnect(card);
		card->identity = before;
		return result;
	}
	card_restore(card);
	return 0;
}

int card_connect(struct card *card, struct error *err)
{
	int64_t deadline_ms =
		monotonic_ms() + (card->options.guest_only ? GUEST_PATIENCE_MS : OWNER_PATIENCE_MS);
	int result;

	while ((result = connect_card(card, err)) == SHARE_LATER && monotonic_ms() < deadline_ms &&
	       !host_stopping(card->options.host))
		poll(NULL, 0, HANDOVER_STEP_MS);
	return result;
}

static void tell_of_handover(const struct card *card)
{
	const struct share_standing *standing = share_standing(card->share);
	char who[32] = "this program";

	if (standing->is_guest)
		snprintf(who, sizeof(who), "process %d", standing->owner);
	if (standing->is_new)
		host_notice(card->options.host, "%s has passed to %s, with a gap in its audio",
			    card->spec, who);
	else
		host_notice(card->options.host, "%s is back", card->spec);
}

static void rejoin(struct card *card)
{
	struct error err;
	int result = connect_card(card, &err);
	int64_t now_ms = monotonic_ms();

	if (!result) {
		card->handover_ms = 0;
		tell_of_handover(card);
	} else if (card->handover_ms && now_ms > card->handover_ms) {
		card->handover_ms = 0;
		host_notice(card->options.host, "%s is gone (%s); waiting for it to return",
			    card->spec, err.text);
	}
	card->next_chore_ms = now_ms + (result == SHARE_LATER ? HANDOVER_STEP_MS :
					card->handover_ms     ? FXB_HEARTBEAT_MS :
					result		      ? CARD_RETRY_MS :
								0);
	card_wake(card);
}

/* Our own soft card may wait for its input, and the driver watches a card itself. */
static bool is_silent(const struct card *card, int64_t now_ms)
{
	if (card->share)
		return share_standing(card->share)->is_guest &&
		       now_ms - card->heard_ms > SILENT_OWNER_MS;
	return card->conduit->framed && !card->soft && now_ms - card->heard_ms > SILENT_CARD_MS;
}

void card_do_chores(struct card *card)
{
	struct fxb_header keepalive = fxb_header(FXB_CMD_KEEPALIVE, sizeof(keepalive));
	int64_t now_ms = monotonic_ms();
	struct error ignored;

	if (now_ms < card->next_chore_ms || card->end != CARD_IDLE)
		return;
	/* After a stall of our own, the card's silence proves nothing yet. */
	if (now_ms - card->next_chore_ms > CARD_RETRY_MS)
		card->heard_ms = now_ms;
	card->next_chore_ms = now_ms + (card->conduit ? FXB_HEARTBEAT_MS / 2 : CARD_RETRY_MS);

	if (card->share && card->conduit)
		share_tend(card->share);
	if (!card->conduit && card->share) {
		rejoin(card);
	} else if (!card->conduit) {
		if (!connect_card(card, &ignored))
			host_notice(card->options.host, "%s is back", card->spec);
	} else if (is_silent(card, now_ms)) {
		card_lose(card, "it has fallen silent");
	} else if (card->conduit->framed) {
		card_transmit(card, &keepalive, &ignored);
	}
}

bool card_await_handover(struct card *card)
{
	if (card->conduit)
		return false;
	while (card->handover_ms && !host_stopping(card->options.host)) {
		poll(NULL, 0, HANDOVER_STEP_MS);
		card_do_chores(card);
	}
	return card->conduit;
}
