// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An owner never opens a keying line for another program: it may lack the right
 * to, and one that only listens must not. So a program that would transmit opens
 * the line itself and lends it, and only where that will not do takes the card.
 */
#include "card/share.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"
#include "card/door.h"
#include "card/peer.h"
#include "card/place.h"
#include "io/realtime.h"
#include "ptt/ptt.h"

#define HEAD_START_MS 200 /* at a vacant card, for those who transmit */
#define GIVE_WAY_MS 2000 /* there, to those who have a seat */
#define DEAF_NAME_MS 3000 /* a name that is bound and takes no calls for so long is no card's */
#define ASK_AGAIN_MS 10000 /* each yielding is a gap for the listeners, and each opening a blip */
#define PROBE_MS 3000

struct share {
	struct card_options options;
	struct terms terms;
	struct fxb_settings defaults;
	struct place place;
	bool borrows_line; /* it named none, and has been keying by the owner's */
	uint32_t streams; /* as share_connect() was given them */
	int seat_fd; /* or -1 */

	int call_fd; /* to an owner whose word or whose going is awaited, or -1 */
	int yielded_fd; /* the ledger of the one that we asked to go, or -1 */
	int64_t asked_ms;
	int64_t vacant_ms; /* since when nobody has answered at the door, or 0 */

	int ledger_fd; /* of the card that we were last at, or -1 */
	uint32_t cut_loans; /* as last read there */
	struct share_standing standing;
	struct soft_card *soft; /* while we own it */
	struct keyer *lent; /* while its owner keys by our line */
	bool loan_in_doubt; /* the last was not seen to be taken, and each try is a blip */
};

