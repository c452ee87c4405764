// SPDX-License-Identifier: GPL-2.0-or-later
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "base/util.h"
#include "card/conduit.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/stop.h"

#define VIRTUAL_BUS "/dev/faxboard-virtual"

static int open_bus(struct error *err)
{
	int fd = open(VIRTUAL_BUS, O_RDWR | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	if (errno == ENOENT)
		return fail(err,
			    "there is no " VIRTUAL_BUS
			    "; run 'modprobe faxboard', or use 'fxb tnc', which needs no module");
	return fail(err, "cannot open " VIRTUAL_BUS ": %m; attaching a card takes root");
}

/* The driver's queues are not made for wide audio, so it is neither offered nor asked for. */
static void withhold_wide_audio(union fxb_message *msg)
{
	if (msg->header.type == FXB_MSG_IDENTITY)
		msg->identity.features &= ~fxb_le32(FXB_FEATURE_WIDE_AUDIO);
	else if (msg->header.type == FXB_CMD_SUBSCRIBE)
		msg->mask.mask &= ~fxb_le32(FXB_MASK(FXB_MSG_RX_WIDE));
}

static int to_driver(struct conduit *bus, union fxb_message *msg, struct error *err)
{
	withhold_wide_audio(msg);
	return conduit_write(bus, &msg->header) ? fail(err, "the driver refuses the card: %m") : 0;
}

static int pass_commands(struct conduit *bus, struct card *card, struct error *err)
{
	union fxb_message msg;

	for (;;) {
		enum conduit_result result = conduit_read(bus, &msg);

		if (result == CONDUIT_IDLE)
			return 0;
		if (result == CONDUIT_CLOSED)
			return fail(err, "the driver has dropped the card: %m");
		if (result != CONDUIT_MESSAGE)
			continue;
		withhold_wide_audio(&msg);
		if (card_send(card, &msg.header, err))
			return -1;
	}
}

static int relay(struct conduit *bus, struct card *card, struct error *err)
{
	struct pollfd fds[] = {
		{ .fd = bus->fd, .events = POLLIN },
		{ .fd = card_fd(card), .events = POLLIN },
		{ .fd = stop_fd(), .events = POLLIN },
	};
	union fxb_message msg = { .identity = *card_identity(card) };

	if (to_driver(bus, &msg, err))
		return -1;
	notice("%s is attached to the driver until this program stops", card_spec(card));

	while (!stop_requested()) {
		enum card_result result = card_receive(card, &msg, err);

		if (result == CARD_FAILED || (result == CARD_MESSAGE && to_driver(bus, &msg, err)))
			return -1;
		if (result == CARD_IDLE)
			poll(fds, ARRAY_SIZE(fds), -1);
		if (pass_commands(bus, card, err))
			return -1;
	}
	return 0;
}

static int run_attach(const struct command *command, const struct args *args, struct error *err)
{
	struct card *card = NULL;
	int fd = open_bus(err), result = -1;
	struct conduit *bus;

	(void)command;
	if (fd < 0)
		return -1;
	bus = xcheck(conduit_create(fd, false));

	card = open_card(args, NULL, OPEN_RECONNECT | OPEN_ENDLESS, err);
	if (card && card_kind(card_spec(card)) == CARD_DRIVER)
		fail_usage(err, "%s is the driver's already; name a soft card with --card",
			   card_spec(card));
	else if (card)
		result = relay(bus, card, err);

	card_close(card);
	conduit_destroy(bus);
	return result;
}

const struct command attach_command = {
	.name = "attach",
	.usage.summary = "hand a soft card to the driver",
	.usage.details =
		"The card gets a network interface and a /dev/faxboardN for as long as this runs. A recording starts to play when the interface comes up, and silence follows its end.",
	.usage.example = "sudo fxb attach --card alsa:hw:1 --ptt rts:/dev/ttyUSB0",
	.usage.options = { card_options, modem_options },
	.run = run_attach,
};
