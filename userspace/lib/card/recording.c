// SPDX-License-Identifier: GPL-2.0-or-later
/* A file, a pipe, UDP or an SDR as the analogue side of the soft card. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "io/output.h"
#include "base/sample.h"
#include "card/pace.h"
#include "card/soft.h"
#include "dsp/tuning.h"

#define STEP (PACE_STEP_BLOCKS * FXB_BLOCK)
#define RUN_OUT_STEPS 50 /* of silence after the end, to empty the receiver */
#define IDLE_MS 10
#define PAUSE_MS 500 /* longer than the gaps between a live writer's blocks */
#define GONE_MS 5000 /* longer than a sender with a squelch is often quiet */

struct recording {
	struct analogue analogue;
	struct audio_input *input;
	struct audio_output *output; /* or NULL */
	const struct host *host;
	bool follows_mode;
	bool only_receives;
	bool self_paced; /* a pipe, whose writer sets the pace */
	bool endless;
	bool started;
	bool ended;
	unsigned int run_out_steps;
	struct pace pace;
	int64_t input_ms; /* when a step was last filled, or a live source last heard */
	unsigned int stand_in_blocks; /* of silence that have run since then */
	size_t held;
	float samples[STEP];
};

/* Takes what the input has ready, up to a step. */
static int gather(struct recording *recording, struct error *err)
{
	while (recording->held < STEP && !recording->ended &&
	       !audio_input_paused(recording->input, 0)) {
		ssize_t count =
			audio_input_read(recording->input, recording->samples + recording->held,
					 STEP - recording->held, err);

		if (count < 0)
			return -1;
		recording->held += (size_t)count;
		recording->ended = !count;
	}
	return 0;
}

/* Silence fills out what is held. */
static int run_step(struct recording *recording, struct fxb_card *core, struct error *err)
{
	float *samples = recording->samples;
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];

	memset(samples + recording->held, 0, (STEP - recording->held) * sizeof(float));
	recording->held = 0;
	if (recording->ended && recording->run_out_steps)
		recording->run_out_steps--;

	for (size_t i = 0; i < STEP; i += FXB_BLOCK) {
		samples_to_pcm(in, samples + i, FXB_BLOCK);
		fxb_card_run(core, in, out);
		samples_from_pcm(samples + i, out, FXB_BLOCK);
	}
	return recording->output ? audio_output_record(recording->output, samples, STEP, err) : 0;
}

static int follow_mode(struct recording *recording, const struct fxb_card *core, struct error *err)
{
	struct fxb_modem_config modem = fxb_config_modem(&core->config);

	if (modem.mode == FXB_MODE_AFSK1200)
		return audio_input_retune(recording->input, VOICE_FM_WIDTH_HZ, 0, err);
	if (modem.mode == FXB_MODE_G3RUH9600)
		return audio_input_retune(recording->input, FAST_FM_WIDTH_HZ, 0, err);
	return audio_input_retune(recording->input, 0,
				  modem.mode == FXB_MODE_AFSK300 ?
					  (modem.mark_hz + modem.space_hz) / 2.0 :
					  modem.carrier_hz,
				  err);
}

static int advance(struct recording *recording, struct server *server, struct error *err)
{
	struct fxb_card *core = server_core(server);
	bool full;

	if (gather(recording, err))
		return -1;
	full = recording->held == STEP;
	if (full)
		recording->input_ms = monotonic_ms();

	/* A pause in a pipe stops the clock, unless there is something to send. */
	if (!full && !recording->ended &&
	    (!fxb_card_busy(core) || monotonic_ms() - recording->input_ms < PAUSE_MS)) {
		recording->pace = (struct pace){ .speed = recording->pace.speed };
		server_wait(&server, 1, IDLE_MS);
		return 0;
	}
	if ((full && recording->self_paced) || pace_take(&recording->pace))
		return run_step(recording, core, err);

	server_wait(&server, 1, pace_wait_ms(&recording->pace));
	return 0;
}

/* The clock goes on through a silence: that empties the receiver, and shows that we are alive. */
static int sit_out(struct recording *recording, struct fxb_card *core, struct error *err)
{
	int64_t quiet_ms = monotonic_ms() - recording->input_ms;

	if (recording->input_ms && quiet_ms < PAUSE_MS)
		return 0;
	fxb_card_set_offline(core, recording->input_ms && quiet_ms >= GONE_MS);
	while (pace_take(&recording->pace)) {
		recording->stand_in_blocks += PACE_STEP_BLOCKS;
		if (run_step(recording, core, err))
			return -1;
	}
	return 0;
}

