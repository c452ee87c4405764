// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Joins fw/core to the board. Once a millisecond: commands in, a block of audio
 * through the core, PTT and lamps, messages out.
 *
 * The same image listens on USB and on the UART. It serves whichever speaks
 * first, until that one is lost or falls silent. A KISS client on the USB
 * serial port is served beside it.
 */
#include "core/link/link.h"
#include "core/card/tnc.h"
#include "rp2040/audio.h"
#include "rp2040/pins.h"
#include "rp2040/system.h"
#include "rp2040/uart.h"
#include "rp2040/usb.h"

#define HOST_SILENT_MS (8 * FXB_HEARTBEAT_MS)
#define COMMAND_BYTES_PER_BLOCK 256 /* so that a flood cannot starve the receiver */
#define BLINK_MS 512

enum {
	LINK_UART,
	LINK_USB,
	LINK_COUNT
};

struct link {
	struct port *port;
	struct fxb_link_decoder decoder;
};

struct firmware {
	struct link *host;
	uint32_t host_silent_ms;
	uint32_t uptime_ms;
	char serial[SERIAL_DIGITS + 1];
	struct fxb_board board;
	struct link links[LINK_COUNT];
	uint8_t encoded[FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE)];
	struct fxb_tnc tnc;
	struct fxb_card card;
};

static_assert(FXB_LINK_MAX_SIZE(FXB_MAX_MESSAGE) <= LINK_QUEUE_SIZE,
	      "a message could never be sent");

static bool send_whole(struct port *port, const uint8_t *bytes, size_t size)
{
	if (size > queue_room(&port->to_host))
		return false;
	queue_put(&port->to_host, bytes, size);
	return true;
}

static bool send_to_host(void *context, const struct fxb_header *msg)
{
	struct firmware *fw = context;

	return send_whole(fw->host->port, fw->encoded, fxb_link_encode(fw->encoded, msg));
}

static bool send_to_client(void *context, const uint8_t *bytes, size_t size)
{
	(void)context;
	return !usb_kiss_port_is_open() || send_whole(usb_kiss_port(), bytes, size);
}

static void enter_bootloader(void *context)
{
	(void)context;
	system_enter_bootloader();
}

static void take_command(struct firmware *fw, struct link *link)
{
	if (link != fw->host) {
		if (fw->host_silent_ms < HOST_SILENT_MS)
			return;
		fxb_tnc_host_lost(&fw->tnc);
		fw->host = link;
	}
	fw->host_silent_ms = 0;
	fxb_tnc_host_command(&fw->tnc, &link->decoder.message);
}

static void read_commands(struct firmware *fw, struct link *link)
{
	struct port *port = link->port;
	uint32_t count = queue_used(&port->from_host);

	if (count > COMMAND_BYTES_PER_BLOCK)
		count = COMMAND_BYTES_PER_BLOCK;
	while (count-- && !port->lost) {
		enum fxb_link_result result =
			fxb_link_decode(&link->decoder, queue_take(&port->from_host));

		if (result == FXB_LINK_MESSAGE)
			take_command(fw, link);
		else if (result == FXB_LINK_DAMAGED && link == fw->host)
			fxb_card_link_error(&fw->card);
	}
}

/* A command from a host that has gone must not key the transmitter later. */
static void drop_unread(struct port *port)
{
	port->lost = false;
	port->from_host.read = port->lost_at;
}

static void forget_host(struct firmware *fw, struct link *link)
{
	drop_unread(link->port);
	__builtin_memset(&link->decoder, 0, sizeof(link->decoder));
	if (link == fw->host) {
		fw->host_silent_ms = HOST_SILENT_MS;
		fxb_tnc_host_lost(&fw->tnc);
	}
}

static void serve_client(struct firmware *fw)
{
	struct port *port = usb_kiss_port();
	uint32_t count = queue_used(&port->from_host);

	while (count-- && !port->lost && fxb_tnc_has_room(&fw->tnc))
		fxb_tnc_put(&fw->tnc, queue_take(&port->from_host));
	if (port->lost) {
		drop_unread(port);
		fxb_tnc_client_lost(&fw->tnc);
	}
	fxb_tnc_tick(&fw->tnc);
}

static void show_state(const struct firmware *fw, bool keyed)
{
	uint16_t flags = fxb_card_flags(&fw->card);
	bool in_use = fw->host_silent_ms < HOST_SILENT_MS || usb_kiss_port_is_open();

	pin_set(PIN_PTT, keyed);
	pin_set(PIN_LAMP_TX, keyed);
	pin_set(PIN_LAMP_CARRIER, flags & FXB_STATE_CARRIER);
	pin_set(PIN_LAMP_CLIP, flags & FXB_STATE_CLIPPING);
	pin_set(PICO_PIN_LAMP, in_use || fw->uptime_ms & BLINK_MS);
}

static void run_block(struct firmware *fw)
{
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];
	uint32_t lost_blocks = audio_read(in);

	if (lost_blocks)
		fxb_card_skip(&fw->card, lost_blocks);
	for (struct link *link = fw->links; link < fw->links + LINK_COUNT; link++) {
		read_commands(fw, link);
		if (link->port->lost)
			forget_host(fw, link);
	}
	serve_client(fw);

	show_state(fw, fxb_card_run(&fw->card, in, out));
	audio_write(out);

	for (struct link *link = fw->links; link < fw->links + LINK_COUNT; link++)
		link->port->pump();
	fw->uptime_ms++;
	if (fw->host_silent_ms < HOST_SILENT_MS)
		fw->host_silent_ms++;
}

static void start_pins(void)
{
	restart_blocks(RESETS_RESET_IO_BANK0_BITS | RESETS_RESET_PADS_BANK0_BITS);
	pin_output(PIN_PTT, false);
	pin_output(PIN_LAMP_TX, false);
	pin_output(PIN_LAMP_CARRIER, false);
	pin_output(PIN_LAMP_CLIP, false);
	pin_output(PICO_PIN_LAMP, false);
	pin_output(PICO_PIN_QUIET_SUPPLY, true);
}

static void start(struct firmware *fw)
{
	start_pins();
	watchdog_start();
	system_read_serial(fw->serial);
	fw->links[LINK_UART].port = uart_start();
	fw->links[LINK_USB].port = usb_start(fw->serial);

	/* A USB host sees a restart for itself; an ISA host needs the core's greeting. */
	fw->host = &fw->links[LINK_UART];
	fw->host_silent_ms = HOST_SILENT_MS;
	fw->board = (struct fxb_board){
		.name = "faxboard RP2040",
		.serial = fw->serial,
		.context = fw,
		.send = send_to_host,
		.enter_bootloader = enter_bootloader,
		.ac_coupled = true,
	};
	fxb_tnc_init(&fw->tnc, &fw->card, &fw->board, send_to_client);
	fxb_card_set_latency(&fw->card, AUDIO_ROUND_TRIP_MS, AUDIO_INPUT_MS);
	audio_start();
}

int main(void)
{
	static struct firmware fw;

	start(&fw);
	for (;;) {
		run_block(&fw);
		watchdog_feed();
	}
}
