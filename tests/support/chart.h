/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Pictures of invented weather, different for each seed. */
#ifndef FXB_TESTS_CHART_H
#define FXB_TESTS_CHART_H

#include "base/picture.h"

/* The left edge of every chart's frame, which is two pixels thick. */
#define CHART_MARGIN 48
#define CHART_GRID 214 /* pixels from there to each line of the grid */

/* Isobars over a coast, with a frame, a grid one pixel thick and a title. */
struct picture *chart_draw(size_t width, size_t height, uint64_t seed);

/* Clouds in every grey, as a satellite sees them, with no straight edge. */
struct picture *clouds_draw(size_t width, size_t height, uint64_t seed);

#endif
