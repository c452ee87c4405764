// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/args.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"

struct argument {
	const struct option_spec *spec; /* NULL for an operand */
	const char *text;
	double value;
};

struct args {
	size_t count;
	struct argument list[];
};

const struct option_spec *usage_option(const struct usage *usage, size_t index)
{
	for (size_t i = 0; i < MAX_OPTION_TABLES && usage->options[i]; i++)
		for (const struct option_spec *spec = usage->options[i]; spec->name; spec++)
			if (!index--)
				return spec;
	return NULL;
}

static int parse_choice(const struct option_spec *spec, const char *text, double *value,
			struct error *err)
{
	char words[256] = "";
	int position = 0;

	for (const char *word = spec->value; *word; position++) {
		size_t size = strcspn(word, "|");

		if (strlen(text) == size && !strncasecmp(text, word, size)) {
			*value = position;
			return 0;
		}
		append(words, sizeof(words), "%s%.*s",
		       !position  ? "" :
		       word[size] ? ", " :
				    " or ",
		       (int)size, word);
		word += size + (word[size] == '|');
	}
	return fail_usage(err, "--%s is %s, not '%s'", spec->name, words, text);
}

int option_parse(const struct option_spec *spec, const char *text, double *value, struct error *err)
{
	bool whole = spec->kind == OPTION_INTEGER;

	*value = 0;
	if (spec->kind == OPTION_CHOICE)
		return parse_choice(spec, text, value, err);
	if (!whole && spec->kind != OPTION_NUMBER)
		return 0;

	if (!parse_number(text, value) || *value < spec->min || *value > spec->max ||
	    (whole && *value != floor(*value)))
		return fail_usage(err, "--%s is a %snumber from %.10g to %.10g, not '%s'",
				  spec->name, whole ? "whole " : "", spec->min, spec->max, text);
	return 0;
}

/* No abbreviations: a later option would change what they mean. */
static const struct option_spec *find_option(const struct usage *usage, const char *word,
					     const char **attached)
{
	size_t size = strcspn(word, "=");
	const struct option_spec *spec;

	for (size_t i = 0; (spec = usage_option(usage, i)); i++) {
		if (word[1] == spec->letter) {
			*attached = word[2] ? word + 2 : NULL;
			return spec;
		}
		if (word[1] == '-' && strlen(spec->name) == size - 2 &&
		    !strncmp(word + 2, spec->name, size - 2)) {
			*attached = word[size] ? word + size + 1 : NULL;
			return spec;
		}
	}
	return NULL;
}

static int refuse_option(const char *title, const struct usage *usage, const char *word,
			 struct error *err)
{
	const struct option_spec *spec;

	fail_usage(err, "'%s' has no option %.40s; it takes", title, word);
	for (size_t i = 0; (spec = usage_option(usage, i)); i++)
		append(err->text, sizeof(err->text), " --%s", spec->name);
	append(err->text, sizeof(err->text), " --help");
	return -1;
}

static bool is_bare_switch(const struct option_spec *spec, const char *next_word)
{
	struct error ignored;
	double value;

	return !strcmp(spec->value, OPTION_SWITCH) &&
	       (!next_word || parse_choice(spec, next_word, &value, &ignored));
}

/* Returns the number of words that it used, or -1. */
static int take_option(struct argument *argument, const char *title, const struct usage *usage,
		       char **words, struct error *err)
{
	const struct option_spec *spec = find_option(usage, words[0], &argument->text);
	int used = 1;

	if (!spec)
		return refuse_option(title, usage, words[0], err);
	argument->spec = spec;

	if (spec->kind == OPTION_FLAG) {
		if (argument->text)
			return fail_usage(err, "--%s takes no value", spec->name);
		argument->text = "";
	} else if (!argument->text && is_bare_switch(spec, words[1])) {
		argument->text = "on";
	} else if (!argument->text) {
		argument->text = words[used++];
		if (!argument->text)
			return fail_usage(err, "--%s needs a value: %s", spec->name, spec->value);
	}
	return option_parse(spec, argument->text, &argument->value, err) ? -1 : used;
}

