// SPDX-License-Identifier: GPL-2.0-or-later
/* "fxb rtty" and "fxb amtor": one terminal, which they start in different modes. */
#include "cmd/text/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "cmd/text/plain.h"
#include "modes/preset.h"
#include "modes/table.h"
#include "modes/teleprinter/params.h"
#include "program/alloc.h"
#include "program/host.h"
#include "program/notice.h"
#include "ui/log.h"
#include "ui/terminal/terminal.h"

#define MAX_MODE_OPTIONS 64

/* These two are filled in from the table of modes. */
static char mode_names[512];
static struct option_spec mode_options[MAX_MODE_OPTIONS + 1];

static const struct option_spec terminal_options[] = {
	{ "mode", OPTION_CHOICE, mode_names,
	  "the mode to start in; auto reads any signal, and sends as before until Ctrl-X "
	  "(default: as last time)" },
	{ "to", OPTION_TEXT, "CALL",
	  "the other station: its callsign, or in AMTOR its selcall; makes FEC selective" },
	{ "selcall", OPTION_TEXT, "ABCD", "our AMTOR selcall (default: from the callsign)" },
	{ "find", OPTION_FLAG, NULL,
	  "read the signal wherever it is, as fxb decode does; Ctrl-X then tunes the transmitter to it" },
	{ "sideband", OPTION_CHOICE, "usb|lsb",
	  "the radio's sideband, for the tuning bar's advice (default: as the tones imply)" },
	{ "no-screen", OPTION_FLAG, NULL,
	  "no screen: transmit standard input, print what is received, and keep no log unless --log names one",
	  .also = "plain|unattended" },
	{ "linger", OPTION_NUMBER, "S",
	  "with --no-screen, end when all is sent and nothing has come for this long "
	  "(default: 0, or if there was nothing to send, never)",
	  0, 86400 },
	{ 0 },
};

static bool asks_for_auto(const struct args *args)
{
	return !strcasecmp(args_text(args, "mode", ""), AUTO_MODE);
}

static int find_own_selcall(const char *call, const struct args *args, char *selcall,
			    struct error *err)
{
	const char *stored = settings_get("station", "selcall");
	const char *given = args_text(args, "selcall", NULL);

	if (stored && !selcall_parse(stored, selcall))
		return fail(err, "%s: selcall must be four letters, not \"%s\"", settings_path(),
			    stored);
	if (given && !selcall_parse(given, selcall))
		return fail_usage(err, "--selcall is four letters or a callsign, not '%.20s'",
				  given);
	if (!stored && !given && call)
		selcall_parse(call, selcall);
	return 0;
}

/* Mark is the higher radio frequency, except at weather stations. */
static bool tones_imply_lsb(const struct args *args, const struct setup *setup)
{
	const struct preset *preset = preset_find(args_text(args, "preset", NULL));
	bool weather = preset && !preset->target.lsb;

	return setup_knob(setup, "reverse") && setup_number(setup, "reverse") == weather;
}

/* Would the options still mean what they do in @usual, the command's own mode? */
static bool options_suit(const struct args *args, const struct setup *setup,
			 const struct setup *usual)
{
	for (const struct option_spec *spec = mode_options; spec->name; spec++)
		if (args_has(args, spec->name) &&
		    !usage_find(&setup->mode->usage[MODE_OPERATE], spec->name, strlen(spec->name)))
			return false;
	if (args_has(args, "to") && (setup_knob(setup, "to") || setup_knob(usual, "to")))
		return false;
	return !args_has(args, "find") || setup_knob(setup, "find");
}

/* A screen goes on where it left off. Returns whether that changed anything. */
static bool recall(const struct command *command, const struct args *args,
		   struct controls *controls)
{
	struct memory usual = controls_remember(controls), memory;
	const struct setup asked = controls->setup;
	struct error no_such_knob;

