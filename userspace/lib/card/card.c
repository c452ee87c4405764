// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of a connection: opening, reading, keeping alive, loss and return. */
#include "card/card.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/util.h"
#include "card/pending.h"

#define SILENT_CARD_MS 15000
#define RETRY_MS 1000
#define SILENT_OWNER_MS 5000 /* longer than it waits for a sound device that has stalled */
#define HANDOVER_MS 4000 /* for the last owner's line to be unkeyed, and ours opened */
#define OWNER_PATIENCE_MS 10000 /* it may be waiting for a radio */
#define GUEST_PATIENCE_MS 1000

static int watch(struct card *card, int fd)
{
	struct epoll_event event = { .events = EPOLLIN };

	return epoll_ctl(card->epoll_fd, EPOLL_CTL_ADD, fd, &event);
}

static void disconnect(struct card *card)
{
	if (!card->transport.conduit)
		return;
	epoll_ctl(card->epoll_fd, EPOLL_CTL_DEL, card->transport.conduit->fd, NULL);
	card->end = transport_close(&card->transport, &card->end_error);
	card->state.flags = 0;
	card->transmitting = false;
	card_fail_frames(card);
	card_wake(card);
}

/* The owner's keying process unkeys after it, unless both were killed at once. */
static void tell_of_lost_owner(const struct card *card, bool keyed, unsigned int frames)
{
	if (frames)
		host_notice(card->options.host, "%u frame%s not sent: the owner of %s has gone",
			    frames, frames == 1 ? " was" : "s were", card->spec);
	if (keyed)
		host_notice(card->options.host,
			    "%s lost its owner while keyed; if the radio still is, run 'fxb unkey'",
			    card->spec);
}

static void refuse_torn_audio(struct card *card)
{
	struct fxb_refused refused = fxb_refused(FXB_CMD_TX_AUDIO, FXB_ERR_ABORTED, 0);

	if (seam_tear(&card->seam))
		card_keep(card, &refused.header);
}

static void begin_handover(struct card *card)
{
	card->handover_ms = card->heard_ms + HANDOVER_MS;
	card->next_chore_ms = monotonic_ms();
	card->keys_set = 0; /* the next owner inherits them, with what others have changed since */
	refuse_torn_audio(card);
	card_wake(card);
}

static void lose(struct card *card, const char *why)
{
	bool soft = card->transport.soft, greeted = card->identity.major;
	bool keyed = fxb_le16(card->state.flags) & FXB_STATE_PTT;
	unsigned int frames = card->pending;

	disconnect(card);
	if (card->end != CARD_IDLE || !greeted)
		return;

	if (card->transport.share) {
		tell_of_lost_owner(card, keyed, frames);
		begin_handover(card);
	} else if (card->options.reconnect && !soft) {
		host_notice(card->options.host, "%s is gone (%s); waiting for it to return",
			    card->spec, why);
		card->next_chore_ms = monotonic_ms() + RETRY_MS;
	} else {
		card->end = fail(&card->end_error, "%s is gone (%s); reconnect it and start again",
				 card->spec, why);
	}
}

static const char *loss_text(void)
{
	return !errno || errno == EPIPE || errno == ECONNRESET || errno == ENODEV ? "disconnected" :
										    strerror(errno);
}

static void follow_owner(struct card *card)
{
	const struct share_standing *standing = share_standing(card->transport.share);

	card->seam.offset = standing->clock_offset;
	for (unsigned int key = 0; key < FXB_MAX_SETTINGS; key++)
		if ((standing->lost_keys & ~card->keys_set) >> key & 1)
			card->wanted[key] = card->setting[key];
	card->keys_set |= standing->lost_keys;
}

