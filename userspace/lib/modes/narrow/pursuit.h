/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells the marks of one station, whose tone may wander, from those of its neighbours. */
#ifndef FXB_MODES_NARROW_PURSUIT_H
#define FXB_MODES_NARROW_PURSUIT_H

#include "modes/narrow/ridges.h"

#define FRAMES_IN(seconds) ((int64_t)((seconds)*RIDGE_RATE_HZ / RIDGE_HOP))
#define PURSUIT_LOOKAHEAD 162 /* frames: 1.3 s */

enum ridge_owner {
	RIDGE_OURS,
	RIDGE_BLURRED, /* ours, but a close neighbour bends it */
	RIDGE_LEAP, /* ours, and elsewhere than the last */
	RIDGE_NOT_OURS,
	RIDGE_IN_DOUBT, /* until PURSUIT_LOOKAHEAD after its start, at the most */
};

/* What was last heard of someone else on one frequency. */
struct rival {
	int64_t at;
	float power;
	int frames; /* for which it has sounded, since it last paused */
};

/* The caller sets the first member, and zeros the rest. Times count frames. */
struct pursuit {
	double home_hz;

	struct ridge last; /* of ours; it has no power until there is one */
	int64_t alive_at; /* when anything was last heard there, however faint */
	float level;
	float origin_hz; /* of the first mark */
	bool roaming; /* it has been far from there */
	float onset_hz; /* where its last mark began */
	struct ridge steady; /* the last that kept to one tone */
	struct ridge left; /* what that was before the latest move */
	struct rival rivals[RIDGE_BINS];
};

/*
 * Judges the first of @ridges, which are all that have ended since, in order.
 * The receiver is at @tuned_hz.
 */
enum ridge_owner pursuit_judge(struct pursuit *pursuit, const struct ridge *ridges, size_t count,
			       int64_t now, double tuned_hz);

#endif
