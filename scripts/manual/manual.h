/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Documents made from fxb's own tables of commands and options, on standard output. */
#ifndef FXB_MANUAL_H
#define FXB_MANUAL_H

#include "cmd/command.h"

#define TEXT_SIZE 2048

/* A markup language. All text comes plain, for it to escape. */
struct markup {
	void (*heading)(int level, const char *text); /* 1 or 2 */
	void (*paragraph)(const char *text);
	void (*verbatim)(const char *lines);
	void (*begin_list)(const char *term_title, const char *text_title);
	void (*item)(const char *term, const char *text);
};

extern const struct markup roff;
extern const struct markup markdown;

void roff_begin(const char *name, int section, const char *summary);

void write_option(const struct markup *markup, const struct option_spec *spec);
void write_synopsis(const struct markup *markup, const char *title, const struct command *command);
void write_paragraphs(const struct markup *markup, const char *lines);
void write_surroundings(const struct markup *markup); /* cards, settings, files and the like */

void write_command_page(const struct command *command);
void write_main_page(void);
void write_settings_page(void);
void write_reference(void);
void write_completion(void);

#endif
