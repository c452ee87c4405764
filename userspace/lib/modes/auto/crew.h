/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All the readers on a band: how many there may be, what they hear, and what they tell. */
#ifndef FXB_MODES_AUTO_CREW_H
#define FXB_MODES_AUTO_CREW_H

#include "modes/auto/reader.h"

#define CREW_READERS AUTO_MOST_TRACKS
#define CREW_STRANGERS 32
#define CREW_GAPS 16
#define CREW_FRAMES 16

struct crew {
	const struct band *band;
	struct sink sink;
	size_t most;
	unsigned int per_tick; /* samples of the modem's clock */

	struct reader *readers[CREW_READERS];
	size_t count;
	unsigned int last_id;
	int64_t crowded_at; /* when it last said so, or 0 */
	bool told_distortion;
	struct span spans[CREW_READERS * READER_SPANS + CREW_STRANGERS];
	struct span strangers[CREW_STRANGERS]; /* the strongest that nobody reads, from the watch */
	size_t stranger_count;

	int64_t gaps[CREW_GAPS]; /* the latest, oldest first */
	struct {
		uint32_t hash;
		uint64_t at;
		double hz;
	} frames[CREW_FRAMES]; /* a ring, against two readers hearing the same one */
	size_t next_frame;
};

/* What the signals that are being read fill. It lasts until the next call of any of these. */
struct spans crew_spans(struct crew *crew);

/* The same and the strangers, for a tap to cover. */
struct spans crew_neighbours(struct crew *crew);

/* Is a hump at @hz, since @from, a part of some signal that is being read? */
bool crew_explains(const struct crew *crew, double hz, int64_t from);

/* The last tick at which a signal was being read at @hz, or -1. */
int64_t crew_heard_at(const struct crew *crew, double hz);

/* For a signal of that @power. If the crew is full the weakest goes: false if that is this one. */
bool crew_make_room(struct crew *crew, double power);

/* A reader from tick @from on, for the track @id, or for a new one if that is 0. May be NULL. */
struct reader *crew_enlist(struct crew *crew, const struct finding *finding, int64_t from,
			   unsigned int id);

/* Unless it has an heir, its track ends too. What it was holding back is dropped. */
void crew_dismiss(struct crew *crew, size_t index, bool has_heir);

/* Keeps a reader of each FM packet mode on a channel, from @from on. */
void crew_post_fm(struct crew *crew, double hz, int64_t from);

/* Is a picture being received on that FM channel? */
bool crew_draws_fm(const struct crew *crew, double hz);

/* Up to the band's end. */
void crew_advance(struct crew *crew, struct reader *reader, struct spans others);
void crew_run(struct crew *crew);
void crew_note_gap(struct crew *crew, int64_t at);

void crew_release(struct crew *crew);

#endif
