// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/options.h"

#include <math.h>
#include <string.h>

#include "base/util.h"

const struct option_spec *usage_option(const struct usage *usage, size_t index)
{
	for (size_t i = 0; i < MAX_OPTION_TABLES && usage->options[i]; i++)
		for (const struct option_spec *spec = usage->options[i]; spec->name; spec++)
			if (!index--)
				return spec;
	return NULL;
}

void usage_add(struct usage *usage, const struct option_spec *const *tables)
{
	for (size_t i = 0; i < MAX_OPTION_TABLES - 1 && *tables; i++)
		if (!usage->options[i])
			usage->options[i] = *tables++;
}

int word_position(const char *words, const char *word, size_t size)
{
	for (int position = 0; words && *words; position++) {
		size_t length = strcspn(words, "|");

		if (length == size && !strncasecmp(words, word, size))
			return position;
		words += length + (words[length] == '|');
	}
	return -1;
}

/* No abbreviations: a later option would change what they mean. */
const struct option_spec *usage_find(const struct usage *usage, const char *name, size_t size)
{
	const struct option_spec *spec, *other = NULL;

	for (size_t i = 0; (spec = usage_option(usage, i)); i++) {
		if (strlen(spec->name) == size && !strncmp(name, spec->name, size))
			return spec;
		if (!other && word_position(spec->also, name, size) >= 0)
			other = spec;
	}
	return other;
}

static int parse_choice(const struct option_spec *spec, const char *text, double *value,
			struct error *err)
{
	const char *last = strrchr(spec->value, '|');
	char words[256] = "";

	*value = word_position(spec->value, text, strlen(text));
	if (*value >= 0)
		return 0;
	for (const char *c = spec->value; *c; c++)
		if (*c == '|')
			append(words, sizeof(words), c == last ? " or " : ", ");
		else
			append(words, sizeof(words), "%c", *c);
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

int argument_parse(struct argument *argument, const struct option_spec *spec, const char *text,
		   struct error *err)
{
	bool flag = spec->kind == OPTION_FLAG;

	if (flag && text)
		return fail_usage(err, "--%s takes no value", spec->name);
	if (!flag && !text && strcmp(spec->value, OPTION_SWITCH) != 0)
		return fail_usage(err, "--%s needs a value: %s", spec->name, spec->value);
	if (!text)
		text = flag ? "" : "on";
	*argument = (struct argument){ spec, text };
	return option_parse(spec, text, &argument->value, err);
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
