/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Watches a band for signals that nobody reads, and has each one judged as it goes on. */
#ifndef FXB_MODES_AUTO_WATCH_H
#define FXB_MODES_AUTO_WATCH_H

#include "modes/auto/crew.h"

#define WATCH_HUMPS 512
#define WATCH_SPOTS 512
#define WATCH_EVERY 6 /* frames: about a second */

/* Times are ticks. */
struct spot {
	struct hump hump;
	bool fm;
	bool strong; /* it has shown within one look */
	bool likely; /* to be a signal of ours, when it was last judged */
	unsigned int asked;
	int64_t onset; /* the earliest that it may have begun */
	int64_t since; /* what to judge it by */
	int64_t seen;
	int64_t fresh; /* it was surely still there */
	int64_t judged; /* up to here */
};

struct watch {
	struct crew *crew;
	double home_hz; /* an FM channel that is always listened to */
	double credit_s; /* of clips that it may yet have judged */
	int64_t looked;
	size_t count;
	struct spot spots[WATCH_SPOTS];
	struct hump humps[WATCH_HUMPS];
};

/* In a @hurry, whatever is new is judged now. -1 if there is no memory. */
int watch_look(struct watch *watch, bool hurry);

#endif
