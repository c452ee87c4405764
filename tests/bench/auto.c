// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The figures of docs/performance/auto.md.
 *
 *   auto [PART [PERCENT [MODE]]]
 *
 * runs one part, at a share of its full size, for one mode. A line that starts
 * with "!" is a failure, with the arguments for tests/tools/make_scene that repeat it.
 */
#include <err.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "modes/auto/auto.h"
#include "modes/table.h"
#include "program/alloc.h"
#include "support/figure.h"
#include "support/hearing.h"
#include "support/interference.h"
#include "support/iq_signal.h"
#include "support/scene.h"
#include "support/score.h"

#define TRIALS 20 /* of each mode */
#define CROWDS 10
#define CROWD_S 30
#define CROWD_WEAKEST_DB 0
#define CONTACTS 30
#define OVER_S 7
#define TURN_MARGIN_DB 6
#define MINUTES 20 /* of each kind of rubbish */
#define STRANGERS 2 /* of each mode */
#define IQ_HZ 48000
#define IQ_CROWDS 5
#define IQ_PASSES 4

static double share = 1;
static const char *only;

static unsigned int sized(unsigned int full)
{
	return (unsigned int)MAX(lround(share * full), 1);
}

static bool is_chosen(const struct mode *mode)
{
	return !only || !strcmp(only, mode->name);
}

static double percent(size_t part, size_t whole)
{
	return 100.0 * (double)part / (double)MAX(whole, 1);
}

/* A picture that is joined late takes a named receiver 12 s to notice. */
static double trial_seconds(const struct mode *mode)
{
	if (mode->content == MODE_FRAMES)
		return mode == &afsk300_mode ? 10 : 4;
	return mode->content == MODE_TEXT ? 15 : 20;
}

static void report(const struct scene *scene, size_t i, struct outcome outcome, const char *kind,
		   unsigned int seed, double snr_db, double seconds)
{
	char *words = emission_describe(&scene->signals[i]);

	printf("! %s %u %g %g: %s; %.0f dB: read as %s, %zu of %zu wrong\n", kind, seed, snr_db,
	       seconds, words, scene->snr_db[i], outcome.named ? outcome.named->name : "nothing",
	       outcome.errors, outcome.units);
	free(words);
}

static struct outcome read_alone(const struct mode *reader, const struct scene *scene)
{
	struct hearing *hearing = hear(reader, &scene->mix);
	struct outcome outcome = hearing_outcome(hearing, &scene->signals[0], 0);

	hearing_free(hearing);
	return outcome;
}

static void add_outcome(struct outcome *sum, struct outcome outcome)
{
	sum->units += outcome.units;
	sum->errors += outcome.errors;
}

/* Not among the figures: it is how the thresholds of scene.c are checked. */
static void measure_levels(void)
{
	printf("\nErrors by name, from 2 dB below the threshold to 2 dB above\n");
	for (const struct mode *const *mode = sendable_modes; *mode; mode++) {
		if (!is_chosen(*mode) || (*mode)->content == MODE_PICTURES)
			continue;
		printf("%-10s", (*mode)->name);
		for (int db = -2; db <= 2; db++) {
			struct outcome sum = { 0 };

			for (unsigned int seed = 1; seed <= sized(TRIALS); seed++) {
				struct scene *scene =
					scene_make((*mode)->name, seed,
						   scene_threshold_db((*mode)->name, seed) + db,
						   trial_seconds(*mode));

				add_outcome(&sum, read_alone(*mode, scene));
				scene_free(scene);
			}
			printf(" %6.1f%%", percent(sum.errors, sum.units));
		}
		printf("\n");
	}
}

/* Returns how many were named rightly. */
static unsigned int confuse(const struct mode *mode)
{
	struct outcome by_auto = { 0 }, by_name = { 0 };
	unsigned int right = 0, missed = 0, trials = sized(TRIALS);
	char others[200] = "", named[16] = "";

	for (unsigned int seed = 1; seed <= trials; seed++) {
		double snr_db = scene_threshold_db(mode->name, seed) + SCENE_MARGIN_DB;
		struct scene *scene = scene_make(mode->name, seed, snr_db, trial_seconds(mode));
		struct outcome outcome = read_alone(&auto_mode, scene);

		right += outcome.named == mode;
		missed += !outcome.named;
		if (outcome.named && outcome.named != mode)
			append(others, sizeof(others), " %s", outcome.named->name);
		if (outcome.named != mode || outcome.errors * 10 > outcome.units)
			report(scene, 0, outcome, mode->name, seed, snr_db, trial_seconds(mode));
		add_outcome(&by_auto, outcome);
		if (mode->content != MODE_PICTURES)
			add_outcome(&by_name, read_alone(mode, scene));
		scene_free(scene);
	}
	figure(percent(right, trials), "auto/%s/percent named rightly", mode->name);
	if (by_name.units)
		snprintf(named, sizeof(named), "%.2f%%", percent(by_name.errors, by_name.units));
	printf("%-10s %5u %7u %7.2f%% %8s %s\n", mode->name, right, missed,
	       figure(percent(by_auto.errors, by_auto.units), "auto/%s/percent errors", mode->name),
	       named, others);
	return right;
}

