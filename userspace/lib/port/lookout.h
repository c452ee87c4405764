/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The last minute of a receiver's audio, and the signals that are recognised in it.
 * A look takes longer than a card should wait, so it has a thread, and a copy of the audio.
 */
#ifndef FXB_PORT_LOOKOUT_H
#define FXB_PORT_LOOKOUT_H

#include "modes/odds.h"
#include "scan/history.h"

#define LOOKOUT_SAMPLES(seconds) ((uint64_t)((seconds)*CLIP_RATE_HZ))
#define LOOKOUT_HISTORY_S 60
#define LOOKOUT_SIGNALS 32

/* Its owner may read it. Places are the history's. */
struct lookout {
	struct history *history; /* silent where we were transmitting */
	uint64_t unbroken_from; /* since the last loss of audio */
	struct spectrum *spectrum; /* for tuning_measure() */

	struct verdict signals[LOOKOUT_SIGNALS]; /* from the lowest frequency up */
	size_t count;
	uint64_t looked; /* the end of the audio that they were found in */

	struct look *look;
	uint64_t next_look;
	double cpu_share; /* that looks may take, so that a slow computer keeps up; may be set */
};

/* NULL if there is no memory. */
struct lookout *lookout_create(void);
void lookout_destroy(struct lookout *lookout);

/* Takes an EVENT_AUDIO's block. Returns whether a look is due. */
bool lookout_hear(struct lookout *lookout, const struct block *block);

/* Begins one, unless one is under way. It would compete with a transmission for the processor. */
void lookout_begin(struct lookout *lookout);

/* Waits for it. The second does so only if it is being outrun by a recording that is played fast. */
void lookout_wait(struct lookout *lookout);
void lookout_keep_up(struct lookout *lookout);

/* Renews the signals and returns 1, if a look has ended. -1 if that had no memory. */
int lookout_collect(struct lookout *lookout);

/* Begins, waits and collects, for the audio up to now. Returns 0, or -1. */
int lookout_look(struct lookout *lookout);

/* Is there a signal with the tones of @target, moved up by @error_hz? */
bool lookout_confirms(const struct lookout *lookout, const struct tuning_target *target,
		      double error_hz);

#endif
