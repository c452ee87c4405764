/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What shows that a picture is there: its tones, its phasing, and the rhythm of its lines. */
#ifndef FXB_MODES_FAX_CUES_H
#define FXB_MODES_FAX_CUES_H

#include "dsp/fft.h"
#include "modes/fax/take.h"

#define PHASING_LOCK_LINES 5
#define PHASING_MAX_LINES 192
#define PHASING_MAX_TIME SECONDS(45)
#define RHYTHM_WINDOW SECONDS(6)
#define RHYTHM_SIZE 16384 /* of its real FFT: the window and the longest line */
#define RHYTHM_MIN_LPM 45
#define MAX_CLOCK_ERROR 0.01

/* A start or stop tone is a rate of alternation in the video. */
struct tone_run {
	int64_t begin;
	int64_t end; /* 0 if there is no run */
	float level; /* the mean of the sketch */
};

struct tone_detector {
	struct tone_run run;
	int64_t present; /* for this much of the run */
	float cosine[TICK];
	float sine[TICK];
};

/* @tone is all zero. */
void tone_detector_init(struct tone_detector *tone, double hz);

/* Call after each tick. True if @tone->run has grown, and is long enough. */
bool tone_detector_listen(struct tone_detector *tone, const struct fax_signal *signal);

/* Follows the phasing lines of one line rate: a plain level with one pulse. */
struct phasing {
	double lpm;
	size_t count; /* of lines found; 0 while it hunts */
	bool inverted; /* the pulse is black */
	double pulse[PHASING_MAX_LINES]; /* the time of each one's centre */

	double next; /* where a pulse is due, or the hunt goes on */
	unsigned int misses;
	float body; /* this and the next two are as usual in these lines */
	float contrast;
	float roughness;
};

/* Call after each tick. True if it has found one more line of a run that is long enough. */
bool phasing_follow(struct phasing *phasing, const struct fax_signal *signal);

/* Then this has @take begin with the line after the last, at their pace and levels. */
void phasing_measure(const struct phasing *phasing, const struct fax_signal *signal,
		     struct fax_take *take);

/* Looks at the last RHYTHM_WINDOW of @signal. @rhythm then holds its likeness at each lag. */
void rhythm_measure(struct fft *rhythm, const struct fax_signal *signal);

/* The same for @count values of a sketch, which are RHYTHM_WINDOW at most. */
void rhythm_measure_video(struct fft *rhythm, const float *sketch, int count);

/* The period near @nominal at which the video repeats, or 0. */
double rhythm_period(const struct fft *rhythm, double nominal);

/* Is @period its own, rather than a multiple of a tone's or a teleprinter's? */
bool rhythm_is_lines(const struct fft *rhythm, double period);

#endif
