// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "cmd/card/settings.h"
#include "cmd/command.h"
#include "net/ip/netdev.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "ptt/method.h"

struct request {
	const struct args *args;
	const char *spec;
	enum card_kind kind;
	struct fxb_settings changes;
	const char *call; /* to set, or NULL */
};

struct call_text {
	char text[CALLSIGN_MAX_SIGNED + 1];
};

/* Of a callsign that has passed callsign_check(). */
static struct call_text tidy_call(const char *text)
{
	struct call_text tidy = { "" };
	struct callsign call;
	struct error ignored;

	append(tidy.text, sizeof(tidy.text), "%s",
	       callsign_parse(&call, text, &ignored) ? text : callsign_format(&call).text);
	text_to_capitals(tidy.text);
	return tidy;
}

static int store(const char *section, const char *key, const char *value, struct error *err)
{
	if (settings_store(section, key, value, err))
		return -1;
	notice("saved %s = %s in %s", key, value, settings_path());
	return 0;
}

static int store_call(const struct request *request, struct error *err)
{
	return request->call ? store("station", "call", tidy_call(request->call).text, err) : 0;
}

/* Those that the settings file has a key for. They are stored as typed. */
static int store_card_options(const struct request *request, struct error *err)
{
	for (const struct option_spec *spec = card_options; spec->name; spec++) {
		const char *value = args_text_of(request->args, spec);

		if (!value)
			continue;
		if (request->kind == CARD_RECORDING || !settings_example("card", spec->name) ||
		    (request->kind == CARD_RECEIVER && strcmp(spec->name, "card") != 0))
			notice("--%s is not saved: it is about a %s, so give it each time",
			       spec->name,
			       request->kind == CARD_RECEIVER ? "receiver" : "recording");
		else if (store("card", spec->name, value, err))
			return -1;
	}
	return 0;
}

static int store_all(const struct request *request, struct error *err)
{
	if (store_card_options(request, err))
		return -1;
	for (size_t i = 0; i < FXB_ITEMS(&request->changes, item); i++) {
		enum fxb_key key = fxb_le16(request->changes.item[i].key);

		if (store("card", modem_options[key].name,
			  setting_format(key, fxb_le32(request->changes.item[i].value)).text, err))
			return -1;
	}
	return store_call(request, err);
}

/* Naming a card does not count: that also asks for its settings. */
static bool changes_something(const struct request *request)
{
	for (const struct option_spec *spec = card_options; spec->name; spec++)
		if (strcmp(spec->name, "card") != 0 && args_text_of(request->args, spec) &&
		    settings_example("card", spec->name))
			return true;
	return FXB_ITEMS(&request->changes, item) || request->call ||
	       args_has(request->args, "save") || args_has(request->args, "load");
}

/* The file's values are the user's own, but need not be fit for a terminal. */
static void print_text(const char *name, const char *value)
{
	char *safe = xstrdup(value);

	text_make_safe(safe);
	printf("%s =%s%s\n", name, *safe ? " " : "", safe);
	free(safe);
}

static void print_setting(enum fxb_key key, uint32_t value)
{
	printf("%s = %s\n", modem_options[key].name, setting_format(key, value).text);
}

static void print_call(const struct request *request)
{
	const char *stored = settings_get("station", "call");
	struct interface interface;
	struct error ignored;

	if (interface_find(&interface, request->spec))
		print_text("call", interface.has_call ? callsign_format(&interface.call).text : "");
	else
		print_text("call", stored && !callsign_check(stored, &ignored) ?
					   tidy_call(stored).text :
					   "");
}

/* Any but a sound card has its own PTT and audio. */
static void print_card_options(const struct request *request)
{
	print_text("card", request->spec);
	if (request->kind != CARD_SOUND)
		return;
	for (const struct option_spec *spec = card_options; spec->name; spec++) {
		const char *stored = settings_get("card", spec->name);
		const char *usual = settings_example("card", spec->name);

		if (usual && strcmp(spec->name, "card") != 0)
			print_text(spec->name, stored ? stored : usual);
	}
}

static bool names_another_card(const struct request *request)
{
	const char *usual = settings_get("card", "card");

	return args_has(request->args, "card") && (!usual || strcmp(usual, request->spec) != 0);
}

