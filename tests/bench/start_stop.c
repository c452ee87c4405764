// SPDX-License-Identifier: GPL-2.0-or-later
/* RTTY and ASCII with given tones: errors on awkward senders, and false text from other signals. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "support/figure.h"
#include "support/start_stop_trial.h"

#define RUNS 8
#define INTRUDER_S 15

static void run_trial(const char *name, struct start_stop_trial trial)
{
	size_t errors = 0;

	for (unsigned int run = 0; run < RUNS; run++) {
		trial.params.reverse = run % 2;
		trial.caller_off_hz *= run % 2 ? 1 : -1;
		errors += start_stop_errors(&trial, run + 1);
	}
	printf("%-34s %6.2f%%\n", name,
	       figure(100.0 * (double)errors / (RUNS * trial.overs * trial.length),
		      "text/start-stop/%s/errors, %%", name));
}

static struct start_stop_trial overs(const struct mode *mode, double snr_db, unsigned int length,
				     double gap)
{
	struct start_stop_trial trial = start_stop_trial(mode, snr_db);

	trial.overs = 60 / length;
	trial.length = length;
	trial.lead = 2;
	trial.gap = gap;
	return trial;
}

static void run_senders(void)
{
	struct start_stop_trial trial = overs(&rtty_mode, 10, 12, 15);

	trial.caller_down_db = 15;
	trial.caller_off_hz = 80;
	run_trial("callers", trial);
	trial.params.shift_hz = 85;
	run_trial("callers, narrow shift", trial);

	trial = overs(&ascii_mode, 18, 12, 30);
	trial.caller_down_db = 15;
	trial.caller_off_hz = 80;
	run_trial("callers in ASCII", trial);

	trial = start_stop_trial(&rtty_mode, 3);
	trial.mark_down_db = 20;
	run_trial("weak mark", trial);
	trial.mark_down_db = 0;
	trial.space_down_db = 20;
	run_trial("weak space", trial);

	run_trial("key presses", overs(&rtty_mode, 5, 1, 20));
	run_trial("bursts", overs(&ascii_mode, 10, 6, 100));

	trial = start_stop_trial(&rtty_mode, 5);
	trial.pause = 20;
	trial.path.fading = (struct fading_params)FADING_POOR;
	run_trial("typist, poor path", trial);
	trial.path = (struct hf_path){ 10, FADING_FLUTTER };
	run_trial("typist, flutter", trial);
}

static void run_intruder(enum intruder intruder)
{
	static const double snrs_db[] = { -6, 0, 10, 30 };
	size_t counts[2] = { 0 };

	for (unsigned int run = 0; run < 2 * RUNS; run++) {
		const struct mode *mode = run < RUNS ? &rtty_mode : &ascii_mode;
		struct fsk_params params = fsk_defaults(mode);
		struct sound sound = { 0 };
		struct typist typist;

		params.tuning.center_hz = 1170;
		sound_add_silence(&sound, 1);
		intruder_send(intruder, &params, INTRUDER_S, 1000 + run, &sound);
		sound_pass(&sound, &(struct hf_path){ snrs_db[run % ARRAY_SIZE(snrs_db)] }, run);
		typist = sound_read(&sound, mode, &params);
		counts[run / RUNS] += strlen(typist.received);
		typist_free(&typist);
		free(sound.samples);
	}
	printf("%-34s %7zu %7zu\n", intruder_names[intruder], counts[0], counts[1]);
	figure((double)(counts[0] + counts[1]), "text/start-stop/%s/false characters",
	       intruder_names[intruder]);
}

int main(void)
{
	run_senders();
	printf("\n%-34s %7s %7s\n", "False characters", "RTTY", "ASCII");
	for (enum intruder intruder = 0; intruder < INTRUDERS; intruder++)
		run_intruder(intruder);
	return EXIT_SUCCESS;
}