/* A live source sets the pace, and what it loses is a jump in the card's clock. */
static int keep_up(struct recording *recording, struct fxb_card *core, struct error *err)
{
	double lost_blocks;
	ssize_t count;

	if (audio_input_paused(recording->input, IDLE_MS))
		return sit_out(recording, core, err);

	lost_blocks = audio_input_take_gap(recording->input) * FXB_CLOCK_HZ / FXB_BLOCK;
	if (lost_blocks > 0)
		fxb_card_skip(core, (uint32_t)CLAMP(lost_blocks - recording->stand_in_blocks, 1,
						    INT32_MAX / FXB_BLOCK));
	fxb_card_set_offline(core, false);
	recording->input_ms = monotonic_ms();
	recording->stand_in_blocks = 0;
	recording->pace = (struct pace){ .speed = 1 };

	count = audio_input_read(recording->input, recording->samples + recording->held,
				 STEP - recording->held, err);
	if (count < 0)
		return -1;
	recording->held += (size_t)count;
	return recording->held == STEP ? run_step(recording, core, err) : 0;
}

static enum card_result recording_step(struct analogue *analogue, struct server *server,
				       struct error *err)
{
	struct recording *recording = container_of(analogue, struct recording, analogue);
	struct fxb_card *core = server_core(server);
	bool busy = fxb_card_busy(core), live = audio_input_live(recording->input);

	if (recording->only_receives || live)
		fxb_card_set_keying(core, FXB_KEYING_NONE);

	/* A recording can wait until someone listens and has caught up, and a receiver for a while. */
	recording->started |= busy || server_has_listeners(server);
	if (!recording->started || (!busy && host_stopping(recording->host)) ||
	    (server_congested(server) && (!live || server_awaits_reader(server)))) {
		server_wait(&server, 1, IDLE_MS);
		return CARD_IDLE;
	}
	if (!live && recording->output && server_awaits_reader(server)) {
		server_wait(&server, 1,
			    recording->self_paced ?
				    PACE_GLANCE_MS :
				    MAX(PACE_GLANCE_MS, pace_wait_ms(&recording->pace)));
		return CARD_IDLE;
	}

	if (!recording->run_out_steps && !recording->endless && !busy)
		return CARD_ENDED;
	if ((recording->follows_mode && follow_mode(recording, core, err)) ||
	    (live ? keep_up(recording, core, err) : advance(recording, server, err)))
		return CARD_FAILED;
	return CARD_IDLE;
}

static void recording_close(struct analogue *analogue)
{
	struct recording *recording = container_of(analogue, struct recording, analogue);
	struct error ignored;

	audio_output_close(recording->output, 0, &ignored);
	audio_input_close(recording->input);
	free(recording);
}

struct analogue *recording_open(const char *path, const struct card_options *options,
				struct error *err)
{
	struct recording *recording = calloc(1, sizeof(*recording));
	struct audio_source source = options->source;
	struct stat status;

	if (!recording) {
		fail_memory(err);
		return NULL;
	}
	source.path = path;
	source.host = options->host;
	source.reconnect = options->reconnect;
	source.for_card = true;
	recording->analogue = (struct analogue){ recording_step, recording_close };
	recording->host = options->host;
	recording->follows_mode = !options->source_suited;
	recording->only_receives = card_only_receives(options);
	recording->endless = options->endless;
	recording->run_out_steps = RUN_OUT_STEPS;
	recording->pace.speed = options->speed > 0 ? options->speed : 1;
	recording->self_paced =
		options->speed <= 0 &&
		(!strcmp(path, "-") || (!stat(path, &status) && S_ISFIFO(status.st_mode)));

	recording->input = audio_input_open(&source, FXB_CLOCK_HZ, err);
	if (recording->input && options->tx_path)
		recording->output = audio_output_open(
			options->tx_path, FXB_CLOCK_HZ,
			source.raw_hz && !source.iq ? source.raw_hz : FXB_CLOCK_HZ, err);

	if (!recording->input || (options->tx_path && !recording->output)) {
		recording_close(&recording->analogue);
		return NULL;
	}
	return &recording->analogue;
}