/* A soft card lives only as long as the command that runs it, so its settings are the file's. */
static int configure_soft_card(const struct request *request, struct error *err)
{
	struct fxb_settings all;
	struct fxb_config config;

	fxb_config_init(&config);
	if (card_changes_collect(&all, request->args, true, err) ||
	    card_changes_apply(&all, &config, err))
		return -1;
	if (changes_something(request))
		return store_all(request, err);
	/* No error, since this is also how a script asks for that card's settings. */
	if (names_another_card(request) && store_card_options(request, err))
		notice("--card is not saved: %s", err->text);

	print_call(request);
	for (unsigned int key = 0; key < FXB_KEY_COUNT; key++)
		print_setting(key, config.value[key]);
	print_card_options(request);
	return 0;
}

/* One that is stored, such as W1AW/P, is good for the other modes. */
static int set_interface_call(const struct request *request, const struct interface *interface,
			      struct error *err)
{
	struct callsign call;

	if (!callsign_parse(&call, request->call, err))
		return interface_set_call(interface, &call, err);
	if (args_has(request->args, "call") && !args_has(request->args, "save"))
		return blame_usage(err);
	notice("the network interface keeps its address: %s", err->text);
	return 0;
}

static void warn_of_unsaved(const struct request *request)
{
	for (const struct option_spec *spec = card_options; spec->name; spec++) {
		if (!args_text_of(request->args, spec))
			continue;
		if (strcmp(spec->name, "card") != 0)
			notice("--%s is for a sound card, and changes nothing on %s", spec->name,
			       request->spec);
		else if (names_another_card(request) && !changes_something(request))
			notice("to make %s the card that every command uses, add --save",
			       request->spec);
	}
}

static int configure_open_card(const struct request *request, const struct card *card,
			       struct error *err)
{
	struct interface interface;
	bool has_interface = interface_find(&interface, request->spec);

	if (has_interface && request->call && set_interface_call(request, &interface, err))
		return -1;
	if (args_has(request->args, "save"))
		return store_all(request, err);
	warn_of_unsaved(request);
	if (changes_something(request))
		return has_interface ? 0 : store_call(request, err);

	if (!(fxb_le32(card_identity(card)->features) & FXB_FEATURE_FRAMES))
		return fail(err, "%s only receives pictures, and has no settings", request->spec);
	print_call(request);
	for (unsigned int key = 0; key < FXB_KEY_COUNT; key++)
		print_setting(key, card_setting(card, key));
	print_card_options(request);
	return 0;
}

static int run_config(const struct command *command, const struct args *args, struct error *err)
{
	bool load = args_has(args, "load");
	struct request request = { args };
	struct ptt_method method;
	struct card *card;
	int result;

	(void)command;
	if (settings_load(err))
		return -1;
	request.call = load ? station_call(args) : args_text(args, "call", NULL);
	if (request.call && callsign_check(request.call, err))
		return blame_usage(err);
	if (ptt_method_parse(&method, args_text(args, "ptt", NULL), "", err) ||
	    card_changes_collect(&request.changes, args, false, err))
		return -1;

	request.spec = choose_card(args);
	request.kind = card_kind(request.spec);
	if (request.kind == CARD_SOUND || request.kind == CARD_RECORDING ||
	    request.kind == CARD_RECEIVER)
		return configure_soft_card(&request, err);

	card = open_card(args, NULL, load ? OPEN_LOAD : OPEN_AS_IT_IS, err);
	result = card ? configure_open_card(&request, card, err) : -1;
	card_close(card);
	return result;
}

static const struct option_spec config_options[] = {
	{ "call", OPTION_TEXT, "CALL",
	  "the callsign: the network interface's if the card has one, else the stored one" },
	{ "save", OPTION_FLAG, NULL, "also store what is given in the settings file" },
	{ "load", OPTION_FLAG, NULL, "give the card all that the settings file holds" },
	{ 0 },
};

const struct command config_command = {
	.name = "config",
	.usage.summary = "show or change the callsign and a card's settings",
	.usage.details =
		"With nothing to change, it prints the settings. A card forgets changes when it loses power; the driver gives them back for as long as it stays loaded. For a sound card, changes go into the settings file, and so does the name of the card.",
	.usage.example =
		"fxb config --call N0CALL-1 --mode afsk1200 --txdelay 200\nfxb config --card alsa:hw:1 --ptt rts:/dev/ttyUSB0",
	.usage.options = { config_options, card_options, modem_options },
	.run = run_config,
};
