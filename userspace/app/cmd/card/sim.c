// SPDX-License-Identifier: GPL-2.0-or-later
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/sample.h"
#include "card/air.h"
#include "card/pace.h"
#include "card/server.h"
#include "cmd/command.h"
#include "cmd/common.h"
#include "program/alloc.h"
#include "program/notice.h"
#include "program/stop.h"

#define MAX_CARDS (AIR_MAX_STATIONS - 1) /* the last station plays and records */
#define CLEAN_SNR_DB 40

_Static_assert(MAX_CARDS <= SERVER_MAX_WAITED, "all cards are waited for at once");

struct sim {
	size_t cards;
	struct server *server[MAX_CARDS];
	bool keyed[MAX_CARDS];
	struct air *air;
	struct audio_input *play;
	bool playing;
	struct audio_output *record;
};

static void run_card(struct sim *sim, size_t index)
{
	struct fxb_card *core = server_core(sim->server[index]);
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];
	bool keyed;

	air_listen(sim->air, index, in);
	if (sim->keyed[index] && !core->config.value[FXB_SET_FULL_DUPLEX])
		memset(in, 0, sizeof(in));

	keyed = fxb_card_run(core, in, out);
	air_send(sim->air, index, fxb_card_busy(core) ? out : NULL);
	if (keyed != sim->keyed[index])
		fprintf(stderr, "card%zu: PTT %s\n", index, keyed ? "on" : "off");
	sim->keyed[index] = keyed;
	sim->playing |= server_has_listeners(sim->server[index]);
}

static int read_recording(struct sim *sim, int16_t out[FXB_BLOCK], struct error *err)
{
	float samples[FXB_BLOCK] = { 0 };

	for (size_t held = 0; held < FXB_BLOCK && sim->play;) {
		ssize_t count = audio_input_read(sim->play, samples + held, FXB_BLOCK - held, err);

		if (count < 0)
			return -1;
		held += (size_t)count;
		if (!count) {
			notice("the recording has ended");
			audio_input_close(sim->play);
			sim->play = NULL;
		}
	}
	samples_to_pcm(out, samples, FXB_BLOCK);
	return 0;
}

static int run_recorder(struct sim *sim, struct error *err)
{
	bool playing = sim->play && sim->playing;
	float samples[FXB_BLOCK];
	int16_t block[FXB_BLOCK];

	if (sim->record) {
		air_listen(sim->air, sim->cards, block);
		samples_from_pcm(samples, block, FXB_BLOCK);
		if (audio_output_record(sim->record, samples, FXB_BLOCK, err))
			return -1;
	}
	if (playing && read_recording(sim, block, err))
		return -1;
	air_send(sim->air, sim->cards, playing ? block : NULL);
	return 0;
}

static int run_step(struct sim *sim, struct error *err)
{
	for (size_t turns = PACE_STEP_BLOCKS * (sim->cards + 1); turns; turns--) {
		size_t station = air_next(sim->air);

		if (station < sim->cards)
			run_card(sim, station);
		else if (run_recorder(sim, err))
			return -1;
	}
	return 0;
}

static int run_channel(struct sim *sim, struct pace *pace, struct error *err)
{
	while (!stop_requested()) {
		bool held = false;

		for (size_t i = 0; i < sim->cards; i++) {
			server_serve(sim->server[i]);
			held |= server_awaits_reader(sim->server[i]);
		}

		if (held || !pace_take(pace))
			server_wait(sim->server, sim->cards,
				    MAX(PACE_GLANCE_MS, pace_wait_ms(pace)));
		else if (run_step(sim, err))
			return -1;
	}
	return 0;
}

static int open_cards(struct sim *sim, const char *folder, uint64_t seed, struct error *err)
{
	if (make_folders(folder, err))
		return -1;

	for (size_t i = 0; i < sim->cards; i++) {
		char *serial = xasprintf("SIM%llu-%zu", (unsigned long long)seed, i);
		char *path = xasprintf("%s/card%zu", folder, i);
		int result;

		sim->server[i] = xcheck(server_create("simulated card", serial));
		fxb_card_set_latency(server_core(sim->server[i]), AIR_LATENCY_MS, 0);
		result = server_listen(sim->server[i], path, err);
		free(path);
		free(serial);
		if (result)
			return -1;
	}
	notice("the channel is open: use --card unix:%s/card0%s", folder,
	       sim->cards > 1 ? " and so on" : "");
	return 0;
}