static int check_operands(const struct args *args, const char *title, const struct usage *usage,
			  struct error *err)
{
	const char *extra = args_operand(args, usage->max_operands);

	if (extra)
		return fail_usage(err, "'%s' does not expect '%s'; see '%s --help'", title, extra,
				  title);
	if (usage->min_operands && !args_operand(args, usage->min_operands - 1))
		return fail_usage(err, "'%s' needs %s; see '%s --help'", title, usage->operands,
				  title);
	return 0;
}

static bool same_value(const struct argument *a, const struct argument *b)
{
	bool text = a->spec->kind == OPTION_TEXT || a->spec->kind == OPTION_PATH;

	return text ? !strcmp(a->text, b->text) : a->value == b->value;
}

/* Not an error: scripts put their defaults first, for their callers to override. */
static void warn_of_repeats(const struct args *args, const struct option_spec *spec)
{
	const struct argument *last = NULL;
	char dropped[256] = "";

	for (size_t i = args->count; i-- && !last;)
		if (args->list[i].spec == spec)
			last = &args->list[i];
	for (const struct argument *other = args->list; last && other < last; other++)
		if (other->spec == spec && !same_value(other, last))
			append(dropped, sizeof(dropped), "%s'%s'", *dropped ? ", " : "",
			       other->text);
	if (*dropped)
		notice("--%s takes one value: using the last, '%s', and ignoring %s", spec->name,
		       last->text, dropped);
}

struct args *args_parse(const char *title, const struct usage *usage, int argc, char **argv,
			struct error *err)
{
	struct args *args = xcalloc(1, sizeof(*args) + (size_t)argc * sizeof(args->list[0]));
	const struct option_spec *spec;
	bool operands_only = false;
	int used = 1;

	for (int i = 1; i < argc && used > 0; i += used) {
		used = 1;
		if (operands_only || argv[i][0] != '-' || !argv[i][1])
			args->list[args->count++].text = argv[i];
		else if (!strcmp(argv[i], "--"))
			operands_only = true;
		else
			used = take_option(&args->list[args->count++], title, usage,
					   (char *[]){ argv[i], i + 1 < argc ? argv[i + 1] : NULL },
					   err);
	}

	if (used < 0 || check_operands(args, title, usage, err)) {
		args_free(args);
		return NULL;
	}
	for (size_t i = 0; (spec = usage_option(usage, i)); i++)
		if (!spec->repeats)
			warn_of_repeats(args, spec);
	return args;
}

void args_free(struct args *args)
{
	free(args);
}

/* A NULL @name stands for the operands. */
static bool is_named(const struct argument *argument, const char *name)
{
	return name ? argument->spec && !strcmp(argument->spec->name, name) : !argument->spec;
}

static const struct argument *find_last(const struct args *args, const char *name)
{
	for (size_t i = args->count; i--;)
		if (is_named(&args->list[i], name))
			return &args->list[i];
	return NULL;
}

bool args_has(const struct args *args, const char *name)
{
	return find_last(args, name);
}

const char *args_text(const struct args *args, const char *name, const char *fallback)
{
	const struct argument *argument = find_last(args, name);

	return argument ? argument->text : fallback;
}

double args_number(const struct args *args, const char *name, double fallback)
{
	const struct argument *argument = find_last(args, name);

	return argument ? argument->value : fallback;
}

int args_integer(const struct args *args, const char *name, int fallback)
{
	return (int)args_number(args, name, fallback);
}

int args_choice(const struct args *args, const char *name, int fallback)
{
	return args_integer(args, name, fallback);
}

const char *args_text_of(const struct args *args, const struct option_spec *spec)
{
	const struct argument *argument = find_last(args, spec->name);

	return argument && argument->spec == spec ? argument->text : NULL;
}

const char *args_repeated(const struct args *args, const char *name, size_t index)
{
	for (size_t i = 0; i < args->count; i++)
		if (is_named(&args->list[i], name) && !index--)
			return args->list[i].text;
	return NULL;
}

const char *args_operand(const struct args *args, size_t index)
{
	return args_repeated(args, NULL, index);
}
