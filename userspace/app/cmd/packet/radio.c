// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/packet/radio.h"

#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"

#define MS_PER_S 1000
#define MS_PER_MINUTE 60000

const struct option_spec station_options[] = {
	{ "pcap", OPTION_PATH, "FILE",
	  "add every frame, heard or sent, to a capture for Wireshark" },
	{ "digipeat", OPTION_FLAG, NULL, "repeat frames that name our callsign in their path" },
	{ "beacon", OPTION_INTEGER, "MINUTES", "identify at the start, and then this often", 1,
	  1440 },
	{ "beacon-text", OPTION_TEXT, "TEXT", "what the beacon says (default: our callsign)" },
	{ "beacon-to", OPTION_TEXT, "DEST,VIA", "its destination and digipeaters (default ID)" },
	{ "maxframe", OPTION_INTEGER, "N", "frames sent before an acknowledgement (default 4)", 1,
	  FRAME_MODULUS - 1 },
	{ "paclen", OPTION_INTEGER, "BYTES", "data in each frame of a link (default 256)", 32,
	  1024 },
	{ "retry", OPTION_INTEGER, "N", "repeats before a link gives up (default 10)", 1, 100 },
	{ "frack", OPTION_NUMBER, "SECONDS",
	  "the wait for an answer, until a round trip has been measured (default 3)", 0.5, 60 },
	{ "check", OPTION_INTEGER, "SECONDS",
	  "the silence after which a link is checked (default 300)", 10, 86400 },
	{ 0 },
};

static struct link_config link_config_from(const struct args *args)
{
	struct link_config config = LINK_DEFAULTS;

	config.window = args_integer(args, "maxframe", config.window);
	config.packet_size = args_integer(args, "paclen", config.packet_size);
	config.retries = args_integer(args, "retry", config.retries);
	if (args_has(args, "frack"))
		config.first_t1_ms = (unsigned int)(args_number(args, "frack", 0) * MS_PER_S);
	if (args_has(args, "check"))
		config.idle_ms = args_integer(args, "check", 0) * MS_PER_S;
	return config;
}

static int read_beacon(struct station_config *config, const struct args *args, struct error *err)
{
	struct callsign_text call = callsign_format(&config->call);
	const char *text = args_text(args, "beacon-text", call.text);

	config->beacon_ms = args_integer(args, "beacon", 0) * MS_PER_MINUTE;
	if (!config->beacon_ms && (args_has(args, "beacon-text") || args_has(args, "beacon-to")))
		return fail(err, "say how often the beacon goes out, with --beacon MINUTES");
	if (strlen(text) > BEACON_MAX_TEXT)
		return fail(err, "--beacon-text is at most %d bytes", BEACON_MAX_TEXT);

	append(config->beacon_text, sizeof(config->beacon_text), "%s", text);
	config->beacon_route.source = config->call;
	if (route_parse_path(&config->beacon_route, args_text(args, "beacon-to", "ID"), err))
		return error_prefix(err, "--beacon-to");
	return 0;
}

static int read_call(struct callsign *call, const struct args *args, struct error *err)
{
	const char *text = station_call(args);

	if (!text || !callsign_parse(call, text, err))
		return 0;
	if (args_has(args, "call"))
		return -1;

	/* G4ABC/P is right for RTTY, and no reason to refuse to listen. */
	notice("%s: %s; give --call", settings_path(), err->text);
	return 0;
}

int packet_radio_need_call(const struct packet_radio *radio, const char *purpose, struct error *err)
{
	if (station_config(radio->station)->call.base[0])
		return 0;
	return fail_usage(err, "%s needs a callsign: give --call, or set call in %s", purpose,
			  settings_path());
}

int packet_radio_prepare(struct packet_radio *radio, const struct args *args, struct error *err)
{
	struct station_config config = {
		.host = &program_host,
		.link = link_config_from(args),
		.digipeat = args_has(args, "digipeat"),
	};

	if (settings_load(err))
		return -1;
	if (read_call(&config.call, args, err) || read_beacon(&config, args, err))
		return blame_usage(err);

	radio->station = xcheck(station_create(&config));
	if (config.digipeat || config.beacon_ms)
		return packet_radio_need_call(radio, config.digipeat ? "--digipeat" : "--beacon",
					      err);
	return 0;
}

static void record(struct station_user *user, const uint8_t *data, size_t size)
{
	struct packet_radio *radio = container_of(user, struct packet_radio, recorder);
	struct error err;

	if (!radio->capture || !capture_write(radio->capture, capture_now_us(), data, size, &err))
		return;

	/* A full disk is no reason to drop the links. */
	notice("%s; the capture has stopped", err.text);
	capture_close(radio->capture);
	radio->capture = NULL;
}

static void record_heard(struct station_user *user, const struct reception *reception)
{
	record(user, reception->data, reception->size);
}

static void record_sent(struct station_user *user, const struct outgoing *frame)
{
	record(user, frame->data, frame->size);
}

int packet_radio_open(struct packet_radio *radio, const struct args *args, struct error *err)
{
	radio->card = open_card(args, NULL, OPEN_RECONNECT, err);
	if (!radio->card || packet_port_start(&radio->port, radio->station, radio->card, err))
		return -1;

	if (args_has(args, "pcap")) {
		radio->capture = capture_open(args_text(args, "pcap", NULL), &program_host, err);
		if (!radio->capture)
			return -1;
		radio->recorder =
			(struct station_user){ .heard = record_heard, .sent = record_sent };
		station_join(radio->station, &radio->recorder);
	}
	return 0;
}

void packet_radio_close(struct packet_radio *radio)
{
	card_close(radio->card);
	station_free(radio->station);
	capture_close(radio->capture);
}
