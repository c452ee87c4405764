// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Character errors of RTTY and AMTOR FEC on HF paths, with minimodem alongside.
 * The RTTY is sent by minimodem. Usage: teleprinter FOLDER [RUNS]
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "io/input.h"
#include "io/output.h"
#include "program/alloc.h"
#include "support/score.h"
#include "support/slip_trial.h"

#define GROUPS 250 /* in each run */
#define RUNS 8
#define NOISE_S 3 /* before and after the signal */
#define FILE_LEVEL 0.06f /* so that the noise is not clipped */
#define SPEED_TARGET 500
#define SLIPS_PER_RUN 24 /* of each kind and unit */
#define DROPOUTS_PER_RUN 384
#define NO_TARGET (-1)

struct row {
	const char *name;
	const struct mode *mode;
	struct hf_path path;
	double target_percent;
};

struct totals {
	double searching; /* these are sums of error rates */
	double tuned;
	double minimodem;
	double audio_s;
	double cpu_s;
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
	char *command =
		xasprintf("minimodem %s -q -R %d -M %g -S %g -f '%s' rtty", direction, TEXT_RATE_HZ,
			  params->center_hz + to_mark_hz, params->center_hz - to_mark_hz, path);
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

static double our_errors(const struct sound *sound, const struct mode *mode,
			 const struct fsk_params *params, const char *text, double *cpu_s)
{
	double start_s = cpu_seconds(), errors;
	struct typist typist = sound_read(sound, mode, params);

	*cpu_s += cpu_seconds() - start_s;
	errors = character_error_rate(text, typist.received);
	typist_free(&typist);
	return errors;
}

static void run_once(const struct row *row, uint64_t seed, const char *path, struct totals *totals)
{
	struct fsk_params params = fsk_defaults(row->mode), search = searching(row->mode);
	struct rng rng = { seed };
	char *text = random_groups(&rng, GROUPS);
	struct sound sound = { 0 };
	double tuned_cpu_s = 0;

	params.center_hz = 600 + rng_below(&rng, 2000);
	params.reverse = seed % 2;
	sound_add_silence(&sound, NOISE_S);
	if (row->mode == &rtty_mode)
		add_minimodem_text(&sound, &params, text, path);
	else
		sound_add_text(&sound, row->mode, &params, text);
	sound_add_silence(&sound, NOISE_S);
	sound_pass(&sound, &row->path, rng_u32(&rng));

	totals->audio_s += (double)sound.count / TEXT_RATE_HZ;
	totals->searching += our_errors(&sound, row->mode, &search, text, &totals->cpu_s);
	totals->tuned += our_errors(&sound, row->mode, &params, text, &tuned_cpu_s);
	if (row->mode == &rtty_mode)
		totals->minimodem += minimodem_errors(&sound, &params, text, path);
	free(sound.samples);
	free(text);
}

static bool run_row(const struct row *row, unsigned int runs, const char *path)
{
	struct totals totals = { 0 };
	char minimodem[16] = "-", target[16] = "-";
	double speed;
	bool met;

	for (unsigned int run = 0; run < runs; run++)
		run_once(row, run + 1, path, &totals);
	speed = totals.audio_s / totals.cpu_s;
	met = row->target_percent == NO_TARGET ||
	      (100 * MAX(totals.searching, totals.tuned) / runs <= row->target_percent &&
	       speed >= SPEED_TARGET);

	if (row->mode == &rtty_mode)
		snprintf(minimodem, sizeof(minimodem), "%.2f%%", 100 * totals.minimodem / runs);
	if (row->target_percent != NO_TARGET)
		snprintf(target, sizeof(target), "%g%%", row->target_percent);
	printf("%-34s %9.2f%% %6.2f%% %7s %10s %6.0fx%s\n", row->name,
	       100 * totals.searching / runs, 100 * totals.tuned / runs, target, minimodem, speed,
	       met ? "" : "  MISSED");
	fflush(stdout);
	return met;
}

static void print_outcomes(const char *kind, double snr_db,
			   const unsigned int counts[SLIP_OUTCOMES])
{
	printf("%-9s %+3.0f dB", kind, snr_db);
	for (int outcome = 0; outcome < SLIP_OUTCOMES; outcome++)
		printf(" %9u", counts[outcome]);
	putchar('\n');
	fflush(stdout);
}

static void run_slips(double snr_db, unsigned int runs)
{
	struct slip_trial trial = { .snr_db = snr_db };
	unsigned int counts[SLIP_OUTCOMES] = { 0 };

	for (trial.kind = 0; trial.kind < SLIP_KINDS; trial.kind++)
		for (trial.unit = 0; trial.unit < SLIP_UNITS; trial.unit++)
			for (trial.seed = 0; trial.seed < (uint64_t)runs * SLIPS_PER_RUN;
			     trial.seed++)
				counts[slip_trial_run(&trial)]++;
	print_outcomes("slips", snr_db, counts);
}

static void run_dropouts(double snr_db, unsigned int runs)
{
	struct slip_trial trial = { .snr_db = snr_db };
	unsigned int counts[SLIP_OUTCOMES] = { 0 };

	for (; trial.seed < (uint64_t)runs * DROPOUTS_PER_RUN; trial.seed++)
		counts[slip_trial_dropout(&trial)]++;
	print_outcomes("dropouts", snr_db, counts);
}

int main(int argc, char **argv)
{
	const struct row rows[] = {
		{ "RTTY, white noise, -7 dB", &rtty_mode, { -7 }, 1 },
		{ "RTTY, white noise, -9 dB", &rtty_mode, { -9 }, 6 },
		{ "RTTY, white noise, -11 dB", &rtty_mode, { -11 }, NO_TARGET },
		{ "RTTY, poor path, +5 dB", &rtty_mode, { 5, FADING_POOR }, 2 },
		{ "RTTY, flutter, +10 dB", &rtty_mode, { 10, FADING_FLUTTER }, 5 },
		{ "FEC, white noise, -6 dB", &amtor_fec_mode, { -6 }, 0.3 },
		{ "FEC, white noise, -8 dB", &amtor_fec_mode, { -8 }, 1.5 },
		{ "FEC, white noise, -10 dB", &amtor_fec_mode, { -10 }, NO_TARGET },
		{ "FEC, poor path, +2 dB", &amtor_fec_mode, { 2, FADING_POOR }, 0.1 },
		{ "FEC, poor path, -3 dB", &amtor_fec_mode, { -3, FADING_POOR }, NO_TARGET },
		{ "FEC, clock 0.5% fast, +5 dB", &amtor_fec_mode, { 5, .sender_ppm = 5000 }, 0.3 },
	};
	static const double slip_snrs_db[] = { 20, 0, -5 };
	unsigned int runs = argc > 2 ? strtoul(argv[2], NULL, 10) : RUNS, missed = 0;
	char *path;

	check(argc > 1 && runs, "name a folder for its audio, and perhaps a number of runs");
	path = xasprintf("%s/teleprinter.wav", argv[1]);
	printf("%-34s %10s %7s %7s %10s %7s\n", "Character errors", "no options", "tuned", "target",
	       "minimodem", "speed");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		missed += !run_row(&rows[i], runs, path);

	printf("\n%-16s %9s %9s %9s %9s %9s\n", "NAVTEX", "exact", "marked", "nearby", "seamless",
	       "unmarked");
	for (size_t i = 0; i < ARRAY_SIZE(slip_snrs_db); i++)
		run_slips(slip_snrs_db[i], runs);
	for (size_t i = 0; i < ARRAY_SIZE(slip_snrs_db); i++)
		run_dropouts(slip_snrs_db[i], runs);

	printf("\n%u targets missed; the one for speed is %dx real time\n", missed, SPEED_TARGET);
	remove(path);
	free(path);
	return EXIT_SUCCESS;
}