	if (args_has(args, "no-screen") || tuning_is_given(args))
		return false;
	memory = memory_load(command->name);
	controls_recall(controls, &memory);
	if (controls->setup.mode != asked.mode &&
	    (args_has(args, "mode") || !options_suit(args, &controls->setup, &asked)))
		control_set(controls, "mode", asked.mode->name, &no_such_knob);

	/* Nobody who types "fxb rtty" expects it to transmit by itself. */
	if (!args_has(args, "mode") && controls->setup.mode != asked.mode)
		control_set(controls, "unanswered", "off", &no_such_knob);
	return strcmp(controls_remember(controls).text, usual.text) != 0;
}

static int set_controls(const struct command *command, const struct args *args,
			struct terminal *terminal, bool *recalled, struct error *err)
{
	const char *dx_call = args_text(args, "to", NULL);
	const char *mode =
		asks_for_auto(args) ? command->data : args_text(args, "mode", command->data);
	struct controls *controls = &terminal->controls;
	char selcall[SELCALL_LENGTH + 1] = "";

	*controls = (struct controls){ setup_of(mode_find(mode)), .rst = USUAL_REPORT };
	controls->lsb = tones_imply_lsb(args, &controls->setup);
	*recalled = recall(command, args, controls);
	if (find_own_selcall(terminal->call, args, selcall, err) ||
	    controls->setup.mode->read_options(&controls->setup.params, args, MODE_OPERATE, err) ||
	    (dx_call && control_set(controls, "dx-call", dx_call, err)) ||
	    (args_has(args, "find") && control_set(controls, "find", "on", err)))
		return -1;
	control_carry(controls, "selcall", selcall);
	if (args_has(args, "mode") || args_has(args, "find"))
		controls->automatic = asks_for_auto(args);
	if (!*recalled)
		controls->lsb = tones_imply_lsb(args, &controls->setup);
	controls->lsb = args_choice(args, "sideband", controls->lsb);
	return 0;
}

static int check_surroundings(const struct args *args, struct error *err)
{
	bool plain = args_has(args, "no-screen");

	if (plain && (!strcmp(args_text(args, "card", ""), "-") ||
		      !strcmp(args_text(args, "tx-file", ""), "-")))
		return fail_usage(err, "--no-screen needs standard input and output for the text: "
				       "put the audio in a FIFO, with --card file:PATH");
	if (plain && asks_for_auto(args))
		return fail_usage(err, "--mode auto needs the screen: without one, "
				       "fxb decode auto reads every signal");
	if (asks_for_auto(args) && args_has(args, "find"))
		return fail_usage(err, "--mode auto finds signals already: leave out --find");
	if (!plain && args_has(args, "linger"))
		return fail_usage(err, "--linger goes with --no-screen");
	if (!plain && !isatty(STDOUT_FILENO))
		return fail(err, "this command needs a terminal: run it in one (with ssh, add -t), "
				 "or give --no-screen to use pipes");
	return 0;
}

static int operate(const struct command *command, const struct args *args,
		   struct terminal *terminal, struct error *err)
{
	struct controls *controls = &terminal->controls;
	bool plain = args_has(args, "no-screen"), recalled;
	struct audio_source source;
	struct memory memory;

	if (set_controls(command, args, terminal, &recalled, err) ||
	    check_surroundings(args, err) ||
	    ((!plain || args_has(args, "log")) && open_log(args, "terminal", err)) ||
	    (!plain && screen_open(err)))
		return -1;
	source = source_for(args, &controls->setup, false, &program_host);
	source.lower = controls->lsb;
	terminal->card = open_card(args, &source, OPEN_RECONNECT, err);
	if (!terminal->card)
		return -1;

	log_line(LOG_NOTE, "%s started in %s on %s", terminal->title,
		 control_value(controls, "mode").text, card_spec(terminal->card));
	if (recalled)
		notice("set as it was last time; any tuning option starts afresh");
	if (plain)
		return text_plain_run(terminal->card, &controls->setup,
				      args_number(args, "linger", -1), err);
	if (terminal_run(terminal, err))
		return -1;
	memory = controls_remember(controls);
	memory_store(&memory, command->name);
	return 0;
}

