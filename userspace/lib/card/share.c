// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The owner is whoever binds an abstract socket that is named for the capture
 * device and the channel. That is atomic, needs no folder that all users may
 * write to, and ends with its process.
 */
#include "card/share.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/util.h"
#include "card/peer.h"
#include "card/terms.h"
#include "ptt/ptt.h"

#define HEAD_START_MS 200 /* at a vacant card, for those who transmit */
#define DEAF_NAME_MS 1000 /* a name that is bound and takes no calls for so long is no card's */
#define ASK_AGAIN_MS 10000 /* each yielding is a gap for the listeners */
#define PROBE_MS 3000
#define MIN_GAP_MS 20 /* more than a message of audio, so that no time is given twice */

struct share {
	struct card_options options;
	struct ledger_terms terms;
	struct fxb_settings defaults;
	struct device_id device;
	gid_t radio_group;
	bool borrows_line; /* it named none, and has been keying by the owner's */
	bool chose_channel;

	int call_fd; /* to an owner whose word or whose going is awaited, or -1 */
	int yielded_fd; /* the ledger of the one that we asked to go, or -1 */
	int64_t asked_ms;
	int64_t vacant_ms; /* since when nobody has answered to the name, or 0 */

	int ledger_fd; /* of the card that we were last at, or -1 */
	struct share_standing standing;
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
	const char *devices;
	char *capture;

	card_split_spec(options->spec, &devices);
	capture = strndup(devices, strcspn(devices, "+"));
	if (!share || !capture ? fail_memory(err) :
				 terms_from_options(&share->terms, options, err)) {
		free(capture);
		free(share);
		return NULL;
	}
	share->device = device_identify(capture, true);
	free(capture);
	if (share->device.text[0] && !share->terms.sends)
		terms_only_listen(
			&share->terms); /* with no playback, it would key a dead carrier */

	share->options = *options;
	share->options.ptt = NULL; /* the caller may free these two */
	share->options.defaults = NULL;
	if (options->defaults)
		share->defaults = *options->defaults;
	share->radio_group = peer_radio_group();
	share->call_fd = share->yielded_fd = share->ledger_fd = -1;
	return share;
}

void share_destroy(struct share *share)
{
	if (!share)
		return;
	drop(&share->call_fd);
	drop(&share->yielded_fd);
	drop(&share->ledger_fd);
	free(share);
}

const struct share_standing *share_standing(const struct share *share)
{
	return &share->standing;
}

static const char *channel_name(enum audio_channel channel)
{
	return channel == AUDIO_CHANNEL_LEFT  ? "left" :
	       channel == AUDIO_CHANNEL_RIGHT ? "right" :
						"both";
}

/* Calls the owner of @channel, or with @own becomes it. Returns a descriptor, or -1. */
static int use_name(const struct share *share, enum audio_channel channel, bool own)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	const struct sockaddr *address = (const struct sockaddr *)&name;
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	socklen_t size;

	append(name.sun_path + 1, sizeof(name.sun_path) - 1, "faxboard-card/%s/%s",
	       share->device.text, channel_name(channel));
	size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + strlen(name.sun_path + 1));
	if (fd >= 0 &&
	    (own ? bind(fd, address, size) || listen(fd, SOMAXCONN) : connect(fd, address, size)))
		drop(&fd);
	return fd;
}

static bool is_taken(const struct share *share, enum audio_channel channel)
{
	int fd = use_name(share, channel, false);
	bool taken = fd >= 0;

	drop(&fd);
	return taken;
}

/* One who transmits must not be drawn onto a side that may be another radio's. */
static bool would_attach(const struct share *share, enum audio_channel channel)
{
	struct pollfd call = { use_name(share, channel, false), POLLIN };
	struct ledger ledger;
	struct error ignored;
	int ledger_fd = -1;
	bool would = call.fd >= 0 && peer_may_serve(call.fd, share->radio_group) &&
		     poll(&call, 1, PROBE_MS) > 0 &&
		     door_hear(call.fd, &ledger_fd) == DOOR_WELCOME &&
		     ledger_read(ledger_fd, &ledger) &&
		     (!share->terms.sends ||
		      terms_judge(&share->terms, &ledger.terms, 0, &ignored) == DOOR_ATTACH);

	drop(&call.fd);
	drop(&ledger_fd);
	return would;
}

