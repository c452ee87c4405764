/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads the other station's bursts in an ARQ contact, but none that has been moved or cut. */
#ifndef FXB_MODES_TELEPRINTER_AMTOR_ARQ_EAR_H
#define FXB_MODES_TELEPRINTER_AMTOR_ARQ_EAR_H

#include "modes/teleprinter/amtor/outline.h"
#include "modes/teleprinter/amtor/splice.h"

#define SLACK_TICKS 5 /* that a burst is looked for, to either side */
#define EDGE_TICKS 12 /* from the end of a burst until it can be read */

struct arq_ear {
	struct burst_gate gate;
	bool signal; /* the last burst was read */
	bool was_late; /* a block ran over its end, and none has seemed whole since */
	float overhang; /* the share of its power that a burst of this station has at EDGE_TICKS */
	float weakest; /* signal over noise, of the last bursts */
	float drowned; /* the share of the last bit that our own burst covers */
	int64_t gap; /* the tick by which the last known gap in the audio has passed */
	struct outline_watch outline;
	struct splice_watch splices;
};

void arq_ear_init(struct arq_ear *ear, const struct tones *tones);

/* Call on every tick. */
void arq_ear_tick(struct arq_ear *ear);

/* Learns a station from a burst of known words, @bits long. */
void arq_ear_meet(struct arq_ear *ear, int64_t end, int bits);

/*
 * As burst_read(). If the other station is @taking the turn, more may follow an RQ.
 * On the longest paths we stop listening near the burst's end, at @own_start.
 */
bool arq_ear_read(struct arq_ear *ear, int64_t end, size_t words, bool taking, double own_start,
		  uint8_t *symbols);

/* As burst_find_control(). */
uint8_t arq_ear_find_control(struct arq_ear *ear, int64_t from, int64_t to, int64_t *end);

/* Is the station so strong and steady that noise spoils none of its bursts? */
bool arq_ear_is_strong(const struct arq_ear *ear);

/* Was there a signal like the station's anywhere in the last cycle? */
bool arq_ear_heard_station(const struct arq_ear *ear);

#endif
