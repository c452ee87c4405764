// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds and claims a USB card; a thread then joins its bulk endpoints to a socket. */
#include "card/usb.h"

#include <errno.h>
#include <libusb.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/util.h"
#include "uapi/faxboard.h"

#define INTERFACE 0
#define TRANSFER_SIZE 4096
#define WRITE_TIMEOUT_MS 5000
#define MAX_STALLS 3 /* in a row, before the card counts as lost */
#define MAX_POLLED 8

struct pipe {
	struct libusb_transfer *transfer;
	bool busy;
	unsigned int stalls;
	uint8_t bytes[TRANSFER_SIZE];
};

struct usb_card {
	libusb_context *usb;
	libusb_device_handle *handle;
	pthread_t thread;
	int socket;

	/* The thread's own. */
	struct pipe in;
	struct pipe out;
	int delivered; /* of the bytes that the last IN transfer brought */
	bool ended;
};

/* The default id is shared with other projects, so the interface must match too. */
static bool is_card(libusb_device *device)
{
	const struct libusb_interface_descriptor *interface;
	struct libusb_device_descriptor descriptor;
	struct libusb_config_descriptor *config;
	bool match = false;

	if (libusb_get_device_descriptor(device, &descriptor) ||
	    descriptor.idVendor != FXB_USB_VENDOR || descriptor.idProduct != FXB_USB_PRODUCT ||
	    libusb_get_config_descriptor(device, 0, &config))
		return false;

	if (config->bNumInterfaces && config->interface[INTERFACE].num_altsetting) {
		interface = config->interface[INTERFACE].altsetting;
		match = interface->bInterfaceClass == LIBUSB_CLASS_VENDOR_SPEC &&
			interface->bInterfaceSubClass == FXB_USB_SUBCLASS &&
			interface->bInterfaceProtocol == FXB_USB_PROTOCOL;
	}
	libusb_free_config_descriptor(config);
	return match;
}

bool usb_card_present(void)
{
	libusb_device **devices;
	libusb_context *usb;
	bool found = false;

	if (libusb_init(&usb))
		return false;
	if (libusb_get_device_list(usb, &devices) >= 0) {
		for (size_t i = 0; devices[i] && !found; i++)
			found = is_card(devices[i]);
		libusb_free_device_list(devices, true);
	}
	libusb_exit(usb);
	return found;
}

static bool has_serial(libusb_device_handle *handle, const char *serial)
{
	struct libusb_device_descriptor descriptor;
	unsigned char text[128];

	return !libusb_get_device_descriptor(libusb_get_device(handle), &descriptor) &&
	       libusb_get_string_descriptor_ascii(handle, descriptor.iSerialNumber, text,
						  sizeof(text)) > 0 &&
	       !strcasecmp((char *)text, serial);
}

static int open_device(libusb_device *device, libusb_device_handle **handle, struct error *err)
{
	int status = libusb_open(device, handle);

	if (status == LIBUSB_ERROR_ACCESS)
		return fail(
			err,
			"no permission to open the USB card /dev/bus/usb/%03u/%03u: install faxboard's udev rules, join the group dialout, and plug the card in again",
			libusb_get_bus_number(device), libusb_get_device_address(device));
	if (status)
		return fail(err, "cannot open the USB card: %s", libusb_strerror(status));
	return 0;
}

static int claim(libusb_device_handle *handle, struct error *err)
{
	int status;

	if (libusb_kernel_driver_active(handle, INTERFACE) == 1)
		return fail(
			err,
			"the faxboard module holds the USB card: use --card /dev/faxboardN, or unload the module with \"rmmod faxboard\"");

	status = libusb_claim_interface(handle, INTERFACE);
	if (status == LIBUSB_ERROR_BUSY)
		return fail(
			err,
			"another program is using the USB card: stop it, or load the faxboard module, which lets programs share a card");

	/* This makes the card forget its last user, and what it had queued for them. */
	if (!status)
		status = libusb_set_interface_alt_setting(handle, INTERFACE, 0);
	if (status)
		return fail(err, "cannot claim the USB card: %s", libusb_strerror(status));
	return 0;
}

/* If no card will do, @err tells of the last that was tried. */
static libusb_device_handle *find_card(libusb_context *usb, const char *serial, struct error *err)
{
	libusb_device_handle *handle = NULL;
	libusb_device **devices;

	if (serial)
		error_set(err, false, "no USB card has the serial number %s", serial);
	else
		error_set(err, false, "no USB card (id %04x:%04x) is plugged in", FXB_USB_VENDOR,
			  FXB_USB_PRODUCT);
	if (!usb || libusb_get_device_list(usb, &devices) < 0)
		return NULL;

	for (size_t i = 0; devices[i]; i++) {
		if (!is_card(devices[i]) || open_device(devices[i], &handle, err))
			continue;
		if ((!serial || has_serial(handle, serial)) && !claim(handle, err))
			break;
		libusb_close(handle);
		handle = NULL;
	}
	libusb_free_device_list(devices, true);
	return handle;
}

static void transfer_done(struct libusb_transfer *transfer)
{
	struct pipe *pipe = transfer->user_data;

	pipe->busy = false;
}

static void pipe_init(struct pipe *pipe, libusb_device_handle *handle, uint8_t endpoint,
		      unsigned int timeout_ms)
{
	pipe->transfer = libusb_alloc_transfer(0);
	if (pipe->transfer)
		libusb_fill_bulk_transfer(pipe->transfer, handle, endpoint, pipe->bytes, 0,
					  transfer_done, pipe, timeout_ms);
}

