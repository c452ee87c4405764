/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All the readers on a band: who starts, who gives way, and who has had their day. */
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
	struct span spans[CREW_READERS * READER_SPANS + CREW_STRANGERS];
	struct span strangers[CREW_STRANGERS]; /* the strongest that nobody reads, from the watch */
	size_t stranger_count;

	int64_t gaps[CREW_GAPS]; /* the latest, oldest first */
	struct {
		uint32_t hash;
		uint64_t at;
	} frames[CREW_FRAMES]; /* a ring, against two readers hearing the same one */
	size_t next_frame;
};

/* What the signals that are being read fill. It lasts until the next call of any of these. */
struct spans crew_spans(struct crew *crew);

/* The same and the strangers, for a tap to cover. */
struct spans crew_neighbours(struct crew *crew);

/* The last tick at which a signal was being read at @hz, or -1. */
int64_t crew_heard_at(const struct crew *crew, double hz);

/* Has what was found read, from tick @from on if that takes a new reader. */
void crew_adopt(struct crew *crew, const struct finding *finding, int64_t from);

/* Keeps a reader of each FM packet mode on a channel, from @from on. */
void crew_post_fm(struct crew *crew, double hz, int64_t from);

/* Is a picture being received on that FM channel? */
bool crew_draws_fm(const struct crew *crew, double hz);

/* Up to the band's end. */
void crew_run(struct crew *crew);
void crew_note_gap(struct crew *crew, int64_t at);

/* Decides on text that has been held too long, and lets go of readers that hear nothing. */
void crew_review(struct crew *crew);

/* Before a last look: a reader may still be claiming the place of a signal that has ended. */
void crew_make_way(struct crew *crew);

/* The input has paused, or @ended. */
void crew_flush(struct crew *crew, bool ended);
void crew_release(struct crew *crew);

#endif
