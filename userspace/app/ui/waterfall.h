/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Audio or IQ as a spectrum, a frequency scale and a waterfall, which line up. */
#ifndef FXB_UI_WATERFALL_H
#define FXB_UI_WATERFALL_H

#include "dsp/tuning.h"
#include "ui/draw.h"

#define WATERFALL_MARKS 64
#define WATERFALL_LABEL_SIZE 16

struct waterfall;

/* Of a receiver's audio: it shows 200 to 3200 Hz. */
struct waterfall *waterfall_create(double rate_hz);

/* It shows that band, and finds the noise there. With @iq, the centre is its middle. */
struct waterfall *waterfall_create_band(double rate_hz, bool iq, double low_hz, double high_hz);
void waterfall_destroy(struct waterfall *waterfall);

/* @count is of floats: for IQ, I and Q in turn. */
void waterfall_feed(struct waterfall *waterfall, const float *samples, size_t count);

/* Shows the whole band, or with @zoom, the surroundings of @target. Its tones are the only marks. */
void waterfall_aim(struct waterfall *waterfall, const struct tuning_target *target, bool zoom);

/* Shows just that part of the spectrum. */
void waterfall_show(struct waterfall *waterfall, double low_hz, double high_hz);

/* Puts the scale in kHz on the air, where 0 Hz is @dial_hz. With a @dial_hz of 0 it is in Hz. */
void waterfall_set_dial(struct waterfall *waterfall, double dial_hz, bool lsb);

/* A letter or an ASCII word on the scale, until it is cleared. Of two that collide, the first shows. */
void waterfall_mark(struct waterfall *waterfall, double hz, enum style style, const char *label);
void waterfall_clear_marks(struct waterfall *waterfall);

void waterfall_draw_spectrum(const struct waterfall *waterfall, struct area area);

/* The scale on the first row, and the newest line under it. */
void waterfall_draw(const struct waterfall *waterfall, struct area area);

/* For a click, when it was drawn in @area: the middle of a column of the screen, and its width. */
double waterfall_hz_at(const struct waterfall *waterfall, struct area area, int column);
double waterfall_column_hz(const struct waterfall *waterfall, struct area area);

#endif
