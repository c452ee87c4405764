/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where in the audio a narrow signal might lie. */
#ifndef FXB_MODES_NARROW_SEARCH_H
#define FXB_MODES_NARROW_SEARCH_H

#include "dsp/spectrum.h"
#include "modes/narrow/design.h"

#define SEARCH_SPECTRUM_SIZE 4096
#define SEARCH_MAX_PEAKS 8

/* The strongest first. Returns their number. */
size_t narrow_search(const struct spectrum *spectrum, bool phase_keyed,
		     double peaks_hz[SEARCH_MAX_PEAKS]);

#endif
