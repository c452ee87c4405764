// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures in docs/performance/doppler.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "dsp/statistics.h"
#include "modes/doppler/curve.h"
#include "support/pass.h"

#define PASSES 500
#define RECORDINGS 3
#define TARGET_S 2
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

	for (int i = 0; i < PASSES; i++) {
		struct pass pass = pass_random(&rng, least_deg, most_deg);

		errors[i] = tca_error_s(&pass, pass_readings(&pass, &rng, 60, NOISE_HZ), &bound_s);
		within += errors[i] <= TARGET_S;
		possible += erf(TARGET_S / (bound_s * M_SQRT2));
	}
	printf("%2.0f to %2.0f degrees: median %.2f s, 95%% within %.2f s, %5.1f%% within %d s (noise allows %.1f%%)%s\n",
	       least_deg, most_deg, quantile(errors, PASSES, MEDIAN),
	       quantile(errors, PASSES, 0.95), 100.0 * within / PASSES, TARGET_S,
	       100 * possible / PASSES, within < 0.95 * PASSES ? " (MISSED)" : "");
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
	       snr_db, RECORDINGS, worst);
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
