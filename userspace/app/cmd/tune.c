// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "modes/mode.h"
#include "program/host.h"
#include "ui/memory.h"
#include "ui/tune/tune.h"

#define DEFAULT_TONE_S 10

static const struct option_spec tune_options[] = {
	{ "preset", OPTION_CHOICE, ALL_PRESETS,
	  "the tones to expect (default: as last time, or rtty)" },
	{ "mark", OPTION_NUMBER, "HZ", "the mark tone", TUNE_LOWEST_HZ, TUNE_HIGHEST_HZ },
	{ "space", OPTION_NUMBER, "HZ", "the space tone", TUNE_LOWEST_HZ, TUNE_HIGHEST_HZ },
	{ "center", OPTION_NUMBER, "HZ", "midway between them", TUNE_LOWEST_HZ, TUNE_HIGHEST_HZ,
	  .also = CENTER_ALSO },
	{ "shift", OPTION_NUMBER, "HZ", "from one to the other; 0 for a single tone", 0, 2000 },
	{ "baud", OPTION_NUMBER, "N", "the keying speed", 1, 1200 },
	{ "reverse", OPTION_FLAG, NULL, "exchange mark and space" },
	{ "sideband", OPTION_CHOICE, "usb|lsb",
	  "the radio's sideband, which decides the way to turn (default: the preset's)" },
	{ "tone-time", OPTION_NUMBER, "S", "how long a calibration tone lasts (default 10)", 0.5,
	  120 },
	{ 0 },
};

static struct preset preset_or_rtty(const char *name)
{
	return *preset_find(preset_find(name) ? name : "rtty");
}

static void remember(const struct preset *preset)
{
	struct memory memory = { "" };

	memory_add(&memory, "preset", preset->name);
	memory_add(&memory, "sideband", preset->target.lsb ? "LSB" : "USB");
	append(memory.text, sizeof(memory.text), "mark %.1f\nspace %.1f\n", preset->target.mark_hz,
	       preset->target.space_hz);
	memory_store(&memory, "tune");
}

static void recall_tone(const struct memory *memory, const char *name, double *hz)
{
	double value;

	if (parse_number(memory_get(memory, name).text, &value) && value >= TUNE_LOWEST_HZ &&
	    value <= TUNE_HIGHEST_HZ)
		*hz = value;
}

static struct preset recall(void)
{
	struct memory memory = memory_load("tune");
	struct preset preset = preset_or_rtty(memory_get(&memory, "preset").text);
	struct knob_value sideband = memory_get(&memory, "sideband");

	recall_tone(&memory, "mark", &preset.target.mark_hz);
	recall_tone(&memory, "space", &preset.target.space_hz);
	if (*sideband.text)
		preset.target.lsb = !strcmp(sideband.text, "LSB");
	return preset;
}

static int choose_setup(const struct args *args, struct tune_setup *setup, struct error *err)
{
	static const struct tone_limits limits = { TUNE_LOWEST_HZ, TUNE_HIGHEST_HZ, 0,
						   TUNE_HIGHEST_HZ - TUNE_LOWEST_HZ,
						   .lenient = true };
	struct tuning_target *target = &setup->preset.target;
	double shift_hz;

	setup->preset =
		tuning_is_given(args) ? preset_or_rtty(args_text(args, "preset", "")) : recall();
	setup->preset.baud = args_number(args, "baud", setup->preset.baud);
	setup->tone_s = args_number(args, "tone-time", DEFAULT_TONE_S);
	if (tones_from_args(target, args, &limits, err))
		return -1;
	target->lsb = args_choice(args, "sideband", target->lsb);

	shift_hz = fabs(target->mark_hz - target->space_hz);
	target->width_hz = args_number(args, "baud", target->width_hz);
	if (shift_hz)
		target->width_hz = fmin(target->width_hz, shift_hz);
	return 0;
}

static struct card *open_for(const struct preset *preset, const struct args *args,
			     struct error *err)
{
	struct audio_source source = source_from_args(args, &program_host);

	source.fm_width_hz = strcmp(preset->name, "packet") ? 0 : VOICE_FM_WIDTH_HZ;
	source.center_hz = (preset->target.mark_hz + preset->target.space_hz) / 2;
	source.lower = preset->target.lsb;
	return open_card(args, &source, OPEN_RECONNECT | OPEN_OR_LISTEN, err);
}

static int run(const struct command *command, const struct args *args, struct error *err)
{
	struct tune_setup setup;
	struct card *card;
	int result;

	(void)command;
	if (choose_setup(args, &setup, err) || screen_open(err))
		return -1;
	card = open_for(&setup.preset, args, err);
	result = card ? tune_run(card, &setup, err) : -1;

	card_close(card);
	if (!result)
		remember(&setup.preset);
	return result;
}

const struct command tune_command = {
	.name = "tune",
	.usage.summary = "a tuning bar, scope and waterfall, and a calibration tone",
	.usage.details = "Turn the radio's dial the way that the bar says. The keys m, s and a "
			 "transmit mark, space or both in turn, until the time is up or you press "
			 "Esc. Ctrl-G lists the keys, and Ctrl-C quits.",
	.usage.example = "fxb tune\nfxb tune --preset fax\nfxb tune --center 700 --shift 0",
	.usage.options = { tune_options, card_options },
	.run = run,
};
