// SPDX-License-Identifier: GPL-2.0-or-later
#include "support/scene.h"

#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "support/interference.h"

#define LOWEST_HZ 300
#define BAND_HZ 3000
#define CROWD_SPREAD_DB 30.0
#define CROWD_GUARD_HZ 70 /* on average, between the edges of two signals */
#define OVERS 4
#define OFF_TUNE_HZ 60 /* of a station that answers, at the most */
#define OVER_SPREAD_DB 20
#define TAIL_S 2
#define NARROW_SHIFT_DB 2 /* that FSK loses when its shift is less than its speed */

/* Where 2% of characters are wrong or of frames lost. Twice the speed needs 3 dB more. */
static const struct {
	const struct mode *mode;
	double snr_db;
	double speed; /* at which it holds, or 0 for any */
} thresholds[] = {
	{ &afsk1200_mode, 3.7 }, { &afsk300_mode, -2 },	      { &g3ruh9600_mode, 15 },
	{ &bpsk1200_mode, 4.1 }, { &rtty_mode, -8.6, 45.45 }, { &ascii_mode, -4.3, 110 },
	{ &amtor_fec_mode, -9 }, { &navtex_mode, -9 },	      { &amtor_arq_mode, -4.5 },
	{ &cw_mode, -9.5, 20 },	 { &ccw_mode, -13 },	      { &psk31_mode, -12.7 },
	{ &wefax_mode, 0 },	 { &wefax_am_mode, 14.5 },    { &apt_mode, 14.5 },
};

static double threshold_db(const struct emission *emission)
{
	double snr_db;
	size_t i = 0;

	while (thresholds[i].mode != emission->mode)
		if (++i == ARRAY_SIZE(thresholds))
			errx(1, "there is no threshold for %s", emission->mode->name);
	snr_db = thresholds[i].snr_db;
	if (thresholds[i].speed)
		snr_db += 10 * log10(emission->speed / thresholds[i].speed);
	if (emission->mode == &ascii_mode && emission->shift_hz < emission->speed)
		snr_db += NARROW_SHIFT_DB;
	return round(10 * snr_db) / 10;
}

static void add_signal(struct scene *scene, size_t i, double seconds, struct rng *rng)
{
	emission_make(&scene->signals[i], seconds, rng);
	scene->start_s[i] = rng_uniform(rng, 1, scene->count > 1 ? 4 : 2);
	mix_add(&scene->mix, &scene->signals[i].sound, scene->start_s[i], scene->snr_db[i]);
}

/* Returns the hertz that they leave free. */
static double choose_crowd(struct scene *scene, struct rng *rng)
{
	static const struct mode *const modes[] = {
		&rtty_mode, &rtty_mode,	 &ascii_mode, &amtor_fec_mode, &amtor_arq_mode,
		&cw_mode,   &psk31_mode, &cw_mode,    &psk31_mode,     &cw_mode,
	};
	double free_hz = BAND_HZ;

	for (size_t i = 0; i < scene->count; i++) {
		size_t place = rng_below(rng, (uint32_t)i + 1);

		scene->signals[i] = scene->signals[place];
		scene->signals[place] = emission_choose(modes[i], rng);
		free_hz -= emission_width_hz(&scene->signals[place]);
	}
	return free_hz;
}

/* One that could not be read at its level even alone changes places with a strong one. */
static void spare_the_needy(struct scene *scene)
{
	for (size_t i = 0; i < scene->count; i++) {
		double needed_db = threshold_db(&scene->signals[i]) + SCENE_MARGIN_DB;

		for (size_t j = 0; j < scene->count && scene->snr_db[i] < needed_db; j++) {
			double own_db = scene->snr_db[i];

			if (scene->snr_db[j] < needed_db ||
			    own_db < threshold_db(&scene->signals[j]) + SCENE_MARGIN_DB)
				continue;
			scene->snr_db[i] = scene->snr_db[j];
			scene->snr_db[j] = own_db;
		}
	}
}

static void add_crowd(struct scene *scene, double snr_db, double seconds, struct rng *rng)
{
	double edge_hz = LOWEST_HZ, gap_hz;

	scene->count = SCENE_MAX_SIGNALS;
	do
		gap_hz = choose_crowd(scene, rng) / (SCENE_MAX_SIGNALS - 1);
	while (gap_hz < CROWD_GUARD_HZ);

	for (size_t i = 0; i < scene->count; i++) {
		double width_hz = emission_width_hz(&scene->signals[i]);
		size_t place = rng_below(rng, (uint32_t)i + 1);

		scene->signals[i].center_hz =
			round(edge_hz + width_hz / 2 + rng_uniform(rng, -gap_hz, gap_hz) / 5);
		edge_hz += width_hz + gap_hz;
		scene->snr_db[i] = scene->snr_db[place];
		scene->snr_db[place] =
			snr_db + CROWD_SPREAD_DB * (double)i / (SCENE_MAX_SIGNALS - 1);
	}
	spare_the_needy(scene);
	for (size_t i = 0; i < scene->count; i++)
		add_signal(scene, i, seconds, rng);
}

