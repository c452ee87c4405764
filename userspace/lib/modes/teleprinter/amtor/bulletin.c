// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/amtor/bulletin.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/table.h"
#include "modes/teleprinter/amtor/navtex.h"
#include "modes/teleprinter/options.h"

#define LETTERS_SIZE 28 /* a space, to show that the list was given; the letters; a NUL */

struct bulletin_params {
	struct fsk_params fsk; /* first, so that what serves FEC serves this too */
	char stations[LETTERS_SIZE];
	char subjects[LETTERS_SIZE];
	bool repeats;
	char id[NAVTEX_ID_LENGTH + 2]; /* to send the text as; with room to show one too long */
};

struct bulletin {
	struct modem modem;
	struct bulletin_params params;
	struct sink sink;
	struct modem *fec;

	struct navtex navtex;
	uint64_t received; /* samples */
	size_t passed; /* characters, since the last EVENT_MESSAGE */

	char heading[sizeof(NAVTEX_START) + NAVTEX_ID_LENGTH + 3];
	const char *framing; /* what is left to send of that, or of the ending */
	char latest[sizeof(NAVTEX_START)]; /* of the text to send */
	bool vetted;
	bool closing;
};

const struct option_spec bulletin_filter_options[] = {
	{ "stations", OPTION_TEXT, "LETTERS", "show only messages from these stations" },
	{ "subjects", OPTION_TEXT, "LETTERS",
	  "show only these subjects, and the warnings A, B, D and L" },
	{ "repeats", OPTION_FLAG, NULL, "show a message again though it came cleanly before" },
	{ 0 },
};

const struct option_spec bulletin_id_options[] = {
	{ "id", OPTION_TEXT, "ID", "send the text as this message, between ZCZC and NNNN" },
	{ 0 },
};

static int read_letters(const struct args *args, const char *option, char letters[LETTERS_SIZE],
			struct error *err)
{
	const char *given = args_text(args, option, NULL);

	*letters = given ? ' ' : '\0';
	for (const char *c = given; c && *c; c++) {
		if (!isascii(*c) || (!isalpha(*c) && !strchr(", ", *c)))
			return fail_usage(err, "--%s is a list of letters such as ABE, not '%.40s'",
					  option, given);
		if (isalpha(*c) && !strchr(letters, toupper(*c)))
			append(letters, LETTERS_SIZE, "%c", toupper(*c));
	}
	return 0;
}

static int read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct bulletin_params *params = own;
	const char *id = args_text(args, "id", NULL);

	for (size_t i = 0; id && i < sizeof(params->id) - 1 && id[i]; i++)
		params->id[i] = (char)toupper((unsigned char)id[i]);
	if (id && !navtex_is_id(params->id))
		return fail_usage(
			err,
			"--id is a station letter, a subject letter and two digits, such as EA39, not '%.20s'",
			id);
	params->repeats = args_has(args, "repeats");
	if (read_letters(args, "stations", params->stations, err) ||
	    read_letters(args, "subjects", params->subjects, err))
		return -1;
	return fsk_read_options(&params->fsk, args, use, err);
}

static void end_message(struct bulletin *bulletin, const struct navtex_message *message,
			bool continues)
{
	const char *id = message->id;
	char json[256] = "";
	struct message_end end = { true, message->complete, continues, message->lost, json };

	if (*id)
		append(json, sizeof(json),
		       "\"id\":\"%s\",\"station\":\"%c\",\"subject\":\"%c\",\"topic\":\"%s\",\"serial\":%ld,",
		       id, id[0], id[1], navtex_subject(id[1]), strtol(id + 2, NULL, 10));
	append(json, sizeof(json), "\"complete\":%s,\"lost\":%zu,",
	       message->complete ? "true" : "false", message->lost);
	bulletin->passed = 0;
	sink_put(&bulletin->sink, (struct event){ EVENT_MESSAGE, .message = &end });
}

static void on_text(void *context, char c)
{
	struct bulletin *bulletin = context;

	if (bulletin->passed == MESSAGE_LONGEST)
		end_message(bulletin, &bulletin->navtex.message, true);
	bulletin->passed++;
	sink_text(&bulletin->sink, c);
}

static void on_end(void *context, const struct navtex_message *message)
{
	end_message(context, message, false);
}

static void on_dropped(void *context, const char *id, const char *reason)
{
	struct bulletin *bulletin = context;

	sink_news(&bulletin->sink, "dropped %s: %s", *id ? id : "a message", reason);
	sink_put(&bulletin->sink,
		 (struct event){ EVENT_MESSAGE, .message = &(struct message_end){ 0 } });
}

static void on_no_memory(void *context)
{
	sink_no_memory(&((struct bulletin *)context)->sink);
}

