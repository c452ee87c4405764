// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * usb_bridge QEMU_SOCKET CARD_SOCKET
 *
 * A USB card for QEMU's usb-redir, whose bulk endpoints are a stream socket such
 * as a card of "fxb sim". SIGUSR1 stalls both endpoints, and each that the guest
 * clears is reported on stderr. After SIGUSR2 it takes no commands until it is
 * reset and can connect to the card anew. Ending the program unplugs the card.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/usb/ch9.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>
#include <usbredirparser.h>

#include "base/util.h"
#include "card/unix_socket.h"
#include "core/link/wire.h"
#include "program/alloc.h"
#include "program/notice.h"

#define PACKET_SIZE 64
#define MAX_READS 64
#define WORD(value) (value) & 0xff, (value) >> 8
#define EP_INDEX(address) (((address)&USB_DIR_IN) >> 3 | ((address)&USB_ENDPOINT_NUMBER_MASK))

struct read_request {
	uint64_t id;
	size_t size;
};

struct bridge {
	struct usbredirparser *parser;
	int qemu;
	const char *card_path;
	int card;
	bool out_stuck;
	bool write_waits; /* the driver has one at a time */
	uint64_t write_id;
	bool in_stalled;
	bool out_stalled;
	struct read_request reads[MAX_READS]; /* that wait for the card, the oldest first */
	size_t read_count;
};

/* clang-format off */
static const uint8_t device_descriptor[] = {
	USB_DT_DEVICE_SIZE, USB_DT_DEVICE, WORD(0x0200), 0, 0, 0, PACKET_SIZE,
	WORD(FXB_USB_VENDOR), WORD(FXB_USB_PRODUCT), WORD(0x0100), 0, 0, 0, 1,
};

static const uint8_t configuration_descriptor[] = {
	USB_DT_CONFIG_SIZE, USB_DT_CONFIG,
	WORD(USB_DT_CONFIG_SIZE + USB_DT_INTERFACE_SIZE + 2 * USB_DT_ENDPOINT_SIZE),
	1, 1, 0, USB_CONFIG_ATT_ONE, 50,
	USB_DT_INTERFACE_SIZE, USB_DT_INTERFACE, 0, 0, 2,
	USB_CLASS_VENDOR_SPEC, FXB_USB_SUBCLASS, FXB_USB_PROTOCOL, 0,
	USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, FXB_USB_EP_OUT, USB_ENDPOINT_XFER_BULK,
	WORD(PACKET_SIZE), 0,
	USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, FXB_USB_EP_IN, USB_ENDPOINT_XFER_BULK,
	WORD(PACKET_SIZE), 0,
};
/* clang-format on */

static void on_log(void *context, int level, const char *text)
{
	(void)context;
	if (level <= usbredirparser_warning)
		notice("%s", text);
}

static int from_qemu(void *context, uint8_t *data, int size)
{
	ssize_t count = read(((struct bridge *)context)->qemu, data, size);

	if (count < 0 && errno == EAGAIN)
		return 0;
	return count > 0 ? (int)count : -1;
}

static int to_qemu(void *context, uint8_t *data, int size)
{
	ssize_t count = write(((struct bridge *)context)->qemu, data, size);

	return count < 0 && errno == EAGAIN ? 0 : (int)count;
}

static void on_hello(void *context, struct usb_redir_hello_header *hello)
{
	static const uint8_t addresses[] = { 0, USB_DIR_IN, FXB_USB_EP_OUT, FXB_USB_EP_IN };
	struct usbredirparser *parser = ((struct bridge *)context)->parser;
	struct usb_redir_interface_info_header interfaces = {
		.interface_count = 1,
		.interface_class = { USB_CLASS_VENDOR_SPEC },
		.interface_subclass = { FXB_USB_SUBCLASS },
		.interface_protocol = { FXB_USB_PROTOCOL },
	};
	struct usb_redir_device_connect_header device = {
		.speed = usb_redir_speed_full,
		.vendor_id = FXB_USB_VENDOR,
		.product_id = FXB_USB_PRODUCT,
	};
	struct usb_redir_ep_info_header endpoints = { 0 };

	(void)hello;
	memset(endpoints.type, usb_redir_type_invalid, sizeof(endpoints.type));
	for (size_t i = 0; i < ARRAY_SIZE(addresses); i++) {
		bool bulk = addresses[i] & USB_ENDPOINT_NUMBER_MASK;

		endpoints.type[EP_INDEX(addresses[i])] =
			bulk ? usb_redir_type_bulk : usb_redir_type_control;
		endpoints.max_packet_size[EP_INDEX(addresses[i])] = PACKET_SIZE;
	}
	usbredirparser_send_interface_info(parser, &interfaces);
	usbredirparser_send_ep_info(parser, &endpoints);
	usbredirparser_send_device_connect(parser, &device);
}

