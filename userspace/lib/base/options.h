/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Options are described once, in tables. The parser, its range checks,
 * --help, the manual page and shell completion all come from them.
 */
#ifndef FXB_BASE_OPTIONS_H
#define FXB_BASE_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

enum option_kind {
	OPTION_FLAG,
	OPTION_TEXT,
	OPTION_PATH, /* text that the shell completes as a file name */
	OPTION_INTEGER, /* from min to max */
	OPTION_NUMBER, /* from min to max */
	OPTION_CHOICE, /* one of the words in value, "even|odd" */
};

/* With these choices, the option alone means "on". */
#define OPTION_SWITCH "off|on"

/* A table ends with an empty entry. */
struct option_spec {
	const char *name; /* without the dashes */
	enum option_kind kind;
	const char *value; /* its name in the help: "HZ" */
	const char *help;
	double min;
	double max;
	char letter; /* the short form, if any */
	bool input; /* of a path: without this, it is taken to be written */
	const char *also; /* other names for it, as "centre|carrier" */
	bool repeats; /* every use counts, and not just the last */
};

#define MAX_OPTION_TABLES 12

struct usage {
	const char *operands; /* "FILE|-" */
	unsigned int min_operands;
	unsigned int max_operands;
	const char *summary; /* one line, in lower case, with no full stop */
	const char *details; /* optional paragraphs, wrapped when printed */
	const char *example; /* whole command lines */
	const struct option_spec *options[MAX_OPTION_TABLES];
};

/* The options of all its tables in turn, and NULL past the last. */
const struct option_spec *usage_option(const struct usage *usage, size_t index);

/* Adds @tables, a list that ends with NULL, after those that it has. */
void usage_add(struct usage *usage, const struct option_spec *const *tables);

/* By its name or one of its others, which is @size bytes long. NULL if there is none. */
const struct option_spec *usage_find(const struct usage *usage, const char *name, size_t size);

struct argument {
	const struct option_spec *spec; /* NULL for an operand */
	const char *text;
	double value;
};

/* What was given, in its order. */
struct args {
	size_t count;
	struct argument list[];
};

/* Of an option given several times, these take the last. */
bool args_has(const struct args *args, const char *name);
const char *args_text(const struct args *args, const char *name, const char *fallback);
double args_number(const struct args *args, const char *name, double fallback);
int args_integer(const struct args *args, const char *name, int fallback);
int args_choice(const struct args *args, const char *name, int fallback); /* counted from 0 */

/* By the option itself, for a name that means other things in other tables. */
const char *args_text_of(const struct args *args, const struct option_spec *spec);

/* These count from 0, and give NULL past the last. */
const char *args_repeated(const struct args *args, const char *name, size_t index);
const char *args_operand(const struct args *args, size_t index);

/* Checks @text as a value of @spec. A choice gives its position. */
int option_parse(const struct option_spec *spec, const char *text, double *value,
		 struct error *err);

/* The same for a use of @spec, where @text is NULL if the option stands alone. */
int argument_parse(struct argument *argument, const struct option_spec *spec, const char *text,
		   struct error *err);

/* Of the @size bytes at @word among @words, "a|b|c", in any case; or -1. */
int word_position(const char *words, const char *word, size_t size);

#endif
