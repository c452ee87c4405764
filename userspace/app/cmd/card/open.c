// SPDX-License-Identifier: GPL-2.0-or-later

#include "cmd/card/settings.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/loan.h"
#include "program/notice.h"
#include "program/stop.h"
#include "ptt/ptt.h"

#define MAX_PTT_LEAD_MS 500

enum {
	CARD,
	PTT,
	PTT_LEAD,
	RATE,
	CHANNEL,
	TX_FILE,
	SPEED
};

const struct option_spec card_options[] = {
	[CARD] = { "card", OPTION_PATH, "SPEC",
		   "/dev/faxboardN, usb[:SERIAL], alsa:DEVICE, file:PATH, - (a pipe), udp:[ADDRESS:]PORT, sdr:ARGS, unix:PATH (simulated) or serial:PATH (default: from the settings, else the first card, else the sound card)",
		   .input = true },
	[PTT] = { "ptt", OPTION_TEXT, "METHOD",
		  "how a sound card keys the radio: " PTT_METHODS " (default vox)" },
	[PTT_LEAD] = { "ptt-lead", OPTION_INTEGER, "MS",
		       "how long a sound card keys the radio before any audio (default 0)", 0,
		       MAX_PTT_LEAD_MS },
	[RATE] = { "rate", OPTION_INTEGER, "HZ",
		   "the rate of raw input, or of the sound device or SDR", IQ_MIN_HZ, IQ_MAX_HZ },
	[CHANNEL] = { "channel", OPTION_CHOICE, AUDIO_CHANNEL_NAMES,
		      "the stereo channel that the radio is on" },
	[TX_FILE] = { "tx-file", OPTION_PATH, "FILE",
		      "where a card on a file or pipe puts the audio that it sends" },
	[SPEED] = { "speed", OPTION_NUMBER, "X", "play a file at X times real time", 0.1, 10000 },
	IQ_OPTIONS,
	SDR_OPTIONS,
	{ 0 },
};

const char *card_option(const struct args *args, const char *name)
{
	return args_text(args, name, settings_get("card", name));
}

const char *choose_card(const struct args *args)
{
	static char *found;

	if (card_option(args, "card"))
		return card_option(args, "card");
	if (!found)
		found = xcheck(card_default_spec());
	return found;
}

static int collect_options(struct card_options *options, const struct args *args, struct error *err)
{
	enum card_kind kind = card_kind(options->spec);
	bool stored = kind == CARD_SOUND;
	double rate = 0, lead_ms = 0, channel = AUDIO_CHANNEL_AUTO;

	if (option_or_setting(&card_options[RATE], args, stored, &rate, err) ||
	    option_or_setting(&card_options[CHANNEL], args, stored, &channel, err) ||
	    option_or_setting(&card_options[PTT_LEAD], args, stored, &lead_ms, err))
		return -1;
	options->source.raw_hz = (unsigned int)args_number(args, "rate", rate);
	options->source.channel = (enum audio_channel)args_number(args, "channel", channel);
	options->speed = args_number(args, "speed", 0);
	options->ptt = card_option(args, "ptt");
	options->ptt_lead_ms = (unsigned int)lead_ms;
	options->tx_path = args_text(args, "tx-file", NULL);

	if (kind == CARD_UNKNOWN)
		return 0; /* card_open() has the better message */
	if ((args_has(args, "ptt") || args_has(args, "ptt-lead")) && kind != CARD_SOUND)
		return fail_usage(err, "--%s is for a sound card (--card alsa:DEVICE), not for %s",
				  args_has(args, "ptt") ? "ptt" : "ptt-lead", options->spec);
	return source_check_for_card(options, err);
}

/* A listener checks what it was told in so many words, and still leaves the line closed. */
static int spare_keying_line(struct card_options *options, const struct args *args,
			     unsigned int flags, struct error *err)
{
	struct ptt_method method;

	if (card_kind(options->spec) != CARD_SOUND)
		return 0;
	if (flags & OPEN_IGNORE_PTT || (flags & OPEN_LISTEN && !args_has(args, "ptt"))) {
		options->ptt = "none";
		return 0;
	}
	if (ptt_method_parse(&method, options->ptt, card_playback_device(options->spec), err))
		return -1;

	if (flags & OPEN_LISTEN) {
		if (ptt_inspect(&method, err))
			return error_prefix(err, "PTT by %s", options->ptt);
		options->ptt = "none";
	}
	return 0;
}

/* A test of the card itself would take another station's settings, and key its radio. */
static int check_alone(const struct card *card, struct error *err)
{
	pid_t owner;

	if (card_is_borrowed(card, &owner))
		return fail(err, "another fxb (process %d) has %s; stop it first", owner,
			    card_spec(card));
	return 0;
}

/* What the options set is no loan: it stays however we end, and others may rely on it. */
static struct card *open_and_set(const struct card_options *options, unsigned int flags,
				 const struct fxb_settings *changes, struct error *err)
{
	size_t count = FXB_ITEMS(changes, item);
	struct loan *loan = NULL;
	struct card *card;

	/* The settings of a recording or a receiver end with us. */
	if (card_kind(options->spec) != CARD_RECORDING &&
	    card_kind(options->spec) != CARD_RECEIVER) {
		loan_await_others(options->spec);
		loan = flags & OPEN_BORROW ? loan_begin(options) : NULL;
	}
	card = card_open(options, err);
	if (!card || (flags & OPEN_ALONE && check_alone(card, err)) ||
	    (count && card_set_many(card, changes->item, count, err))) {
		card_close(card);
		loan_end(loan);
		return NULL;
	}
	loan_watch(loan, card);
	return card;
}

struct card *open_card(const struct args *args, const struct audio_source *source,
		       unsigned int flags, struct error *err)
{
	struct fxb_settings all, given;
	struct card_options options = {
		.spec = settings_load(err) ? NULL : choose_card(args),
		.host = &program_host,
		.reconnect = flags & OPEN_RECONNECT,
		.source = source ? *source : source_from_args(args, &program_host),
		.source_suited = source,
		.endless = flags & OPEN_ENDLESS,
	};
	struct card *card = NULL;
	enum card_kind kind;
	bool load;

	if (!options.spec)
		return NULL;
	kind = card_kind(options.spec);
	/* These two kinds may be in use by others, with settings that they rely on. */
	load = flags & OPEN_LOAD ||
	       (kind != CARD_DRIVER && kind != CARD_SIMULATED && !(flags & OPEN_AS_IT_IS));

	/* Only the library knows whether a sound card is running, so it gets the stored settings. */
	if (kind == CARD_SOUND) {
		options.defaults = &all;
		options.or_listen = flags & OPEN_OR_LISTEN;
		options.pause = suspend_guard();
	}

	stop_catch_signals();
	if (!collect_options(&options, args, err) &&
	    !spare_keying_line(&options, args, flags, err) &&
	    !card_changes_collect(&all, args, load, err) &&
	    !card_changes_collect(&given, args, false, err))
		card = open_and_set(&options, flags,
				    kind == CARD_SOUND && !(flags & OPEN_LOAD) ? &given : &all,
				    err);

	if (!card_option(args, "card")) {
		if (card)
			notice("using %s; --card chooses another", options.spec);
		else if (kind == CARD_SOUND && !err->usage)
			error_prefix(err, "no card found");
	}
	if (card && card_only_receives(&options) && !(flags & OPEN_LISTEN))
		notice("%s only receives: nothing can be sent on it", options.spec);
	return card;
}
