/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The last half minute of a band, kept as spectra, so that any slice of it can be
 * looked at or heard again cheaply. Times are ticks from its first sample.
 */
#ifndef FXB_SCAN_BAND_H
#define FXB_SCAN_BAND_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BAND_TICK_HZ 12000
#define BAND_HOP 2048 /* ticks; frame n is centred on n of these, and is two long */
#define BAND_BIN_HZ (BAND_TICK_HZ / (2.0 * BAND_HOP))
#define BAND_TICKS(seconds) ((int64_t)((seconds)*BAND_TICK_HZ))

struct band {
	bool iq;
	double base_hz; /* of bin 0 */
	size_t bins; /* in a frame; twice as many floats make one */
	int64_t frames; /* that are complete */
	int64_t end; /* up to here it can be read */

	size_t kept; /* frames */
	size_t filled; /* floats that wait */
	float *window, *pending;
	float complex *ring;
	struct fft *fft;
};

/*
 * @rate_hz is a multiple of BAND_TICK_HZ, and counts floats: IQ comes as I and Q
 * in turn, and lies round @middle_hz. NULL if there is no memory.
 */
struct band *band_create(unsigned int rate_hz, bool iq, double middle_hz, double seconds);
void band_destroy(struct band *band);

/* Stops after a frame has been completed. Returns how many it took. */
size_t band_add(struct band *band, const float *samples, size_t count);

/* Lets all that has come be read, as if silence were to follow. More may yet be added. */
void band_hurry(struct band *band);

/* The oldest tick that can be read. */
int64_t band_start(const struct band *band);

/* A sine of amplitude A gives A / 2 in all. */
static inline const float complex *band_frame(const struct band *band, int64_t number)
{
	return band->ring + (size_t)number % band->kept * band->bins;
}

/* The window of every frame, for one of @size samples. Its square overlaps to 1. */
float band_window(size_t sample, size_t size);

/* Adds up the power in each bin of the frames from one tick to another. Returns their number. */
size_t band_power(const struct band *band, int64_t from, int64_t to, float *power);

/* The mean square of the audio that those frequencies would give. */
double band_frame_power(const struct band *band, int64_t number, double low_hz, double high_hz);

static inline double band_hz(const struct band *band, double bin)
{
	return band->base_hz + bin * BAND_BIN_HZ;
}

static inline double band_bin(const struct band *band, double hz)
{
	return (hz - band->base_hz) / BAND_BIN_HZ;
}

#endif