/* Returns 0, -1 or SHARE_LATER. */
static int connect_card(struct card *card, struct error *err)
{
	struct fxb_identity before = card->identity;
	uint32_t streams = before.major ? card->streams | FXB_MASK(FXB_MSG_STATE) : 0;
	int fd = transport_open(&card->transport, &card->options, streams, err), result;

	if (fd < 0)
		return fd;
	if (card->transport.share)
		follow_owner(card);
	card->heard_ms = monotonic_ms();
	card->identity.major = 0;
	card->identities_asked = 0;

	if (watch(card, fd))
		result = fail(err, "%s is not a card: it cannot be waited on", card->spec);
	else
		result = card_greet(card, err);
	if (result) {
		result = card->transport.share && !card_connected(card) ? SHARE_LATER : -1;
		disconnect(card);
		card->identity = before;
		return result;
	}
	card_restore(card);
	return 0;
}

static int connect_patiently(struct card *card, struct error *err)
{
	int64_t deadline_ms =
		monotonic_ms() + (card->options.guest_only ? GUEST_PATIENCE_MS : OWNER_PATIENCE_MS);
	int result;

	while ((result = connect_card(card, err)) == SHARE_LATER && monotonic_ms() < deadline_ms &&
	       !host_stopping(card->options.host))
		poll(NULL, 0, HANDOVER_STEP_MS);
	return result;
}

struct card *card_open(const struct card_options *options, struct error *err)
{
	struct card *card = calloc(1, sizeof(*card));

	if (!card) {
		fail_memory(err);
		return NULL;
	}
	card->options = *options;
	card->options.spec = card->spec = strdup(options->spec);
	card->kept_end = &card->kept;
	card->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	card->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);

	if (!card->spec)
		fail_memory(err);
	else if (watch(card, card->timer_fd))
		fail(err, "cannot open %s: %m", card->spec);
	else if (!connect_patiently(card, err))
		return card;
	card_close(card);
	return NULL;
}

void card_close(struct card *card)
{
	union fxb_message msg;
	struct error ignored;

	if (!card)
		return;
	card->options.reconnect = false;
	if (card_connected(card)) {
		/* Only if need be: it also drops the frames of the card's own KISS port. */
		if (card->pending || card->sent_audio)
			card_abort(card, &ignored);
		msg.mask = fxb_mask(FXB_CMD_SUBSCRIBE, 0);
		if (card_connected(card))
			conduit_write(card->transport.conduit, &msg.header);
	}
	transport_end(&card->transport);
	if (card->watcher)
		card->watcher->closed(card->watcher);

	while (card_take_kept(card, &msg))
		;
	close(card->timer_fd);
	close(card->epoll_fd);
	free(card->spec);
	free(card);
}

/* The driver still has the card, but it is suspended or silent. It may well return. */
static void refuse_for_sleeping_card(struct card *card, const struct fxb_header *msg)
{
	union fxb_message answer;

	if (msg->type == FXB_CMD_TX_FRAME)
		answer.tx_done = fxb_tx_done(card->pending_id[--card->pending],
					     fxb_le32(card->state.time), FXB_ERR_ABORTED);
	else
		answer.refused = fxb_refused(msg->type, FXB_ERR_ABORTED, 0);
	card_keep(card, &answer.header);
}

int card_transmit(struct card *card, const struct fxb_header *msg, struct error *err)
{
	struct fxb_audio audio;

	if (card->transport.share && msg->type == FXB_CMD_TX_AUDIO &&
	    fxb_length(msg) <= sizeof(audio)) {
		msg = memcpy(&audio, msg, fxb_length(msg));
		seam_send(&card->seam, &audio, &card->state);
	}

	if (!card_connected(card)) {
		card_fail_frames(card);
		refuse_torn_audio(card);
		return 0;
	}
	if (!conduit_write(card->transport.conduit, msg))
		return 0;

	if (errno == EBUSY && msg->type == FXB_CMD_SET)
		return card_setting_refused(card, FXB_ERR_BUSY, err);
	else if (errno == EBUSY)
		return fail(err, "cannot send on %s: %s", card->spec,
			    card_status_text(FXB_ERR_BUSY));
	else if (errno == ENOLINK)
		refuse_for_sleeping_card(card, msg);
	else if (errno == ETIMEDOUT)
		lose(card, "it takes no commands");
	else if (!card->transport.conduit->framed && errno != ENODEV)
		return fail(err, "%s refuses a command: %m", card->spec);

	/* Otherwise the card has gone, as reading will find once it has had all that came before. */
	return 0;
}