static void drop(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

struct share *share_create(const struct card_options *options, struct error *err)
{
	struct share *share = calloc(1, sizeof(*share));
	char *capture = card_capture_device(options->spec);

	if (!share || !capture ? fail_memory(err) :
				 terms_from_options(&share->terms, options, err)) {
		free(capture);
		free(share);
		return NULL;
	}
	share->place = (struct place){ device_identify(capture, true), options->source.channel,
				       peer_radio_group() };
	free(capture);

	/* With no playback, it would key a dead carrier. */
	if (share->place.device.text[0] && !share->terms.sends)
		terms_only_listen(&share->terms);

	share->options = *options;
	share->options.ptt = NULL; /* the caller may free these two */
	share->options.defaults = NULL;
	if (options->defaults)
		share->defaults = *options->defaults;
	share->seat_fd = share->call_fd = share->yielded_fd = share->ledger_fd = -1;
	return share;
}

void share_destroy(struct share *share)
{
	if (!share)
		return;
	drop(&share->seat_fd);
	drop(&share->call_fd);
	drop(&share->yielded_fd);
	drop(&share->ledger_fd);
	free(share);
}

const struct share_standing *share_standing(const struct share *share)
{
	return &share->standing;
}

void share_take_seat(struct share *share)
{
	if (share->place.device.text[0] && share->seat_fd < 0)
		share->seat_fd = place_take_seat(&share->place);
}

void share_tend(struct share *share)
{
	int caller = accept4(share->seat_fd, NULL, NULL, SOCK_CLOEXEC);
	struct ledger ledger;

	drop(&caller); /* it only looked whether the seat is taken */
	share->loan_in_doubt = false;
	if (share->lent)
		keyer_tend(share->lent);

	/* The lender's keying process unkeys after it, unless both were killed at once. */
	if (!ledger_read(share->ledger_fd, &ledger) || ledger.cut_loans == share->cut_loans)
		return;
	share->cut_loans = ledger.cut_loans;
	host_notice(share->options.host,
		    "%s lost its keying line while keyed; if the radio still is, run 'fxb unkey'",
		    share->options.spec);
}

void share_leave(struct share *share)
{
	struct error ignored;

	if (share->soft)
		soft_card_finish(share->soft, &ignored);
	keyer_close(share->lent);
	share->soft = NULL;
	share->lent = NULL;
}

/* One who transmits must not be drawn onto a side that may be another radio's. */
static bool would_attach(const struct share *share, enum audio_channel channel)
{
	struct pollfd call = { place_call(&share->place, channel), POLLIN };
	int fds[DOOR_MAX_FDS] = { -1, -1 };
	struct ledger ledger;
	struct error ignored;
	bool would =
		call.fd >= 0 && peer_may_serve(call.fd, share->place.radio_group) &&
		poll(&call, 1, PROBE_MS) > 0 && door_hear(call.fd, fds) == DOOR_WELCOME &&
		ledger_read(fds[0], &ledger) &&
		(!share->terms.sends ||
		 (ledger.terms.sends && !terms_check(&share->terms, &ledger.terms, 0, &ignored)));

	drop(&call.fd);
	door_close_fds(fds);
	return would;
}

/* A newcomer that named no channel joins the one side that is in use. Returns 1 if so, 0 or -1. */
static int choose_channel(struct share *share, struct error *err)
{
	struct card_options *options = &share->options;
	struct place *place = &share->place;
	bool left, right;

	if (place->channel != AUDIO_CHANNEL_AUTO || share->streams || share->asked_ms)
		return 0;
	left = would_attach(share, AUDIO_CHANNEL_LEFT);
	right = would_attach(share, AUDIO_CHANNEL_RIGHT);
	if (left && right)
		return fail(err, "%s has a station on each side; give --channel left or right",
			    options->spec);
	if (left || right) {
		options->source.channel = place->channel =
			left ? AUDIO_CHANNEL_LEFT : AUDIO_CHANNEL_RIGHT;
		host_notice(options->host, "joining the station on the %s channel of %s",
			    place_channel_name(place->channel), options->spec);
	}
	return left || right;
}

/* Takes over @fd, the ledger of the card that we have just come to. */
static void arrive(struct share *share, int fd, const struct ledger *now, pid_t owner)
{
	struct share_standing *standing = &share->standing;
	struct ledger before;

	*standing = (struct share_standing){ owner, !share->soft, .rate_hz = now->terms.rate_hz };
	if (share->streams && ledger_read(share->ledger_fd, &before)) {
		standing->is_new = before.opened_ms != now->opened_ms;
		if (before.serial != now->serial)
			standing->lost_keys = share->terms.sends ?
						      (1ULL << FXB_KEY_COUNT) - 1 :
						      ledger_keys_relied_on(share->streams);
	}
	if (share->borrows_line && !ptt_has_line(&now->terms.method))
		host_notice(
			share->options.host,
			"the program that keyed %s has gone; to transmit without it, give --ptt",
			share->options.spec);
	drop(&share->ledger_fd);
	drop(&share->yielded_fd);
	share->ledger_fd = fd;
	share->cut_loans = now->cut_loans;
	share->vacant_ms = share->asked_ms = 0;
}

/* Makes the ledger at @fd, if there is one, into ours. */
static int draw_up(const struct share *share, int fd, struct ledger *ledger, struct error *err)
{
	if (!ledger_inherit(ledger, fd, &share->terms, &share->defaults, share->streams))
		return fail(err, "%s refuses the setting: out of range", share->options.spec);
	if (share->borrows_line)
		terms_only_listen(&ledger->terms);
	return 0;
}

static struct sound *open_device(const struct share *share, int64_t stamp_us, struct error *err)
{
	struct sound *sound = sound_open(&share->options, stamp_us, err);

	if (sound || !strstr(err->text, strerror(EBUSY)))
		return sound;
	for (enum audio_channel side = AUDIO_CHANNEL_AUTO; side <= AUDIO_CHANNEL_RIGHT; side++)
		if (side != share->place.channel && place_is_taken(&share->place, side))
			fail(err,
			     "another fxb has %s with %s%s; give the same, or run two radios through a sound server",
			     share->options.spec, side ? "--channel " : "no --channel",
			     side ? place_channel_name(side) : "");
	return NULL;
}

/* With @await, a line or a radio that is away just now will do. */
static struct keyer *open_line(const struct share *share, bool await, struct error *err)
{
	const struct ptt_method none = { PTT_NONE };
	const struct ptt_method *method = share->borrows_line ? &none : &share->terms.method;
	struct priority usual = realtime_enter(); /* for the keying process */
	struct keyer *keyer = keyer_open(method, share->options.host, err);

	realtime_leave(usual);

	/* A line that we may not open is left to a program that may. */
	if (!keyer && await && !strstr(err->text, strerror(EACCES)))
		keyer = keyer_await(method, share->options.host);
	if (!keyer)
		error_prefix(err, "PTT by %s", share->terms.ptt);
	return keyer;
}

static void listen_instead(struct share *share, const char *why)
{
	host_notice(share->options.host, "%s, so this one only listens", why);
	terms_only_listen(&share->terms);
}

/* On a card with no line. Whatever line is lent later has to suit a borrower unseen. */
static enum server_right right_to_loans(const struct share *share, const struct terms *theirs)
{
	bool suits = terms_play_alike(&share->terms, theirs) && !share->terms.ptt_lead_ms;

	return share->borrows_line && suits ? SERVER_BORROWS : SERVER_LISTENS;
}

/* Takes over @door_fd, or with -1 starts a card that no other program can reach. */
static int own(struct share *share, int door_fd, struct error *err)
{
	struct door_parts parts = { .listen_fd = door_fd,
				    .radio_group = share->place.radio_group,
				    .right = right_to_loans(share, &share->terms),
				    .pause = share->options.pause };
	int last_fd = share->yielded_fd >= 0 ? share->yielded_fd : share->ledger_fd;
	struct claim_holder holder;
	struct ledger ledger;
	int fd = -1, ledger_fd;

	if (share->options.or_listen && !share->streams &&
	    ptt_claimed(&share->terms.method, &holder))
		listen_instead(share, "another fxb has the keying line");

	/* The sound device comes first: a station that cannot run has no business with the line. */
	if (!draw_up(share, last_fd, &ledger, err))
		parts.sound = open_device(share, ledger.stamp_us, err);
	if (parts.sound)
		parts.keyer = open_line(share, share->streams, err);
	if (!parts.keyer) {
		door_release(&parts);
		return -1;
	}
	share->soft = door_open(&parts, &ledger, &ledger_fd, &fd, err);
	if (share->soft)
		arrive(share, ledger_fd, &ledger, 0);
	else
		drop(&ledger_fd);
	return fd;
}

static int later(const struct share *share, struct error *err)
{
	const char *spec = share->options.spec;
	pid_t owner = peer_pid(share->call_fd);

	if (share->call_fd < 0)
		fail(err, "no program serves %s yet", spec);
	else if (peer_is_stopped(share->call_fd))
		return fail(
			err,
			"process %d has %s, and is stopped; resume it with 'fg' or 'kill -CONT %d', or end it",
			owner, spec, owner);
	else
		fail(err,
		     "another fxb (process %d) has %s, and does not answer; if it is stopped, resume or end it",
		     owner, spec);
	return SHARE_LATER;
}

/* Whoever has the door, it gets nothing of ours, and cannot keep us from a device that is free. */
static int go_it_alone(struct share *share, struct error *err)
{
	int fd;

	drop(&share->call_fd);
	if (share->options.guest_only)
		return fail(err, "%s is another user's", share->options.spec);
	fd = own(share, -1, err);
	if (fd >= 0)
		host_notice(share->options.host,
			    "another user's program answers for %s, so this one does not share it",
			    share->options.spec);
	else if (strstr(err->text, strerror(EBUSY)))
		fail(err,
		     "another user's program has %s; to share it, both must be in the group dialout",
		     share->options.spec);
	return fd;
}

static bool gives_way(const struct share *share, int64_t waited_ms)
{
	return share->seat_fd < 0 && !share->asked_ms && waited_ms < GIVE_WAY_MS &&
	       place_has_heir(&share->place);
}

static int take_vacancy(struct share *share, struct error *err)
{
	bool sends = share->terms.sends && !share->borrows_line;
	int64_t now_ms = monotonic_ms(), waited_ms;
	int door_fd, joined;

	if (!share->vacant_ms)
		share->vacant_ms = now_ms;
	waited_ms = now_ms - share->vacant_ms;
	if (gives_way(share, waited_ms))
		return later(share, err);
	joined = choose_channel(share, err);
	if (joined < 0)
		return -1;

	/* The station on a side may have ended just as it was asked. */
	if (joined || gives_way(share, waited_ms) || share->options.guest_only ||
	    (share->ledger_fd >= 0 && !sends && waited_ms < HEAD_START_MS))
		return later(share, err);

	door_fd = place_take_door(&share->place);
	if (door_fd >= 0) {
		share->vacant_ms = 0;
		return own(share, door_fd, err);
	}
	return waited_ms > DEAF_NAME_MS ? go_it_alone(share, err) : later(share, err);
}

/* Returns the right to ask for, DOOR_YIELD or -1. */
static int choose_word(struct share *share, const struct ledger *ledger, struct error *err)
{
	const struct terms *ours = &share->terms, *theirs = &ledger->terms;
	pid_t owner = peer_pid(share->call_fd);
	unsigned int rate_hz = theirs->rate_hz ? theirs->rate_hz : FXB_CLOCK_HZ;
	int word;

	if (!ours->sends || (share->borrows_line && !ptt_has_line(&theirs->method)))
		word = right_to_loans(share, theirs);
	else if (theirs->sends)
		word = terms_check(ours, theirs, owner, err) ? -1 : SERVER_SENDS;
	else if (terms_check_line(ours,
				  err)) /* no listener gets a gap for one who would then fail */
		word = -1;
	else if (!share->loan_in_doubt && ledger_suits_loan(ledger, ours) &&
		 peer_may_attach(share->call_fd, share->place.radio_group))
		word = SERVER_LENDS;
	else
		word = DOOR_YIELD;

	if (word < 0 && share->options.or_listen && !share->streams) {
		listen_instead(share, "another fxb has the card or the keying line on other terms");
		word = SERVER_LISTENS;
	}
	if (word == SERVER_SENDS && !ours->ptt[0] && theirs->method.kind != PTT_VOX)
		share->borrows_line = true;
	if (word >= 0 && word != DOOR_YIELD && !share->streams && ours->rate_hz &&
	    ours->rate_hz != rate_hz)
		host_notice(share->options.host,
			    "process %d has opened %s for %u Hz, so --rate is not used", owner,
			    share->options.spec, rate_hz);
	return word;
}

/* The owner is offered the line, and our terms and settings in a ledger like its own. */
static int lend(struct share *share, int ledger_fd, struct error *err)
{
	struct ledger offer;
	int offer_fd;

	if (draw_up(share, ledger_fd, &offer, err))
		return -1;
	share->lent = open_line(share, false, err);
	if (!share->lent)
		return -1;
	share->loan_in_doubt = true;
	offer_fd = ledger_create(&offer);
	if (offer_fd < 0)
		return fail(err, "cannot share %s: %m", share->options.spec);
	door_say(share->call_fd, SERVER_LENDS, offer_fd, keyer_lend(share->lent));
	close(offer_fd);
	return SERVER_LENDS;
}

/* Returns the word that was said, or -1. */
static int answer(struct share *share, int ledger_fd, struct ledger *ledger, struct error *err)
{
	int64_t now_ms = monotonic_ms();
	int word;

	if (!ledger_read(ledger_fd, ledger))
		return fail(err, "another version of fxb (process %d) has %s; restart it",
			    peer_pid(share->call_fd), share->options.spec);
	word = choose_word(share, ledger, err);
	if (word == DOOR_YIELD || word == SERVER_LENDS) {
		if (share->streams && share->asked_ms && now_ms - share->asked_ms < ASK_AGAIN_MS)
			return fail(err, "this program could not bring its keying line to %s",
				    share->options.spec);
		share->asked_ms = now_ms;
	}
	if (word == SERVER_LENDS)
		return lend(share, ledger_fd, err);
	if (word >= 0)
		door_say(share->call_fd, word, -1, -1);
	return word;
}

/* Takes over @ledger_fd. */
static int take_welcome(struct share *share, int ledger_fd, struct error *err)
{
	struct ledger ledger;
	int fd = share->call_fd, word = answer(share, ledger_fd, &ledger, err);

	if (word < 0) {
		drop(&ledger_fd);
		drop(&share->call_fd);
		share_leave(share);
		return -1;
	}
	if (word == DOOR_YIELD) {
		drop(&share->yielded_fd);
		share->yielded_fd = ledger_fd;
		return later(share, err);
	}
	share->call_fd = -1;
	arrive(share, ledger_fd, &ledger, peer_pid(fd));
	return fd;
}

int share_connect(struct share *share, uint32_t streams, struct error *err)
{
	int word, fds[DOOR_MAX_FDS];

	share->streams = streams;
	if (!share->place.device.text[0])
		return share->options.guest_only ? fail(err, "%s is no device, and is not shared",
							share->options.spec) :
						   own(share, -1, err);

	if (share->call_fd < 0) {
		share->call_fd = place_call(&share->place, share->place.channel);
		if (share->call_fd < 0)
			return take_vacancy(share, err);
		share->vacant_ms = 0;
		if (!peer_may_serve(share->call_fd, share->place.radio_group))
			return go_it_alone(share, err);
	}

	word = door_hear(share->call_fd, fds);
	drop(&fds[1]);
	if (word == DOOR_WELCOME)
		return take_welcome(share, fds[0], err);
	drop(&fds[0]);
	if (word == DOOR_STRANGER)
		return go_it_alone(share, err);
	if (word >= 0)
		drop(&share->call_fd);
	if (word == DOOR_FULL)
		return fail(err, "%s has %d programs already; stop one", share->options.spec,
			    SERVER_MAX_CLIENTS);
	return later(share, err);
}
