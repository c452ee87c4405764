// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/interference.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/fading.h"
#include "program/alloc.h"

#define RATE_HZ CLIP_RATE_HZ
#define STEP 120 /* samples, for which a carrier keeps its frequency */
#define EDGE_S 0.003
#define HIGHEST_HUM_HZ 3000

const char *const interference_names[INTERFERENCE_KINDS] = {
	"speech", "carrier", "drifting", "fading", "switched", "pair", "hum", "static", "clicks",
};

struct carrier {
	double hz;
	double power;
	double drift_hz_s;
	double wander_hz; /* the deviation of a random walk, after a second */
};

static double log_uniform(struct rng *rng, double low, double high)
{
	return exp(rng_uniform(rng, log(low), log(high)));
}

/* A drift turns back before it has gone 300 Hz, or left the audio band. */
static void add_carrier(struct mix *sound, struct carrier carrier, struct rng *rng)
{
	double complex phasor = sqrt(2 * carrier.power) * cexp(I * rng_uniform(rng, 0, 2 * M_PI));
	double hz = carrier.hz, reach_hz = MIN(300, carrier.hz / 2),
	       step_s = (double)STEP / RATE_HZ;

	for (size_t at = 0; at < sound->count; at += STEP) {
		double complex turn = cexp(2 * M_PI * I * hz / RATE_HZ);

		for (size_t i = at; i < MIN(at + STEP, sound->count); i++) {
			sound->samples[i] += (float)creal(phasor);
			phasor *= turn;
		}
		if (fabs(hz - carrier.hz) > reach_hz)
			carrier.drift_hz_s = copysign(carrier.drift_hz_s, carrier.hz - hz);
		hz += carrier.drift_hz_s * step_s +
		      carrier.wander_hz * sqrt(step_s) * rng_gauss(rng);
	}
}

static void make_drifting(struct mix *sound, double hz, struct rng *rng)
{
	struct carrier carrier = { hz, 1 };

	carrier.drift_hz_s = log_uniform(rng, 0.2, 30);
	carrier.drift_hz_s *= rng_below(rng, 2) ? 1 : -1;
	carrier.wander_hz = log_uniform(rng, 0.1, 5);
	add_carrier(sound, carrier, rng);
}

static void fade(struct mix *sound, struct rng *rng)
{
	struct fading_params path = { .delay_s = 0.002, .spread_hz = log_uniform(rng, 0.2, 10) };
	struct fading *fading = xcheck(fading_create(&path, RATE_HZ, rng_u32(rng)));

	fading_apply(fading, sound->samples, sound->count);
	fading_destroy(fading);
}

static void switch_by_hand(struct mix *sound, struct rng *rng)
{
	float level = 0, step = 1 / (EDGE_S * RATE_HZ);
	bool on = true;

	for (size_t at = 0; at < sound->count; on = !on) {
		size_t end = at + (size_t)(log_uniform(rng, 0.25, 5) * RATE_HZ);

		for (; at < MIN(end, sound->count); at++) {
			level = CLAMP(level + (on ? step : -step), 0, 1);
			sound->samples[at] *= level * level * (3 - 2 * level);
		}
	}
}

static void make_pair(struct mix *sound, double hz, struct rng *rng)
{
	static const double like_fsk_hz[] = { 31.25, 85, 170, 200, 425, 800, 850 };
	double apart_hz = rng_below(rng, 2) ? like_fsk_hz[rng_below(rng, ARRAY_SIZE(like_fsk_hz))] :
					      log_uniform(rng, 5, 900);
	double share = rng_uniform(rng, 0.5, 0.8);

	add_carrier(sound, (struct carrier){ hz, share }, rng);
	add_carrier(sound, (struct carrier){ hz + (hz < 1800 ? apart_hz : -apart_hz), 1 - share },
		    rng);
}

/* One cycle is drawn, and played round and round at a pace that wanders as the mains do. */
static void make_hum(struct mix *sound, struct rng *rng)
{
	double mains_hz = rng_below(rng, 2) ? 50 : 60, slope = rng_uniform(rng, 0.3, 1.2), at = 0;
	double error = rng_uniform(rng, -0.002, 0.002);
	float cycle[4096] = { 0 };
	size_t size = ARRAY_SIZE(cycle);

	for (int harmonic = 1; harmonic * mains_hz < HIGHEST_HUM_HZ; harmonic++) {
		double level = rng_uniform(rng, 0.2, 1) * pow(harmonic, -slope);
		double complex phasor = level * cexp(I * rng_uniform(rng, 0, 2 * M_PI));
		double complex turn = cexp(2 * M_PI * I * harmonic / (double)size);

		for (size_t i = 0; i < size; i++, phasor *= turn)
			cycle[i] += (float)creal(phasor);
	}
	for (size_t i = 0; i < sound->count; i++) {
		size_t whole = (size_t)at;
		float part = (float)(at - (double)whole);

		sound->samples[i] = (1 - part) * cycle[whole] + part * cycle[(whole + 1) % size];
		if (i % RATE_HZ == 0)
			error = 0.95 * error + 1e-4 * rng_gauss(rng);
		at += mains_hz * (1 + error) * (double)size / RATE_HZ;
		at -= at >= (double)size ? (double)size : 0;
	}
	mix_normalise(sound, mix_power(sound));
}

static void add_crash(struct mix *sound, size_t at, double level, double decay_s, struct rng *rng)
{
	double keep = exp(-1 / (decay_s * RATE_HZ));

	for (double left = 1; left > 1e-3 && at < sound->count; left *= keep)
		sound->samples[at++] += (float)(level * left) * rng_gauss(rng);
}

static void make_impulses(struct mix *sound, bool clicks, struct rng *rng)
{
	double apart_s = clicks ? log_uniform(rng, 0.02, 1) : log_uniform(rng, 0.3, 2), energy = 0;
	bool regular = clicks && rng_below(rng, 2);
	double at_s = rng_uniform(rng, 0, MIN(apart_s, mix_seconds(sound)));

	while (at_s < mix_seconds(sound)) {
		double level = regular ? 1 : log_uniform(rng, 0.1, 1);

		add_crash(sound, (size_t)(at_s * RATE_HZ), level,
			  clicks ? 3e-4 : log_uniform(rng, 0.005, 0.1), rng);
		at_s += regular ? apart_s : -apart_s * log(rng_uniform(rng, 1e-6, 1));
	}
	for (size_t i = 0; i < sound->count; i++)
		energy += sound->samples[i] * sound->samples[i];
	mix_normalise(sound, energy / (double)MAX(sound->count, 1));
}

struct mix interference_make(enum interference kind, double hz, double seconds, struct rng *rng)
{
	struct mix sound = { RATE_HZ };

	mix_extend(&sound, seconds);
	if (kind == INTERFERENCE_SPEECH)
		speech_make(&sound, rng);
	else if (kind == INTERFERENCE_DRIFTING)
		make_drifting(&sound, hz, rng);
	else if (kind == INTERFERENCE_PAIR)
		make_pair(&sound, hz, rng);
	else if (kind == INTERFERENCE_HUM)
		make_hum(&sound, rng);
	else if (kind == INTERFERENCE_STATIC || kind == INTERFERENCE_CLICKS)
		make_impulses(&sound, kind == INTERFERENCE_CLICKS, rng);
	else
		add_carrier(&sound, (struct carrier){ hz, 1 }, rng);

	if (kind == INTERFERENCE_FADING)
		fade(&sound, rng);
	if (kind == INTERFERENCE_SWITCHED)
		switch_by_hand(&sound, rng);
	return sound;
}