static void note_state(struct card *card, const struct fxb_state *state)
{
	unsigned int flags = fxb_le16(state->flags), changed = flags ^ fxb_le16(card->state.flags);

	if (changed & flags & FXB_STATE_GUARD)
		host_notice(
			card->options.host,
			"the key-down limit has stopped the transmitter; see 'fxb config --help'");
	if (changed & flags & FXB_STATE_NO_PTT)
		host_notice(
			card->options.host,
			"%s cannot transmit: its keying port is gone, or the radio does not answer; waiting for it to return",
			card->spec);
	else if (changed & flags & FXB_STATE_NO_AUDIO)
		host_notice(card->options.host, "%s is gone; waiting for it to return", card->spec);
	else if (changed & FXB_STATE_NO_AUDIO)
		host_notice(card->options.host, "%s is back", card->spec);
	card->state = *state;
}

static void note(struct card *card, const union fxb_message *msg)
{
	switch (msg->header.type) {
	case FXB_MSG_STATE:
		note_state(card, &msg->state);
		card_check_queue(card, &msg->state);
		break;
	case FXB_MSG_SETTINGS:
		for (size_t i = 0; i < FXB_ITEMS(&msg->settings, item); i++) {
			const struct fxb_setting *item = &msg->settings.item[i];

			if (fxb_le16(item->key) < FXB_MAX_SETTINGS)
				card->setting[fxb_le16(item->key)] = fxb_le32(item->value);
		}
		break;
	case FXB_MSG_OVERRUN:
		host_notice(card->options.host,
			    "this program fell behind %s, and missed %u messages", card->spec,
			    fxb_le32(msg->overrun.lost));
		break;
	case FXB_MSG_TX_DONE:
		card_settle_frame(card, &msg->tx_done);
		break;
	case FXB_MSG_IDENTITY:
		if (card->identities_asked) {
			card->identities_asked--;
		} else if (card->identity.major) {
			if (card->transport.conduit->framed) /* else the driver does it */
				card_fail_frames(card);
			card_restore(card);
		}
		break;
	default:
		break;
	}
}

static enum card_result read_fresh(struct card *card, union fxb_message *msg, struct error *err)
{
	while (card_connected(card)) {
		enum conduit_result result = conduit_read(card->transport.conduit, msg);

		if (result == CONDUIT_MESSAGE) {
			card->heard_ms = monotonic_ms();
			seam_receive(&card->seam, msg);
			note(card, msg);
			return CARD_MESSAGE;
		}
		if (result == CONDUIT_IDLE)
			return CARD_IDLE;
		if (result == CONDUIT_CLOSED)
			lose(card, loss_text());
	}
	if (card->end != CARD_IDLE)
		*err = card->end_error;
	return card->end;
}

static void tell_of_handover(const struct card *card)
{
	const struct share_standing *standing = share_standing(card->transport.share);
	char who[32] = "this program";

	if (standing->is_guest)
		snprintf(who, sizeof(who), "process %d", standing->owner);
	if (standing->gap_ms)
		host_notice(card->options.host, "%s has passed to %s, with a gap of %.1f s",
			    card->spec, who, (double)standing->gap_ms / 1000);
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
					result		      ? RETRY_MS :
								0);
	card_wake(card);
}

