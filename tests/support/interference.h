/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a receiver hears that is in no mode at all. */
#ifndef FXB_TESTS_INTERFERENCE_H
#define FXB_TESTS_INTERFERENCE_H

#include "support/mix.h"

enum interference {
	INTERFERENCE_SPEECH, /* one speaker, on an SSB radio that is a little off tune */
	INTERFERENCE_STEADY, /* this and the next four are carriers */
	INTERFERENCE_DRIFTING,
	INTERFERENCE_FADING,
	INTERFERENCE_SWITCHED, /* on and off by hand, as when a transmitter is tuned up */
	INTERFERENCE_PAIR, /* from 5 to 900 Hz apart */
	INTERFERENCE_HUM, /* the harmonics of the mains */
	INTERFERENCE_STATIC, /* crashes of lightning */
	INTERFERENCE_CLICKS, /* at random, or as regular as an engine's */
	INTERFERENCE_KINDS,
};

extern const char *const interference_names[INTERFERENCE_KINDS];

/*
 * At CLIP_RATE_HZ, for mix_add(): its power is 1 while it is on, or for static and clicks on
 * average. Only carriers heed @hz. The caller frees the samples.
 */
struct mix interference_make(enum interference kind, double hz, double seconds, struct rng *rng);

/* The first of those kinds, added to the silence in @sound. */
void speech_make(struct mix *sound, struct rng *rng);

#endif
