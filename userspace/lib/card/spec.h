/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How a card is named, and what it is opened with. */
#ifndef FXB_CARD_SPEC_H
#define FXB_CARD_SPEC_H

#include <stdatomic.h>

#include "base/host.h"
#include "core/link/wire.h"
#include "io/input.h"

#define CARD_DEVICE_PATTERN "/dev/faxboard[0-9]*"

enum card_kind {
	CARD_UNKNOWN,
	CARD_DRIVER, /* /dev/faxboardN */
	CARD_USB, /* usb, usb:SERIAL */
	CARD_SERIAL, /* serial:PATH */
	CARD_SIMULATED, /* unix:PATH */
	CARD_SOUND, /* alsa, alsa:DEVICE */
	CARD_RECORDING, /* file:PATH, - */
	CARD_RECEIVER, /* udp:PORT, sdr:ARGS */
};

enum card_kind card_kind(const char *spec);

/* The same. @rest is what follows the colon, or a default for it; a receiver's keeps its prefix. */
enum card_kind card_split_spec(const char *spec, const char **rest);

/* ALSA's names for the devices of the sound card @spec. The caller frees the first, or gets NULL. */
char *card_capture_device(const char *spec);
const char *card_playback_device(const char *spec);

/* The file or pipe that @spec plays, or NULL if it is another kind of card. */
const char *card_recording_path(const char *spec);

/* The first card found, else the default sound card. The caller frees it. NULL without memory. */
char *card_default_spec(void);

/* For a program that is about to be suspended: it sets @asked, and waits for @hosts to reach 0. */
struct card_pause {
	atomic_bool asked;
	atomic_int hosts; /* its sound cards that are to be given up first */
};

struct card_options {
	const char *spec;
	const struct host *host; /* or NULL; it must outlive the card */
	bool reconnect; /* wait for a card that vanishes, instead of failing */

	/* For soft cards. */
	struct audio_source
		source; /* less its path and host; a sound device takes rate and channel */
	bool source_suited; /* it says what is needed of IQ; else the card's packet mode does */
	const char *ptt; /* the keying method */
	unsigned int ptt_lead_ms; /* between keying and audio */
	const char *tx_path; /* where a card on a file or pipe puts what it sends */
	double speed; /* of a recording, in times real time; 0 means 1 */
	bool endless; /* silence follows the end of a recording */

	/* For sound cards, which programs share. */
	const struct fxb_settings *defaults; /* or NULL; they replace nothing that others rely on */
	bool or_listen; /* only listen, if another program stands in the way of transmitting */
	bool guest_only; /* never open the device itself */
	struct card_pause *pause; /* or NULL; it must outlive the card */
};

/* UDP, an SDR, or IQ with no file for what is sent. */
bool card_only_receives(const struct card_options *options);

enum card_result {
	CARD_ENDED = -2, /* the recording or pipe is at its end */
	CARD_FAILED = -1,
	CARD_IDLE = 0,
	CARD_MESSAGE = 1,
};

#endif
