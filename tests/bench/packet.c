// SPDX-License-Identifier: GPL-2.0-or-later
/* The packet receivers beside Dire Wolf's atest, on the same audio. */
#include <err.h>
#include <glob.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "dsp/noise.h"
#include "io/input.h"
#include "program/alloc.h"
#include "support/figure.h"
#include "support/packet_score.h"

#define POINTS 9 /* a decibel apart */
#define RECORDING_MAX_S 60
#define NOISE_SEEDS 3
#define ONLY_NOISE_DB (-100)
#define AFSK300 FXB_MODE_AFSK300
#define G3RUH FXB_MODE_G3RUH9600

struct row {
	const char *name;
	struct packet_channel channel; /* at the lowest point */
};

struct totals {
	unsigned int frames;
	unsigned int wrong;
};

static const struct row rows[] = {
	{ "1200, white noise", { .snr_db = 0 } },
	{ "1200, FM, flat", { .snr_db = 1, .fm = true } },
	{ "1200, FM, de-emphasised", { .snr_db = 1, .fm = true, .de_emphasis = true } },
	{ "1200, FM, pre-emphasised", { .snr_db = 2, .fm = true, .pre_emphasis = true } },
	{ "1200, FM, pre- and de-emphasised",
	  { .snr_db = 2, .fm = true, .pre_emphasis = true, .de_emphasis = true } },
	{ "300, white noise", { AFSK300, -6 } },
	{ "9600, FM", { G3RUH, 3, .fm = true } },
	{ "1200, FM, both, 3 kHz audio",
	  { .snr_db = 2,
	    .fm = true,
	    .pre_emphasis = true,
	    .de_emphasis = true,
	    .audio_hz = 3000 } },
	{ "1200, white noise, 30 Hz off", { .snr_db = 1, .offset_hz = 30 } },
	{ "300, white noise, 100 Hz off", { AFSK300, -6, .offset_hz = 100 } },
	{ "9600, FM, Gaussian, 2.4 kHz",
	  { G3RUH, 5, .fm = true, .gaussian = true, .deviation_hz = 2400 } },
	{ "9600, FM, 40 to 6500 Hz audio",
	  { G3RUH, 4, .fm = true, .coupling_hz = 40, .audio_hz = 6500 } },
	{ "9600, white noise", { G3RUH, 9, .fm = false } },
	{ "1200, 600 Hz carrier 20 dB up",
	  { .snr_db = 0, .gap_bits = 300, .whistles = { { 600, 20 } } } },
	{ "1200, 1700 Hz carrier 6 dB up",
	  { .snr_db = 0, .gap_bits = 300, .whistles = { { 1700, 6 } } } },
	{ "300, 1700 Hz carrier 6 dB up", { AFSK300, -6, .whistles = { { 1700, 6 } } } },
	{ "300, static", { AFSK300, -6, .clicks = { 10, 30, 0.001 } } },
	{ "1200, 6% slow", { .snr_db = 3, .speed_error = -0.06 } },
	{ "9600, FM, 2400 Hz carrier 6 dB up",
	  { G3RUH, 3, .fm = true, .whistles = { { 2400, 6 } } } },
	{ "9600, FM, 1% fast", { G3RUH, 3, .fm = true, .speed_error = 0.01 } },
};

static const unsigned int frames_a_point[] = {
	[FXB_MODE_AFSK1200] = 50, [AFSK300] = 20, [G3RUH] = 150
};

static unsigned int our_frames(struct totals *totals, enum fxb_mode mode,
			       const struct packet_signal *signal)
{
	struct fxb_modem_config config = packet_config(mode);
	struct packet_score score = packet_score(&config, signal);

	totals->frames += signal->frames ? score.good : 0;
	totals->wrong += score.wrong;
	return score.good;
}

/* NAN if the curve does not cross a half. */
static double half_point(const double shares[POINTS], double first_db)
{
	for (int i = 1; i < POINTS; i++) {
		if (shares[i - 1] < 0.5 && shares[i] >= 0.5)
			return first_db + i - (shares[i] - 0.5) / (shares[i] - shares[i - 1]);
	}
	return NAN;
}

static void print_decibels(double db)
{
	if (isnan(db))
		printf(" %7s", "-");
	else
		printf(" %7.1f", db);
}