/* In capitals, for the caller to free; or NULL. */
static char *own_call(const struct args *args)
{
	char *call = station_call(args) ? xstrdup(station_call(args)) : NULL;

	if (call)
		text_to_capitals(call);
	return call;
}

int terminal_answer(const struct args *args, const struct answering *answering, struct error *err)
{
	char *call = own_call(args), selcall[SELCALL_LENGTH + 1] = "";
	struct terminal terminal = {
		.title = "fxb scan: terminal",
		.call = call,
		.card = answering->card,
		.controls = { answering->setup, .rst = USUAL_REPORT, .lsb = answering->lsb },
		.earlier = answering->earlier,
	};
	int result = -1;

	/* Nobody who opens a signal to read it expects to transmit unasked. */
	control_carry(&terminal.controls, "unanswered", "off");
	if (!find_own_selcall(call, args, selcall, err) && !open_log(args, "terminal", err)) {
		control_carry(&terminal.controls, "selcall", selcall);
		log_line(LOG_NOTE, "%s started in %s on %s", terminal.title,
			 answering->setup.mode->name, card_spec(terminal.card));
		result = terminal_run(&terminal, err);
		log_close();
	}
	free(call);
	return result;
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	char title[32] = "", *call;
	struct terminal terminal = { title };
	int result;

	if (settings_load(err))
		return -1;
	append(title, sizeof(title), "fxb %s", command->name);
	terminal.call = call = own_call(args);
	result = operate(command, args, &terminal, err);
	card_close(terminal.card);
	free(call);
	return result;
}

#define OPTION_TABLES terminal_options, call_options, log_options, card_options, mode_options

const struct command rtty_command = {
	.name = "rtty",
	.usage.summary = "a keyboard terminal for RTTY, and also ASCII, AMTOR, Morse and PSK31",
	.usage.details = "Type ahead, then press Ctrl-T to transmit and Ctrl-R to end the over. "
			 "Esc stops at once. Ctrl-O opens the options, Ctrl-G lists the keys, "
			 "and Ctrl-C quits.",
	.usage.example = "fxb rtty --call N0CALL\n"
			 "fxb rtty --preset weather --center 1500\n"
			 "echo 'CQ DE N0CALL K' | fxb rtty --no-screen --linger 20",
	.usage.options = { OPTION_TABLES },
	.run = run,
	.data = "rtty",
};

const struct command amtor_command = {
	.name = "amtor",
	.usage.summary = "the keyboard terminal, starting in AMTOR ARQ",
	.usage.details = "It transmits by itself to answer a call for our selcall. Ctrl-T calls a "
			 "station or breaks in, Ctrl-R hands over, and Ctrl-D ends the contact. "
			 "Esc stops at once, Ctrl-G lists the keys, and Ctrl-C quits.",
	.usage.example = "fxb amtor --call N0CALL --to W1XY\n"
			 "fxb amtor --mode amtor-fec",
	.usage.options = { OPTION_TABLES },
	.run = run,
	.data = "amtor-arq",
};

/* Every mode's options are taken, each name once, whichever mode it starts in. */
void terminal_complete(void)
{
	const struct option_spec *spec;
	size_t count = 0;

	for (const struct mode *const *mode = all_modes; *mode; mode++) {
		if ((*mode)->content != MODE_TEXT)
			continue;
		append(mode_names, sizeof(mode_names), "%s%s", *mode_names ? "|" : "",
		       (*mode)->name);
		for (size_t i = 0; (spec = usage_option(&(*mode)->usage[MODE_OPERATE], i)); i++)
			if (count < MAX_MODE_OPTIONS &&
			    !usage_find(&rtty_command.usage, spec->name, strlen(spec->name)))
				mode_options[count++] = *spec;
	}
	append(mode_names, sizeof(mode_names), "|" AUTO_MODE);
}
