/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where in the audio band a narrow signal might be. */
#ifndef FXB_MODES_NARROW_FINDER_H
#define FXB_MODES_NARROW_FINDER_H

#include "dsp/spectrum.h"

#define FINDER_MAX_PEAKS 8

struct finder_peak {
	double hz;
	double power;
};

/* Lists the peaks that are about @width_hz wide, the strongest first. Returns their number. */
size_t finder_peaks(const struct spectrum *spectrum, double width_hz,
		    struct finder_peak peaks[FINDER_MAX_PEAKS]);

#endif
