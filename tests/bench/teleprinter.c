// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Character errors of RTTY and AMTOR FEC on HF paths, with minimodem alongside.
 * The RTTY is sent by minimodem. Usage: teleprinter FOLDER [RUNS]
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/util.h"
#include "io/input.h"
#include "io/output.h"
#include "program/alloc.h"
#include "support/figure.h"
#include "support/score.h"
#include "support/slip_trial.h"

#define GROUPS 250 /* in each run */
#define RUNS 8
#define NOISE_S 3 /* before and after the signal */
#define FILE_LEVEL 0.06f /* so that the noise is not clipped */
#define SLIPS_PER_RUN 24 /* of each kind and unit */
#define DROPOUTS_PER_RUN 384

struct row {
	const char *name;
	const struct mode *mode;
	struct hf_path path;
};

struct copying {
	double errors; /* a sum of rates, as is the next */
	double unmarked;
	double cpu_s;
};

struct totals {
	struct copying searching;
	struct copying tuned;
	double minimodem;
	double audio_s;
};

static void check(bool good, const char *what)
{
	if (good)
		return;
	fprintf(stderr, "teleprinter: %s\n", what);
	exit(EXIT_FAILURE);
}

static FILE *start_minimodem(const char *direction, const struct fsk_params *params,
			     const char *path, const char *pipe_mode)
{
	double to_mark_hz = params->shift_hz / (params->reverse ? 2 : -2);
	char *command = xasprintf("minimodem %s -q -R %d -M %g -S %g -f '%s' rtty", direction,
				  TEXT_RATE_HZ, params->tuning.center_hz + to_mark_hz,
				  params->tuning.center_hz - to_mark_hz, path);
	FILE *pipe = popen(command, pipe_mode);

	check(pipe, "cannot start minimodem");
	free(command);
	return pipe;
}

static void add_minimodem_text(struct sound *sound, const struct fsk_params *params,
			       const char *text, const char *path)
{
	FILE *pipe = start_minimodem("--tx", params, path, "w");
	struct audio_input *input;
	float samples[1024];
	struct error err;
	ssize_t count;

	fputs(text, pipe);
	check(!pclose(pipe), "minimodem could not send");
	input = audio_input_open(&(struct audio_source){ path }, TEXT_RATE_HZ, &err);
	check(input, err.text);
	while ((count = audio_input_read(input, samples, ARRAY_SIZE(samples), &err)) > 0)
		sound_add(sound, samples, (size_t)count);
	audio_input_close(input);
}

/* It is given the tones, and only the part with the signal. */
static double minimodem_errors(struct sound *sound, const struct fsk_params *params,
			       const char *text, const char *path)
{
	size_t skipped = NOISE_S * TEXT_RATE_HZ;
	char copy[2 * 6 * GROUPS] = "";
	struct audio_output *output;
	struct error err;
	FILE *pipe;

	for (size_t i = 0; i < sound->count; i++)
		sound->samples[i] *= FILE_LEVEL;
	output = audio_output_open(path, TEXT_RATE_HZ, TEXT_RATE_HZ, &err);
	check(output, err.text);
	check(!audio_output_close(output,
				  audio_output_write(output, sound->samples + skipped,
						     sound->count - 2 * skipped, &err),
				  &err),
	      err.text);

	pipe = start_minimodem("--rx", params, path, "r");
	copy[fread(copy, 1, sizeof(copy) - 1, pipe)] = '\0';
	check(!pclose(pipe), "minimodem could not receive");
	return character_error_rate(text, copy);
}

static void add_our_copy(struct copying *copy, const struct sound *sound, const struct mode *mode,
			 const struct fsk_params *params, const char *text)
{
	double start_s = cpu_seconds();
	struct typist typist = sound_read(sound, mode, params);

	copy->cpu_s += cpu_seconds() - start_s;
	copy->errors += character_error_rate(text, typist.received);
	copy->unmarked +=
		(double)unmarked_errors(text, text_trim(typist.received)) / (double)strlen(text);
	typist_free(&typist);
}

static void run_once(const struct row *row, uint64_t seed, const char *path, struct totals *totals)
{
	struct fsk_params params = fsk_defaults(row->mode), search = searching(row->mode);
	struct rng rng = { seed };
	char *text = random_groups(&rng, GROUPS);
	struct sound sound = { 0 };

	params.tuning.center_hz = 600 + rng_below(&rng, 2000);
	params.reverse = seed % 2;
	sound_add_silence(&sound, NOISE_S);
	if (row->mode == &rtty_mode)
		add_minimodem_text(&sound, &params, text, path);
	else
		sound_add_text(&sound, row->mode, &params, text);
	sound_add_silence(&sound, NOISE_S);
	sound_pass(&sound, &row->path, rng_u32(&rng));

	totals->audio_s += (double)sound.count / TEXT_RATE_HZ;
	add_our_copy(&totals->searching, &sound, row->mode, &search, text);
	add_our_copy(&totals->tuned, &sound, row->mode, &params, text);
	if (row->mode == &rtty_mode)
		totals->minimodem += minimodem_errors(&sound, &params, text, path);
	free(sound.samples);
	free(text);
}