static void run_row(struct totals *totals, const struct row *row, FILE *curves)
{
	struct packet_channel channel = row->channel;
	unsigned int frames = frames_a_point[channel.mode];
	double ours[POINTS], theirs[POINTS], our_db, their_db;

	fprintf(curves, "\"%s\"\n", row->name);
	for (int i = 0; i < POINTS; i++, channel.snr_db++) {
		struct packet_signal signal =
			packet_signal_make(&channel, frames, 1000 + (row - rows) * POINTS + i);

		ours[i] = (double)our_frames(totals, channel.mode, &signal) / frames;
		theirs[i] = (double)packet_score_atest(channel.mode, &signal).good / frames;
		fprintf(curves, "%g %.1f %.1f\n", channel.snr_db, 100 * ours[i], 100 * theirs[i]);
		free(signal.samples);
	}
	fprintf(curves, "\n\n");
	our_db = half_point(ours, row->channel.snr_db);
	their_db = half_point(theirs, row->channel.snr_db);
	printf("%-34s", row->name);
	print_decibels(figure(our_db, "packet/%s/dB for half", row->name));
	print_decibels(their_db);
	print_decibels(their_db - our_db);
	putchar('\n');
}

static size_t read_recording(const char *path, float *audio, size_t room)
{
	struct error error = { 0 };
	struct audio_input *input =
		audio_input_open(&(struct audio_source){ .path = path }, FXB_CLOCK_HZ, &error);
	size_t count = 0;
	ssize_t got = -1;

	while (input && count < room &&
	       (got = audio_input_read(input, audio + count, room - count, &error)) > 0)
		count += (size_t)got;
	if (got < 0 || !count)
		errx(1, "cannot read %s", path);
	audio_input_close(input);
	return count;
}

/* Adds to @counts, ours and atest's. */
static void run_noisy_recording(struct totals *totals, const char *path, unsigned int counts[2])
{
	size_t room = RECORDING_MAX_S * FXB_CLOCK_HZ;
	float *clean = xcalloc(2 * room, sizeof(*clean)), *noisy = clean + room;
	size_t count = read_recording(path, clean, room);
	struct rng rng = { count };
	double power = 0;

	for (size_t i = 0; i < count; i++)
		power += clean[i] * clean[i] / (double)count;
	for (int snr_db = 4; snr_db <= 10; snr_db++) {
		for (int seed = 0; seed < NOISE_SEEDS; seed++) {
			struct packet_signal signal;

			memcpy(noisy, clean, count * sizeof(*noisy));
			noise_add(&rng, noisy, count, noise_sigma(power, snr_db, FXB_CLOCK_HZ));
			signal = packet_signal_from(noisy, count);
			counts[0] += our_frames(totals, FXB_MODE_AFSK1200, &signal);
			counts[1] += packet_score_atest(FXB_MODE_AFSK1200, &signal).good;
			free(signal.samples);
		}
	}
	free(clean);
}

static void run_noisy_recordings(struct totals *totals, const char *folder)
{
	char *pattern = xasprintf("%s/afsk1200/*.wav", folder);
	unsigned int counts[2] = { 0, 0 };
	glob_t found = { 0 };

	if (glob(pattern, 0, NULL, &found))
		figures_skipped("packet/recordings", "there are none; set FXB_RECORDINGS");
	for (size_t i = 0; i < found.gl_pathc; i++)
		run_noisy_recording(totals, found.gl_pathv[i], counts);
	if (found.gl_pathc)
		printf("1200 baud recordings at 4 to 10 dB: %.0f frames, atest %u: %.2f times\n",
		       figure(counts[0], "packet/recordings/frames"), counts[1],
		       (double)counts[0] / counts[1]);
	globfree(&found);
	free(pattern);
}

/* White, and an open squelch with and without de-emphasis, into each receiver. */
static void run_hour_of_noise(struct totals *totals)
{
	double seconds = 0;

	for (unsigned int part = 0; seconds < 3600; part++) {
		struct packet_channel channel = { .snr_db = ONLY_NOISE_DB,
						  .fm = part % 3,
						  .de_emphasis = part % 3 == 2 };
		struct packet_signal signal = packet_signal_make(&channel, 60, part);

		for (enum fxb_mode mode = FXB_MODE_AFSK1200; mode <= G3RUH; mode++)
			totals->wrong += our_frames(totals, mode, &signal);
		seconds += (double)signal.count / FXB_CLOCK_HZ;
		free(signal.samples);
	}
}

int main(int argc, char **argv)
{
	struct totals totals = { 0 };
	FILE *curves = argc == 3 ? fopen(argv[1], "w") : NULL;

	if (!curves)
		errx(2, "name a file for the curves, and the folder of recordings");
	setvbuf(stdout, NULL, _IOLBF, 0);
	printf("%-34s %7s %7s %7s\n", "dB for half the frames", "fxb", "atest", "gain");
	for (size_t i = 0; i < ARRAY_SIZE(rows); i++)
		run_row(&totals, &rows[i], curves);
	fclose(curves);

	putchar('\n');
	run_noisy_recordings(&totals, argv[2]);
	run_hour_of_noise(&totals);
	printf("False or repeated frames, among %u good ones and in an hour of noise: %.0f\n",
	       totals.frames, figure(totals.wrong, "packet/false frames"));
	return EXIT_SUCCESS;
}
