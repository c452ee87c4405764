// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures of docs/performance/weak-signal.md. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "base/util.h"
#include "modes/morse/alphabet.h"
#include "program/alloc.h"
#include "support/bpsk_signal.h"
#include "support/figure.h"
#include "support/narrow_signal.h"
#include "support/score.h"

#define FRAMES 200
#define MESSAGES 20
#define GROUPS 15
#define PEER_MESSAGES 4
#define NOISE_MINUTES 60
#define METEOR_SNR_DB 10

struct packet_case {
	const char *name;
	struct bpsk_path path;
	size_t size;
};

struct text_case {
	const char *name;
	struct narrow_path path;
	bool with_peer;
};

static const struct packet_case frame_cases[] = {
	{ "8 dB", { 8, 1500 } },
	{ "8 dB, 1200 Hz rising 50 Hz/s", { 8, 1200, 50 } },
	{ "8 dB, 2100 Hz falling 50 Hz/s, 1000 ppm", { 8, 2100, -50, 1000 } },
	{ "8 dB, clock 1% slow", { 8, 1500, 0, -10000 } },
	{ "8 dB, square pulses", { 8, 1500, .pulse = BPSK_SQUARE } },
	{ "8 dB, raised-cosine pulses", { 8, 1500, .pulse = BPSK_RAISED_COSINE } },
	{ "8 dB, through an SSB filter", { 8, 1500, .ssb_filter = true } },
	{ "8 dB, scrambled", { 8, 1500, .scramble = true } },
	{ "7 dB", { 7, 1500 } },
	{ "7 dB, with repair", { 7, 1500, .repair = true } },
	{ "6 dB, with repair", { 6, 1500, .repair = true } },
};

static const struct packet_case meteor_cases[] = {
	{ "400 ms, 9 dB of decay, 100 Hz low", { 0, 1500, .trail_s = 0.4, .decay_s = 0.4 } },
	{ "400 ms, 9 dB of decay, 100 Hz high", { 0, 1700, .trail_s = 0.4, .decay_s = 0.4 } },
	{ "400 ms, 17 dB of decay", { 0, 1700, .trail_s = 0.4, .decay_s = 0.2 } },
	{ "400 ms, 26 dB of decay", { 0, 1700, .trail_s = 0.4, .decay_s = 0.133 } },
	{ "400 ms, 9 dB of decay, 40 bytes", { 0, 1700, .trail_s = 0.4, .decay_s = 0.4 }, 40 },
	{ "220 ms, 9 dB of decay", { 0, 1700, .trail_s = 0.22, .decay_s = 0.22 } },
};

static const struct text_case text_cases[] = {
	{ "20 wpm, 20 dB", { &cw_mode, 20, .wpm = 20 }, true },
	{ "20 wpm, 5 dB", { &cw_mode, 5, .wpm = 20 }, true },
	{ "20 wpm, -5 dB", { &cw_mode, -5, .wpm = 20 }, true },
	{ "20 wpm, -8 dB", { &cw_mode, -8, .wpm = 20 } },
	{ "20 wpm, -10 dB", { &cw_mode, -10, .wpm = 20 } },
	{ "5 wpm, -5 dB", { &cw_mode, -5, .wpm = 5 } },
	{ "40 wpm, -5 dB", { &cw_mode, -5, .wpm = 40 } },
	{ "20 wpm, -5 dB, jitter up to 20%", { &cw_mode, -5, .wpm = 20, .jitter = 0.2 } },
	{ "20 wpm, 20 dB, jitter of deviation 20%",
	  { &cw_mode, 20, .wpm = 20, .gauss_jitter = 0.2 },
	  true },
	{ "20 wpm, 10 dB, fading of 1 Hz", { &cw_mode, 10, .wpm = 20, .fading = { 0.002, 1 } } },
	{ "20 wpm, 0 dB, steps within 250 Hz",
	  { &cw_mode, 0, .wpm = 20, .wander_hz = 250, .wander_s = 3 } },
	{ "20 wpm, 0 dB, slides of 100 Hz/s",
	  { &cw_mode, 0, .wpm = 20, .wander_hz = 250, .wander_s = 3, .slide_hz_s = 100 } },
	{ "20 wpm, 0 dB, chirp of 60 Hz",
	  { &cw_mode, 0, .wpm = 20, .chirp_hz = 60, .chirp_s = 0.03 } },
	{ "20 wpm, 10 dB, key-up leak of -10 dB", { &cw_mode, 10, .wpm = 20, .leak = 0.316 } },
	{ "20 wpm, 0 dB, marks half a dot short", { &cw_mode, 0, .wpm = 20, .weight = -0.5 } },
	{ "18 wpm, 0 dB, spaced as 10 wpm", { &cw_mode, 0, .wpm = 18, .stretch = 3.1 } },
	{ "-11 dB", { &ccw_mode, -11 } },
	{ "-11 dB, a new phase for each mark", { &ccw_mode, -11, .restarts = true } },
	{ "-13 dB", { &ccw_mode, -13 } },
	{ "-9 dB", { &psk31_mode, -9 } },
	{ "-9 dB, 2 Hz/s, 1000 ppm", { &psk31_mode, -9, 0, 2, 1000 } },
	{ "-11 dB", { &psk31_mode, -11 } },
	{ "-13 dB", { &psk31_mode, -13 } },
	{ "10 dB, fading of 1 Hz", { &psk31_mode, 10, .fading = { 0.002, 1 } } },
};

