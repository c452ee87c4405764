/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where in a band there are signals, of whatever kind and width. */
#ifndef FXB_SCAN_HUMPS_H
#define FXB_SCAN_HUMPS_H

#include "scan/band.h"

#define SAME_CHANNEL_HZ 4000 /* FM signals that lie closer are taken for one */

struct hump {
	double low_hz, high_hz; /* as far as it clears what lies beside it */
	double peak_hz;
	double power; /* above that */
	double floor; /* that: power in 1 Hz */
	double rise; /* its top over that, as a ratio */
};

/* Both list as many as there is @room for, and return their number, or -1 for want of memory. */

/* In the mean spectrum from one tick to another, the strongest first. */
int humps_find(const struct band *band, int64_t from, int64_t to, struct hump *humps, size_t room);

/* FM in IQ, however short its bursts. Each one's peak is the middle of its channel. */
int humps_find_fm(const struct band *band, int64_t from, int64_t to, struct hump *humps,
		  size_t room);

/* The middle of the FM signal, @width_hz wide, that lies about @hz at that tick. */
double humps_fm_centre(const struct band *band, int64_t at, double hz, double width_hz);

static inline bool hump_holds(const struct hump *hump, double hz)
{
	return hz >= hump->low_hz && hz <= hump->high_hz;
}

#endif
