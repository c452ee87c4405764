// SPDX-License-Identifier: GPL-2.0-or-later
#include "cmd/card/settings.h"

#include <stdio.h>
#include <string.h>

#include "modes/preset.h"

#define FX25_STEP 8 /* the choices after "off" double from twice this */

/* These are no settings themselves. */
enum {
	PRESET = FXB_KEY_COUNT,
	CENTER
};

const struct option_spec modem_options[] = {
	[FXB_SET_MODE] = { "mode", OPTION_CHOICE, "afsk1200|afsk300|g3ruh9600|bpsk1200",
			   "the packet modem" },
	[FXB_SET_TXDELAY_MS] = { "txdelay", OPTION_INTEGER, "MS", "flags before the first frame", 0,
				 FXB_MAX_DELAY_MS },
	[FXB_SET_PERSIST] = { "persist", OPTION_INTEGER, "N",
			      "take a clear slot with a chance of (N + 1)/256", 0, UINT8_MAX },
	[FXB_SET_SLOT_MS] = { "slottime", OPTION_INTEGER, "MS", "the length of a slot", 0,
			      FXB_MAX_DELAY_MS },
	[FXB_SET_TAIL_MS] = { "txtail", OPTION_INTEGER, "MS", "flags after the last frame", 0,
			      FXB_MAX_DELAY_MS },
	[FXB_SET_FULL_DUPLEX] = { "duplex", OPTION_CHOICE, "half|full",
				  "full: send at once, and go on listening" },
	[FXB_SET_TX_LEVEL] = { "tx-level", OPTION_INTEGER, "PERCENT", "the output level", 0, 100 },
	[FXB_SET_RX_GAIN] = { "rx-gain", OPTION_INTEGER, "PERCENT", "digital gain on the input", 1,
			      FXB_MAX_RX_GAIN },
	[FXB_SET_FRAME_LIMIT_S] = { "frame-limit", OPTION_INTEGER, "S",
				    "the longest key-down for frames", 1, FXB_MAX_LIMIT_S },
	[FXB_SET_AUDIO_LIMIT_S] = { "audio-limit", OPTION_INTEGER, "S",
				    "the longest key-down for RTTY and other audio", 1,
				    FXB_MAX_LIMIT_S },
	[FXB_SET_HOST_TIMEOUT_MS] = { "host-timeout", OPTION_INTEGER, "MS",
				      "unkey when the host is silent for this long",
				      FXB_MIN_HOST_TIMEOUT_MS, FXB_MAX_HOST_TIMEOUT_MS },
	[FXB_SET_MARK_HZ] = { "mark", OPTION_INTEGER, "HZ", "afsk300's mark tone", FXB_MIN_TONE_HZ,
			      FXB_MAX_TONE_HZ },
	[FXB_SET_SPACE_HZ] = { "space", OPTION_INTEGER, "HZ", "afsk300's space tone",
			       FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ },
	[FXB_SET_CARRIER_HZ] = { "carrier", OPTION_INTEGER, "HZ",
				 "the carrier that bpsk1200 sends on", FXB_MIN_TONE_HZ,
				 FXB_MAX_TONE_HZ },
	[FXB_SET_FX25] = { "fx25", OPTION_CHOICE, "off|16|32|64",
			   "send FX.25 with this many check bytes" },
	[FXB_SET_REPAIR] = { "repair", OPTION_CHOICE, OPTION_SWITCH,
			     "try the weakest bits against a bad FCS" },
	[FXB_SET_SCRAMBLE] = { "scramble", OPTION_CHOICE, OPTION_SWITCH,
			       "bpsk1200 sends with the G3RUH scrambler" },
	[FXB_SET_MANCHESTER] = { "manchester", OPTION_CHOICE, OPTION_SWITCH,
				 "bpsk1200 sends the Manchester uplink, for an FM radio" },
	[PRESET] = { "preset", OPTION_CHOICE, "packet|packet-hf",
		     "afsk1200, or afsk300 on its usual tones" },
	[CENTER] = { "center", OPTION_INTEGER, "HZ",
		     "the middle of the tones if afsk300 is named or stored, or else the carrier",
		     FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, .also = "centre" },
	{ 0 },
};

int option_or_setting(const struct option_spec *spec, const struct args *args, bool stored,
		      double *value, struct error *err)
{
	const char *text = args_text_of(args, spec);

	if (text)
		return option_parse(spec, text, value, err);

	text = stored ? settings_get("card", spec->name) : NULL;
	if (text && option_parse(spec, text, value, err))
		return fail(err, "%s: %s", settings_path(), err->text + strlen("--"));
	return 0;
}

