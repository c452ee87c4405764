// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of a connection: opening, reading, keeping alive, loss and return. */
#include "card/card.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/util.h"
#include "card/connection.h"

#define SILENT_CARD_MS 15000
#define LOST_FRAME_MS 2000 /* far more than a full queue takes to cross a serial line */
#define RETRY_MS 1000
#define NS_PER_MS 1000000

static int watch(struct card *card, int fd)
{
	struct epoll_event event = { .events = EPOLLIN };

	return epoll_ctl(card->epoll_fd, EPOLL_CTL_ADD, fd, &event);
}

/* Makes card_fd() readable now, and at each heartbeat. */
static void card_wake(struct card *card)
{
	struct itimerspec timer = { .it_value.tv_nsec = 1,
				    .it_interval.tv_nsec = FXB_HEARTBEAT_MS * NS_PER_MS };

	timerfd_settime(card->timer_fd, 0, &timer, NULL);
}

void card_keep(struct card *card, const struct fxb_header *msg)
{
	struct kept_message *kept = calloc(1, sizeof(*kept));

	card_wake(card);
	if (!kept) {
		card->out_of_memory = true;
		return;
	}
	memcpy(&kept->msg, msg, fxb_length(msg));
	*card->kept_end = kept;
	card->kept_end = &kept->next;
}

static bool take_kept(struct card *card, union fxb_message *msg)
{
	struct kept_message *kept = card->kept;

	if (!kept)
		return false;
	card->kept = kept->next;
	if (!card->kept)
		card->kept_end = &card->kept;
	*msg = kept->msg;
	free(kept);
	return true;
}

static void forget_frames(struct card *card, unsigned int first, unsigned int count)
{
	card->pending -= count;
	memmove(card->pending_id + first, card->pending_id + first + count,
		(card->pending - first) * sizeof(card->pending_id[0]));
}

static void fail_oldest_frames(struct card *card, unsigned int count)
{
	for (unsigned int i = 0; i < count; i++) {
		struct fxb_tx_done done = fxb_tx_done(card->pending_id[i],
						      fxb_le32(card->state.time), FXB_ERR_ABORTED);

		card_keep(card, &done.header);
	}
	forget_frames(card, 0, count);
}

static void fail_pending_frames(struct card *card)
{
	fail_oldest_frames(card, card->pending);
}

/* A serial line drops what it damages, be that a frame or its TX_DONE. */
static void fail_lost_frames(struct card *card, unsigned int count)
{
	if (!count || card_kind(card->spec) != CARD_SERIAL)
		return;
	host_notice(
		card->options.host,
		"the line to %s lost word of %u frame%s, which may not have been sent; check the cable",
		card->spec, count, count == 1 ? "" : "s");
	fail_oldest_frames(card, count);
}

/* Frames leave in order, so any before one that was sent are lost. */
static void settle_frame(struct card *card, const struct fxb_tx_done *done)
{
	for (unsigned int i = 0; i < card->pending; i++) {
		if (card->pending_id[i] == fxb_le32(done->id)) {
			forget_frames(card, i, 1);
			fail_lost_frames(card, done->status == FXB_OK ? i : 0);
			return;
		}
	}
}

/* By both clocks, since reports may have waited for us, or frames for the line. */
static void check_queue(struct card *card, const struct fxb_state *state)
{
	card->empty_reports = state->tx_frames ? 0 : card->empty_reports + 1;
	if (card->empty_reports > LOST_FRAME_MS / FXB_HEARTBEAT_MS &&
	    monotonic_ms() - card->frame_sent_ms > LOST_FRAME_MS)
		fail_lost_frames(card, card->pending);
}

static void disconnect(struct card *card)
{
	if (!card->transport.conduit)
		return;
	epoll_ctl(card->epoll_fd, EPOLL_CTL_DEL, card->transport.conduit->fd, NULL);
	card->end = transport_close(&card->transport, &card->end_error);
	card->state.flags = 0;
	card->transmitting = false;
	fail_pending_frames(card);
	card_wake(card);
}

static void lose(struct card *card, const char *why)
{
	bool soft = card->transport.soft, greeted = card->identity.major;

	disconnect(card);
	if (card->end != CARD_IDLE || !greeted)
		return;

	if (card->options.reconnect && !soft) {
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

static int connect_card(struct card *card, struct error *err)
{
	struct fxb_identity before = card->identity;
	int fd = transport_open(&card->transport, &card->options, err), result;

	if (fd < 0)
		return -1;
	card->heard_ms = monotonic_ms();
	card->identity.major = 0;
	card->identities_asked = 0;

	if (watch(card, fd))
		result = fail(err, "%s is not a card: it cannot be waited on", card->spec);
	else
		result = card_greet(card, err);
	if (result) {
		disconnect(card);
		card->identity = before;
		return -1;
	}
	card_restore(card);
	return 0;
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
	else if (!connect_card(card, err))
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
	if (card_present(card)) {
		card_abort(card, &ignored);
		msg.mask = fxb_mask(FXB_CMD_SUBSCRIBE, 0);
		if (card_present(card))
			conduit_write(card->transport.conduit, &msg.header);
	}
	transport_close(&card->transport, &ignored);
	if (card->watcher)
		card->watcher->closed(card->watcher);

	while (take_kept(card, &msg))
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
	if (!card_present(card))
		fail_pending_frames(card);
	else if (!conduit_write(card->transport.conduit, msg))
		return 0;
	else if (errno == EBUSY && msg->type == FXB_CMD_SET)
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
		check_queue(card, &msg->state);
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
		settle_frame(card, &msg->tx_done);
		break;
	case FXB_MSG_IDENTITY:
		if (card->identities_asked) {
			card->identities_asked--;
		} else if (card->identity.major) {
			if (card->transport.conduit->framed) /* else the driver does it */
				fail_pending_frames(card);
			card_restore(card);
		}
		break;
	default:
		break;
	}
}

static enum card_result read_fresh(struct card *card, union fxb_message *msg, struct error *err)
{
	while (card_present(card)) {
		enum conduit_result result = conduit_read(card->transport.conduit, msg);

		if (result == CONDUIT_MESSAGE) {
			card->heard_ms = monotonic_ms();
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
	card->next_chore_ms = now_ms + (card_present(card) ? FXB_HEARTBEAT_MS / 2 : RETRY_MS);

	if (!card_present(card)) {
		if (!connect_card(card, &ignored))
			host_notice(card->options.host, "%s is back", card->spec);
	} else if (card->transport.conduit->framed) {
		if (!card->transport.soft && now_ms - card->heard_ms > SILENT_CARD_MS)
			lose(card, "it has fallen silent");
		else
			card_transmit(card, &keepalive, &ignored);
	}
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
	if (take_kept(card, msg))
		return CARD_MESSAGE;

	result = read_fresh(card, msg, err);
	if (result == CARD_MESSAGE || take_kept(card, msg))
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
	} while (result == CARD_IDLE && card_present(card) && await(card, deadline_ms, -1));
	card_wake(card); /* the conduit may hold more than it shows */
	return result;
}

const char *card_spec(const struct card *card)
{
	return card->spec;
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
	return card->transport.conduit;
}

int card_fd(const struct card *card)
{
	return card->epoll_fd;
}
