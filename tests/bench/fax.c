// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures in docs/performance/fax.md. An argument chooses one part by its name. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/baseband.h"
#include "program/alloc.h"
#include "support/chart.h"
#include "support/fax_trial.h"
#include "support/figure.h"
#include "support/not_fax.h"

#define WIDTH 1810
#define FULL_HEIGHT 1200
#define PIXEL_HZ (2.0 * WIDTH)
#define QUALITY_HEIGHT 250
#define ENCODER_DELAY 23 /* samples */
#define THIN_LINE_COLUMN (CHART_MARGIN + 4 * CHART_GRID)

static const struct fax_format usual_format;

static void measure_slant(const char *title, struct fax_framing framing)
{
	static const double errors[][2] = {
		{ 300, 100 }, { -300, -100 }, { 137, -60 }, { -41, 100 }, { 3, 0 }
	};
	struct misplacement worst = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		struct fax_path path = { 15, errors[i][0], { .shift_hz = errors[i][1] }, i };
		struct fax_trial *trial = fax_trial_create(&path, NULL);
		struct picture *chart = chart_draw(WIDTH, FULL_HEIGHT, i);
		struct misplacement found = { WIDTH, WIDTH };

		fax_trial_pause(trial, 3 + 0.13 * i);
		fax_trial_send(trial, usual_format, framing, chart);
		if (trial->count == 1)
			found = picture_misplacement(chart, trial->received[0].picture);
		worst.drift = MAX(worst.drift, found.drift);
		worst.start = MAX(worst.start, fabs(found.start));
		fax_trial_destroy(trial);
		free(chart);
	}
	printf("%-44s drift %.2f px, line start %.2f px\n", title,
	       figure(worst.drift, "fax/%s/drift, px", title),
	       figure(worst.start, "fax/%s/line start, px", title));
}

static void bench_slant(void)
{
	measure_slant("300 ppm, 100 Hz, 15 dB", fax_usual_framing(FAX_FM));
	measure_slant("no start tone or phasing",
		      (struct fax_framing){ .stop_s = 5, .black_s = 10 });
}

/* Every fourth chart loses its stop tone in a fade, and every fifth its start tone. */
static void bench_night(void)
{
	enum {
		CHARTS = 20
	};
	struct fax_path path = { 15, 80, FADING_POOR, 1 };
	struct fax_trial *trial = fax_trial_create(&path, NULL);
	size_t heights[CHARTS], whole = 0, phased = 0;
	struct rng rng = { 1 };

	for (size_t i = 0; i < CHARTS; i++) {
		struct picture *chart =
			chart_draw(WIDTH, heights[i] = 200 + rng_below(&rng, 100), i);

		trial->fade =
			(struct mishap){ rng_uniform(&rng, 40, 90), rng_uniform(&rng, 3, 30) };
		if (i % 4 == 3)
			trial->fade = (struct mishap){ 35 + heights[i] / 2.0, 15 };
		else if (i % 5 == 4)
			trial->fade = (struct mishap){ 0, 12 };
		fax_trial_send(trial, usual_format, fax_usual_framing(FAX_FM), chart);
		fax_trial_pause(trial, rng_uniform(&rng, 0, 120));
		free(chart);
	}
	fax_trial_end(trial);
	for (size_t i = 0; i < MIN(trial->count, CHARTS); i++) {
		whole += trial->received[i].picture->height + 1 >= heights[i];
		phased += trial->received[i].phased;
	}
	printf("%-44s %zu files, %zu whole, %zu phased\n",
	       "20 charts, poor path, fades, noise between", trial->count, whole, phased);
	figure(fabs((double)trial->count - CHARTS), "fax/20 charts/files too many or few");
	figure(whole, "fax/20 charts/whole");
	figure(phased, "fax/20 charts/phased");
	fax_trial_destroy(trial);
}

static void bench_false_starts(void)
{
	static const char *const names[] = { "noise and static", "voice-like signals", "RTTY" };
	size_t count = 60 * FAX_AUDIO_HZ;
	float *minute = xcalloc(count, sizeof(*minute));

	for (enum not_fax kind = 0; kind < NOT_FAX_KINDS; kind++) {
		struct fax_trial *trial =
			fax_trial_create(&(struct fax_path){ .snr_db = 20 }, NULL);
		struct rng rng = { 1 };

		for (int i = 0; i < 60; i++) {
			not_fax_make(kind, &rng, minute, count);
			fax_trial_play(trial, minute, count);
		}
		fax_trial_end(trial);
		printf("an hour of %-33s %.0f files\n", names[kind],
		       figure(trial->count, "fax/an hour of %s/files", names[kind]));
		fax_trial_destroy(trial);
	}
	free(minute);
}

struct tape {
	float *samples;
	size_t count;
};

static void record(void *context, const float *samples, size_t count)
{
	struct tape *tape = context;

	tape->samples = xreallocarray(tape->samples, tape->count + count, sizeof(*samples));
	memcpy(tape->samples + tape->count, samples, count * sizeof(*samples));
	tape->count += count;
}

