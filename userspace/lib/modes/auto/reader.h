/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A track's receiver. Once its signal has paused, something else may take its place,
 * so what it reads next is held back until the scanner has had another look. Between
 * overs it may sleep, with no receiver, and only remember how to read its station.
 */
#ifndef FXB_MODES_AUTO_READER_H
#define FXB_MODES_AUTO_READER_H

#include "modes/auto/contest.h"
#include "modes/auto/held.h"
#include "modes/auto/track.h"
#include "modes/front.h"

#define READER_QUIET BAND_TICKS(3) /* so long a pause ends an over */
#define SAME_TONE_HZ 28 /* which the AFC of any mode takes in its stride */
#define READER_SPANS 2
#define READER_TRAIL 64

struct reader {
	struct track track;
	struct finding finding;
	const struct band *band;
	struct sink sink;
	struct tap *tap;
	struct modem *modem;
	struct front *front;

	double home_hz; /* where it last read something: when its signal goes, AFC may roam */
	double speed; /* then */
	float trail_hz[READER_TRAIL]; /* where its signal was, five times a second; or 0 */
	int64_t start; /* these are ticks */
	int64_t heard; /* its signal, or for a start, the verdict on it */
	int64_t posted; /* it last had cause to listen: its channel was in use, or a doubt arose */
	int64_t vouched; /* for, by the odds */
	int64_t printed;
	int64_t mute_until; /* another reader has had all the text up to here */
	bool announced;
	bool trusted; /* it is in an over that has been recognised */
	bool has_read; /* its squelch has been open since then */
	bool astray; /* it has been drawn to another's signal, and is to stop */
	bool mid_over; /* an EVENT_PAUSE is owed */
	struct held held;
};

/* Events go to @sink, with ticks for their time. NULL if there is no memory. */
struct reader *reader_create(const struct band *band, const struct finding *finding, int64_t from,
			     const struct sink *sink);
void reader_destroy(struct reader *reader);

void reader_announce(struct reader *reader);
void reader_run(struct reader *reader, int64_t until, struct spans others);
void reader_mark_gap(struct reader *reader);
void reader_flush(struct reader *reader, bool ended);

/* Its signal has been recognised again: what was held comes out, and what follows. */
void reader_trust(struct reader *reader);
void reader_end_over(struct reader *reader);

/* It holds back what it reads from now on. Its signal was last known to be there at @heard. */
void reader_doubt(struct reader *reader, int64_t heard);

/* Marks the text as broken off, if it is in the middle of some. */
void reader_cut_short(struct reader *reader);

/* What is pending comes out, and what is held is dropped. It can then only be asked about. */
void reader_sleep(struct reader *reader);

/* Is a hump at @hz, since @from, a part of the signal that it is reading? */
bool reader_explains(const struct reader *reader, double hz, int64_t from);

/* Its finding, moved to where it last read something. */
struct finding reader_last_finding(const struct reader *reader);

/* Is one of its signal's tones about there? Never, if it does not print freely. */
bool reader_has_tone_at(const struct reader *reader, double hz);

/* All that its signal fills, and the parts of that which leave no room for another. */
struct span reader_span(const struct reader *reader);
size_t reader_spans(const struct reader *reader, struct span spans[READER_SPANS]);

/* Is the hump of @contest a harmonic or a mirror of its signal? */
bool reader_has_image(const struct reader *reader, const struct contest *contest);

/* Could it print rubbish? Frames, pictures and messages prove themselves. */
bool reader_prints_freely(const struct reader *reader);

/* Has it that mode, speed and so on? And is it on that frequency too? */
bool reader_is_set_for(const struct reader *reader, const struct setup *setup);
bool reader_suits(const struct reader *reader, const struct verdict *verdict);

/* It is set for that, in the very same mode and format. */
bool reader_matches(const struct reader *reader, const struct setup *setup);

static inline const struct mode *reader_mode(const struct reader *reader)
{
	return reader->finding.verdict.setup.mode;
}

static inline bool reader_is_reading(const struct reader *reader)
{
	return reader->trusted && reader->track.status.signal;
}

static inline bool reader_sleeps(const struct reader *reader)
{
	return !reader->modem;
}

/* It stands by on an FM channel, with no verdict. */
static inline bool reader_is_sentry(const struct reader *reader)
{
	return reader->finding.verdict.odds == 0;
}

#endif
