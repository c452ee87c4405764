// SPDX-License-Identifier: GPL-2.0-or-later
#include "card/spec.h"

#include <glob.h>
#include <string.h>

#include "base/util.h"
#include "card/usb.h"

enum card_kind card_split_spec(const char *spec, const char **rest)
{
	static const struct {
		const char *name;
		enum card_kind kind;
		const char *fallback;
	} kinds[] = {
		{ "usb", CARD_USB, "" },	  { "serial", CARD_SERIAL, NULL },
		{ "unix", CARD_SIMULATED, NULL }, { "alsa", CARD_SOUND, "default" },
		{ "file", CARD_RECORDING, NULL }, { "udp", CARD_RECEIVER, "udp:7355" },
		{ "sdr", CARD_RECEIVER, "sdr:" },
	};
	size_t size = strcspn(spec, ":");

	*rest = spec;
	if (!strcmp(spec, "-"))
		return CARD_RECORDING;
	if (spec[0] == '/')
		return CARD_DRIVER;

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (strlen(kinds[i].name) == size && !strncmp(spec, kinds[i].name, size)) {
			*rest = spec[size] && spec[size + 1] ? spec + size + 1 : kinds[i].fallback;
			if (kinds[i].kind == CARD_RECEIVER && spec[size])
				*rest = spec;
			return *rest ? kinds[i].kind : CARD_UNKNOWN;
		}
	}
	return CARD_UNKNOWN;
}

enum card_kind card_kind(const char *spec)
{
	const char *rest;

	return card_split_spec(spec, &rest);
}

const char *card_recording_path(const char *spec)
{
	const char *rest;

	return card_split_spec(spec, &rest) == CARD_RECORDING ? rest : NULL;
}

bool card_only_receives(const struct card_options *options)
{
	enum card_kind kind = card_kind(options->spec);

	return kind == CARD_RECEIVER ||
	       (kind == CARD_RECORDING && options->source.iq && !options->tx_path);
}

char *card_default_spec(void)
{
	glob_t found;
	char *spec;

	if (glob(CARD_DEVICE_PATTERN, 0, NULL, &found))
		return strdup(usb_card_present() ? "usb" : "alsa:default");
	spec = strdup(found.gl_pathv[0]);
	globfree(&found);
	return spec;
}

char *card_capture_device(const char *spec)
{
	card_split_spec(spec, &spec);
	return strndup(spec, strcspn(spec, "+"));
}

const char *card_playback_device(const char *spec)
{
	const char *plus = strchr(spec, '+');

	card_split_spec(spec, &spec);
	return plus ? plus + 1 : spec;
}
