// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb tnc: the station as a service to other programs. */
#include <errno.h>
#include <stdio.h>

#include "base/util.h"
#include "cmd/card/settings.h"
#include "cmd/command.h"
#include "cmd/packet/radio.h"
#include "net/frame_text.h"
#include "net/host/server.h"
#include "net/ip/tun.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/stop.h"

#define KISS_PORT 8001
#define AGWPE_PORT 8000
#define TICK_MS 1000

/* So that a recording, or a flood from the card, leaves the clients their turn. */
#define MESSAGES_PER_TURN 16

enum {
	WATCH_STOP,
	WATCH_CARD,
	WATCH_TUN,
	WATCH_SERVER,
	WATCH_COUNT = WATCH_SERVER + HOST_MAX_FDS,
};

struct tnc {
	struct packet_radio radio;
	struct modem_control modem;
	struct host_server *server;
	struct tun *tun;
	struct station_user monitor;
	char services[512];
};

static const struct option_spec tnc_options[] = {
	{ "kiss", OPTION_INTEGER, "PORT", "serve KISS on this TCP port (0: none)", 0, UINT16_MAX },
	{ "agw", OPTION_INTEGER, "PORT", "serve AGWPE on this TCP port (0: none)", 0, UINT16_MAX },
	{ "listen", OPTION_TEXT, "ADDRESS",
	  "listen there and not on loopback; whoever can connect can transmit" },
	{ "pty", OPTION_PATH, "PATH",
	  "serve KISS on a pseudo-terminal, and make PATH a link to it" },
	{ "tun", OPTION_TEXT, "NAME", "carry IP for the TUN device NAME" },
	{ "ip", OPTION_TEXT, "ADDRESS/BITS", "give that device an address, and bring it up" },
	{ "monitor", OPTION_FLAG, NULL, "print each frame; those that we send follow \"[tx] \"" },
	{ 0 },
};

static uint32_t get_setting(void *context, enum fxb_key key)
{
	const struct packet_radio *radio = context;

	return card_setting(radio->card, key);
}

static void change_setting(void *context, enum fxb_key key, uint32_t value)
{
	const struct packet_radio *radio = context;
	struct error err;

	if (card_set(radio->card, key, value, &err))
		notice("a KISS client's setting was refused: %s", err.text);
}

static void print_frame(const char *prefix, const uint8_t *data, size_t size)
{
	char line[FRAME_TEXT_SIZE];

	printf("%s%s\n", prefix, frame_to_text(line, data, size));
}

static void print_heard(struct station_user *user, const struct reception *reception)
{
	(void)user;
	print_frame("", reception->data, reception->size);
}

static void print_sent(struct station_user *user, const struct outgoing *frame)
{
	(void)user;
	print_frame("[tx] ", frame->data, frame->size);
}

static int open_port(struct tnc *tnc, const struct session_protocol *protocol, int port,
		     const struct args *args, struct error *err)
{
	const char *address = args_text(args, "listen", NULL);

	if (!port)
		return 0;
	append(tnc->services, sizeof(tnc->services), ", %s on %s port %d", protocol->name,
	       address ? address : "localhost", port);
	return host_server_listen(tnc->server, protocol, address, port, err);
}

static int open_tun(struct tnc *tnc, const struct args *args, struct error *err)
{
	const char *name = args_text(args, "tun", NULL), *address = args_text(args, "ip", NULL);
	struct station *station = tnc->radio.station;

	if (!name)
		return address ? fail_usage(err, "--ip needs a device: add --tun NAME") : 0;
	if (packet_radio_need_call(&tnc->radio, "--tun", err))
		return -1;

	append(tnc->services, sizeof(tnc->services), ", IP on %s", name);
	tnc->tun = tun_open(name, station, &station_config(station)->call, err);
	if (!tnc->tun)
		return -1;
	return address ? tun_set_address(tnc->tun, address, err) : 0;
}

