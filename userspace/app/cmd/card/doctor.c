// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <glob.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/device.h"
#include "io/realtime.h"
#include "base/text.h"
#include "base/util.h"
#include "card/usb.h"
#include "cmd/card/doctor.h"
#include "cmd/card/settings.h"
#include "cmd/command.h"
#include "net/ip/netdev.h"
#include "ptt/ptt.h"

#define QUIET_DB (-45)
#define SILENT_DB (-80)
#define LISTEN_HEARTBEATS 4

void doctor_say(struct doctor *doctor, enum grade grade, const char *topic, const char *cure,
		const char *format, ...)
{
	static const char *const words[] = { "ok", "note", "FAULT" };
	char finding[1024];
	va_list ap;

	va_start(ap, format);
	vsnprintf(finding, sizeof(finding), format, ap);
	va_end(ap);
	text_make_safe(finding);

	printf("%-6s%-10s%s\n", words[grade], topic, finding);
	if (cure)
		printf("%16s-> %s\n", "", cure);
	fflush(stdout);
	doctor->faults += grade == FAULT;
}

static void check_settings(struct doctor *doctor)
{
	struct error err = { 0 };

	if (settings_load(&err)) {
		doctor_say(doctor, FAULT, "settings", "mend that line, or move the file aside",
			   "%s", err.text);
		settings_replace("", 0, &err);
	} else if (access(settings_path(), F_OK)) {
		doctor_say(doctor, FINE, "settings", NULL, "no file yet, so the defaults hold");
	} else {
		doctor_say(doctor, FINE, "settings", NULL, "%s", settings_path());
	}
}

static void check_callsign(struct doctor *doctor)
{
	static const char cure[] = "fxb config --save --call YOURCALL";
	const char *text = settings_get("station", "call");
	struct error err = { 0 };
	struct callsign call;

	if (!text)
		doctor_say(doctor, NOTE, "callsign", cure,
			   "none is set, so this station can only listen");
	else if (callsign_parse(&call, text, &err))
		doctor_say(doctor, strchr(text, '/') ? NOTE : FAULT, "callsign", cure,
			   "not for packet: %s", err.text);
	else
		doctor_say(doctor, FINE, "callsign", NULL, "%s", callsign_format(&call).text);
}

static void check_kernel(struct doctor *doctor)
{
	if (!access("/sys/module/faxboard", F_OK))
		doctor_say(doctor, FINE, "module", NULL, "faxboard is loaded");
	else
		doctor_say(doctor, NOTE, "module",
			   "install faxboard-dkms and run: sudo modprobe faxboard",
			   "not loaded; only fxb0 and ISA cards need it");

	if (!access("/proc/net/ax25", F_OK))
		doctor_say(doctor, FINE, "AX.25", NULL,
			   "the kernel has it, so axcall and ax25d can work");
	else
		doctor_say(doctor, NOTE, "AX.25",
			   "try 'sudo modprobe ax25', or use 'fxb packet' and 'fxb tnc'",
			   "not in the kernel; IP works without it");
}

static void check_device(struct doctor *doctor, const char *path)
{
	struct interface interface;

	if (access(path, R_OK | W_OK))
		doctor_say(doctor, FAULT, "cards", "sudo adduser $USER dialout, then log in again",
			   "%s: %s", path, strerror(errno));
	else
		doctor_say(doctor, FINE, "cards", NULL, "%s", path);

	if (!interface_find(&interface, path))
		return;
	if (!interface.has_call)
		doctor_say(doctor, NOTE, "network", "sudo fxb config --call YOURCALL",
			   "%s has no callsign, and sends nothing", interface.name);
	else if (!interface.up)
		doctor_say(doctor, NOTE, "network",
			   "give it an address, and bring it up with ip or ifconfig", "%s is down",
			   interface.name);
	else
		doctor_say(doctor, FINE, "network", NULL, "%s is up as %s", interface.name,
			   callsign_format(&interface.call).text);
}

