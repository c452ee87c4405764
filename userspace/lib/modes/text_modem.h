/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One face for every keyboard mode, so that one terminal and one pair of
 * file commands serve them all. Audio is at TEXT_RATE_HZ, full scale 1.
 * A modem's clock is the number of samples that it has been given.
 */
#ifndef FXB_MODES_TEXT_MODEM_H
#define FXB_MODES_TEXT_MODEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEXT_RATE_HZ 12000
#define SELCALL_LENGTH 4

enum parity {
	PARITY_NONE,
	PARITY_EVEN,
	PARITY_ODD,
};

/* What a receiver is to find out for itself, starting from the values given. */
#define TEXT_SEARCH_CENTER 0x01
#define TEXT_SEARCH_SHIFT 0x02
#define TEXT_SEARCH_SPEED 0x04
#define TEXT_SEARCH_POLARITY 0x08
#define TEXT_SEARCH_FORMAT 0x10 /* ASCII: data bits and parity; Baudot: unshift on space */

/* A mode ignores what does not apply to it. */
struct text_params {
	double center_hz;
	double shift_hz; /* 0 for a mode with one tone */
	double baud;
	double wpm; /* Morse, on transmit */
	bool reverse; /* mark (AMTOR: B) is the higher audio tone, not the lower */
	bool afc;
	bool squelch;
	bool us_figures;
	bool unshift_on_space;
	bool diddle;
	bool full_ascii; /* ASCII over AMTOR */
	unsigned int data_bits;
	enum parity parity;
	double stop_bits;
	char own_selcall[SELCALL_LENGTH + 1];
	char peer_selcall[SELCALL_LENGTH + 1]; /* to call; in FEC, makes it selective */
	unsigned int search; /* TEXT_SEARCH_ flags; 0 when an operator does the tuning */
};

/* Characters are ASCII, with '\n' for a new line. Received ones may be any byte. */
struct text_events {
	void *context;
	void (*received)(void *context, char c);
	int (*next_to_send)(void *context); /* -1 if there is none just now */
	void (*sent)(void *context, char c, uint64_t at); /* it has left by sample @at */
	void (*report)(void *context, const char *news); /* "linked to GPLX" */
};

enum text_command {
	TEXT_START, /* start sending; ARQ: call the peer, or break in */
	TEXT_FINISH, /* stop once the text has run out; ARQ: hand over */
	TEXT_END, /* the same; ARQ: end the contact */
	TEXT_ABORT, /* stop now */
};

struct text_status {
	const char *state; /* a word or two: "idle", "phasing", "ISS" */
	bool sending; /* it has more to transmit */
	bool signal; /* the squelch would be open */
	double snr_db; /* in 3 kHz */
	double center_hz; /* where AFC has it */
	double speed; /* as measured: baud, or wpm for Morse */
	double to_mark_hz; /* from the centre; only FSK modes set it */
	bool stalled; /* ARQ: in a contact, but no block is passing */
	bool failed; /* ARQ: the last contact broke off, as a report has said */
};

struct text_burst {
	/* Set by the caller. */
	uint64_t earliest; /* no sooner sample can still be played */
	uint64_t horizon; /* steady modes go no further than this */
	float *samples;
	size_t max;

	/* Set by the modem. */
	uint64_t at;
	size_t count;
	bool last; /* unkey after these */
};

/* The first member of each mode's own state. */
struct text_modem {
	const struct text_mode *mode;
};

struct text_mode {
	const char *name;
	struct text_params defaults;

	/* Can it send @c? Lower case counts if the mode sends it as capitals. */
	bool (*can_send)(const struct text_params *params, char c);

	struct text_modem *(*create)(const struct text_params *params,
				     const struct text_events *events);
	void (*destroy)(struct text_modem *modem);
	void (*configure)(struct text_modem *modem, const struct text_params *params);
	void (*receive)(struct text_modem *modem, const float *samples, size_t count);

	/* Optional: audio was lost or has slipped just here, on its way in or out. */
	void (*gap)(struct text_modem *modem);

	/* The input has ended or paused: decide what is pending. */
	void (*flush)(struct text_modem *modem);

	/* Optional: called instead of flush() when the input has ended for good. */
	void (*finish)(struct text_modem *modem);

	void (*command)(struct text_modem *modem, enum text_command command);

	/* Call after each receive(), until it returns false. */
	bool (*transmit)(struct text_modem *modem, struct text_burst *burst);
	void (*status)(const struct text_modem *modem, struct text_status *status);
};

#endif
