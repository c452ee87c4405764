// SPDX-License-Identifier: GPL-2.0-or-later
#include "api/request.h"

#include <stdlib.h>
#include <string.h>

#include "api/public.h"
#include "base/text.h"
#include "base/util.h"
#include "modes/table.h"

const char *faxboard_version(void)
{
	return FXB_VERSION;
}

const char *faxboard_mode_name(size_t index)
{
	for (const struct mode *const *mode = all_modes; *mode; mode++)
		if ((*mode)->usage[MODE_DECODE].summary && !index--)
			return (*mode)->name;
	return NULL;
}

bool request_init(struct request *request, enum mode_use use,
		  const struct option_spec *const *shared)
{
	*request = (struct request){
		.use = use,
		.shared = shared,
		.args = calloc(1,
			       sizeof(struct args) + REQUEST_MAX_OPTIONS * sizeof(struct argument)),
		.plain = newlocale(LC_ALL_MASK, "C", NULL),
	};
	return request->args && request->plain;
}

static void clear_options(struct args *args)
{
	while (args && args->count)
		free((char *)args->list[--args->count].text);
}

void request_release(struct request *request)
{
	clear_options(request->args);
	free(request->args);
	if (request->plain)
		freelocale(request->plain);
}

void request_enter(struct request *request)
{
	request->callers = uselocale(request->plain);
}

int request_leave(struct request *request, int result)
{
	if (result)
		text_make_safe(request->err.text);
	uselocale(request->callers);
	return result;
}

static int set_mode(struct request *request, const char *name, struct error *err)
{
	const struct mode *mode = name ? mode_find(name) : NULL;

	if (request->frozen)
		return fail(err, "%s", request->frozen);
	if (mode && mode->usage[request->use].summary) {
		request->mode = mode;
		clear_options(request->args);
		return 0;
	}
	fail(err, "'%.40s' is no mode to %s; there are", name ? name : "",
	     request->use == MODE_DECODE ? "decode" : "encode");
	for (const struct mode *const *each = all_modes; *each; each++)
		if ((*each)->usage[request->use].summary)
			append(err->text, sizeof(err->text), " %s", (*each)->name);
	return -1;
}

int request_set_mode(struct request *request, const char *name)
{
	request_enter(request);
	return request_leave(request, set_mode(request, name, &request->err));
}

static int check_open(struct request *request)
{
	if (request->frozen)
		return fail(&request->err, "%s", request->frozen);
	return request->mode ? 0 : fail(&request->err, "no mode has been set");
}

static const struct option_spec *find_option(struct request *request, const char *name)
{
	const struct option_spec *spec;
	struct usage usage = { 0 };
	struct error *err = &request->err;

	usage_add(&usage, request->shared);
	usage_add(&usage, request->mode->usage[request->use].options);
	spec = usage_find(&usage, name, strlen(name));
	if (spec)
		return spec;

	fail(err, "%s has no option '%.40s'; it takes", request->mode->name, name);
	for (size_t i = 0; (spec = usage_option(&usage, i)); i++)
		append(err->text, sizeof(err->text), " %s", spec->name);
	return NULL;
}

/* That of its earlier value, unless every use counts. */
static size_t place_for(const struct args *args, const struct option_spec *spec)
{
	size_t place = 0;

	while (place < args->count && (spec->repeats || args->list[place].spec != spec))
		place++;
	return place;
}

static int set_option(struct request *request, const char *name, const char *value,
		      struct error *err)
{
	const struct option_spec *spec = check_open(request) ? NULL : find_option(request, name);
	struct argument argument;
	struct args *args = request->args;
	size_t place;

	if (!spec || argument_parse(&argument, spec, value, err))
		return -1;

	place = place_for(args, spec);
	if (place == REQUEST_MAX_OPTIONS)
		return fail(err, "the limit is %d options", REQUEST_MAX_OPTIONS);
	argument.text = strdup(argument.text);
	if (!argument.text)
		return fail_memory(err);
	if (place < args->count)
		free((char *)args->list[place].text);
	else
		args->count++;
	args->list[place] = argument;
	return 0;
}

int request_set_option(struct request *request, const char *name, const char *value)
{
	request_enter(request);
	return request_leave(request, set_option(request, name ? name : "", value, &request->err));
}

int request_setup(struct request *request, struct setup *setup)
{
	if (check_open(request))
		return -1;
	return setup_from_args(setup, request->mode, request->use, request->args, &request->err);
}
