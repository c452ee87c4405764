/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ADC and the PWM output, as one stream of blocks in and out. */
#ifndef FXB_RP2040_AUDIO_H
#define FXB_RP2040_AUDIO_H

#include "core/card/card.h"

/* From a block's first sample in to its first sample out: the slack for bursts of work. */
#define AUDIO_ROUND_TRIP_MS 24

/* A block takes one to come in, and PTT moves only when the core has spent up to another. */
#define AUDIO_INPUT_MS 2

void audio_start(void);

/* Sleeps until a block has come in. Returns how many were lost ahead of it. */
uint32_t audio_read(int16_t in[FXB_BLOCK]);

/* The answer to the block last read. If it is too late, silence is played. */
void audio_write(const int16_t out[FXB_BLOCK]);

void audio_interrupt(void);

#endif
