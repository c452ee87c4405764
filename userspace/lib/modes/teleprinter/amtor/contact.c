// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/amtor/contact.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/table.h"
#include "modes/teleprinter/options.h"

#define STEP 60 /* samples */
#define DEFAULT_SELCALL "TEST"
#define ANSWER_LEVEL 0.5f /* the called station is heard a little weaker */

struct contact {
	struct modem modem;
	struct modem *caller;
	struct modem *called;
	uint64_t at;
	bool busy;
};

const struct option_spec contact_options[] = {
	{ "to", OPTION_TEXT, "CALL",
	  "the selcall or callsign to call (default " DEFAULT_SELCALL ")" },
	{ 0 },
};

static int read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct fsk_params *params = own;

	if (args_number(args, "baud", params->baud) != params->baud)
		return fail_usage(err, "AMTOR ARQ is always 100 baud; leave out --baud");
	memcpy(params->peer_selcall, DEFAULT_SELCALL, sizeof(params->peer_selcall));
	return fsk_read_options(params, args, use, err);
}

static void destroy(struct modem *modem)
{
	struct contact *contact = container_of(modem, struct contact, modem);

	amtor_arq_mode.destroy(contact->caller);
	amtor_arq_mode.destroy(contact->called);
	free(contact);
}

static struct modem *create(const struct mode *mode, const void *params, const struct sink *sink)
{
	struct fsk_params called = *(const struct fsk_params *)params;
	struct contact *contact = calloc(1, sizeof(*contact));

	if (!contact)
		return NULL;
	memcpy(called.own_selcall, called.peer_selcall, sizeof(called.own_selcall));
	contact->modem.mode = mode;
	contact->caller = amtor_arq_mode.create(
		&amtor_arq_mode, params, &(struct sink){ sink->context, NULL, sink->next_char });
	contact->called = amtor_arq_mode.create(&amtor_arq_mode, &called, &(struct sink){ 0 });
	if (contact->caller && contact->called)
		return &contact->modem;
	destroy(&contact->modem);
	return NULL;
}

static void command(struct modem *modem, enum modem_command what)
{
	struct contact *contact = container_of(modem, struct contact, modem);

	contact->busy = what != MODEM_ABORT;
	amtor_arq_mode.command(contact->caller, what == MODEM_FINISH ? MODEM_END : what);
}

/* Adds what @modem sends in the step from sample @at. Returns whether it is in a contact. */
static bool add_station(struct modem *modem, uint64_t at, float level, float air[STEP])
{
	float samples[STEP];
	struct burst burst = { at, at + STEP, samples, STEP };
	struct modem_status status = { 0 };

	while (amtor_arq_mode.transmit(modem, &burst))
		for (size_t i = 0; i < burst.count; i++)
			air[burst.at - at + i] += level * samples[i];
	amtor_arq_mode.status(modem, &status);
	return status.sending;
}

static bool transmit(struct modem *modem, struct burst *burst)
{
	struct contact *contact = container_of(modem, struct contact, modem);
	float *air = burst->samples;
	struct modem_status called = { 0 };

	if (!contact->busy || burst->max < STEP)
		return false;
	memset(air, 0, STEP * sizeof(*air));
	contact->busy = add_station(contact->caller, contact->at, 1, air);
	contact->busy |= add_station(contact->called, contact->at, ANSWER_LEVEL, air);
	amtor_arq_mode.receive(contact->caller, air, STEP);
	amtor_arq_mode.receive(contact->called, air, STEP);
	amtor_arq_mode.status(contact->called, &called);
	if (called.has_turn) /* after a +? in the text */
		amtor_arq_mode.command(contact->called, MODEM_FINISH);

	burst->at = contact->at;
	burst->count = STEP;
	burst->last = !contact->busy;
	contact->at += STEP;
	return true;
}

const struct mode contact_mode = {
	.name = "amtor-arq",
	TEXT_MODE,
	MODE_DEFAULTS(amtor_defaults),
	.read_options = read_options,
	.aim = fsk_aim,
	.can_send = baudot_can_send,
	.create = create,
	.destroy = destroy,
	.command = command,
	.transmit = transmit,
};