/* With no channel named, a program joins the one side that is in use. */
static int choose_channel(struct share *share, struct error *err)
{
	struct card_options *options = &share->options;
	bool left, right;

	share->chose_channel = true;
	if (options->source.channel != AUDIO_CHANNEL_AUTO || is_taken(share, AUDIO_CHANNEL_AUTO))
		return 0;
	left = would_attach(share, AUDIO_CHANNEL_LEFT);
	right = would_attach(share, AUDIO_CHANNEL_RIGHT);
	if (left && right)
		return fail(err, "%s has a station on each side; give --channel left or right",
			    options->spec);
	if (left || right) {
		options->source.channel = left ? AUDIO_CHANNEL_LEFT : AUDIO_CHANNEL_RIGHT;
		host_notice(options->host, "joining the station on the %s channel of %s",
			    channel_name(options->source.channel), options->spec);
	}
	return 0;
}

/* Takes over @fd, the ledger of the card that we have just come to. */
static void arrive(struct share *share, int fd, const struct ledger *now, pid_t owner,
		   bool is_guest, uint32_t streams)
{
	struct share_standing *standing = &share->standing;
	struct ledger before;

	*standing = (struct share_standing){ owner, is_guest, standing->clock_offset };
	if (ledger_read(share->ledger_fd, &before) && before.opening != now->opening) {
		int64_t since_ms = MAX(now->entry.stamp_ms - before.entry.stamp_ms, MIN_GAP_MS);

		standing->gap_ms = since_ms;
		standing->clock_offset += before.entry.memory.time +
					  (uint32_t)since_ms * FXB_BLOCK - now->entry.memory.time;
		if (streams && before.serial != now->serial)
			standing->lost_keys = share->terms.sends ? (1ULL << FXB_KEY_COUNT) - 1 :
								   terms_keys_relied_on(streams);
	}
	drop(&share->ledger_fd);
	drop(&share->yielded_fd);
	share->ledger_fd = fd;
	share->vacant_ms = share->asked_ms = 0;
}

/* Our defaults go only where no program that is already there would miss what they replace. */
static int draw_up(struct share *share, struct ledger *ledger, bool returning, struct error *err)
{
	struct server_memory *memory = &ledger->entry.memory;
	const struct fxb_settings *defaults = &share->defaults;
	struct fxb_settings change;
	uint32_t lead_ms = share->terms.ptt_lead_ms;
	uint64_t spared = 0;
	size_t count = 0;
	uint16_t key;

	if (ledger_read(share->yielded_fd >= 0 ? share->yielded_fd : share->ledger_fd, ledger)) {
		spared = returning ? UINT64_MAX : terms_keys_relied_on(memory->streams);
		if (returning) /* the radio is as slow as it was, and other guests may insist */
			lead_ms = CLAMP(ledger->terms.ptt_lead_ms, lead_ms, FXB_MAX_LATENCY_MS);
	} else {
		*ledger = (struct ledger){ 0 };
		fxb_config_init(&memory->config);
	}

	for (size_t i = 0; defaults->header.type && i < FXB_ITEMS(defaults, item); i++)
		if (!(spared >> fxb_le16(defaults->item[i].key) % FXB_MAX_SETTINGS & 1))
			change.item[count++] = defaults->item[i];
	change.header = fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, count));
	if (fxb_config_apply(&memory->config, &change, &key) != FXB_OK)
		return fail(err, "%s refuses the setting: out of range", share->options.spec);

	ledger->terms = share->terms;
	ledger->terms.ptt_lead_ms = lead_ms;
	terms_make_absolute(&ledger->terms);
	if (share->borrows_line)
		terms_only_listen(&ledger->terms);
	return 0;
}