/* The station that answers @first has its settings, or else a mode of its own choice. */
static struct emission choose_over(const struct emission *first, bool alike, struct rng *rng)
{
	static const struct mode *const modes[] = { &rtty_mode, &ascii_mode, &amtor_fec_mode,
						    &cw_mode, &psk31_mode };
	struct emission over = emission_choose(modes[rng_below(rng, ARRAY_SIZE(modes))], rng);

	over.center_hz = round(rng_uniform(rng, 1200, 2200));
	if (!first)
		return over;
	if (alike)
		over = first->mode == &cw_mode ? emission_choose(&cw_mode, rng) : *first;
	over.center_hz = first->center_hz + round(rng_uniform(rng, -OFF_TUNE_HZ, OFF_TUNE_HZ));
	return over;
}

/* Two stations take turns. Each is at least @snr_db above its threshold. */
static void add_turns(struct scene *scene, bool alike, double snr_db, double seconds,
		      struct rng *rng)
{
	scene->count = OVERS;
	for (size_t i = 0; i < OVERS; i++) {
		struct emission *over = &scene->signals[i];

		*over = i < 2 ? choose_over(i ? over - 1 : NULL, alike, rng) : over[-2];
		scene->snr_db[i] = i >= 2 ? scene->snr_db[i - 2] :
					    threshold_db(over) + snr_db +
						    round(rng_uniform(rng, 0, OVER_SPREAD_DB));
	}
	for (size_t i = 0; i < OVERS; i++) {
		emission_make(&scene->signals[i], seconds * rng_uniform(rng, 0.5, 1.5), rng);
		scene->start_s[i] = mix_seconds(&scene->mix) + rng_uniform(rng, 0.3, 4);
		mix_add(&scene->mix, &scene->signals[i].sound, scene->start_s[i], scene->snr_db[i]);
	}
}

static void add_interference(struct scene *scene, const char *name, double snr_db, double seconds,
			     struct rng *rng)
{
	enum interference kind = 0;
	struct mix sound;

	while (strcmp(interference_names[kind], name) != 0)
		if (++kind == INTERFERENCE_KINDS)
			errx(1, "there is no kind of signal called '%s'", name);
	sound = interference_make(kind, rng_uniform(rng, 400, 3000), seconds, rng);
	mix_add(&scene->mix, &sound, 0, snr_db);
	free(sound.samples);
}

/* So that one seed does not give every mode the same tuning. */
static struct rng rng_for(const char *kind, uint64_t seed)
{
	while (*kind)
		seed = 131 * seed + (unsigned char)*kind++;
	return (struct rng){ seed };
}

struct scene *scene_make(const char *kind, uint64_t seed, double snr_db, double seconds)
{
	const struct mode *const *mode = sendable_modes;
	struct scene *scene = xcalloc(1, sizeof(*scene));
	struct rng rng = rng_for(kind, seed);

	while (*mode && strcmp((*mode)->name, kind) != 0)
		mode++;
	scene->mix.rate_hz = *mode ? (*mode)->rate_hz : CLIP_RATE_HZ;
	if (*mode) {
		scene->count = 1;
		scene->signals[0] = emission_choose(*mode, &rng);
		scene->snr_db[0] = snr_db;
		add_signal(scene, 0, seconds, &rng);
	} else if (!strcmp(kind, "crowd")) {
		add_crowd(scene, snr_db, seconds, &rng);
	} else if (!strcmp(kind, "contact") || !strcmp(kind, "succession")) {
		add_turns(scene, !strcmp(kind, "contact"), snr_db, seconds, &rng);
	} else if (strcmp(kind, "noise") != 0) {
		add_interference(scene, kind, snr_db, seconds, &rng);
	}
	mix_extend(&scene->mix, scene->count ? mix_seconds(&scene->mix) + TAIL_S : seconds);
	mix_add_noise(&scene->mix, &rng);
	return scene;
}

void scene_free(struct scene *scene)
{
	for (size_t i = 0; i < scene->count; i++)
		emission_free(&scene->signals[i]);
	free(scene->mix.samples);
	free(scene);
}

double scene_threshold_db(const char *kind, uint64_t seed)
{
	struct rng rng = rng_for(kind, seed);
	struct emission emission = emission_choose(mode_find(kind), &rng);

	return threshold_db(&emission);
}
