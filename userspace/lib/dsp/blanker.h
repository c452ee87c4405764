/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes clicks and crashes of static out of real audio. All else passes exactly as it came. */
#ifndef FXB_DSP_BLANKER_H
#define FXB_DSP_BLANKER_H

#include <stdbool.h>

#include "dsp/outlet.h"

#define BLANKER_HOLD_S 0.026 /* the most that it holds back */

struct blanker;

/* At 4 kHz or more. If @prompt it holds nothing back, and only clips. NULL: no memory. */
struct blanker *blanker_create(double rate_hz, bool prompt, struct outlet outlet);
void blanker_destroy(struct blanker *blanker);

/* What comes out does not depend on how the audio is cut up. */
void blanker_put(struct blanker *blanker, const float *samples, size_t count);

/* Passes on all that it holds. More may follow. */
void blanker_flush(struct blanker *blanker);

#endif