static struct analogue *open_device(const struct share *share, const struct ledger_terms *terms,
				    bool returning, struct error *err)
{
	static const enum audio_channel channels[] = { AUDIO_CHANNEL_AUTO, AUDIO_CHANNEL_LEFT,
						       AUDIO_CHANNEL_RIGHT };
	struct card_options options = share->options;
	struct analogue *analogue;
	const char *devices;

	options.ptt = terms->ptt[0] ? terms->ptt : NULL;
	options.ptt_lead_ms = terms->ptt_lead_ms;
	card_split_spec(options.spec, &devices);
	analogue = sound_open(devices, &options, returning, err);

	for (size_t i = 0; !analogue && i < ARRAY_SIZE(channels); i++) {
		if (channels[i] != options.source.channel && strstr(err->text, strerror(EBUSY)) &&
		    is_taken(share, channels[i])) {
			fail(err,
			     "another fxb has %s with %s%s; give the same, or run two radios through a sound server",
			     options.spec, i ? "--channel " : "no --channel",
			     i ? channel_name(channels[i]) : "");
			break;
		}
	}
	return analogue;
}

static void listen_instead(struct share *share, const char *why)
{
	host_notice(share->options.host, "%s, so this one only listens", why);
	terms_only_listen(&share->terms);
}

/* Takes over @name_fd, or with -1 starts a card that no other program can reach. */
static int own(struct share *share, int name_fd, uint32_t streams, struct soft_card **soft,
	       struct error *err)
{
	struct analogue *analogue = NULL;
	struct door *door = NULL;
	struct ledger ledger;
	int fd = -1, ledger_fd;
	struct claim_holder holder;

	if (share->options.or_listen && !streams && ptt_claimed(&share->terms.method, &holder))
		listen_instead(share, "another fxb has the keying line");
	if (!draw_up(share, &ledger, streams, err))
		analogue = open_device(share, &ledger.terms, streams, err);
	if (!analogue) {
		drop(&name_fd);
		return -1;
	}

	if (ledger.version)
		ledger.entry.memory.counter[FXB_COUNT_RX_LOST_SAMPLES] +=
			(uint32_t)(monotonic_ms() - ledger.entry.stamp_ms) * FXB_BLOCK;
	ledger.entry.stamp_ms = monotonic_ms();
	ledger.entry.memory.time = 0;
	ledger_fd = ledger_create(&ledger);
	door = door_create(name_fd, ledger_fd, share->radio_group, share->options.pause);
	if (door) {
		*soft = soft_card_start(analogue, door, &ledger, &fd, err);
	} else {
		fail(err, "cannot start the soft card: %m");
		analogue->close(analogue);
	}
	if (fd < 0) {
		drop(&ledger_fd);
		return -1;
	}

	if (share->borrows_line)
		host_notice(
			share->options.host,
			"the program that keyed %s has gone; to transmit without it, give --ptt",
			share->options.spec);
	arrive(share, ledger_fd, &ledger, 0, false, streams);
	return fd;
}

static int later(const struct share *share, struct error *err)
{
	if (share->call_fd < 0)
		fail(err, "no program serves %s yet", share->options.spec);
	else
		fail(err,
		     "another fxb (process %d) has %s, and does not answer; if it is stopped, resume or end it",
		     peer_pid(share->call_fd), share->options.spec);
	return SHARE_LATER;
}

/* Whoever has the name, it gets nothing of ours, and cannot keep us from a device that is free. */
static int go_it_alone(struct share *share, uint32_t streams, struct soft_card **soft,
		       struct error *err)
{
	int fd;

	drop(&share->call_fd);
	if (share->options.guest_only)
		return fail(err, "%s is another user's", share->options.spec);
	fd = own(share, -1, streams, soft, err);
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

static int take_vacancy(struct share *share, uint32_t streams, struct soft_card **soft,
			struct error *err)
{
	bool sends = share->terms.sends && !share->borrows_line;
	int64_t now_ms = monotonic_ms();
	int name_fd;

	if (!share->vacant_ms)
		share->vacant_ms = now_ms;
	if (share->options.guest_only ||
	    (share->ledger_fd >= 0 && !sends && now_ms - share->vacant_ms < HEAD_START_MS))
		return later(share, err);

