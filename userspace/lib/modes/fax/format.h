/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The three picture modes, as they are on the air. */
#ifndef FXB_MODES_FAX_FORMAT_H
#define FXB_MODES_FAX_FORMAT_H

#include <stdbool.h>
#include <stddef.h>

#define FAX_AUDIO_HZ 12000

#define FAX_CENTER_HZ 1900
#define FAX_SHIFT_HZ 800
#define FAX_AM_CARRIER_HZ 2400

#define FAX_START_576_HZ 300 /* also starts a satellite's picture */
#define FAX_START_288_HZ 675
#define FAX_STOP_HZ 450
#define FAX_PULSE_SHARE 0.05 /* of a phasing line */

#define FAX_MAX_MINUTES 120 /* of one picture */

/* A geostationary satellite's line: a burst that marks its start, then the picture. */
#define SATELLITE_LPM 240
#define SATELLITE_IOC 267
#define SATELLITE_WIDTH 840
#define SATELLITE_BURST_WIDTH 40

/* An APT line is two channels, each of these parts in turn. */
#define APT_LPM 120
#define APT_WIDTH 2080
#define APT_SYNC_WIDTH 39
#define APT_SPACE_WIDTH 47
#define APT_IMAGE_WIDTH 909
#define APT_TELEMETRY_WIDTH 45

enum fax_mode {
	FAX_FM,
	FAX_AM,
	FAX_APT,
};

struct fax_format {
	enum fax_mode mode;
	double lpm; /* lines a minute */
	unsigned int ioc; /* index of cooperation: the width in pixels, over pi */
	double center_hz; /* FM: midway between black and white */
	double shift_hz; /* FM: from black up to white */
	bool reverse; /* FM: white is the lower tone */
};

/* Gives whatever is 0 in @format its usual value. */
struct fax_format fax_format_complete(struct fax_format format);

size_t fax_width(const struct fax_format *format);

/* Is word @x of the sync of channel 0 (A) or 1 (B) white? */
bool apt_sync_word(unsigned int channel, size_t x);

#endif