static int open_recordings(struct sim *sim, const struct args *args, struct error *err)
{
	struct audio_source source = { .path = args_text(args, "play", NULL) };
	const char *record = args_text(args, "record", NULL);

	if (source.path) {
		sim->play = audio_input_open(&source, FXB_CLOCK_HZ, err);
		if (!sim->play)
			return -1;
	}
	if (record)
		sim->record = audio_output_open(record, FXB_CLOCK_HZ, FXB_CLOCK_HZ, err);
	return record && !sim->record ? -1 : 0;
}

static int run_sim(const struct command *command, const struct args *args, struct error *err)
{
	const struct fading_params fadings[] = { { 0 }, FADING_POOR, FADING_FLUTTER };
	struct air_params params = {
		.snr_db = args_number(args, "snr", CLEAN_SNR_DB),
		.delay_ms = args_number(args, "delay", 0),
		.ppm = args_number(args, "ppm", 0),
		.fading = fadings[args_choice(args, "fading", 0)],
		.seed = (uint64_t)args_integer(args, "seed", 1),
	};
	struct sim sim = { .cards = (size_t)args_integer(args, "cards", 2) };
	struct pace pace = { .speed = args_number(args, "speed", 1) };
	const char *folder = args_text(args, "dir", NULL);
	int result = -1;

	(void)command;
	if (!folder)
		return fail_usage(err, "name a folder for the cards' sockets, with --dir DIR");

	stop_catch_signals();
	sim.air = xcheck(air_create(&params, sim.cards + 1));
	if (!open_recordings(&sim, args, err) && !open_cards(&sim, folder, params.seed, err))
		result = run_channel(&sim, &pace, err);

	for (size_t i = 0; i < sim.cards; i++)
		server_destroy(sim.server[i]);
	audio_input_close(sim.play);
	air_destroy(sim.air);
	return audio_output_close(sim.record, result, err);
}

static const struct option_spec sim_options[] = {
	{ "cards", OPTION_INTEGER, "N", "how many cards (default 2)", 1, MAX_CARDS },
	{ "dir", OPTION_PATH, "DIR", "where their sockets go, as DIR/card0 and so on" },
	{ "snr", OPTION_NUMBER, "DB",
	  "signal over noise in 3 kHz, at the default level (default 40)", -40, 100 },
	{ "fading", OPTION_CHOICE, "none|poor|flutter", "an HF path (default none)" },
	{ "delay", OPTION_NUMBER, "MS", "the path's delay", 0, AIR_MAX_DELAY_MS },
	{ "ppm", OPTION_NUMBER, "PPM", "how much faster each card's clock is than the one before",
	  -1000, 1000 },
	{ "speed", OPTION_NUMBER, "X", "run at X times real time", 0.1, 200 },
	{ "seed", OPTION_INTEGER, "N", "for noise, fading and channel access (default 1)", 0,
	  INT32_MAX },
	{ "play", OPTION_PATH, "FILE", "put a recording on the air, once a card is listened to",
	  .input = true },
	{ "record", OPTION_PATH, "FILE",
	  "record what the cards send, as a further station hears it" },
	{ 0 },
};

const struct command sim_command = {
	.name = "sim",
	.usage.summary = "run cards on a simulated radio channel",
	.usage.details =
		"Each card runs the firmware's own modems. The channel is half duplex, with noise and collisions. Its clock waits for programs that are reading audio, unless they stall. Every change of PTT is shown on standard error.",
	.usage.example = "fxb sim --cards 2 --dir air --snr 15 &\nfxb rtty --card unix:air/card0",
	.usage.options = { sim_options },
	.run = run_sim,
};
