// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/source_options.h"

#include <string.h>

#define MAX_MHZ 100000
#define VOICE_REACH_HZ 1350 /* to either side of the middle of an SSB channel */

const struct option_spec input_options[] = {
	{ "rate", OPTION_INTEGER, "HZ",
	  "the rate of raw input, which is 16-bit little-endian mono unless it is IQ", IQ_MIN_HZ,
	  IQ_MAX_HZ },
	{ "channel", OPTION_CHOICE, AUDIO_CHANNEL_NAMES,
	  "the stereo channel to use (default: the one with the signal)" },
	{ 0 },
};

const struct option_spec iq_options[] = {
	IQ_OPTIONS,
	{ 0 },
};

const struct option_spec sdr_options[] = {
	SDR_OPTIONS,
	{ 0 },
};

const struct option_spec speed_options[] = {
	{ "speed", OPTION_NUMBER, "X", "with --card file:PATH, play it at X times real time", 0.1,
	  10000 },
	{ 0 },
};

double args_frequency_hz(const struct args *args, const char *name)
{
	double given = args_number(args, name, 0);

	return given < MAX_MHZ ? given * 1e6 : given;
}

struct audio_source source_from_args(const struct args *args, const struct host *host)
{
	return (struct audio_source){
		.raw_hz = (unsigned int)args_integer(args, "rate", 0),
		.channel = args_choice(args, "channel", AUDIO_CHANNEL_AUTO),
		.host = host,
		.iq = args_has(args, "iq") || args_has(args, "format"),
		.format = args_choice(args, "format", -1) + IQ_CU8,
		.demod = args_choice(args, "demod", DEMOD_AUTO),
		.offset_given = args_has(args, "offset"),
		.offset_hz = args_number(args, "offset", 0),
		.tones_given = args_has(args, "center") || args_has(args, "mark") ||
			       args_has(args, "space"),
		.frequency_hz = args_frequency_hz(args, "frequency"),
		.gain_given = args_has(args, "gain"),
		.gain_db = args_number(args, "gain", 0),
	};
}

struct audio_source source_for(const struct args *args, const struct setup *setup, bool unattended,
			       const struct host *host)
{
	struct audio_source source = source_from_args(args, host);
	const struct mode *mode = setup->mode;

	source.whole_band = mode->content == MODE_ANYTHING;
	source.fm_width_hz = mode->fm_width_hz;
	if (unattended)
		source.reach_hz = mode->reach_hz ? mode->reach_hz : VOICE_REACH_HZ;
	if (mode->aim && (!unattended || mode->reach_hz)) {
		struct tuning_target target = mode->aim(&setup->params);

		source.center_hz = (target.mark_hz + target.space_hz) / 2;
	}
	return source;
}

bool source_needs_no_card(const struct audio_source *source)
{
	return source->whole_band && !source->demod && card_kind(source->path) == CARD_RECEIVER &&
	       (source->iq || !strncmp(source->path, SDR_PREFIX, strlen(SDR_PREFIX)));
}

int source_check_for_card(const struct card_options *options, struct error *err)
{
	const struct audio_source *source = &options->source;
	enum card_kind kind = card_kind(options->spec);

	if (kind == CARD_UNKNOWN || kind == CARD_RECORDING)
		return 0;
	if (options->tx_path || options->speed > 0)
		return fail_usage(err, "--tx-file and --speed are for a file or pipe, not for %s",
				  options->spec);
	if (kind == CARD_RECEIVER)
		return 0;
	if (source->iq || source->offset_given || source->demod || source->frequency_hz > 0 ||
	    source->gain_given)
		return fail_usage(
			err, "the options for IQ are for a file, a pipe, udp: or sdr:, not for %s",
			options->spec);
	if (source->raw_hz && (source->raw_hz < AUDIO_MIN_HZ || source->raw_hz > AUDIO_MAX_HZ))
		return fail_usage(err, "--rate is a whole number from %d to %d, not '%u'",
				  AUDIO_MIN_HZ, AUDIO_MAX_HZ, source->raw_hz);
	return 0;
}