static void measure_confusion(void)
{
	size_t right = 0, trials = 0;

	printf("\nSent       Right Nothing   Errors  By name  Taken for\n");
	for (const struct mode *const *mode = sendable_modes; *mode; mode++) {
		if (!is_chosen(*mode))
			continue;
		right += confuse(*mode);
		trials += sized(TRIALS);
	}
	printf("named rightly: %zu of %zu, %.1f%%\n", right, trials,
	       figure(percent(right, trials), "auto/all/percent named rightly"));
}

static void measure_crowds(void)
{
	size_t read = 0, good_bands = 0, bands = sized(CROWDS);
	double cpu_s = 0, seconds = 0;

	printf("\nTen signals in 3 kHz\n");
	for (unsigned int seed = 1; seed <= bands; seed++) {
		struct scene *scene = scene_make("crowd", seed, CROWD_WEAKEST_DB, CROWD_S);
		double start_s = cpu_seconds();
		struct hearing *hearing = hear(&auto_mode, &scene->mix);
		size_t good = 0;

		cpu_s += cpu_seconds() - start_s;
		seconds += mix_seconds(&scene->mix);
		for (size_t i = 0; i < scene->count; i++) {
			struct outcome outcome = hearing_outcome(hearing, &scene->signals[i], 0);

			if (is_read_well(outcome, &scene->signals[i]))
				good++;
			else
				report(scene, i, outcome, "crowd", seed, CROWD_WEAKEST_DB, CROWD_S);
		}
		read += good;
		good_bands += good + 1 >= scene->count;
		hearing_free(hearing);
		scene_free(scene);
	}
	printf("read with under 2%% errors: %.2f of ten; nine or more in %zu bands of %zu\n",
	       figure((double)read / (double)bands, "auto/crowd/signals read"), good_bands, bands);
	printf("%.0f times real time\n", figure(seconds / cpu_s, "auto/crowd/times real time"));
}

static struct outcome read_turns(const struct mode *reader, const char *kind, unsigned int seed)
{
	struct scene *scene = scene_make(kind, seed, TURN_MARGIN_DB, OVER_S);
	struct hearing *hearing = hear(reader ? reader : scene->signals[0].mode, &scene->mix);
	struct outcome outcome = hearing_outcome_in_turn(hearing, scene->signals, scene->count);

	if (outcome.errors)
		printf("! %s %u %d %d: %s and %s, by %s: %zu of %zu wrong\n", kind, seed,
		       TURN_MARGIN_DB, OVER_S, scene->signals[0].mode->name,
		       scene->signals[1].mode->name, reader ? reader->name : "name", outcome.errors,
		       outcome.units);
	hearing_free(hearing);
	scene_free(scene);
	return outcome;
}

/* With no @reader, each is read by the name of its mode. */
static void measure_turns_of(const struct mode *reader, const char *kind)
{
	const char *by = reader ? reader->name : "name";
	struct outcome sum = { 0 };

	for (unsigned int seed = 1; seed <= sized(CONTACTS); seed++)
		add_outcome(&sum, read_turns(reader, kind, seed));
	printf("%s, by %s: %.2f%% errors\n", kind, by,
	       figure(percent(sum.errors, sum.units), "auto/%s by %s/percent errors", kind, by));
}

static void measure_turns(void)
{
	printf("\nTwo stations in turn\n");
	measure_turns_of(NULL, "contact");
	measure_turns_of(&auto_mode, "contact");
	measure_turns_of(&auto_mode, "succession");
}

static const struct mode *const readers[] = {
	&auto_mode,	 &rtty_mode, &ascii_mode, &amtor_fec_mode, &navtex_mode,
	&amtor_arq_mode, &cw_mode,   &ccw_mode,	  &psk31_mode,
};

static void print_heading(const char *title, size_t first)
{
	printf("\n%-14s", title);
	for (size_t i = first; i < ARRAY_SIZE(readers); i++)
		if (is_chosen(readers[i]))
			printf(" %9s", readers[i]->name);
	printf("\n");
}