	name_fd = use_name(share, share->options.source.channel, true);
	if (name_fd >= 0) {
		share->vacant_ms = 0;
		return own(share, name_fd, streams, soft, err);
	}
	return now_ms - share->vacant_ms > DEAF_NAME_MS ? go_it_alone(share, streams, soft, err) :
							  later(share, err);
}

static int choose_word(struct share *share, const struct ledger_terms *theirs, bool returning,
		       struct error *err)
{
	const struct ledger_terms *ours = &share->terms;
	pid_t owner = peer_pid(share->call_fd);
	unsigned int rate_hz = theirs->rate_hz ? theirs->rate_hz : FXB_CLOCK_HZ;
	int word = share->borrows_line && !ptt_has_line(&theirs->method) ?
			   DOOR_LISTEN :
			   terms_judge(ours, theirs, owner, err);

	if (word < 0 && share->options.or_listen && !returning) {
		listen_instead(share, "another fxb has the card or the keying line on other terms");
		word = DOOR_LISTEN;
	}
	if (word == DOOR_ATTACH && !ours->ptt[0] && theirs->method.kind != PTT_VOX)
		share->borrows_line = true;
	if ((word == DOOR_ATTACH || word == DOOR_LISTEN) && !returning && ours->rate_hz &&
	    ours->rate_hz != rate_hz)
		host_notice(share->options.host,
			    "process %d has opened %s for %u Hz, so --rate is not used", owner,
			    share->options.spec, rate_hz);
	return word;
}

/* Takes over @ledger_fd. */
static int answer_welcome(struct share *share, int ledger_fd, uint32_t streams, struct error *err)
{
	int fd = share->call_fd, word;
	int64_t now_ms = monotonic_ms();
	struct ledger ledger;

	if (ledger_read(ledger_fd, &ledger))
		word = choose_word(share, &ledger.terms, streams, err);
	else
		word = fail(err, "another version of fxb (process %d) has %s; restart it",
			    peer_pid(fd), share->options.spec);
	if (word == DOOR_YIELD && streams && share->asked_ms &&
	    now_ms - share->asked_ms < ASK_AGAIN_MS)
		word = fail(err, "this program could not take %s over from those who listen",
			    share->options.spec);
	if (word < 0) {
		drop(&ledger_fd);
		drop(&share->call_fd);
		return -1;
	}

	door_say(fd, (enum door_word)word);
	if (word == DOOR_YIELD) {
		drop(&share->yielded_fd);
		share->yielded_fd = ledger_fd;
		share->asked_ms = now_ms;
		return later(share, err);
	}
	share->call_fd = -1;
	arrive(share, ledger_fd, &ledger, peer_pid(fd), true, streams);
	return fd;
}

int share_connect(struct share *share, uint32_t streams, struct soft_card **soft, struct error *err)
{
	int word, ledger_fd = -1;

	if (!share->device.text[0])
		return share->options.guest_only ? fail(err, "%s is no device, and is not shared",
							share->options.spec) :
						   own(share, -1, streams, soft, err);
	if (!share->chose_channel && choose_channel(share, err))
		return -1;

	if (share->call_fd < 0) {
		share->call_fd = use_name(share, share->options.source.channel, false);
		if (share->call_fd < 0)
			return take_vacancy(share, streams, soft, err);
		share->vacant_ms = 0;
		if (!peer_may_serve(share->call_fd, share->radio_group))
			return go_it_alone(share, streams, soft, err);
	}

	word = door_hear(share->call_fd, &ledger_fd);
	if (word == DOOR_WELCOME)
		return answer_welcome(share, ledger_fd, streams, err);
	drop(&ledger_fd);
	if (word == DOOR_STRANGER)
		return go_it_alone(share, streams, soft, err);
	if (word >= 0)
		drop(&share->call_fd);
	if (word == DOOR_FULL)
		return fail(err, "%s has %d programs already; stop one", share->options.spec,
			    SERVER_MAX_CLIENTS);
	return later(share, err);
}
