// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures in docs/performance/doppler.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "dsp/statistics.h"
#include "modes/doppler/curve.h"
#include "support/figure.h"
#include "support/pass.h"

#define PASSES 500
#define RECORDINGS 3
#define CLOSE_S 2
#define NOISE_HZ 30

/* @bound_s gets the least deviation that any fit could have, by Cramer and Rao. */
static float tca_error_s(const struct pass *pass, struct readings readings, float *bound_s)
{
	struct curve curve = { 0 };
	struct error err;
	int result = curve_fit(&readings, &curve, &err);

	free(readings.item);
	*bound_s = result ? HUGE_VAL : curve.tca_error_s * NOISE_HZ / curve.scatter_hz;
	return result ? HUGE_VAL : fabs(curve.tca_s - pass->tca_s);
}

static void bench_readings(double least_deg, double most_deg)
{
	struct rng rng = { 1 };
	float errors[PASSES], bound_s;
	double possible = 0;
	int within = 0;
	char name[64];

	for (int i = 0; i < PASSES; i++) {
		struct pass pass = pass_random(&rng, least_deg, most_deg);

		errors[i] = tca_error_s(&pass, pass_readings(&pass, &rng, 60, NOISE_HZ), &bound_s);
		within += errors[i] <= CLOSE_S;
		possible += erf(CLOSE_S / (bound_s * M_SQRT2));
	}
	snprintf(name, sizeof(name), "%g to %g degrees", least_deg, most_deg);
	printf("%16s: median %.2f s, 95%% within %.2f s, %5.1f%% within %d s (noise allows %.1f%%)\n",
	       name, figure(quantile(errors, PASSES, MEDIAN), "doppler/%s/median, s", name),
	       figure(quantile(errors, PASSES, 0.95), "doppler/%s/95%%, s", name),
	       figure(100.0 * within / PASSES, "doppler/%s/close, %%", name), CLOSE_S,
	       100 * possible / PASSES);
}

static void bench_recordings(double snr_db)
{
	struct rng rng = { 2 };
	float worst = 0, bound_s;

	for (int i = 0; i < RECORDINGS; i++) {
		struct pass pass = pass_random(&rng, 20, 90);

		worst = fmaxf(worst, tca_error_s(&pass,
						 pass_tracked(&pass, &rng, pass.rise_s, pass.set_s,
							      snr_db),
						 &bound_s));
	}
	printf("a recorded Morse beacon at %3.0f dB, beside a whistle: worst of %d passes %.2f s\n",
	       snr_db, RECORDINGS, figure(worst, "doppler/recorded/worst, s"));
}

int main(void)
{
	puts("Error of the TCA, by the height of the pass. A reading a minute, 30 Hz of noise:");
	bench_readings(60, 90);
	bench_readings(30, 60);
	bench_readings(15, 30);
	bench_readings(5, 15);
	bench_recordings(-10);
	return 0;
}
