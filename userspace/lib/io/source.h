/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where samples come from, and how audio is made of them. */
#ifndef FXB_IO_SOURCE_H
#define FXB_IO_SOURCE_H

#include <stdbool.h>

#include "base/host.h"

#define AUDIO_MIN_HZ 4000
#define AUDIO_MAX_HZ 384000
#define IQ_MIN_HZ 1000
#define IQ_MAX_HZ 3200000

#define UDP_PREFIX "udp:"
#define SDR_PREFIX "sdr:"

enum audio_channel {
	AUDIO_CHANNEL_AUTO,
	AUDIO_CHANNEL_LEFT,
	AUDIO_CHANNEL_RIGHT,
};

#define AUDIO_CHANNEL_NAMES "auto|left|right"

/* Of IQ with no header. All are little-endian. */
enum iq_format {
	IQ_FORMAT_UNKNOWN, /* as the file's name ends, else cs16 */
	IQ_CU8,
	IQ_CS16,
	IQ_CF32,
};

#define IQ_FORMAT_NAMES "cu8|cs16|cf32"

enum demod {
	DEMOD_AUTO, /* as the mode needs; the offset is the middle of the signal */
	DEMOD_FM,
	DEMOD_USB, /* with these two the offset is a radio's dial */
	DEMOD_LSB,
};

#define DEMOD_NAMES "auto|fm|usb|lsb"

/* All zero but the path is ordinary audio. */
struct audio_source {
	const char *path; /* "-" is standard input; udp:[ADDRESS:]PORT and sdr:ARGS are live */
	unsigned int raw_hz; /* the rate of input with no header, which is S16_LE mono unless IQ */
	enum audio_channel channel;
	const struct host *host;

	bool iq; /* the left channel is I; an SDR needs no telling */
	enum iq_format format;
	enum demod demod;
	bool offset_given;
	double offset_hz; /* from the centre */
	bool tones_given; /* the user has said where in the audio the signal is, so SSB has a dial */

	/* What the mode needs of IQ. */
	bool whole_band; /* no audio is to be made of it, unless @demod says how */
	unsigned int fm_width_hz; /* of the FM channel that carries it; 0 means SSB */
	double center_hz; /* SSB: the tone that the middle of its signal is to be; 0 if any will do */
	bool lower; /* SSB: it expects the lower sideband */
	double reach_hz; /* SSB: how far from there it finds a signal; 0 if nothing is to be sought */

	/* For an SDR. */
	double frequency_hz; /* 0 leaves it as it is */
	bool gain_given; /* else it is automatic */
	double gain_db;
	bool reconnect; /* wait for one that vanishes, instead of failing */

	/*
	 * A soft card's thread will read it. So SSB is levelled for 16 bits, nothing
	 * is sought, and the host gets no notice once it is open.
	 */
	bool for_card;
};

/* Does @path, or "-", begin as audio does? A pipe cannot be looked into, and so does not. */
bool audio_file_has_header(const char *path);

/* Frequencies count from the centre that the user knows. */
struct iq_band {
	unsigned int width_hz; /* 0 if the input gives audio */
	double middle_hz;
	double offset_hz;
	unsigned int filled_hz; /* of that width, by a narrower source */
};

#endif
