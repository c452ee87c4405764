// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The spike is the mean of the samples, but so is a signal at exactly 0 Hz, and
 * a plain notch would ruin that. So the mean is taken out only on evidence.
 * In FM that is a steadier envelope without it; there a Kalman filter learns
 * the mean mostly while the channel is quiet. In SSB it is a mean that holds
 * still, as that of Morse or PSK does not.
 */
#include "dsp/spike.h"

#include <math.h>

#include "base/util.h"

#define FM_BLOCK_S 0.002
#define FM_MEMORY 500.0 /* blocks */
#define FM_VOTE_GAIN 0.25
#define SSB_BLOCK_S 0.02
#define SSB_MEMORY 200
#define SSB_STEADY 4 /* the mean's power over its variance; Morse reaches 3 */
#define TINY 1e-60

void spike_init(struct spike *spike, double rate_hz, bool fm)
{
	*spike = (struct spike){
		.fm = fm,
		.block = (unsigned int)ceil(rate_hz * (fm ? FM_BLOCK_S : SSB_BLOCK_S)),
		.vote = 1,
	};
}

static double power_of(double complex value)
{
	return creal(value) * creal(value) + cimag(value) * cimag(value);
}

static double unsteadiness(const struct spike *spike, int which)
{
	double mean = spike->power[which] / spike->block;

	return fabs(spike->power_squared[which] / spike->block - mean * mean) + TINY;
}

static void learn_fm(struct spike *spike, double complex mean)
{
	double variance = fabs(spike->power[0] / spike->block - power_of(mean)) + TINY;
	double with = unsteadiness(spike, 0), without = unsteadiness(spike, 1), gain;

	spike->vote += FM_VOTE_GAIN * ((with - without) / (with + without) - spike->vote);
	spike->doubt += spike->blocks ? variance / (FM_MEMORY * FM_MEMORY) : variance;
	gain = spike->doubt / (spike->doubt + variance);
	spike->estimate += gain * (mean - spike->estimate);
	spike->doubt *= 1 - gain;
	spike->blocks = 1;
}

static void learn_ssb(struct spike *spike, double complex mean)
{
	spike->blocks += spike->blocks < SSB_MEMORY;
	spike->estimate += (mean - spike->estimate) / spike->blocks;
	spike->doubt += (power_of(mean - spike->estimate) + TINY - spike->doubt) / spike->blocks;
	spike->vote = power_of(spike->estimate) - SSB_STEADY * spike->doubt;
}

static void observe(struct spike *spike, double complex sample)
{
	spike->sum += sample;
	spike->filled++;
	if (!spike->blocks)
		spike->estimate = spike->sum / spike->filled;
	for (int i = 0; spike->fm && i < 2; i++) {
		double power = power_of(i ? sample - spike->estimate : sample);

		spike->power[i] += power;
		spike->power_squared[i] += power * power;
	}
	if (spike->filled < spike->block)
		return;

	(spike->fm ? learn_fm : learn_ssb)(spike, spike->sum / spike->block);
	spike->sum = spike->filled = 0;
	for (int i = 0; i < 2; i++)
		spike->power[i] = spike->power_squared[i] = 0;
}

void spike_remove(struct spike *spike, struct iq_span span)
{
	for (size_t i = 0; i < span.count; i++) {
		observe(spike, span.re[i] + I * span.im[i]);
		if (spike->vote > 0) {
			span.re[i] -= (float)creal(spike->estimate);
			span.im[i] -= (float)cimag(spike->estimate);
		}
	}
}