/* A band-pass filter and the phase step over each pixel, told the true tuning and timing. */
static double plain_psnr(const struct tape *tape, double begin, double half_band_hz,
			 const struct picture *sent)
{
	struct baseband_params params = { FAX_AUDIO_HZ, FAX_CENTER_HZ, half_band_hz - 300,
					  half_band_hz + 300, 1 };
	struct picture *picture = picture_create(sent->width, sent->height);
	float complex *subcarrier = xcalloc(tape->count, sizeof(*subcarrier));
	double *phase = xcalloc(tape->count, sizeof(*phase)), before = 0, psnr;
	struct baseband filter;

	baseband_init(&filter, &params);
	baseband_run(&filter, tape->samples, tape->count, subcarrier);
	for (size_t i = 1; i < tape->count; i++)
		phase[i] = phase[i - 1] + cargf(subcarrier[i] * conjf(subcarrier[i - 1]));
	for (size_t i = 0; i <= sent->width * sent->height; i++) {
		double at = begin + baseband_delay(&filter) - 1 + i * FAX_AUDIO_HZ / PIXEL_HZ;
		const double *near = phase + (size_t)at;
		double now = near[0] + (at - floor(at)) * (near[1] - near[0]);
		double level = 0.5 + (now - before) * PIXEL_HZ / (2 * M_PI * FAX_SHIFT_HZ);

		if (i)
			picture->pixels[i - 1] = lround(PICTURE_WHITE * CLAMP(level, 0, 1));
		before = now;
	}
	psnr = picture_psnr(sent, picture);
	free(subcarrier);
	free(phase);
	free(picture);
	return psnr;
}

/* The share of lines in which a grid line one pixel thick has left half its ink or more. */
static double thin_line_kept(const struct picture *picture)
{
	size_t kept = 0, lines = 0;

	for (size_t y = 10; y + 10 < picture->height; y++, lines++) {
		int ink = 0;

		for (int x = THIN_LINE_COLUMN - 2; x <= THIN_LINE_COLUMN + 2; x++)
			ink += PICTURE_WHITE - picture_row(picture, y)[x];
		kept += ink > PICTURE_WHITE / 2;
	}
	return 100.0 * kept / lines;
}

static void compare_quality(const struct picture *sent, bool chart, struct fax_path path)
{
	struct fax_trial *trial = fax_trial_create(&path, NULL);
	struct fax_framing framing = fax_usual_framing(FAX_FM);
	double begin = (framing.start_s + framing.phasing_s) * FAX_AUDIO_HZ + ENCODER_DELAY;
	bool fades = path.fading.spread_hz > 0;
	double plain = 0, ours = 0;
	char name[64];
	struct tape tape = { 0 };

	trial->tap = record;
	trial->tap_context = &tape;
	fax_trial_send(trial, usual_format, framing, sent);
	fax_trial_end(trial);
	if (fades)
		begin += (FADING_LATENCY_S + path.fading.delay_s / 2) * FAX_AUDIO_HZ;
	for (int half_band_hz = 600; half_band_hz <= 1800; half_band_hz += 400)
		plain = fmax(plain, plain_psnr(&tape, begin, half_band_hz, sent));
	if (trial->count)
		ours = picture_psnr(sent, trial->received[0].picture);

	snprintf(name, sizeof(name), "%s, %g dB%s", chart ? "chart" : "clouds", path.snr_db,
		 fades ? ", poor" : "");
	printf("%-20s PSNR %4.1f dB, plain %4.1f", name, figure(ours, "fax/%s/PSNR", name), plain);
	if (chart && !fades && trial->count)
		printf(", thin line in %3.0f%% of rows",
		       figure(thin_line_kept(trial->received[0].picture), "fax/%s/thin line, %%",
			      name));
	putchar('\n');
	fax_trial_destroy(trial);
	free(tape.samples);
}

static void bench_quality(void)
{
	const struct fax_path paths[] = {
		{ .snr_db = 0 },
		{ .snr_db = 5 },
		{ .snr_db = 10 },
		{ .snr_db = 20 },
		{ .snr_db = 20, .fading = FADING_POOR },
	};

	for (int chart = 1; chart >= 0; chart--) {
		struct picture *sent = (chart ? chart_draw : clouds_draw)(WIDTH, QUALITY_HEIGHT, 1);

		for (size_t i = 0; i < ARRAY_SIZE(paths); i++)
			compare_quality(sent, chart, paths[i]);
		free(sent);
	}
}

int main(int argc, char **argv)
{
	static const struct {
		const char *name;
		void (*run)(void);
	} parts[] = {
		{ "slant", bench_slant },
		{ "night", bench_night },
		{ "false", bench_false_starts },
		{ "quality", bench_quality },
	};

	setlinebuf(stdout);
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		if (argc < 2 || !strcmp(argv[1], parts[i].name))
			parts[i].run();
	return 0;
}
