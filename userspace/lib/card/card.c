// SPDX-License-Identifier: GPL-2.0-or-later
/* The life of a connection: opening, writing, reading and closing. */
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

static const char *loss_text(void)
{
	return !errno || errno == EPIPE || errno == ECONNRESET || errno == ENODEV ? "disconnected" :
										    strerror(errno);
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
	STAILQ_INIT(&card->kept);
	card->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	card->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);

	if (!card->spec)
		fail_memory(err);
	else if (epoll_ctl(card->epoll_fd, EPOLL_CTL_ADD, card->timer_fd,
			   &(struct epoll_event){ EPOLLIN }))
		fail(err, "cannot open %s: %m", card->spec);
	else if (!card_connect(card, err))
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
	if (card->conduit) {
		/* Only if need be: it also drops the frames of the card's own KISS port. */
		if (card->pending || card->sent_audio)
			card_abort(card, &ignored);
		msg.mask = fxb_mask(FXB_CMD_SUBSCRIBE, 0);
		if (card->conduit)
			conduit_write(card->conduit, &msg.header);
	}
	transport_close(card);
	share_destroy(card->share);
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
	if (card->share && msg->type == FXB_CMD_TX_AUDIO)
		seam_send(&card->seam, (const struct fxb_audio *)msg, &card->state);
	if (!card->conduit) {
		card_fail_frames(card);
		card_tear_seam(card);
		return 0;
	}
	if (!conduit_write(card->conduit, msg))
		return 0;

	if (errno == EBUSY && msg->type == FXB_CMD_SET)
		return card_setting_refused(card, FXB_ERR_BUSY, err);
	else if (errno == EBUSY)
		return fail(err, "cannot send on %s: %s", card->spec,
			    card_status_text(FXB_ERR_BUSY));
	else if (errno == ENOLINK)
		refuse_for_sleeping_card(card, msg);
	else if (errno == ETIMEDOUT)
		card_lose(card, "it takes no commands");
	else if (!card->conduit->framed && errno != ENODEV)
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
			if (card->conduit->framed) /* else the driver does it */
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
	while (card->conduit) {
		enum conduit_result result = conduit_read(card->conduit, msg);

		if (result == CONDUIT_MESSAGE) {
			card->heard_ms = monotonic_ms();
			seam_receive(&card->seam, msg);
			note(card, msg);
			return CARD_MESSAGE;
		}
		if (result == CONDUIT_IDLE)
			return CARD_IDLE;
		if (result == CONDUIT_CLOSED)
			card_lose(card, loss_text());
	}
	if (card->end != CARD_IDLE)
		*err = card->end_error;
	return card->end;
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
	card_do_chores(card);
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
	poll(fds, ARRAY_SIZE(fds), (int)MIN(left_ms, CARD_RETRY_MS));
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
	} while (result == CARD_IDLE && card->conduit && await(card, deadline_ms, -1));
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
	unsigned int rate_hz = 0;

	if (card->share)
		rate_hz = share_standing(card->share)->rate_hz;
	else if (card_kind(card->spec) == CARD_RECORDING && !source->iq)
		rate_hz = source->raw_hz;
	return rate_hz ? rate_hz : FXB_CLOCK_HZ;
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
	return card->conduit || card->handover_ms;
}

bool card_is_borrowed(const struct card *card, pid_t *owner)
{
	const struct share *share = card->share;

	*owner = share ? share_standing(share)->owner : 0;
	return share && share_standing(share)->is_guest;
}

int card_fd(const struct card *card)
{
	return card->epoll_fd;
}
