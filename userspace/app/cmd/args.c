// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/args.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "program/alloc.h"
#include "program/notice.h"

static const struct option_spec *find_option(const struct usage *usage, const char *word,
					     const char **attached)
{
	size_t size = strcspn(word, "=");
	const struct option_spec *spec;

	if (word[1] == '-') {
		*attached = word[size] ? word + size + 1 : NULL;
		return usage_find(usage, word + 2, size - 2);
	}
	*attached = word[2] ? word + 2 : NULL;
	for (size_t i = 0; (spec = usage_option(usage, i)); i++)
		if (word[1] == spec->letter)
			break;
	return spec;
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
	return !strcmp(spec->value, OPTION_SWITCH) &&
	       (!next_word || word_position(spec->value, next_word, strlen(next_word)) < 0);
}

/* Returns the number of words that it used, or -1. */
static int take_option(struct argument *argument, const char *title, const struct usage *usage,
		       char **words, struct error *err)
{
	const char *text;
	const struct option_spec *spec = find_option(usage, words[0], &text);
	int used = 1;

	if (!spec)
		return refuse_option(title, usage, words[0], err);
	if (!text && spec->kind != OPTION_FLAG && !is_bare_switch(spec, words[1]))
		text = words[used++];
	return argument_parse(argument, spec, text, err) ? -1 : used;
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
		free(args);
		return NULL;
	}
	for (size_t i = 0; (spec = usage_option(usage, i)); i++)
		if (!spec->repeats)
			warn_of_repeats(args, spec);
	return args;
}

void option_add_other_names(const struct option_spec *spec, char *text, size_t size)
{
	for (const char *name = spec->also; name && *name;) {
		size_t length = strcspn(name, "|");

		append(text, size, "%s--%.*s", name == spec->also ? "; also " : ", ", (int)length,
		       name);
		name += length + (name[length] == '|');
	}
}
