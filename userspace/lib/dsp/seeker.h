/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Holds complex samples back until it knows where their signal is, so that its start is not lost. */
#ifndef FXB_DSP_SEEKER_H
#define FXB_DSP_SEEKER_H

#include "dsp/survey.h"

struct seeker;

/* NULL if there is no memory. */
struct seeker *seeker_create(const struct survey_params *params);
void seeker_destroy(struct seeker *seeker);

/* Call seeker_take() until it is empty before the next. */
void seeker_put(struct seeker *seeker, struct iq_span span);

/* No more is coming for now: it decides if it can, and holds back nothing that it has. */
void seeker_hurry(struct seeker *seeker);

/* Once this is true, nothing more is held back. */
bool seeker_found(const struct seeker *seeker, double *middle_hz);

/* What need wait no longer. It lasts until the next seeker_put(). */
struct iq_span seeker_take(struct seeker *seeker);

#endif