static size_t count_false(const struct mode *reader, const struct scene *scene, const char *kind,
			  unsigned int seed, double snr_db, double seconds)
{
	struct hearing *hearing = hear(reader, &scene->mix);
	size_t count = hearing_characters(hearing);

	if (count)
		printf("! %s %u %g %g: %s prints %zu, first as %s\n", kind, seed, snr_db, seconds,
		       reader->name, count, hearing->transcripts[0].mode->name);
	hearing_free(hearing);
	return count;
}

/* Each minute has the next of the kinds from @first to @last, at a level from 0 to 40 dB. */
static void measure_rubbish_of(const char *name, enum interference first, enum interference last)
{
	size_t counts[ARRAY_SIZE(readers)] = { 0 };
	unsigned int minutes = sized(MINUTES);

	for (unsigned int seed = 1; seed <= minutes; seed++) {
		enum interference number = first + seed % (last - first + 1);
		const char *kind =
			number < INTERFERENCE_KINDS ? interference_names[number] : "noise";
		double snr_db = seed * 17 % 41;
		struct scene *scene = scene_make(kind, seed, snr_db, 60);

		for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
			if (is_chosen(readers[i]))
				counts[i] += count_false(readers[i], scene, kind, seed, snr_db, 60);
		scene_free(scene);
	}
	printf("%-14s", name);
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++)
		if (is_chosen(readers[i]))
			printf(" %9.0f",
			       figure(60.0 * (double)counts[i] / minutes,
				      "auto/false an hour/%s/%s", name, readers[i]->name));
	printf("\n");
}

static void measure_rubbish(void)
{
	print_heading("False an hour", 0);
	measure_rubbish_of("noise", INTERFERENCE_STATIC, INTERFERENCE_KINDS);
	measure_rubbish_of("speech", INTERFERENCE_SPEECH, INTERFERENCE_SPEECH);
	measure_rubbish_of("carriers", INTERFERENCE_STEADY, INTERFERENCE_HUM);
}

/* Either of each pair can read the other. */
static bool is_own(const struct mode *reader, const struct mode *sent)
{
	static const struct mode *const pairs[][2] = { { &amtor_fec_mode, &navtex_mode },
						       { &cw_mode, &ccw_mode } };

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
		if ((reader == pairs[i][0] || reader == pairs[i][1]) &&
		    (sent == pairs[i][0] || sent == pairs[i][1]))
			return true;
	return reader == sent;
}

static void measure_strangers(void)
{
	size_t totals[ARRAY_SIZE(readers)] = { 0 };

	print_heading("Characters of", 1);
	for (const struct mode *const *mode = sendable_modes; *mode; mode++) {
		size_t counts[ARRAY_SIZE(readers)] = { 0 };
		double seconds = trial_seconds(*mode);

		for (unsigned int seed = 1; seed <= sized(STRANGERS); seed++) {
			double snr_db =
				scene_threshold_db((*mode)->name, seed) + (seed % 2 ? 6 : 30);
			struct scene *scene = scene_make((*mode)->name, seed, snr_db, seconds);

			for (size_t i = 1; i < ARRAY_SIZE(readers); i++)
				if (is_chosen(readers[i]) && !is_own(readers[i], *mode))
					counts[i] += count_false(readers[i], scene, (*mode)->name,
								 seed, snr_db, seconds);
			scene_free(scene);
		}
		printf("%-14s", (*mode)->name);
		for (size_t i = 1; i < ARRAY_SIZE(readers); i++) {
			totals[i] += counts[i];
			if (is_chosen(readers[i]) && is_own(readers[i], *mode))
				printf(" %9s", "-");
			else if (is_chosen(readers[i]))
				printf(" %9zu", counts[i]);
		}
		printf("\n");
	}
	for (size_t i = 1; i < ARRAY_SIZE(readers); i++)
		if (is_chosen(readers[i]))
			figure((double)totals[i], "auto/other modes/%s", readers[i]->name);
}

static double dial_of(size_t crowd)
{
	return 9000.0 * (double)crowd - 20000;
}