static void run_row(const struct row *row, unsigned int runs, const char *path)
{
	struct totals totals = { 0 };
	char minimodem[16] = "-";

	for (unsigned int run = 0; run < runs; run++)
		run_once(row, run + 1, path, &totals);
	if (row->mode == &rtty_mode)
		snprintf(minimodem, sizeof(minimodem), "%.2f%%", 100 * totals.minimodem / runs);
	printf("%-34s %9.2f%% %8.2f%% %6.2f%% %10s %6.0fx\n", row->name,
	       figure(100 * totals.searching.errors / runs, "text/%s/errors, %%", row->name),
	       figure(100 * totals.searching.unmarked / runs, "text/%s/unmarked, %%", row->name),
	       figure(100 * totals.tuned.errors / runs, "text/%s/tuned, %%", row->name), minimodem,
	       figure(totals.audio_s / totals.searching.cpu_s, "text/%s/times real time",
		      row->name));
	fflush(stdout);
}

static void print_outcomes(const char *fault, const struct slip_trial *trial,
			   const unsigned int counts[SLIP_OUTCOMES])
{
	double snr_db = trial->snr_db;
	char kind[32];

	snprintf(kind, sizeof(kind), "%s%s", fault,
		 trial->fading.spread_hz > 0 ? ", poor path" : "");
	printf("%-19s %+3.0f dB", kind, snr_db);
	for (int outcome = 0; outcome < SLIP_OUTCOMES; outcome++)
		printf(" %9u", counts[outcome]);
	putchar('\n');
	figure(counts[SLIP_MARKED_NEARBY], "text/%s, %+g dB/beside a mark", kind, snr_db);
	figure(counts[SLIP_UNMARKED], "text/%s, %+g dB/unmarked", kind, snr_db);
	fflush(stdout);
}

static void run_slips(struct slip_trial trial, unsigned int runs)
{
	unsigned int counts[SLIP_OUTCOMES] = { 0 };

	for (trial.kind = 0; trial.kind < SLIP_KINDS; trial.kind++)
		for (trial.unit = 0; trial.unit < SLIP_UNITS; trial.unit++)
			for (trial.seed = 0; trial.seed < (uint64_t)runs * SLIPS_PER_RUN;
			     trial.seed++)
				counts[slip_trial_run(&trial)]++;
	print_outcomes("slips", &trial, counts);
}

static void run_dropouts(struct slip_trial trial, unsigned int runs)
{
	unsigned int counts[SLIP_OUTCOMES] = { 0 };

	for (; trial.seed < (uint64_t)runs * DROPOUTS_PER_RUN; trial.seed++)
		counts[slip_trial_dropout(&trial)]++;
	print_outcomes("dropouts", &trial, counts);
}

int main(int argc, char **argv)
{
	const struct row rows[] = {
		{ "RTTY, white noise, -7 dB", &rtty_mode, { -7 } },
		{ "RTTY, white noise, -9 dB", &rtty_mode, { -9 } },
		{ "RTTY, white noise, -11 dB", &rtty_mode, { -11 } },
		{ "RTTY, poor path, +5 dB", &rtty_mode, { 5, FADING_POOR } },
		{ "RTTY, flutter, +10 dB", &rtty_mode, { 10, FADING_FLUTTER } },
		{ "FEC, white noise, -6 dB", &amtor_fec_mode, { -6 } },
		{ "FEC, white noise, -8 dB", &amtor_fec_mode, { -8 } },
		{ "FEC, white noise, -10 dB", &amtor_fec_mode, { -10 } },
		{ "FEC, poor path, +2 dB", &amtor_fec_mode, { 2, FADING_POOR } },
		{ "FEC, poor path, -3 dB", &amtor_fec_mode, { -3, FADING_POOR } },
		{ "FEC, clock 0.5% fast, +5 dB", &amtor_fec_mode, { 5, .sender_ppm = 5000 } },
	};
	const struct slip_trial paths[] = {
		{ .snr_db = 20 },
		{ .snr_db = 0 },
		{ .snr_db = -5 },
		{ .snr_db = 5, .fading = FADING_POOR },
	};
	unsigned int runs = argc > 2 ? strtoul(argv[2], NULL, 10) : RUNS;
	char *path;

	check(argc > 1 && runs, "name a folder for its audio, and perhaps a number of runs");
	path = xasprintf("%s/teleprinter.wav", argv[1]);
	printf("%-34s %10s %9s %7s %10s %7s\n", "Character errors", "no options", "unmarked",
	       "tuned", "minimodem", "speed");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		run_row(&rows[i], runs, path);

	printf("\n%-26s %9s %9s %9s %9s %9s\n", "NAVTEX", "exact", "marked", "nearby", "seamless",
	       "unmarked");
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		run_slips(paths[i], runs);
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
		run_dropouts(paths[i], runs);

	remove(path);
	free(path);
	return EXIT_SUCCESS;
}