static void from_fec(void *context, const struct event *event)
{
	struct bulletin *bulletin = context;

	if (event->kind == EVENT_TEXT)
		navtex_put(&bulletin->navtex, event->c, (double)bulletin->received / TEXT_RATE_HZ);
	else
		sink_put(&bulletin->sink, *event);
}

/* With an id the text should have no markers; without, its first line should be one. */
static void vet(struct bulletin *bulletin, char c)
{
	bool framed = *bulletin->params.id, line_begun = bulletin->latest[3], start;

	memmove(bulletin->latest, bulletin->latest + 1, sizeof(bulletin->latest) - 2);
	bulletin->latest[3] = c;
	start = !strcasecmp(bulletin->latest, NAVTEX_START);
	if (framed ? !start && strcasecmp(bulletin->latest, NAVTEX_END) != 0 : !start && c != '\n')
		return;
	bulletin->vetted = true;
	if (framed)
		sink_news(
			&bulletin->sink,
			"the text has ZCZC or NNNN in it, where receivers will end the message; --id adds both by itself");
	else if (!start && line_begun)
		sink_news(&bulletin->sink,
			  "NAVTEX receivers will not show text with no ZCZC line; --id adds one");
}

static int to_fec(void *context)
{
	struct bulletin *bulletin = context;
	int c = *bulletin->framing || bulletin->closing ? -1 : sink_next_char(&bulletin->sink);

	if (c >= 0) {
		if (!bulletin->vetted)
			vet(bulletin, (char)c);
		return c;
	}
	if (!*bulletin->framing && *bulletin->params.id && !bulletin->closing) {
		bulletin->framing = NAVTEX_END "\n\n";
		bulletin->closing = true;
	}
	return *bulletin->framing ? *bulletin->framing++ : -1;
}

static struct modem *create(const struct mode *mode, const void *own, const struct sink *sink)
{
	struct bulletin *bulletin = calloc(1, sizeof(*bulletin));
	const struct bulletin_params *params;

	if (!bulletin)
		return NULL;
	params = memcpy(&bulletin->params, own, sizeof(*params));
	bulletin->modem.mode = mode;
	bulletin->sink = *sink;
	bulletin->navtex.filter =
		(struct navtex_filter){ *params->stations ? params->stations : NULL,
					*params->subjects ? params->subjects : NULL,
					params->repeats };
	bulletin->navtex.events =
		(struct navtex_events){ bulletin, on_text, on_end, on_dropped, on_no_memory };
	if (*params->id)
		snprintf(bulletin->heading, sizeof(bulletin->heading), NAVTEX_START " %s\n",
			 params->id);
	bulletin->framing = bulletin->heading;
	bulletin->fec = navtex_mode.create(&navtex_mode, &params->fsk,
					   &(struct sink){ bulletin, from_fec, to_fec });
	if (bulletin->fec)
		return &bulletin->modem;
	free(bulletin);
	return NULL;
}

static struct bulletin *bulletin_of(const struct modem *modem)
{
	return container_of(modem, struct bulletin, modem);
}

static void destroy(struct modem *modem)
{
	navtex_mode.destroy(bulletin_of(modem)->fec);
	navtex_forget(&bulletin_of(modem)->navtex);
	free(modem);
}

static void status(const struct modem *modem, struct modem_status *now)
{
	navtex_mode.status(bulletin_of(modem)->fec, now);
}

static void command(struct modem *modem, enum modem_command what)
{
	navtex_mode.command(bulletin_of(modem)->fec, what);
}

static void receive(struct modem *modem, const float *samples, size_t count)
{
	bulletin_of(modem)->received += count;
	navtex_mode.receive(bulletin_of(modem)->fec, samples, count);
}

static void gap(struct modem *modem)
{
	navtex_mode.gap(bulletin_of(modem)->fec);
}

static void flush(struct modem *modem)
{
	navtex_mode.flush(bulletin_of(modem)->fec);
}

static void finish(struct modem *modem)
{
	flush(modem);
	navtex_finish(&bulletin_of(modem)->navtex);
}

static bool transmit(struct modem *modem, struct burst *burst)
{
	return navtex_mode.transmit(bulletin_of(modem)->fec, burst);
}

static const struct bulletin_params defaults = { .fsk = { TELEPRINTER_DEFAULTS, .baud = 100 } };

const struct mode bulletin_mode = {
	.name = "navtex",
	.kind_of = &amtor_fec_mode,
	.abilities = MODE_MESSAGES,
	TEXT_MODE,
	MODE_DEFAULTS(defaults),
	.read_options = read_options,
	.aim = fsk_aim,
	.can_send = baudot_can_send,
	.create = create,
	.destroy = destroy,
	.status = status,
	.command = command,
	.receive = receive,
	.gap = gap,
	.flush = flush,
	.finish = finish,
	.transmit = transmit,
};

struct setup bulletin_setup(void)
{
	struct setup setup = setup_of(&bulletin_mode);

	((struct bulletin_params *)&setup.params)->repeats = true;
	return setup;
}
