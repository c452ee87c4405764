/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Holds back characters until it is sure that there is a signal, and that it is a teleprinter's. */
#ifndef FXB_MODES_TELEPRINTER_RTTY_SQUELCH_H
#define FXB_MODES_TELEPRINTER_RTTY_SQUELCH_H

#include <stdbool.h>
#include <stddef.h>

#define MAX_DATA_BITS 9 /* with parity */
#define SQUELCH_HOLD 64 /* characters */

/* A frame's signal over noise: noise itself gives about 3, and 45 baud at -9 dB gives 9. */
#define SQUELCH_CLEAR_RATIO 5.0f

struct character {
	float odds[MAX_DATA_BITS];
};

/* What one frame has shown. */
struct hearing {
	float ratio;
	float sense; /* the odds of a teleprinter against any other signal */
	bool idle;
	const struct character *character; /* or NULL */
};

struct squelch_gate {
	bool open;
	float odds; /* since it was last sure */
};

struct squelch {
	void (*print)(void *context, const struct character *character);
	void *context;
	bool signal; /* text has been read of late */

	struct squelch_gate carrier;
	struct squelch_gate sense;
	float distrust; /* more odds that it takes to open, after nonsense */
	struct hearing unsure[SQUELCH_HOLD]; /* frames that wait at the first gate */
	struct character unsure_characters[SQUELCH_HOLD];
	size_t unsure_count;
	struct character held[SQUELCH_HOLD]; /* and characters at the second */
	size_t held_count;

	/* In frames. */
	unsigned int carried; /* since the carrier came on */
	unsigned int absent; /* since it was last heard */
	unsigned int unread; /* since the last character */
};

void squelch_init(struct squelch *squelch,
		  void (*print)(void *context, const struct character *character), void *context);

/* Another station follows. */
void squelch_restart(struct squelch *squelch);

/* The carrier has gone off. */
void squelch_drop(struct squelch *squelch);

/* Returns true if it shows that an over has ended. */
bool squelch_put(struct squelch *squelch, const struct hearing *hearing);

/* No more is coming for now, so it makes do with less. */
void squelch_flush(struct squelch *squelch);

/* The first: there is more than noise, or very likely is. The second: and it makes sense just now. */
bool squelch_has_carrier(const struct squelch *squelch);
bool squelch_is_open(const struct squelch *squelch);

#endif
