// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/sender.h"

#include "base/util.h"

static struct sender *to_sender(const struct modem *modem)
{
	return container_of(modem, struct sender, tuner.modem);
}

struct modem *sender_create(const struct mode *mode, const void *params, const struct sink *sink)
{
	const struct sender_design *design = mode->design;

	return tuner_create(design->size, mode, design->kind, params, sink);
}

void sender_command(struct modem *modem, enum modem_command command)
{
	const struct sender_design *design = modem->mode->design;
	struct sender *sender = to_sender(modem);

	sender->finishing = command != MODEM_START;
	if (command == MODEM_START && (!sender->steady.sending || sender->ending)) {
		sender->modulator = (struct modulator){ 0 };
		sender->steady.sending = true;
		sender->ending = false;
		design->begin(sender);
	}
	if (command == MODEM_ABORT)
		sender->steady.sending = false;
}

static size_t render(void *context, float *samples, size_t max, uint64_t at)
{
	struct sender *sender = context;
	const struct sender_design *design = sender->tuner.modem.mode->design;
	size_t count = 0;

	for (;;) {
		count += modulator_render(&sender->modulator, &sender->tuner.params,
					  samples + count, max - count);
		if (count == max || sender->modulator.closing)
			return count;
		if (!design->load(sender, at + count))
			modulator_close(&sender->modulator);
	}
}

bool sender_transmit(struct modem *modem, struct burst *burst)
{
	struct sender *sender = to_sender(modem);

	return steady_transmit(&sender->steady, burst, render, sender);
}

void sender_status(const struct modem *modem, struct modem_status *status)
{
	tuner_status(modem, status);
	status->sending = to_sender(modem)->steady.sending;
	if (status->sending)
		status->state = "sending";
}

void sender_sent(const struct sender *sender, char c, uint64_t at, double bits)
{
	if (c)
		sink_sent(&sender->tuner.sink, c,
			  at + (uint64_t)(bits * TEXT_RATE_HZ / sender->tuner.params.baud));
}