static void do_chores(struct card *card)
{
	struct fxb_header keepalive = fxb_header(FXB_CMD_KEEPALIVE, sizeof(keepalive));
	int64_t now_ms = monotonic_ms();
	struct error ignored;

	if (now_ms < card->next_chore_ms || card->end != CARD_IDLE)
		return;
	/* After a stall of our own, the card's silence proves nothing yet. */
	if (now_ms - card->next_chore_ms > RETRY_MS)
		card->heard_ms = now_ms;
	card->next_chore_ms = now_ms + (card_connected(card) ? FXB_HEARTBEAT_MS / 2 : RETRY_MS);

	if (!card_connected(card) && card->transport.share) {
		rejoin(card);
	} else if (!card_connected(card)) {
		if (!connect_card(card, &ignored))
			host_notice(card->options.host, "%s is back", card->spec);
	} else if (card->transport.conduit->framed) {
		if (!card->transport.soft &&
		    now_ms - card->heard_ms >
			    (card->transport.share ? SILENT_OWNER_MS : SILENT_CARD_MS))
			lose(card, "it has fallen silent");
		else
			card_transmit(card, &keepalive, &ignored);
	}
}

bool card_await_handover(struct card *card)
{
	if (card_connected(card))
		return false;
	while (card->handover_ms && !host_stopping(card->options.host)) {
		poll(NULL, 0, HANDOVER_STEP_MS);
		do_chores(card);
	}
	return card_connected(card);
}

static void clear_timer(struct card *card)
{
	uint64_t ticks;

	while (read(card->timer_fd, &ticks, sizeof(ticks)) > 0)
		;
}

enum card_result card_receive(struct card *card, union fxb_message *msg, struct error *err)
{
	enum card_result result;

	if (card->out_of_memory)
		return fail_memory(err);
	do_chores(card);
	if (card_take_kept(card, msg))
		return CARD_MESSAGE;

	result = read_fresh(card, msg, err);
	if (result == CARD_MESSAGE || card_take_kept(card, msg))
		return CARD_MESSAGE;
	clear_timer(card);
	return result;
}

/* Returns false at the deadline. */
static bool await(const struct card *card, int64_t deadline_ms, int other_fd)
{
	struct pollfd fds[] = { { .fd = card->epoll_fd, .events = POLLIN },
				{ .fd = other_fd, .events = POLLIN } };
	int64_t left_ms = deadline_ms - monotonic_ms();

	if (left_ms <= 0)
		return false;
	poll(fds, ARRAY_SIZE(fds), (int)MIN(left_ms, RETRY_MS));
	return true;
}

enum card_result card_wait(struct card *card, union fxb_message *msg, int timeout_ms,
			   struct error *err)
{
	int64_t deadline_ms = timeout_ms < 0 ? INT64_MAX : monotonic_ms() + timeout_ms;
	enum card_result result;

	do
		result = card_receive(card, msg, err);
	while (result == CARD_IDLE && !host_stopping(card->options.host) &&
	       await(card, deadline_ms, host_stop_fd(card->options.host)));
	return result;
}

enum card_result card_wait_fresh(struct card *card, union fxb_message *msg, int64_t deadline_ms,
				 struct error *err)
{
	enum card_result result;

	do {
		clear_timer(card);
		result = read_fresh(card, msg, err);
	} while (result == CARD_IDLE && card_connected(card) && await(card, deadline_ms, -1));
	card_wake(card); /* the conduit may hold more than it shows */
	return result;
}

const char *card_spec(const struct card *card)
{
	return card->spec;
}

unsigned int card_output_hz(const struct card *card)
{
	const struct audio_source *source = &card->options.source;
	enum card_kind kind = card_kind(card->spec);
	bool soft = kind == CARD_SOUND || kind == CARD_RECORDING;

	return soft && source->raw_hz && !source->iq ? source->raw_hz : FXB_CLOCK_HZ;
}

const struct fxb_identity *card_identity(const struct card *card)
{
	return &card->identity;
}

const struct fxb_state *card_state(const struct card *card)
{
	return &card->state;
}

uint32_t card_setting(const struct card *card, enum fxb_key key)
{
	return card->setting[key];
}

bool card_present(const struct card *card)
{
	return card_connected(card) || card->handover_ms;
}

bool card_is_borrowed(const struct card *card, pid_t *owner)
{
	const struct share *share = card->transport.share;

	*owner = share ? share_standing(share)->owner : 0;
	return share && share_standing(share)->is_guest;
}

int card_fd(const struct card *card)
{
	return card->epoll_fd;
}
