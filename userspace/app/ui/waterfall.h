/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The passband as a spectrum, a frequency scale and a waterfall, which line up. */
#ifndef FXB_UI_WATERFALL_H
#define FXB_UI_WATERFALL_H

#include "dsp/tuning.h"
#include "ui/draw.h"

struct waterfall;

struct waterfall *waterfall_create(double rate_hz);
void waterfall_destroy(struct waterfall *waterfall);
void waterfall_feed(struct waterfall *waterfall, const float *samples, size_t count);

/* Shows the whole passband, or with @zoom, the surroundings of @target. Marks its tones. */
void waterfall_aim(struct waterfall *waterfall, const struct tuning_target *target, bool zoom);

void waterfall_draw_spectrum(const struct waterfall *waterfall, struct area area);

/* The scale on the first row, and the newest line under it. */
void waterfall_draw(const struct waterfall *waterfall, struct area area);

#endif
