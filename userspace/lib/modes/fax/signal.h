/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The received signal, kept until its picture is complete, in two forms: the
 * subcarrier in full detail, and a sketch of the video that is rough but bears
 * noise well. Times count the sketch's samples from the start of reception.
 */
#ifndef FXB_MODES_FAX_SIGNAL_H
#define FXB_MODES_FAX_SIGNAL_H

#include <stdint.h>

#include "dsp/baseband.h"
#include "dsp/power.h"
#include "modes/fax/format.h"

#define SKETCH_HZ 2000
#define SECONDS(s) ((int64_t)((s)*SKETCH_HZ))

/* Audio is taken a tick, a tenth of a second, at a time. */
#define TICK 200
#define TICK_AUDIO (TICK * FAX_AUDIO_HZ / SKETCH_HZ)

#define FM_DETAIL_HZ 4000
#define AM_DETAIL_HZ 6000

/* The detail that belongs to a time lies this many of its samples after fax_detail(). */
#define FM_DETAIL_LEAD 0.5 /* as a step of phase from the sample before */
#define AM_DETAIL_LEAD 2.0

struct fax_signal {
	struct fax_format format; /* complete */
	unsigned int ratio; /* samples of detail for each of the sketch */
	int64_t first; /* the oldest time that is held */
	int64_t now;
	bool carrier; /* FM: the last tick had a steady amplitude, as noise and speech have not */

	float *sketch; /* FM: nominal black is 0 and white 1. AM: the amplitude. */
	float complex *detail; /* centred on 0 Hz; FM has white above black */
	size_t capacity;
	struct baseband narrow;
	struct baseband wide;
	float complex previous;
	float kurtosis;
};

void fax_signal_init(struct fax_signal *signal, const struct fax_format *format);
void fax_signal_release(struct fax_signal *signal);

/* False if there is no memory. */
bool fax_signal_add(struct fax_signal *signal, const float audio[TICK_AUDIO]);

/* @before is among the times that are held. */
void fax_signal_forget(struct fax_signal *signal, int64_t before);

static inline const float *fax_sketch(const struct fax_signal *signal, int64_t time)
{
	return signal->sketch + (time - signal->first);
}

static inline const float complex *fax_detail(const struct fax_signal *signal, int64_t time)
{
	return signal->detail + (time - signal->first) * signal->ratio;
}

/* Between samples. Outside what is held, the nearest that is. */
float fax_sketch_at(const struct fax_signal *signal, double time);

float fax_sketch_mean(const struct fax_signal *signal, int64_t from, int64_t to);

/* The distance from black to white, roughly, in a sketch whose bright parts are at @level. */
static inline float fax_sketch_scale(const struct fax_signal *signal, float level)
{
	return signal->format.mode == FAX_FM ? 1 : level;
}

/* The nominal length of a line. */
static inline double fax_period(double lpm)
{
	return SKETCH_HZ * 60 / lpm;
}

#endif