static bool connect_card(struct bridge *bridge, struct error *err)
{
	bridge->card = unix_connect(bridge->card_path, err);
	return bridge->card >= 0 && !fcntl(bridge->card, F_SETFL, 0);
}

static void on_reset(void *context)
{
	struct bridge *bridge = context;
	struct error err;

	if (bridge->out_stuck) {
		close(bridge->card);
		bridge->out_stuck = !connect_card(bridge, &err);
	}
	bridge->in_stalled = false;
	bridge->out_stalled = false;
}

static void on_get_configuration(void *context, uint64_t id)
{
	struct usb_redir_configuration_status_header status = { usb_redir_success, 1 };

	usbredirparser_send_configuration_status(((struct bridge *)context)->parser, id, &status);
}

static void on_set_configuration(void *context, uint64_t id,
				 struct usb_redir_set_configuration_header *request)
{
	(void)request;
	on_get_configuration(context, id);
}

static void on_set_alt_setting(void *context, uint64_t id,
			       struct usb_redir_set_alt_setting_header *request)
{
	struct usb_redir_alt_setting_status_header status = { usb_redir_success,
							      request->interface };

	usbredirparser_send_alt_setting_status(((struct bridge *)context)->parser, id, &status);
}

static void on_control(void *context, uint64_t id, struct usb_redir_control_packet_header *request,
		       uint8_t *data, int data_size)
{
	static const uint8_t no_status[2];
	struct bridge *bridge = context;
	bool describe = request->request == USB_REQ_GET_DESCRIPTOR;
	const uint8_t *answer = NULL;
	size_t size = 0;

	(void)data_size;
	usbredirparser_free_packet_data(bridge->parser, data);
	request->status = usb_redir_success;
	if (describe && request->value >> 8 == USB_DT_DEVICE) {
		answer = device_descriptor;
		size = sizeof(device_descriptor);
	} else if (describe && request->value >> 8 == USB_DT_CONFIG) {
		answer = configuration_descriptor;
		size = sizeof(configuration_descriptor);
	} else if (request->request == USB_REQ_GET_STATUS) {
		answer = no_status;
		size = sizeof(no_status);
	} else if (request->request == USB_REQ_CLEAR_FEATURE) {
		*(request->index == FXB_USB_EP_IN ? &bridge->in_stalled : &bridge->out_stalled) =
			false;
		notice("endpoint %#x is cleared", request->index);
	} else {
		request->status = usb_redir_stall;
	}
	request->length = MIN(size, request->length);
	usbredirparser_send_control_packet(bridge->parser, id, request, (uint8_t *)answer,
					   request->length);
}

static void finish_read(struct bridge *bridge, size_t index, uint8_t status, uint8_t *data,
			int size)
{
	struct usb_redir_bulk_packet_header answer = { FXB_USB_EP_IN, status, size };

	usbredirparser_send_bulk_packet(bridge->parser, bridge->reads[index].id, &answer, data,
					size);
	memmove(bridge->reads + index, bridge->reads + index + 1,
		(--bridge->read_count - index) * sizeof(bridge->reads[0]));
}

static void on_bulk(void *context, uint64_t id, struct usb_redir_bulk_packet_header *request,
		    uint8_t *data, int size)
{
	struct bridge *bridge = context;
	bool in = request->endpoint == FXB_USB_EP_IN;

	if (in && bridge->read_count < MAX_READS) {
		bridge->reads[bridge->read_count++] = (struct read_request){ id, request->length };
		return;
	}

	if (!in && bridge->out_stuck) {
		bridge->write_waits = true;
		bridge->write_id = id;
		usbredirparser_free_packet_data(bridge->parser, data);
		return;
	}

	request->status = usb_redir_success;
	if (in || bridge->out_stalled || write(bridge->card, data, size) != size)
		*request =
			(struct usb_redir_bulk_packet_header){ request->endpoint, usb_redir_stall };
	usbredirparser_send_bulk_packet(bridge->parser, id, request, NULL, 0);
	usbredirparser_free_packet_data(bridge->parser, data);
}