/* What --preset makes of a setting that is otherwise @value. */
static double preset_value(const struct args *args, enum fxb_key key, double value)
{
	const struct preset *preset = preset_find(args_text_of(args, &modem_options[PRESET]));
	bool hf = preset == preset_find("packet-hf");

	if (!preset || args_text_of(args, &modem_options[key]))
		return value;
	if (key == FXB_SET_MODE)
		return hf ? FXB_MODE_AFSK300 : FXB_MODE_AFSK1200;
	if (hf && (key == FXB_SET_MARK_HZ || key == FXB_SET_SPACE_HZ))
		return key == FXB_SET_MARK_HZ ? preset->target.mark_hz : preset->target.space_hz;
	return value;
}

/* One that is neither given nor stored is negative. */
static int read_values(double values[FXB_KEY_COUNT], const struct args *args, bool stored,
		       struct error *err)
{
	for (unsigned int key = 0; key < FXB_KEY_COUNT; key++) {
		values[key] = -1;
		if (option_or_setting(&modem_options[key], args, stored, &values[key], err))
			return -1;
		values[key] = preset_value(args, key, values[key]);
	}
	return 0;
}

static int apply_center(double values[FXB_KEY_COUNT], const struct args *args, struct error *err)
{
	static const struct tone_limits limits = { FXB_MIN_TONE_HZ, FXB_MAX_TONE_HZ, 1,
						   FXB_MAX_TONE_HZ };
	struct tuning_target tones = preset_find("packet-hf")->target;
	double known[FXB_KEY_COUNT];

	if (read_values(known, args, true, err))
		return -1;
	if (known[FXB_SET_MODE] != FXB_MODE_AFSK300) {
		values[FXB_SET_CARRIER_HZ] = args_number(args, "center", 0);
		return 0;
	}
	if (known[FXB_SET_MARK_HZ] > 0)
		tones.mark_hz = known[FXB_SET_MARK_HZ];
	if (known[FXB_SET_SPACE_HZ] > 0)
		tones.space_hz = known[FXB_SET_SPACE_HZ];
	if (tones_from_args(&tones, args, &limits, err))
		return -1;
	values[FXB_SET_MARK_HZ] = tones.mark_hz;
	values[FXB_SET_SPACE_HZ] = tones.space_hz;
	return 0;
}

int card_changes_collect(struct fxb_settings *changes, const struct args *args, bool stored,
			 struct error *err)
{
	double values[FXB_KEY_COUNT];
	size_t count = 0;

	if (read_values(values, args, stored, err) ||
	    (args_text_of(args, &modem_options[CENTER]) && apply_center(values, args, err)))
		return -1;
	if (values[FXB_SET_FX25] > 0)
		values[FXB_SET_FX25] = FX25_STEP << (int)values[FXB_SET_FX25];

	for (unsigned int key = 0; key < FXB_KEY_COUNT; key++)
		if (values[key] >= 0)
			changes->item[count++] = fxb_setting(key, (uint32_t)values[key]);
	changes->header = fxb_header(FXB_CMD_SET, FXB_LENGTH(fxb_settings, item, count));
	return 0;
}

int card_changes_apply(const struct fxb_settings *changes, struct fxb_config *config,
		       struct error *err)
{
	uint16_t key;
	enum fxb_status status = fxb_config_apply(config, changes, &key);

	if (status != FXB_OK)
		return fail_usage(err, "--%s: %s", modem_options[key].name,
				  key == FXB_SET_SPACE_HZ ? "it must differ from --mark" :
							    card_status_text(status));
	return 0;
}

struct setting_text setting_format(enum fxb_key key, uint32_t value)
{
	const struct option_spec *spec = &modem_options[key];
	const char *word =
		spec->kind == OPTION_CHOICE && (key != FXB_SET_FX25 || !value) ? spec->value : NULL;
	struct setting_text out;

	for (uint32_t i = 0; word && i < value; i++) {
		word = strchr(word, '|');
		word = word ? word + 1 : NULL;
	}
	if (word)
		snprintf(out.text, sizeof(out.text), "%.*s", (int)strcspn(word, "|"), word);
	else
		snprintf(out.text, sizeof(out.text), "%u", value);
	return out;
}