static void submit(struct usb_card *card, struct pipe *pipe, int size)
{
	pipe->transfer->length = size;
	pipe->busy = !libusb_submit_transfer(pipe->transfer);
	card->ended |= !pipe->busy;
}

/* Can @pipe take a transfer? After a stall the link's framing finds its own feet. */
static bool pipe_ready(struct usb_card *card, struct pipe *pipe)
{
	struct libusb_transfer *transfer = pipe->transfer;

	if (pipe->busy)
		return false;
	if (transfer->status == LIBUSB_TRANSFER_COMPLETED) {
		if (transfer->actual_length)
			pipe->stalls = 0;
		return true;
	}
	if (transfer->status != LIBUSB_TRANSFER_STALL || ++pipe->stalls > MAX_STALLS ||
	    libusb_clear_halt(card->handle, transfer->endpoint)) {
		card->ended = true;
		return false;
	}
	transfer->status = LIBUSB_TRANSFER_COMPLETED;
	return true;
}

/* Each of these two returns the socket events that it must wait for. */
static short pump_from_card(struct usb_card *card)
{
	int left = card->in.transfer->actual_length - card->delivered;
	ssize_t sent;

	if (!pipe_ready(card, &card->in))
		return 0;

	sent = send(card->socket, card->in.bytes + card->delivered, left,
		    MSG_DONTWAIT | MSG_NOSIGNAL);
	if (sent < 0 ? errno == EAGAIN : sent < left) {
		card->delivered += MAX(sent, 0);
		return POLLOUT;
	}
	card->delivered = 0;
	submit(card, &card->in, TRANSFER_SIZE);
	return 0;
}

static short pump_to_card(struct usb_card *card)
{
	ssize_t size;

	if (!pipe_ready(card, &card->out))
		return 0;

	size = recv(card->socket, card->out.bytes, TRANSFER_SIZE, MSG_DONTWAIT);
	if (size < 0 && errno == EAGAIN)
		return POLLIN;
	if (size > 0)
		submit(card, &card->out, size);
	else
		card->ended = true;
	return 0;
}

static void wait_for_events(struct usb_card *card, short socket_events)
{
	const struct libusb_pollfd **usb_fds = libusb_get_pollfds(card->usb);
	struct pollfd fds[MAX_POLLED] = { { socket_events ? card->socket : -1, socket_events } };
	nfds_t count = 1;

	if (!usb_fds) {
		card->ended = true;
		return;
	}
	for (size_t i = 0; usb_fds[i] && count < MAX_POLLED; i++)
		fds[count++] = (struct pollfd){ usb_fds[i]->fd, usb_fds[i]->events };
	libusb_free_pollfds(usb_fds);

	poll(fds, count, -1);
	libusb_handle_events_timeout(card->usb, &(struct timeval){ 0 });
}

static void pipe_finish(struct usb_card *card, struct pipe *pipe)
{
	if (pipe->busy)
		libusb_cancel_transfer(pipe->transfer);
	while (pipe->busy)
		libusb_handle_events(card->usb);
	libusb_free_transfer(pipe->transfer);
}

static void *bridge(void *context)
{
	struct usb_card *card = context;

	pipe_init(&card->in, card->handle, FXB_USB_EP_IN, 0);
	pipe_init(&card->out, card->handle, FXB_USB_EP_OUT, WRITE_TIMEOUT_MS);
	while (card->in.transfer && card->out.transfer) {
		short events = pump_from_card(card);

		events |= pump_to_card(card);
		if (card->ended)
			break;
		wait_for_events(card, events);
	}
	shutdown(card->socket, SHUT_RDWR);
	pipe_finish(card, &card->in);
	pipe_finish(card, &card->out);
	return NULL;
}

static int start_bridge(struct usb_card *card, int *fd, struct error *err)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return fail(err, "cannot make a socket for the USB card: %m");

	card->socket = ends[0];
	errno = pthread_create(&card->thread, NULL, bridge, card);
	if (errno) {
		error_set(err, false, "cannot start a thread for the USB card: %m");
		close(ends[0]);
		close(ends[1]);
		return -1;
	}
	*fd = ends[1];
	return 0;
}

static void release(struct usb_card *card)
{
	if (card->handle)
		libusb_close(card->handle);
	if (card->usb)
		libusb_exit(card->usb);
	free(card);
}

struct usb_card *usb_card_open(const char *serial, int *fd, struct error *err)
{
	struct usb_card *card = calloc(1, sizeof(*card));
	sigset_t all, before;

	if (!card) {
		fail_memory(err);
		return NULL;
	}

	/* Our thread and libusb's inherit this, which leaves signals to the caller. */
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);

	/* It fails on a system with no USB, which has no card either. */
	if (libusb_init(&card->usb))
		card->usb = NULL;
	card->handle = find_card(card->usb, serial, err);
	if (!card->handle || start_bridge(card, fd, err)) {
		release(card);
		card = NULL;
	}
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return card;
}

void usb_card_close(struct usb_card *card)
{
	if (!card)
		return;

	/* The thread still reads what is queued, and then sees the end. */
	shutdown(card->socket, SHUT_RD);
	pthread_join(card->thread, NULL);
	close(card->socket);
	release(card);
}
