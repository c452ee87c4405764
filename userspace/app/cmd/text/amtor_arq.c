// SPDX-License-Identifier: GPL-2.0-or-later
/* fxb decode amtor-arq listens to a contact; fxb encode amtor-arq acts one out. */
#include <string.h>

#include "base/util.h"
#include "cmd/common.h"
#include "cmd/text/file.h"
#include "cmd/text/options.h"
#include "modes/text_modes.h"

#define STEP 60 /* samples */
#define DEFAULT_SELCALL "TEST"
#define ANSWER_LEVEL 0.5f /* the called station is heard a little weaker */

/* Adds what @modem sends in the step from sample @at. Returns whether it is in a contact. */
static bool add_station(struct text_modem *modem, uint64_t at, float level, float air[STEP])
{
	float samples[STEP];
	struct text_burst burst = { at, at + STEP, samples, STEP };
	struct text_status status;

	while (modem->mode->transmit(modem, &burst))
		for (size_t i = 0; i < burst.count; i++)
			air[burst.at - at + i] += level * samples[i];
	modem->mode->status(modem, &status);
	return status.sending;
}

static void hand_back(struct text_modem *modem)
{
	struct text_status status;

	modem->mode->status(modem, &status);
	if (!strcmp(status.state, "ISS"))
		modem->mode->command(modem, TEXT_FINISH);
}

static int act_contact(struct text_modem *caller, struct text_modem *called,
		       struct audio_output *output, struct error *err)
{
	const struct text_mode *mode = caller->mode;
	bool busy = true;

	mode->command(caller, TEXT_START);
	mode->command(caller, TEXT_END);
	for (uint64_t at = 0; busy; at += STEP) {
		float air[STEP] = { 0 };

		busy = add_station(caller, at, TEXT_FILE_LEVEL, air);
		busy |= add_station(called, at, TEXT_FILE_LEVEL * ANSWER_LEVEL, air);
		mode->receive(caller, air, STEP);
		mode->receive(called, air, STEP);
		hand_back(called); /* after a +? in the text */
		if (audio_output_write(output, air, STEP, err))
			return -1;
	}
	return 0;
}

static int send_contact(struct text_source *source, struct audio_output *output, struct error *err)
{
	struct text_events events = { source, text_ignore, text_source_next };
	struct text_params params = source->params;
	struct text_modem *caller, *called;
	int result;

	if (!*params.peer_selcall)
		memcpy(params.peer_selcall, DEFAULT_SELCALL, sizeof(params.peer_selcall));
	caller = source->mode->create(&params, &events);
	memcpy(params.own_selcall, params.peer_selcall, sizeof(params.own_selcall));
	events.next_to_send = text_nothing_to_send;
	called = source->mode->create(&params, &events);

	result = act_contact(caller, called, output, err);
	source->mode->destroy(caller);
	source->mode->destroy(called);
	return result;
}

static int run_encode(const struct command *command, const struct args *args, struct error *err)
{
	if (args_number(args, "baud", amtor_arq_mode.defaults.baud) != amtor_arq_mode.defaults.baud)
		return fail_usage(err, "AMTOR ARQ is always 100 baud; leave out --baud");
	return text_encode(&(struct text_source){ .mode = command->data }, args, send_contact, err);
}

static const struct option_spec encode_options[] = {
	{ "to", OPTION_TEXT, "CALL",
	  "the selcall or callsign to call (default " DEFAULT_SELCALL ")" },
	{ 0 },
};

const struct command decode_amtor_arq = {
	.name = "amtor-arq",
	.usage = { TEXT_DECODE_OPERANDS, .summary = "listen to an AMTOR or SITOR contact (mode A)",
		   .details = "It finds the signal by itself, leaves out the repeats, and starts a "
			      "new line at each changeover.",
		   .example = "fxb decode amtor-arq recording.wav",
		   .options = { input_options, text_json_options, fsk_options, amtor_options } },
	.run = text_decode_run,
	.data = &amtor_listen_mode,
};

const struct command encode_amtor_arq = {
	.name = "amtor-arq",
	.usage = { TEXT_ENCODE_OPERANDS, .summary = "an AMTOR contact (mode A), with both stations",
		   .details =
			   "The audio is what a third station would hear: the call, the text "
			   "with its acknowledgements, and the end. For a real contact, use fxb amtor.",
		   .example = "echo 'HELLO' | fxb encode amtor-arq --to G3PLX -o contact.wav",
		   .options = { output_options, fsk_options, amtor_options, encode_options } },
	.run = run_encode,
	.data = &amtor_arq_mode,
};