/* QEMU needs an answer even so, or it takes a later packet's for this one's. */
static void on_cancel(void *context, uint64_t id)
{
	struct usb_redir_bulk_packet_header answer = { FXB_USB_EP_OUT, usb_redir_cancelled };
	struct bridge *bridge = context;

	if (bridge->write_waits && bridge->write_id == id) {
		bridge->write_waits = false;
		usbredirparser_send_bulk_packet(bridge->parser, id, &answer, NULL, 0);
	}
	for (size_t i = 0; i < bridge->read_count; i++)
		if (bridge->reads[i].id == id)
			finish_read(bridge, i, usb_redir_cancelled, NULL, 0);
}

static void start_parser(struct bridge *bridge)
{
	struct usbredirparser *parser = xcheck(usbredirparser_create());
	uint32_t caps[USB_REDIR_CAPS_SIZE] = { 0 };

	parser->priv = bridge;
	parser->log_func = on_log;
	parser->read_func = from_qemu;
	parser->write_func = to_qemu;
	parser->hello_func = on_hello;
	parser->reset_func = on_reset;
	parser->get_configuration_func = on_get_configuration;
	parser->set_configuration_func = on_set_configuration;
	parser->set_alt_setting_func = on_set_alt_setting;
	parser->control_packet_func = on_control;
	parser->bulk_packet_func = on_bulk;
	parser->cancel_data_packet_func = on_cancel;

	/* QEMU's xHCI takes no device that lacks one of these. */
	usbredirparser_caps_set_cap(caps, usb_redir_cap_ep_info_max_packet_size);
	usbredirparser_caps_set_cap(caps, usb_redir_cap_64bits_ids);
	usbredirparser_caps_set_cap(caps, usb_redir_cap_32bits_bulk_length);
	usbredirparser_init(parser, "usb_bridge", caps, USB_REDIR_CAPS_SIZE,
			    usbredirparser_fl_usb_host);
	bridge->parser = parser;
}

/* Returns false once the card has gone. */
static bool serve_read(struct bridge *bridge)
{
	uint8_t data[4096];
	ssize_t size = read(bridge->card, data, MIN(sizeof(data), bridge->reads[0].size));

	if (size > 0)
		finish_read(bridge, 0, usb_redir_success, data, (int)size);
	return size > 0;
}

static void run(struct bridge *bridge, int signals)
{
	while (!usbredirparser_do_write(bridge->parser)) {
		bool unsent = usbredirparser_has_data_to_write(bridge->parser);
		struct signalfd_siginfo info;
		struct pollfd fds[] = {
			{ bridge->qemu, POLLIN | (unsent ? POLLOUT : 0) },
			{ bridge->read_count ? bridge->card : -1, POLLIN },
			{ signals, POLLIN },
		};

		poll(fds, ARRAY_SIZE(fds), -1);
		if (fds[1].revents && !serve_read(bridge))
			return;
		if (fds[0].revents && usbredirparser_do_read(bridge->parser))
			return;
		if (fds[2].revents && read(signals, &info, sizeof(info)) > 0) {
			if (info.ssi_signo == SIGUSR2)
				bridge->out_stuck = true;
			else
				bridge->in_stalled = bridge->out_stalled = true;
		}
		while (bridge->in_stalled && bridge->read_count)
			finish_read(bridge, 0, usb_redir_stall, NULL, 0);
	}
}

int main(int argc, char **argv)
{
	struct bridge bridge = { 0 };
	struct error err;
	sigset_t stall;

	if (argc != 3) {
		fputs("Usage: usb_bridge QEMU_SOCKET CARD_SOCKET\n", stderr);
		return 2;
	}

	sigemptyset(&stall);
	sigaddset(&stall, SIGUSR1);
	sigaddset(&stall, SIGUSR2);
	sigprocmask(SIG_BLOCK, &stall, NULL);
	signal(SIGPIPE, SIG_IGN);

	bridge.card_path = argv[2];
	bridge.qemu = connect_card(&bridge, &err) ? unix_connect(argv[1], &err) : -1;
	if (bridge.qemu < 0) {
		notice("%s", err.text);
		return 1;
	}
	fcntl(bridge.qemu, F_SETFL, O_NONBLOCK);

	start_parser(&bridge);
	run(&bridge, signalfd(-1, &stall, 0));
	usbredirparser_destroy(bridge.parser);
	return 0;
}
