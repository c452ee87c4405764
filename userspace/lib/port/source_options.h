/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The options that say what an input is, for files and for cards alike. */
#ifndef FXB_PORT_SOURCE_OPTIONS_H
#define FXB_PORT_SOURCE_OPTIONS_H

#include "card/spec.h"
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

/* --rate and --channel, those two as tables, and --speed. */
extern const struct option_spec input_options[];
extern const struct option_spec iq_options[];
extern const struct option_spec sdr_options[];
extern const struct option_spec speed_options[];

/* All that those give. It has no path, and is for no mode yet. */
struct audio_source source_from_args(const struct args *args, const struct host *host);

/* The same with what @setup needs of IQ. An @unattended receiver searches for its signal. */
struct audio_source source_for(const struct args *args, const struct setup *setup, bool unattended,
			       const struct host *host);

/* Refuses what only a file, a pipe or a receiver can do, if the card is none of those. */
int source_check_for_card(const struct card_options *options, struct error *err);

/* Is the card named by its path an IQ receiver, whose whole band a card would not pass on? */
bool source_needs_no_card(const struct audio_source *source);

/* An option in MHz, where a huge number is in hertz. 0 if it was not given. */
double args_frequency_hz(const struct args *args, const char *name);

#endif
