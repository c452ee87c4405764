/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Notices a station that has come on beside the tuning, and keeps the audio to read it from. */
#ifndef FXB_MODES_TELEPRINTER_SCOUT_H
#define FXB_MODES_TELEPRINTER_SCOUT_H

#include "modes/teleprinter/tones.h"

#define SCOUT_RANGE_HZ 100 /* to either side */
#define SCOUT_TAPE 65536 /* samples: more than a receiver lags, at 45 baud or over */
#define SCOUT_TUNINGS 44 /* a quarter of the slowest speed apart */

struct scout_tuning {
	float lead; /* over the tuning in use, in half bits */
	float turns[TONES]; /* how much each tone has stood out by itself */
	float power[TONES]; /* of each, in its last turns */
	float bare_lead; /* with no handicap */
	int64_t since; /* the sample at which that began */
};

/* One tone's filters, for all tunings. Real and imaginary parts lie apart, for vector code. */
struct scout_bank {
	float turn[2][SCOUT_TUNINGS]; /* in a sample */
	float half_turn[2][SCOUT_TUNINGS]; /* in half a bit */
	float half[2][SCOUT_TUNINGS]; /* the sum over the last half bit */
	float power[SCOUT_TUNINGS];
};

/* It needs only zeros and scout_init(). */
struct scout {
	struct tones *tones;
	float tape[SCOUT_TAPE];
	int64_t taped; /* samples so far */

	struct baseband baseband;
	unsigned int half_bit; /* in its samples */
	double step_hz;
	double lowest_hz;
	int count; /* of tunings */
	int in_use;
	int64_t looked; /* up to this sample; 0 if it has to start afresh */
	float peaks[3]; /* of the last half bits */
	struct scout_bank banks[TONES];
	struct scout_tuning tunings[SCOUT_TUNINGS];

	/* What it has found; the tick is 0 if nothing. */
	int64_t found_tick;
	double found_hz;
};

/* It keeps the pointer. */
void scout_init(struct scout *scout, struct tones *tones);

/* Call with all audio, a piece at a time, just before the tones are given it. */
void scout_record(struct scout *scout, const float *samples, size_t count);

/* Not without AFC, or if the tones are too close for their speed to tell where they lie. */
bool scout_can_serve(const struct scout *scout);

/* Looks at what has come since @tick. Returns whether it has found a station. */
bool scout_look(struct scout *scout, int64_t tick);

/* Tunes to that station, and gives the tones the audio again from found_tick on. */
void scout_follow(struct scout *scout, void (*tick)(void *context), void *context);

/* Tunes to that station from now on. */
void scout_retune(struct scout *scout);

#endif
