// SPDX-License-Identifier: GPL-2.0-or-later
/* The manual pages, and the parts that the reference shares with them. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "manual.h"
#include "program/alloc.h"
#include "program/settings.h"

struct term {
	const char *term;
	const char *text;
};

static const struct term cards[] = {
	{ "/dev/faxboardN", "a card that the driver has" },
	{ "usb[:SERIAL]", "a USB card, with no driver" },
	{ "alsa:DEVICE", "a sound card" },
	{ "serial:PATH", "a card on a serial port" },
	{ "unix:PATH", "a simulated card, from fxb sim" },
	{ "udp:[ADDRESS:]PORT", "audio or IQ in datagrams, as from Gqrx" },
	{ "sdr:ARGS", "a receiver, through SoapySDR" },
	{ "file:PATH", "a recording" },
	{ "-", "audio on standard input; raw samples need --rate" },
	{ 0 },
};

static const struct term statuses[] = {
	{ "0", "done" },
	{ "1", "failed; one line on standard error says why" },
	{ "2", "the command line is wrong" },
	{ 0 },
};

static const struct term files[] = {
	{ "~/.config/faxboard/faxboard.conf", "the settings; XDG_CONFIG_HOME moves the folder" },
	{ "~/.local/share/faxboard/", "logs and charts; XDG_DATA_HOME moves the folder" },
	{ "rtty.last, amtor.last, tune.last", "in that folder, what each screen remembers" },
	{ "contact-SELCALL.open", "in that folder, while an ARQ contact is unfinished" },
	{ 0 },
};

static const struct term variables[] = {
	{ "NO_COLOR", "if set, the screens use no colour" },
	{ "LC_ALL, LC_CTYPE, LANG", "unless these name UTF-8, the screens draw in ASCII" },
	{ "ESCDELAY", "milliseconds to wait for the rest of a key's sequence (default 50)" },
	{ 0 },
};

static const struct term macro_fields[] = {
	{ "{call} {name} {qth} {locator}", "ours, from [station]" },
	{ "{dxcall} {dxname} {rst}", "the other station's callsign and name, and its report" },
	{ "{time} {date}", "in UTC, as 1804Z and 2026-03-01" },
	{ "{nl}", "a new line" },
	{ "{tx}", "start to transmit" },
	{ "{rx}", "end the over once the text has gone" },
	{ "{{", "a brace" },
	{ 0 },
};

static void write_terms(const struct markup *markup, const char *title, const struct term *terms)
{
	markup->begin_list(title, "Meaning");
	for (; terms->term; terms++)
		markup->item(terms->term, terms->text);
}

void write_option(const struct markup *markup, const struct option_spec *spec)
{
	char term[TEXT_SIZE] = "", text[TEXT_SIZE] = "";

	if (spec->letter)
		append(term, sizeof(term), "-%c, ", spec->letter);
	append(term, sizeof(term), "--%s %s", spec->name,
	       spec->kind == OPTION_FLAG ? "" : spec->value);
	if (spec->kind == OPTION_FLAG)
		term[strlen(term) - 1] = '\0';

	append(text, sizeof(text), "%s", spec->help);
	if (spec->kind == OPTION_INTEGER || spec->kind == OPTION_NUMBER)
		append(text, sizeof(text), "; from %.10g to %.10g", spec->min, spec->max);
	option_add_other_names(spec, text, sizeof(text));
	markup->item(term, text);
}

static void write_options(const struct usage *usage)
{
	const struct option_spec *spec;

	for (size_t i = 0; (spec = usage_option(usage, i)); i++)
		write_option(&roff, spec);
}

void write_synopsis(const struct markup *markup, const char *title, const struct command *command)
{
	const char *operands = command->usage.operands;
	char *line = xasprintf("%s%s%s%s", title, command->modes ? "" : " [options]",
			       operands ? " " : "", operands ? operands : "");

	markup->verbatim(line);
	free(line);
}

void write_paragraphs(const struct markup *markup, const char *lines)
{
	char *text = xstrdup(lines), *rest = text, *paragraph;

	while ((paragraph = strsep(&rest, "\n")))
		if (*paragraph)
			markup->paragraph(paragraph);
	free(text);
}

static void write_description(const struct usage *usage)
{
	char *text = xasprintf("%c%s.\n%s", toupper(*usage->summary), usage->summary + 1,
			       usage->details ? usage->details : "");

	write_paragraphs(&roff, text);
	free(text);
}

static void write_modes(const struct command *command)
{
	for (const struct command *const *mode = command->modes; mode && *mode; mode++) {
		char *title = xasprintf("fxb %s %s", command->name, (*mode)->name);

		roff.heading(2, title);
		write_synopsis(&roff, title, *mode);
		write_description(&(*mode)->usage);
		write_options(&(*mode)->usage);
		roff.paragraph("Example:");
		roff.verbatim((*mode)->usage.example);
		free(title);
	}
}

static void write_cards(const struct markup *markup)
{
	markup->paragraph("Without --card or a card in the settings, fxb takes the first card that "
			  "it finds, or else the default sound card, and says which.");
	write_terms(markup, "--card", cards);
}

static void write_settings(const struct markup *markup)
{
	char *template = xstrdup(settings_template);

	markup->paragraph(
		"fxb reads ~/.config/faxboard/faxboard.conf, or the same name under "
		"XDG_CONFIG_HOME. It has [sections] of key = value lines, and may be missing. "
		"These are all its keys:");
	template[strlen(template) - 1] = '\0';
	markup->verbatim(template);
	free(template);
	markup->paragraph("A macro may hold these fields. If one is empty, the key sends nothing.");
	write_terms(markup, "Field", macro_fields);
}

void write_command_page(const struct command *command)
{
	char *name = xasprintf("fxb-%s", command->name);
	char *title = xasprintf("fxb %s", command->name);

	roff_begin(name, 1, command->usage.summary);
	roff.heading(1, "SYNOPSIS");
	write_synopsis(&roff, title, command);
	roff.heading(1, "DESCRIPTION");
	write_description(&command->usage);
	if (command->modes || command->usage.options[0])
		roff.heading(1, command->modes ? "MODES" : "OPTIONS");
	write_modes(command);
	write_options(&command->usage);
	roff.heading(1, "EXAMPLES");
	roff.verbatim(command->usage.example);
	roff.heading(1, "SEE ALSO");
	roff.paragraph("fxb(1), faxboard.conf(5)");
	free(title);
	free(name);
}

void write_main_page(void)
{
	roff_begin("fxb", 1, fxb_command.usage.summary);
	roff.heading(1, "SYNOPSIS");
	write_synopsis(&roff, "fxb", &fxb_command);
	roff.heading(1, "COMMANDS");
	roff.paragraph("Each has --help, and a page of its own, such as fxb-rtty(1).");
	for (const struct command *const *command = fxb_command.modes; *command; command++)
		roff.item((*command)->name, (*command)->usage.summary);
	roff.heading(1, "CARDS");
	write_cards(&roff);
	roff.heading(1, "EXIT STATUS");
	write_terms(&roff, "Status", statuses);
	roff.heading(1, "ENVIRONMENT");
	write_terms(&roff, "Variable", variables);
	roff.heading(1, "FILES");
	write_terms(&roff, "File", files);
	roff.heading(1, "EXAMPLES");
	roff.verbatim(fxb_command.usage.example);
	roff.heading(1, "SEE ALSO");
	roff.paragraph("faxboard.conf(5), and the manual in share/doc/faxboard");
}

void write_settings_page(void)
{
	roff_begin("faxboard.conf", 5, "callsign, card and macros for fxb");
	roff.heading(1, "DESCRIPTION");
	write_settings(&roff);
	roff.heading(1, "SEE ALSO");
	roff.paragraph("fxb(1), fxb-config(1), fxb-rtty(1)");
}

void write_surroundings(const struct markup *markup)
{
	markup->heading(1, "Cards");
	write_cards(markup);
	markup->heading(1, "Settings file");
	write_settings(markup);
	markup->heading(1, "Exit status, files and environment");
	write_terms(markup, "Status", statuses);
	write_terms(markup, "File", files);
	write_terms(markup, "Variable", variables);
}
