/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * One face for every mode, whether it carries text, frames or pictures. A modem
 * is a plain object with no I/O: audio at its mode's rate goes in, full scale 1,
 * and events come out. Its clock is the number of samples that it has been given.
 */
#ifndef FXB_MODES_MODE_H
#define FXB_MODES_MODE_H

#include "base/options.h"
#include "dsp/tuning.h"
#include "modes/event.h"
#include "modes/knob.h"

#define MODE_PARAMS_SIZE 192 /* bytes, at the most */
#define CENTER_ALSO "centre|carrier" /* the other names of --center */

enum mode_content {
	MODE_NOTHING,
	MODE_TEXT,
	MODE_FRAMES,
	MODE_PICTURES,
	MODE_ANYTHING, /* all three, from several signals at once */
};

#define MODE_ARQ 0x01 /* it keeps its own turns, and repeats what is lost */
#define MODE_MESSAGES 0x02 /* its text comes with EVENT_MESSAGE */
#define MODE_ON_CARD 0x04 /* a card has this modem too, as @card_mode */
#define MODE_FROM_VIDEO 0x08 /* a 1988 FaxBoard can stand in for the audio */
#define MODE_WARY 0x10 /* its squelch holds text back by itself, until the signal proves its own */

enum mode_use {
	MODE_DECODE, /* unattended: whatever the options leave open is searched for */
	MODE_ENCODE,
	MODE_OPERATE, /* an operator does the tuning */
	MODE_USES,
};

enum modem_command {
	MODEM_START, /* start sending; ARQ: call the peer, or break in; pictures: start drawing */
	MODEM_FINISH, /* stop once the text has run out; ARQ: hand over; pictures: end this one */
	MODEM_END, /* the same; ARQ: end the contact */
	MODEM_ABORT, /* stop now */
	MODEM_RECOVER, /* ARQ only: an earlier modem has just left a contact unfinished */
};

struct modem_status {
	const char *state; /* a word or two, only to be shown: "idle", "phasing", "ISS" */
	bool sending; /* it has more to transmit */
	bool signal; /* the squelch would be open */
	bool occupied; /* optional: someone is on the frequency, if only with a carrier */
	double snr_db; /* in 3 kHz */
	double center_hz; /* where AFC has it */
	double speed; /* as measured: baud, or wpm for Morse */
	double to_mark_hz; /* from the centre; only FSK modes set it */
	const void *found; /* optional: the parameters that a search has settled on */

	/* ARQ. */
	bool has_turn;
	bool awaits_turn;
	bool stalled; /* in a contact, but no block is passing */
	bool linked;
	bool unfinished; /* the other station may think that it is in a contact with us */
	bool failed; /* the last contact broke off, as its news has said */

	/* Of the picture that is arriving. */
	size_t lines;
	double seconds;
	char format[32]; /* "120 lpm  IOC 576" */
	double longest_s;
};

struct burst {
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
struct modem {
	const struct mode *mode;
};

struct clip;
struct verdict;

/* @params is always the mode's own structure, which may be copied. */
struct mode {
	const char *name;
	enum mode_content content;
	unsigned int abilities;
	unsigned int rate_hz;
	unsigned int top_hz; /* the highest that its audio must hold; 0 if any recording may do */
	unsigned int fm_width_hz; /* of the FM channel that carries it; 0 for SSB */
	unsigned int reach_hz; /* how far off tune it decodes unaided; 0 for anywhere in the band */
	double idle_beat_hz; /* if it idles as two steady tones: how far apart they lie */
	enum fxb_mode card_mode;
	int pause_ms; /* a source that stays quiet for so long has paused */

	/* The help and the options of each use. Without a summary it cannot decode, or encode. */
	struct usage usage[MODE_USES];
	const struct mode *stand_in[MODE_USES]; /* optional: another that does the work there */
	const struct mode *kind_of; /* optional: another that can read its signals */
	const struct knob *const *knobs; /* optional; it ends with NULL */

	const void *design; /* optional: what sets it apart from others with the same functions */
	const void *defaults;
	size_t params_size;
	int (*read_options)(void *params, const struct args *args, enum mode_use use,
			    struct error *err);

	/* These are optional. */
	int (*check)(const void *params, struct error *err); /* after a knob has moved */
	struct tuning_target (*aim)(const void *params);
	const char *(*advice)(const void *params); /* for when nothing was found, or NULL */
	bool (*can_send)(const void *params, char c); /* lower case counts if sent as capitals */
	int (*odds)(const struct clip *clip, struct verdict *verdict); /* -1: no memory */

	/* Given this very mode. NULL if there is no memory. */
	struct modem *(*create)(const struct mode *mode, const void *params,
				const struct sink *sink);
	void (*destroy)(struct modem *modem);

	/* Whatever a mode cannot do is NULL from here on. */
	void (*configure)(struct modem *modem, const void *params);
	void (*status)(const struct modem *modem, struct modem_status *status);
	void (*command)(struct modem *modem, enum modem_command command);

	void (*receive)(struct modem *modem, const float *samples, size_t count);
	void (*gap)(struct modem *modem); /* audio was lost just here, on its way in or out */
	void (*flush)(struct modem *modem); /* the input has paused: decide what is pending */
	void (*finish)(struct modem *modem); /* it has ended; if this is NULL, flush() serves */
	bool (*draft)(const struct modem *modem,
		      struct drawing *drawing); /* what has come so far */

	/* A frame or picture to transmit next. Text is fetched from the sink as it is needed. */
	int (*send)(struct modem *modem, const struct event *item, struct error *err);

	/* Call after each receive(), until it returns false. */
	bool (*transmit)(struct modem *modem, struct burst *burst);
};

/* A mode's defaults, for its table entry. The array has no size if they would not fit a setup. */
#define MODE_DEFAULTS(params)  \
	.defaults = &(params), \
	.params_size = sizeof(char[sizeof(params) <= MODE_PARAMS_SIZE ? (int)sizeof(params) : -1])

#endif
