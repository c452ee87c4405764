/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A simulated radio channel. Each station hears the others, late, faded and
 * in noise, on a clock of its own.
 */
#ifndef FXB_CARD_AIR_H
#define FXB_CARD_AIR_H

#include "core/link/wire.h"
#include "dsp/fading.h"

#define AIR_MAX_STATIONS 17
#define AIR_MAX_DELAY_MS 1000
#define AIR_LATENCY_MS 2 /* from a station's block to the time at which it is on the air */

struct air_params {
	double snr_db; /* in 3 kHz, for a tone at half of full scale */
	double delay_ms;
	double ppm; /* each station's clock is this much faster than the one before */
	struct fading_params fading;
	uint64_t seed;
};

struct air;

/* NULL without memory. */
struct air *air_create(const struct air_params *params, size_t stations);
void air_destroy(struct air *air);

/* Whose turn it is: the station whose clock is furthest behind. */
size_t air_next(const struct air *air);

/* A turn is air_listen(), if it wants to hear, and then air_send(), with NULL for silence. */
void air_listen(struct air *air, size_t station, int16_t in[FXB_BLOCK]);
void air_send(struct air *air, size_t station, const int16_t out[FXB_BLOCK]);

#endif
