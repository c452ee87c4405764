/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The options that say what an input is, for files and for cards alike. */
#ifndef FXB_CMD_SOURCE_H
#define FXB_CMD_SOURCE_H

#include "io/source.h"
#include "modes/setup.h"

#define IQ_OPTIONS                                                                                                                        \
	{ "iq", OPTION_FLAG, NULL, "the input is IQ, with I on the left" },                                                               \
		{ "format", OPTION_CHOICE, IQ_FORMAT_NAMES,                                                                               \
		  "it is raw IQ of this kind, at --rate" },                                                                               \
		{ "offset",                                                                                                               \
		  OPTION_NUMBER,                                                                                                          \
		  "HZ",                                                                                                                   \
		  "how far the middle of the signal is above the centre of the IQ",                                                       \
		  -IQ_MAX_HZ / 2.0,                                                                                                       \
		  IQ_MAX_HZ / 2.0 },                                                                                                      \
	{                                                                                                                                 \
		"demod", OPTION_CHOICE, DEMOD_NAMES,                                                                                      \
			"how IQ becomes audio (default: as the mode needs); with usb or lsb, --offset and --frequency are a radio's dial" \
	}

#define SDR_OPTIONS                                                                              \
	{ "frequency", OPTION_NUMBER, "MHZ", "where an SDR listens; --offset counts from there", \
	  0.001,       1e11 },                                                                   \
	{                                                                                        \
		"gain", OPTION_NUMBER, "DB", "an SDR's gain (default: automatic)", -100, 200     \
	}

/* Those as tables. card_options has both. */
extern const struct option_spec iq_options[];
extern const struct option_spec sdr_options[];

/* All that those, --rate and --channel give. It has no path, and is for no mode yet. */
struct audio_source source_from_args(const struct args *args);

/* The same with what @setup needs of IQ. An @unattended receiver searches for its signal. */
struct audio_source source_for(const struct args *args, const struct setup *setup, bool unattended);

struct settings;

/* As open_card(), but IQ is demodulated for @source and not for the card's packet mode. */
struct card *open_card_for(const struct args *args, const struct settings *settings,
			   const struct audio_source *source, unsigned int flags,
			   struct error *err);

#endif