static int open_services(struct tnc *tnc, const struct args *args, struct error *err)
{
	const char *pty = args_text(args, "pty", NULL);
	bool chosen =
		args_has(args, "kiss") || args_has(args, "agw") || args_has(args, "tun") || pty;
	int kiss_port = args_integer(args, "kiss", chosen ? 0 : KISS_PORT);
	int agwpe_port = args_integer(args, "agw", chosen ? 0 : AGWPE_PORT);

	if (kiss_port && kiss_port == agwpe_port)
		return fail_usage(err, "--kiss and --agw need a port each");

	tnc->modem = (struct modem_control){ &tnc->radio, "faxboard", get_setting, change_setting };
	tnc->server = xcheck(host_server_create(tnc->radio.station, &tnc->modem));
	if (open_tun(tnc, args, err) || open_port(tnc, &kiss_protocol, kiss_port, args, err) ||
	    open_port(tnc, &agwpe_protocol, agwpe_port, args, err))
		return -1;

	if (args_has(args, "monitor")) {
		tnc->monitor = (struct station_user){ .heard = print_heard, .sent = print_sent };
		station_join(tnc->radio.station, &tnc->monitor);
	}
	if (!pty)
		return 0;
	append(tnc->services, sizeof(tnc->services), ", KISS on %s", pty);
	return host_server_add_pty(tnc->server, pty, err);
}

static enum card_result hear_card(struct tnc *tnc, struct error *err)
{
	enum card_result result = CARD_MESSAGE;
	union fxb_message msg;

	for (int i = 0; i < MESSAGES_PER_TURN && result == CARD_MESSAGE; i++) {
		result = card_receive(tnc->radio.card, &msg, err);
		if (result == CARD_MESSAGE)
			packet_port_message(&tnc->radio.port, &msg);
	}
	return result;
}

static int await_event(struct tnc *tnc, int timeout_ms, struct error *err)
{
	struct pollfd fds[WATCH_COUNT] = {
		[WATCH_STOP] = { .fd = stop_fd(), .events = POLLIN },
		[WATCH_CARD] = { .fd = card_fd(tnc->radio.card), .events = POLLIN },
		[WATCH_TUN] = tnc->tun ? tun_watch(tnc->tun) : (struct pollfd){ .fd = -1 },
	};

	host_server_watch(tnc->server, fds + WATCH_SERVER);
	if (poll(fds, WATCH_COUNT, timeout_ms) < 0)
		return errno == EINTR ? 0 : fail(err, "cannot wait for events: %m");

	host_server_serve(tnc->server, fds + WATCH_SERVER);
	return fds[WATCH_TUN].revents ? tun_serve(tnc->tun, err) : 0;
}

static int serve(struct tnc *tnc, struct error *err)
{
	while (!stop_requested()) {
		enum card_result result = hear_card(tnc, err);
		bool progress;

		if (result == CARD_FAILED)
			return -1;

		/* Each frame that the card takes may make room for one that a client holds. */
		host_server_work(tnc->server);
		packet_port_transmit(&tnc->radio.port);
		progress = host_server_work(tnc->server);

		if (flush_output(err))
			return -1;
		if (result == CARD_ENDED)
			return 0;
		if (await_event(tnc, progress || result == CARD_MESSAGE ? 0 : TICK_MS, err))
			return -1;
	}
	packet_port_sign_off(&tnc->radio.port);
	host_server_work(tnc->server);
	return 0;
}

static int tnc_run(const struct command *command, const struct args *args, struct error *err)
{
	struct tnc tnc = { 0 };
	int result = -1;

	(void)command;
	if (!packet_radio_prepare(&tnc.radio, args, err) && !open_services(&tnc, args, err) &&
	    !packet_radio_open(&tnc.radio, args, err)) {
		notice("ready: radio on %s%s", card_spec(tnc.radio.card), tnc.services);
		if (card_setting(tnc.radio.card, FXB_SET_MODE) != FXB_MODE_AFSK1200 &&
		    !args_has(args, "mode"))
			notice("its modem is %s",
			       setting_format(FXB_SET_MODE,
					      card_setting(tnc.radio.card, FXB_SET_MODE))
				       .text);
		result = serve(&tnc, err);
	}
	host_server_free(tnc.server);
	tun_close(tnc.tun);
	packet_radio_close(&tnc.radio);
	return result;
}

const struct command tnc_command = {
	.name = "tnc",
	.usage = {
		.summary = "serve packet radio to other programs: KISS, AGWPE and IP",
		.details =
			"With none of --kiss, --agw, --pty and --tun, it serves KISS on port 8001 and "
			"AGWPE on port 8000. Otherwise it serves only what is named.\n"
			"AGWPE clients get connected mode from the program's own AX.25 link layer, so "
			"the kernel needs none.",
		.example = "fxb tnc --card alsa:default --ptt rts:/dev/ttyUSB0\n"
			   "fxb tnc --call N0CALL-1 --tun ampr0 --ip 44.128.0.1/24 --beacon 10",
		.options = { tnc_options, call_options, station_options, card_options, modem_options },
	},
	.run = tnc_run,
};
