// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb bootloader: restarts a card as a USB drive, ready for new firmware. */

#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "program/host.h"
#include "program/notice.h"

#define LEAVE_TIMEOUT_MS 5000
#define SILENCE_MS (6 * FXB_HEARTBEAT_MS)

/* The card's only answer is to vanish from USB, or to fall silent on ISA. */
static int await_departure(struct card *card, struct error *err)
{
	int64_t deadline = monotonic_ms() + LEAVE_TIMEOUT_MS;
	union fxb_message msg;

	while (card_wait(card, &msg, SILENCE_MS, err) == CARD_MESSAGE) {
		if (msg.header.type == FXB_MSG_REFUSED && msg.refused.command == FXB_CMD_BOOTLOADER)
			return fail(err, "%s refused to restart: %s", card_spec(card),
				    card_status_text(msg.refused.status));
		if (monotonic_ms() > deadline)
			return fail(err, "%s did not restart: hold BOOTSEL and plug it in again",
				    card_spec(card));
	}
	return 0;
}

static int enter_bootloader(struct card *card, struct error *err)
{
	const struct fxb_bootloader request = {
		.header = fxb_header(FXB_CMD_BOOTLOADER, sizeof(request)),
		.magic = fxb_le32(FXB_BOOTLOADER_MAGIC),
	};

	if (!(fxb_le32(card_identity(card)->features) & FXB_FEATURE_BOOTLOADER))
		return fail(err, "%s has no boot loader: name a USB or ISA card with --card",
			    card_spec(card));
	if (card_send(card, &request.header, err) || await_departure(card, err))
		return -1;

	notice("the card is in its boot loader: copy faxboard.uf2 to the USB drive RPI-RP2");
	return 0;
}

static int run_bootloader(const struct command *command, const struct args *args, struct error *err)
{
	bool named = args_has(args, "card");
	struct card_options options = { .host = &program_host };
	struct card *card;
	int result;

	(void)command;
	/* A faulty settings file must not stand in the way of a card that is named. */
	if (!named && settings_load(err))
		return -1;
	options.spec = choose_card(args);
	if (card_kind(options.spec) == CARD_SOUND)
		return fail(
			err,
			"%s has no boot loader: plug in a USB or ISA card, or name it with --card",
			options.spec);
	card = card_open(&options, err);
	if (!card)
		return -1;
	if (!named)
		notice("using %s; --card chooses another", options.spec);
	result = enter_bootloader(card, err);
	card_close(card);
	return result;
}

static const struct option_spec bootloader_options[] = {
	{ "card", OPTION_TEXT, "SPEC",
	  "/dev/faxboardN or usb (default: from the settings, else the first card)" },
	{ 0 },
};

const struct command bootloader_command = {
	.name = "bootloader",
	.usage = {
		.summary = "restart a card as a USB drive, for a firmware update",
		.details = "The card unkeys the transmitter and comes back as the drive RPI-RP2. "
			   "Copy faxboard.uf2 there, and it restarts with the new firmware. "
			   "An ISA card needs a USB cable to its Pico for this.",
		.example = "fxb bootloader --card /dev/faxboard0",
		.options = { bootloader_options },
	},
	.run = run_bootloader,
};