static void run_packet_cases(const char *name, const char *title, const struct packet_case *cases,
			     size_t count)
{
	double false_frames = 0, seconds = 0, cpu_s = 0;

	printf("\n%-48s  heard\n", title);
	for (const struct packet_case *test = cases; test < cases + count; test++) {
		struct bpsk_path path = test->path;
		size_t usual_size = path.trail_s ? BPSK_METEOR_BYTES : 100;
		struct bpsk_outcome outcome;

		if (path.trail_s)
			path.ebn0_db = bpsk_ebn0_db(METEOR_SNR_DB);
		outcome = bpsk_try(&path, test->size ? test->size : usual_size, FRAMES,
				   &(struct rng){ 1 });
		printf("%-48s %5.1f%%\n", test->name,
		       figure(100.0 * outcome.heard / FRAMES, "weak/%s, %s/heard, %%", name,
			      test->name));
		false_frames += outcome.false_frames;
		seconds += outcome.seconds;
		cpu_s += outcome.cpu_s;
	}
	printf("%.0f false frames, at %.0f times real time\n",
	       figure(false_frames, "weak/%s/false frames", name),
	       figure(seconds / cpu_s, "weak/%s/times real time", name));
}

/* It gets what our decoder must find: a 100 Hz filter on the tone, and the speed. */
static double peer_errors(const struct narrow_path *path, const struct recording *recording,
			  const char *sent)
{
	char name[] = "/tmp/fxb-bench-XXXXXX", heard[4096] = "", *command;
	int fd = mkstemp(name), dot_ms = (int)(1200 / path->wpm);
	FILE *peer;

	if (fd < 0 || write_all(fd, recording->samples, recording->count * sizeof(float)))
		abort();
	command = xasprintf(
		"sox -R -t f32 -r %d -c 1 %s -t s16 - sinc -t 50 %.0f-%.0f rate 22050 norm -3 | "
		"multimon-ng -q -c -a MORSE_CW -d %d -g %d -t raw -",
		TEXT_RATE_HZ, name, path->hz - 50, path->hz + 50, dot_ms, dot_ms);
	peer = xcheck(popen(command, "r"));
	heard[fread(heard, 1, sizeof(heard) - 1, peer)] = '\0';
	if (pclose(peer))
		abort();
	close(fd);
	unlink(name);
	free(command);
	return character_error_rate(sent, heard);
}

static void run_text_case(const struct text_case *test)
{
	double errors = 0, peer = 0;
	struct narrow_path path = test->path;
	struct rng rng = { 1 };

	for (int i = 0; i < MESSAGES; i++) {
		struct recording recording = { 0 };
		char *sent = random_groups(&rng, GROUPS), *heard;

		path.hz = rng_uniform(&rng, 300, 2700);
		narrow_record(&recording, &path, sent, &rng);
		heard = narrow_decode(path.mode, NULL, &recording);
		errors += 100 * character_error_rate(sent, heard) / MESSAGES;
		if (test->with_peer && i < PEER_MESSAGES)
			peer += 100 * peer_errors(&path, &recording, sent) / PEER_MESSAGES;
		free(recording.samples);
		free(heard);
		free(sent);
	}
	printf("%-6s%-42s %5.2f%%", path.mode->name, test->name,
	       figure(errors, "weak/%s, %s/errors, %%", path.mode->name, test->name));
	if (test->with_peer)
		printf("       %5.1f%%", peer);
	putchar('\n');
}

static size_t characters_from_noise(const struct mode *mode, const struct narrow_params *params)
{
	struct recording minute = { xcalloc(60 * TEXT_RATE_HZ, sizeof(float)), 60 * TEXT_RATE_HZ };
	struct rng rng = { 1 };
	size_t count = 0;

	for (int i = 0; i < NOISE_MINUTES; i++) {
		char *heard;

		memset(minute.samples, 0, minute.count * sizeof(float));
		noise_add(&rng, minute.samples, minute.count, 0.1F);
		heard = narrow_decode(mode, params, &minute);
		count += strlen(heard);
		free(heard);
	}
	free(minute.samples);
	return count;
}

int main(void)
{
	const struct mode *const modes[] = { &cw_mode, &ccw_mode, &psk31_mode };

	setlinebuf(stdout);
	run_packet_cases("bpsk1200", "BPSK 1200, 100 bytes, by Eb/N0", frame_cases,
			 ARRAY_SIZE(frame_cases));
	run_packet_cases("meteor", "Meteor bursts from 10 dB in 3 kHz, 22 bytes", meteor_cases,
			 ARRAY_SIZE(meteor_cases));

	printf("\n%-48s errors  multimon-ng\n", "Text, by SNR in 3 kHz");
	for (size_t i = 0; i < ARRAY_SIZE(text_cases); i++)
		run_text_case(&text_cases[i]);

	printf("\nCharacters from %d minutes of noise  searching  tuned\n", NOISE_MINUTES);
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		printf("%-36s %9.0f %6.0f\n", modes[i]->name,
		       figure(characters_from_noise(modes[i], NULL), "weak/%s, noise/characters",
			      modes[i]->name),
		       figure(characters_from_noise(modes[i], modes[i]->defaults),
			      "weak/%s, noise, tuned/characters", modes[i]->name));
	return EXIT_SUCCESS;
}
