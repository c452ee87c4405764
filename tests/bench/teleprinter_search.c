// SPDX-License-Identifier: GPL-2.0-or-later
/* How often the teleprinter search is sure and right, and what it costs. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/table.h"
#include "modes/teleprinter/params.h"
#include "support/figure.h"
#include "support/scene.h"
#include "support/score.h"

#define SIGNAL_S 8
#define CLIP_S 10 /* with the noise ahead of it */
#define TRIALS 100
#define OTHER_TRIALS 25
#define OTHER_LOW_DB 0
#define OTHER_HIGH_DB 60
#define PEAK_SPECTRUM_SIZE 1024

struct tally {
	unsigned int right;
	unsigned int wrong;
	double cpu_s;
	double audio_s;
};

static double strongest_hz(const struct mix *mix)
{
	struct spectrum *spectrum = spectrum_create(PEAK_SPECTRUM_SIZE, CLIP_RATE_HZ, 0);
	double best_hz = LOWEST_TONE_HZ;

	if (!spectrum)
		exit(EXIT_FAILURE);
	spectrum_feed(spectrum, mix->samples, mix->count);
	for (int hz = LOWEST_TONE_HZ; hz < HIGHEST_TONE_HZ; hz += 10)
		if (spectrum_band(spectrum, hz - 10, hz + 10) >
		    spectrum_band(spectrum, best_hz - 10, best_hz + 10))
			best_hz = hz;
	spectrum_destroy(spectrum);
	return best_hz;
}

static bool is_right(const struct verdict *verdict, const struct emission *sent)
{
	const struct fsk_params *params = (const struct fsk_params *)&verdict->setup.params;

	return verdict->setup.mode ==
		       (sent->mode == &amtor_arq_mode ? &amtor_listen_mode : sent->mode) &&
	       params->baud == sent->speed && params->reverse == sent->reverse &&
	       fabs(params->shift_hz - sent->shift_hz) < sent->speed / 4 &&
	       fabs(verdict->center_hz - sent->center_hz) < sent->speed / 8;
}

static void run_trial(const char *kind, uint64_t seed, double snr_db, struct tally *tally)
{
	struct scene *scene = scene_make(kind, seed, snr_db, SIGNAL_S);
	size_t count = MIN(scene->mix.count, (size_t)CLIP_S * CLIP_RATE_HZ);
	struct clip clip = clip_make(scene->mix.samples, count, strongest_hz(&scene->mix));
	struct verdict verdict = { 0 };
	double start_s = cpu_seconds();

	if (rtty_mode.odds(&clip, &verdict))
		exit(EXIT_FAILURE);
	tally->cpu_s += cpu_seconds() - start_s;
	tally->audio_s += (double)count / CLIP_RATE_HZ;
	if (verdict.odds >= ODDS_SURE && is_right(&verdict, scene->signals)) {
		tally->right++;
	} else if (verdict.odds >= ODDS_SURE) {
		tally->wrong++;
		printf("! %s, seed %d, %.1f dB: %s, %s\n", kind, (int)seed, snr_db,
		       verdict.setup.mode->name, verdict.words);
	}
	clip_free(&clip);
	scene_free(scene);
}

static void print_row(const char *name, const struct tally *tally, unsigned int trials)
{
	printf("%-22s %6u %6u %6.0f %9.2f\n", name, trials, tally->right,
	       figure(tally->wrong, "search/%s/wrong", name), 1000 * tally->cpu_s / tally->audio_s);
	fflush(stdout);
}

int main(void)
{
	static const char *const own[] = { "rtty", "ascii", "amtor-fec", "amtor-arq" };
	static const char *const others[] = {
		"afsk300", "cw", "psk31", "wefax", "speech", "fading"
	};

	printf("%-22s %6s %6s %6s %9s\n", "Sure of", "clips", "right", "wrong", "ms each s");
	for (size_t i = 0; i < 2 * ARRAY_SIZE(own); i++) {
		double margin_db = i % 2 ? -1 : SCENE_MARGIN_DB;
		struct tally tally = { 0 };
		char name[32] = "";

		for (uint64_t seed = 0; seed < TRIALS; seed++)
			run_trial(own[i / 2], seed,
				  scene_threshold_db(own[i / 2], seed) + margin_db, &tally);
		append(name, sizeof(name), "%s, %+.0f dB", own[i / 2], margin_db);
		figure(tally.right, "search/%s/right", name);
		print_row(name, &tally, TRIALS);
	}
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		struct tally tally = { 0 };

		for (uint64_t seed = 0; seed < OTHER_TRIALS; seed++)
			run_trial(others[i], seed,
				  OTHER_LOW_DB + (double)seed * (OTHER_HIGH_DB - OTHER_LOW_DB) /
							 (OTHER_TRIALS - 1),
				  &tally);
		print_row(others[i], &tally, OTHER_TRIALS);
	}
	return EXIT_SUCCESS;
}
