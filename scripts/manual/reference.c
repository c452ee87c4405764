// SPDX-License-Identifier: GPL-2.0-or-later
/* docs/reference.md, which says once whatever several commands or modes have in common. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "cmd/common.h"
#include "cmd/packet/radio.h"
#include "manual.h"
#include "program/alloc.h"

#define MODES "modes" /* the subject of the options of decode and encode */

/* Each has a section, "Options for SUBJECT", to which its commands link. */
static const struct group {
	const char *subject;
	const struct option_spec *table;
} groups[] = {
	{ "cards", card_options },	 { "packet modems", modem_options },
	{ "stations", station_options }, { "callsigns", call_options },
	{ "logs", log_options },
};

#define for_each_in(each, parent) \
	for (const struct command *const *(each) = (parent)->modes; (each) && *(each); (each)++)

static bool same_text(const char *a, const char *b)
{
	return !strcmp(a, b);
}

/* By its words, since the terminal has copies of its modes' options. */
static bool takes(const struct command *command, const struct option_spec *spec)
{
	const struct option_spec *own = usage_find(&command->usage, spec->name, strlen(spec->name));

	return own && same_text(own->help, spec->help) && same_text(own->name, spec->name) &&
	       own->min == spec->min && own->max == spec->max;
}

static bool is_for_modes(const struct option_spec *spec)
{
	for_each_in(command, &fxb_command)
		for_each_in(mode, *command)
			if (takes(*mode, spec))
				return true;
	return false;
}

/* The first command that has just the same options, which may be itself. */
static const struct command *first_alike(const struct command *command)
{
	for_each_in(other, &fxb_command)
		if (command->usage.options[0] &&
		    !memcmp((*other)->usage.options, command->usage.options,
			    sizeof(command->usage.options)))
			return *other;
	return command;
}

static const struct group *group_of(const struct option_spec *table)
{
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		if (groups[i].table == table)
			return &groups[i];
	return NULL;
}

/* Other than through a group. */
static bool takes_singly(const struct command *command, const struct option_spec *spec)
{
	for (size_t i = 0; i < MAX_OPTION_TABLES && command->usage.options[i]; i++)
		for (const struct option_spec *own = command->usage.options[i]; own->name; own++)
			if (same_text(own->name, spec->name))
				return !group_of(command->usage.options[i]) && takes(command, spec);
	return false;
}

/* As "fxb decode rtty, ascii; fxb encode; fxb rtty": no modes are named if all take it. */
static void name_takers(char takers[TEXT_SIZE], const struct option_spec *spec)
{
	*takers = '\0';
	for_each_in(command, &fxb_command) {
		char modes[TEXT_SIZE] = "";
		bool all = true;

		for_each_in(mode, *command) {
			if (takes(*mode, spec))
				append(modes, sizeof(modes), "%s %s", *modes ? "," : "",
				       (*mode)->name);
			else
				all = false;
		}
		if (*modes || (takes_singly(*command, spec) && first_alike(*command) == *command))
			append(takers, TEXT_SIZE, "%sfxb %s%s", *takers ? "; " : "",
			       (*command)->name, all ? "" : modes);
	}
}

/* Counts through the options of every mode, with repeats. NULL past the last. */
static const struct option_spec *mode_option(size_t index)
{
	const struct option_spec *spec;

	for_each_in(command, &fxb_command)
		for_each_in(mode, *command)
			for (size_t i = 0; (spec = usage_option(&(*mode)->usage, i)); i++)
				if (!index--)
					return spec;
	return NULL;
}

/* Whether one before @index has these takers and, unless it is NULL, this name. */
static bool came_before(size_t index, const char *takers, const char *name)
{
	char others[TEXT_SIZE];

	for (size_t i = 0; i < index; i++) {
		const struct option_spec *spec = mode_option(i);

		if (name && !same_text(spec->name, name))
			continue;
		name_takers(others, spec);
		if (same_text(others, takers))
			return true;
	}
	return false;
}

static void write_mode_options(void)
{
	char takers[TEXT_SIZE], others[TEXT_SIZE];
	const struct option_spec *spec;

	markdown.heading(1, "Options for " MODES);
	markdown.begin_list("Option", "Meaning");
	for (size_t i = 0; (spec = mode_option(i)); i++) {
		name_takers(takers, spec);
		if (came_before(i, takers, NULL))
			continue;
		printf("| **In** | **%s** |\n", takers);
		for (size_t j = i; (spec = mode_option(j)); j++) {
			name_takers(others, spec);
			if (same_text(others, takers) && !came_before(j, takers, spec->name))
				write_option(&markdown, spec);
		}
	}
}

static void add_link(char links[TEXT_SIZE], const char *subject)
{
	append(links, TEXT_SIZE, "%s[%s](#options-for-", *links ? ", " : "", subject);
	for (const char *c = subject; *c; c++)
		append(links, TEXT_SIZE, "%c", *c == ' ' ? '-' : *c);
	append(links, TEXT_SIZE, ")");
}

static void write_own_options(const struct command *command)
{
	bool for_modes = command->modes, listing = false;
	char links[TEXT_SIZE] = "";

	for (size_t i = 0; i < MAX_OPTION_TABLES && command->usage.options[i]; i++) {
		const struct option_spec *spec = command->usage.options[i];
		const struct group *group = group_of(spec);

		if (group)
			add_link(links, group->subject);
		for (; !group && spec->name; spec++) {
			if (is_for_modes(spec)) {
				for_modes = true;
				continue;
			}
			if (!listing)
				markdown.begin_list("Option", "Meaning");
			listing = true;
			write_option(&markdown, spec);
		}
	}
	if (for_modes)
		add_link(links, MODES);
	if (*links)
		printf("\n%s for %s.\n", listing ? "Also those" : "Options", links);
}

static void write_command(const struct command *command)
{
	const struct command *alike = first_alike(command);
	char *title = xasprintf("fxb %s", command->name);

	markdown.heading(1, title);
	if (command->usage.operands)
		write_synopsis(&markdown, title, command);
	if (command->usage.details)
		write_paragraphs(&markdown, command->usage.details);
	if (alike == command)
		write_own_options(command);
	else
		printf("\nIt takes the options of [fxb %s](#fxb-%s).\n", alike->name, alike->name);
	free(title);
}

void write_reference(void)
{
	puts("# Reference\n\n`make reference` writes this page. `--help` and the manual pages add "
	     "examples, and notes on each mode.");
	markdown.begin_list("Command", "Purpose");
	for_each_in(command, &fxb_command)
		printf("| [%s](#fxb-%s) | %s |\n", (*command)->name, (*command)->name,
		       (*command)->usage.summary);
	markdown.begin_list("Mode", "Is");
	for_each_in(mode, &decode_command)
		markdown.item((*mode)->name, (*mode)->usage.summary);

	for_each_in(command, &fxb_command)
		write_command(*command);
	write_mode_options();
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		printf("\n## Options for %s\n", groups[i].subject);
		markdown.begin_list("Option", "Meaning");
		for (const struct option_spec *spec = groups[i].table; spec->name; spec++)
			write_option(&markdown, spec);
	}
	write_surroundings(&markdown);
}
