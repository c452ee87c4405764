// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/scan/follower.h"

#include <string.h>

#include "base/util.h"
#include "program/host.h"
#include "program/notice.h"
#include "ptt/ptt.h"

const struct option_spec dial_options[] = {
	{ "dial", OPTION_NUMBER, "MHZ",
	  "the radio's dial, or the centre of the IQ, for true frequencies", 0.001, 1e11 },
	{ "sideband", OPTION_CHOICE, SIDEBAND_NAMES, "the radio's, with --dial (default usb)" },
	{ "rig", OPTION_TEXT, "RADIO",
	  "follow the dial through Hamlib: MODEL[:PORT[@BAUD]][,OPTION=VALUE...], ptt for the radio of --ptt, or none (default: that radio, if it is rigctld)" },
	{ 0 },
};

static int parse_rig(struct follower *follower, const char *text, struct error *err)
{
	char method[PTT_MAX_TEXT + 2] = "";

	append(method, sizeof(method), "%s%s", strncasecmp(text, "rig:", 4) ? "rig:" : "", text);
	return ptt_method_parse(&follower->rig, method, "", err) ? error_prefix(err, "--rig") : 0;
}

/* A port that may key the radio is not opened unasked: Linux raises RTS and DTR for an instant. */
static int choose_rig(struct follower *follower, const struct listener *listener, struct error *err)
{
	const char *named = args_text(listener->args, "rig", NULL);
	struct error for_the_terminal;

	if (named && !strcasecmp(named, "none"))
		return 0;
	follower->wanted = named;
	if (named && strcasecmp(named, "ptt") != 0)
		return parse_rig(follower, named, err);

	if (card_kind(listener->spec) != CARD_SOUND ||
	    ptt_method_parse(&follower->rig, card_option(listener->args, "ptt"), "",
			     &for_the_terminal))
		follower->rig.kind = PTT_NONE;
	if (named && follower->rig.kind != PTT_RIG)
		return fail_usage(err,
				  "--rig ptt needs a sound card that is keyed by rig:MODEL:PORT");
	follower->wanted |= follower->rig.kind == PTT_RIG && ptt_is_shared_rig(&follower->rig);
	return 0;
}

static int dial_of_iq(struct follower *follower, const struct listener *listener, struct error *err)
{
	const struct audio_source *source = &listener->source;
	struct vfo *dial = &follower->dial;

	if (strcasecmp(args_text(listener->args, "rig", "none"), "none") != 0 ||
	    args_has(listener->args, "sideband"))
		return fail_usage(err, "--rig and --sideband are for a radio's audio, not for IQ");
	if (!dial->hz)
		dial->hz = source->frequency_hz;
	if (source->demod && dial->hz)
		dial->hz += source->offset_hz;
	if (source->demod && source->demod != DEMOD_USB)
		dial->sideband = source->demod == DEMOD_LSB ? SIDEBAND_LOWER : SIDEBAND_BOTH;
	return 0;
}

int follower_prepare(struct follower *follower, const struct listener *listener, struct error *err)
{
	const struct args *args = listener->args;
	double given = args_frequency_hz(args, "dial");

	follower->dial = (struct vfo){ given, args_choice(args, "sideband", SIDEBAND_UPPER) };
	if (listener_is_iq(listener) || listener->source.demod)
		return dial_of_iq(follower, listener, err);
	if (given && strcasecmp(args_text(args, "rig", "none"), "none") != 0)
		return fail_usage(err, "give --dial or --rig, but not both");
	return given ? 0 : choose_rig(follower, listener, err);
}

void follower_start(struct follower *follower)
{
	struct error err;

	if (!follower->wanted)
		return;
	follower->watch = vfo_watch_open(&follower->rig, &program_host, &err);
	if (!follower->watch)
		notice("%s", err.text);
}

void follower_stop(struct follower *follower)
{
	vfo_watch_close(follower->watch);
	follower->watch = NULL;
	if (follower->wanted)
		follower->dial.hz = 0;
}

void follower_offer(const struct follower *follower)
{
	if (follower->rig.kind == PTT_RIG && !follower->wanted)
		notice("for true frequencies, d opens the radio's control port");
}

int follower_request(struct follower *follower, struct error *err)
{
	if (follower->rig.kind != PTT_RIG)
		return fail(err, "there is no radio to ask: give --rig, or else --dial");
	if (follower->dial.hz)
		return fail(err, "the dial is being followed already");
	follower->wanted = true;
	follower->told.text[0] = '\0';
	follower_stop(follower);
	follower_start(follower);
	return 0;
}

bool follower_poll(struct follower *follower)
{
	struct vfo_reading reading;

	if (!follower->watch)
		return true;
	if (!vfo_watch_poll(follower->watch, &reading))
		return false;
	if (*reading.trouble.text && strcmp(reading.trouble.text, follower->told.text) != 0)
		notice("no dial: %s%s", reading.trouble.text,
		       ptt_is_shared_rig(&follower->rig) ? "" : "; d tries again");
	follower->told = reading.trouble;
	follower->dial.hz = reading.dial.hz;
	if (reading.dial.hz)
		follower->dial.sideband = reading.dial.sideband;
	return true;
}