static void check_cards(struct doctor *doctor)
{
	glob_t found;

	if (!glob(CARD_DEVICE_PATTERN, 0, NULL, &found)) {
		for (size_t i = 0; i < found.gl_pathc; i++)
			check_device(doctor, found.gl_pathv[i]);
		globfree(&found);
	} else if (usb_card_present()) {
		doctor_say(doctor, FINE, "cards", NULL, "one is on USB, for --card usb");
	} else {
		doctor_say(doctor, NOTE, "cards", NULL,
			   "no faxboard card; a sound card serves as well");
	}
}

static bool starts_with(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

/* ALSA lists a sound server whether or not that runs. */
static void try_sound_server(struct doctor *doctor, const char *name)
{
	struct error err = { 0 };
	struct device *device = device_open(name, true, FXB_CLOCK_HZ, AUDIO_CHANNEL_AUTO, &err);

	if (device)
		doctor_say(doctor, FINE, "sound", NULL, "alsa:%s", name);
	else
		doctor_say(doctor, NOTE, "sound", "start the sound server, or use another device",
			   "alsa:%s cannot record: it is not running, or is in use", name);
	doctor->sound_devices += device != NULL;
	device_close(device);
}

/* ALSA also lists its plugins and every surround layout, which no radio is on. */
static void list_sound_device(void *context, const char *name)
{
	struct doctor *doctor = context;

	if (starts_with(name, "hw:") || starts_with(name, "plughw:")) {
		doctor_say(doctor, FINE, "sound", NULL, "alsa:%s", name);
		doctor->sound_devices++;
	} else if (starts_with(name, "default") || starts_with(name, "pipewire") ||
		   starts_with(name, "pulse")) {
		try_sound_server(doctor, name);
	}
}

static void check_sound(struct doctor *doctor)
{
	device_list(list_sound_device, doctor);
	if (!doctor->sound_devices)
		doctor_say(doctor, NOTE, "sound",
			   "plug one in, and check that you are in the audio group",
			   "no sound device can record");
}

static int loudest_state(struct card *card, struct fxb_state *loudest, struct error *err)
{
	union fxb_message msg;

	*loudest = (struct fxb_state){ 0 };
	if (card_subscribe(card, FXB_MASK(FXB_MSG_RX_FRAME), err))
		return -1;

	for (int heard = 0; heard < LISTEN_HEARTBEATS;) {
		enum card_result result =
			card_wait(card, &msg, 10 * LISTEN_HEARTBEATS * FXB_HEARTBEAT_MS, err);

		if (result == CARD_IDLE)
			return fail(err, "%s reports no input", card_spec(card));
		if (result != CARD_MESSAGE)
			return result == CARD_ENDED ? 0 : -1;
		heard += msg.header.type == FXB_MSG_STATE;
		if (fxb_le16(card_state(card)->peak) >= fxb_le16(loudest->peak))
			*loudest = *card_state(card);
	}
	return 0;
}

static void check_level(struct doctor *doctor, struct card *card)
{
	struct error err = { 0 };
	struct fxb_state state;
	double peak_db;

	if (loudest_state(card, &state, &err)) {
		doctor_say(doctor, FAULT, "input", "check the cable, and run this again", "%s",
			   err.text);
		return;
	}

	peak_db = card_peak_db(&state);
	if (fxb_le16(state.flags) & FXB_STATE_CLIPPING)
		doctor_say(doctor, FAULT, "input",
			   "turn down the radio's volume or the capture level", "clipping");
	else if (peak_db < SILENT_DB)
		doctor_say(doctor, FAULT, "input",
			   "open the squelch; check the cable and the mixer's mute", "silent");
	else if (peak_db < QUIET_DB)
		doctor_say(doctor, NOTE, "input",
			   "open the squelch, and turn the level up to about -12 dB",
			   "quiet: peaks at %.0f dB", peak_db);
	else
		doctor_say(doctor, FINE, "input", NULL, "peaks at %.0f dB", peak_db);
}

/* Opening a keying line can key, or unkey another program, so it is only looked at. */
static void check_ptt(struct doctor *doctor, const char *spec)
{
	const char *ptt = card_option(doctor->args, "ptt");
	struct ptt_method method;
	struct error err = { 0 };
	struct claim_holder holder;

	if (!ptt)
		doctor_say(doctor, NOTE, "PTT",
			   "fxb config --ptt METHOD, if the interface has a PTT line",
			   "none is set, so it is left to VOX");
	else if (ptt_method_parse(&method, ptt, card_playback_device(spec), &err) ||
		 ptt_inspect(&method, &err))
		doctor_say(doctor, FAULT, "PTT",
			   "mend that, or choose another with fxb config --ptt METHOD", "%s",
			   err.text);
	else if (!ptt_has_line(&method))
		doctor_say(doctor, FINE, "PTT", NULL, "%s", ptt);
	else if (ptt_claimed(&method, &holder))
		doctor_say(doctor, FINE, "PTT", NULL, "%s is held by %s", ptt, holder.text);
	else if (ptt_is_device(&method))
		doctor_say(doctor, FINE, "PTT", NULL,
			   "%s: %s is there; the tone of fxb tune tries it", ptt, method.device);
	else
		doctor_say(doctor, NOTE, "PTT", "the tone of fxb tune tries it", "%s was not tried",
			   ptt);
}

static void check_priority(struct doctor *doctor)
{
	if (realtime_allowed())
		doctor_say(doctor, FINE, "priority", NULL, "audio runs in real time");
	else
		doctor_say(
			doctor, NOTE, "priority",
			"put '@audio - rtprio 10' in /etc/security/limits.conf, and log in again",
			"real time is not allowed, so a busy computer may break transmissions");
}

static void check_chosen_card(struct doctor *doctor)
{
	struct error err = { 0 };
	struct card *card = open_card(doctor->args, NULL, OPEN_LISTEN | OPEN_IGNORE_PTT, &err);

	if (!card) {
		doctor_say(doctor, FAULT, "card",
			   "name one with 'fxb config --save --card SPEC', or try 'fxb sim'", "%s",
			   err.text);
		return;
	}

	doctor_say(doctor, FINE, "card", NULL, "%s answers", card_spec(card));
	if (card_kind(card_spec(card)) == CARD_SOUND) {
		check_ptt(doctor, card_spec(card));
		check_priority(doctor);
	}
	if (fxb_le32(card_identity(card)->features) & FXB_FEATURE_RX_AUDIO)
		check_level(doctor, card);
	card_close(card);
}

static void check_station(struct doctor *doctor)
{
	check_callsign(doctor);
	check_kernel(doctor);
	check_cards(doctor);
	check_sound(doctor);
	check_chosen_card(doctor);
}

static int run_doctor(const struct command *command, const struct args *args, struct error *err)
{
	struct doctor doctor = { .args = args };
	int result = 0;

	(void)command;
	check_settings(&doctor);
	if (args_has(args, "loopback"))
		result = doctor_loopback(&doctor, err);
	else
		check_station(&doctor);

	if (!result && doctor.faults)
		return fail(err, "%u %s to mend; the cure is under each", doctor.faults,
			    doctor.faults == 1 ? "fault" : "faults");
	return result;
}

static const struct option_spec doctor_options[] = {
	{ "loopback", OPTION_FLAG, NULL,
	  "test the card itself, through a plug from its output to its input; this keys PTT, so NO RADIO may be connected" },
	{ 0 },
};

const struct command doctor_command = {
	.name = "doctor",
	.usage.summary = "check the station, and say how to mend what is amiss",
	.usage.details =
		"It looks at the settings, callsign, module, kernel AX.25, cards, permissions, sound devices, keying line and input level. Only with --loopback does it transmit or open the keying line: it then measures noise, level, response, clipping and PTT, passes frames in each mode, and names the parts to suspect. The exit status is 1 if it finds a fault.",
	.usage.example = "fxb doctor --card alsa:hw:1\nfxb doctor --loopback --card usb",
	.usage.options = { doctor_options, card_options },
	.run = run_doctor,
};