/* Adds the signals of @scene, without its noise, as an upper sideband. @iq is I and Q in turn. */
static void put_on_air(struct mix *iq, const struct scene *scene, double dial_hz)
{
	struct mix clean = { CLIP_RATE_HZ }, audio = { IQ_AUDIO_HZ };
	struct iq_signal signal;
	float peak = 0;

	for (size_t i = 0; i < scene->count; i++)
		mix_add(&clean, &scene->signals[i].sound, scene->start_s[i], scene->snr_db[i]);
	mix_add(&audio, &clean, 0, -10 * log10(MIX_NOISE_POWER));
	for (size_t i = 0; i < audio.count; i++)
		peak = MAX(peak, fabsf(audio.samples[i]));
	signal = iq_signal_make(&(struct iq_station){ IQ_HZ, .offset_hz = dial_hz }, audio.samples,
				audio.count, false);
	/* Twice the power, as half of the noise in 3 kHz is in I and half in Q. */
	mix_add(iq, &(struct mix){ iq->rate_hz, (float *)signal.samples, 2 * signal.count }, 0,
		10 * log10(peak * peak / MIX_NOISE_POWER));
	free(signal.samples);
	free(audio.samples);
	free(clean.samples);
}

static double heap_mb(void)
{
	struct mallinfo2 heap = mallinfo2();

	return (double)(heap.uordblks + heap.hblkhd) / (1 << 20);
}

static size_t count_read_in_iq(const struct hearing *hearing, struct scene *const *crowds)
{
	size_t read = 0;

	for (size_t crowd = 0; crowd < IQ_CROWDS; crowd++) {
		for (size_t i = 0; i < crowds[crowd]->count; i++) {
			const struct emission *signal = &crowds[crowd]->signals[i];

			read += is_read_well(hearing_outcome(hearing, signal, dial_of(crowd)),
					     signal);
		}
	}
	return read;
}

static void measure_iq(void)
{
	struct setup setup = setup_with(&auto_mode, MODE_DECODE, "");
	unsigned int passes = sized(IQ_PASSES);
	struct scene *crowds[IQ_CROWDS];
	struct mix iq = { 2 * IQ_HZ };
	double base_mb, most_mb[2] = { 0 }, cpu_s = 0;
	struct hearing *hearing;

	for (size_t i = 0; i < IQ_CROWDS; i++) {
		crowds[i] = scene_make("crowd", i + 1, CROWD_WEAKEST_DB, CROWD_S);
		put_on_air(&iq, crowds[i], dial_of(i));
	}
	mix_extend(&iq, ceil(mix_seconds(&iq)) + 5);
	mix_add_noise(&iq, &(struct rng){ 1 });
	auto_take_iq(&setup, IQ_HZ, 0, 0);
	base_mb = heap_mb();
	hearing = hearing_start(&setup, iq.rate_hz);

	printf("\n50 signals in 48 kHz of IQ\n");
	for (unsigned int pass = 0; pass < passes; pass++) {
		double start_s = cpu_seconds(), *most = &most_mb[2 * pass >= passes];

		for (size_t at = 0; at < iq.count; at += iq.rate_hz) {
			hearing_add(hearing, iq.samples + at, iq.rate_hz);
			*most = fmax(*most, heap_mb() - base_mb);
		}
		cpu_s += cpu_seconds() - start_s;
		if (!pass)
			printf("read with under 2%% errors: %.0f\n",
			       figure((double)count_read_in_iq(hearing, crowds),
				      "auto/iq/signals read"));
	}
	printf("%.1f times real time over %.0f s\n",
	       figure(passes * mix_seconds(&iq) / cpu_s, "auto/iq/times real time"),
	       passes * mix_seconds(&iq));
	printf("at most %.1f MB in the first half, and %.1f in the second\n",
	       figure(most_mb[0], "auto/iq/MB"), most_mb[1]);
	figure(most_mb[1] - most_mb[0], "auto/iq/MB of growth");
	hearing_free(hearing);
	for (size_t i = 0; i < IQ_CROWDS; i++)
		scene_free(crowds[i]);
	free(iq.samples);
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*measure)(void);
	} parts[] = {
		{ "confusion", measure_confusion }, { "crowds", measure_crowds },
		{ "turns", measure_turns },	    { "rubbish", measure_rubbish },
		{ "strangers", measure_strangers }, { "iq", measure_iq },
		{ "levels", measure_levels },
	};
	const char *part = argc > 1 ? argv[1] : "all";
	bool all = !strcmp(part, "all"), any = false;

	share = argc > 2 ? strtod(argv[2], NULL) / 100 : 1;
	only = argc > 3 ? argv[3] : NULL;
	setvbuf(stdout, NULL, _IOLBF, 0);
	for (size_t i = 0; share > 0 && (!only || mode_find(only)) && i < ARRAY_SIZE(parts); i++) {
		if (all ? parts[i].measure == measure_levels : strcmp(part, parts[i].name) != 0)
			continue;
		parts[i].measure();
		any = true;
	}
	if (!any)
		errx(2,
		     "usage: auto [all|confusion|crowds|turns|rubbish|strangers|iq|levels [PERCENT [MODE]]]");
	return 0;
}
