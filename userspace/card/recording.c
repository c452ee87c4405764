// SPDX-License-Identifier: GPL-2.0-or-later
/* A file or a pipe as the analogue side of the soft card. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "audio/output.h"
#include "audio/sample.h"
#include "base/stop.h"
#include "card/pace.h"
#include "card/soft.h"

#define RUN_OUT_BLOCKS 500 /* of silence after the end, to empty the receiver */
#define MAX_STEP_BLOCKS 100
#define IDLE_MS 10

struct recording {
	struct analogue analogue;
	struct audio_input *input;
	struct audio_output *output; /* or NULL */
	bool self_paced; /* a pipe, whose writer sets the pace */
	bool endless;
	bool started;
	bool ended;
	unsigned int run_out_blocks;
	unsigned int due_blocks;
	struct pace pace;
	size_t held;
	float in[MAX_STEP_BLOCKS * FXB_BLOCK];
};

/* Runs @blocks from @samples, and leaves the output in their place. */
static int run_blocks(struct recording *recording, struct fxb_card *core, float *samples,
		      size_t blocks, struct error *err)
{
	int16_t in[FXB_BLOCK], out[FXB_BLOCK];

	for (size_t i = 0; i < blocks * FXB_BLOCK; i += FXB_BLOCK) {
		samples_to_pcm(in, samples + i, FXB_BLOCK);
		fxb_card_run(core, in, out);
		samples_from_pcm(samples + i, out, FXB_BLOCK);
	}
	recording->due_blocks -= (unsigned int)MIN(blocks, recording->due_blocks);
	return recording->output ?
		       audio_output_record(recording->output, samples, blocks * FXB_BLOCK, err) :
		       0;
}

static int run_silence(struct recording *recording, struct fxb_card *core, struct error *err)
{
	size_t blocks = MIN(recording->due_blocks, MAX_STEP_BLOCKS);
	float silence[MAX_STEP_BLOCKS * FXB_BLOCK] = { 0 };

	if (recording->ended)
		recording->run_out_blocks -= (unsigned int)MIN(blocks, recording->run_out_blocks);
	return run_blocks(recording, core, silence, blocks, err);
}

static int run_input(struct recording *recording, struct fxb_card *core, size_t max_blocks,
		     struct error *err)
{
	ssize_t count = audio_input_read(recording->input, recording->in + recording->held,
					 max_blocks * FXB_BLOCK - recording->held, err);
	size_t blocks;
	int result;

	recording->ended = !count;
	if (count <= 0)
		return (int)count;

	recording->held += (size_t)count;
	blocks = recording->held / FXB_BLOCK;
	result = run_blocks(recording, core, recording->in, blocks, err);
	recording->held %= FXB_BLOCK;
	memmove(recording->in, recording->in + blocks * FXB_BLOCK, recording->held * sizeof(float));
	return result;
}

static int advance(struct recording *recording, struct server *server, struct error *err)
{
	struct fxb_card *core = server_core(server);
	bool flowing = !recording->ended && !audio_input_paused(recording->input, 0);

	if (flowing && recording->self_paced)
		return run_input(recording, core, PACE_STEP_BLOCKS, err);

	/* A pause in a pipe stops the clock, unless there is something to send. */
	if (!flowing && !recording->ended && !fxb_card_busy(core)) {
		recording->pace.last_ms = 0;
		recording->due_blocks = 0;
		soft_card_idle(server, IDLE_MS);
		return 0;
	}

	if (!recording->due_blocks)
		recording->due_blocks = pace_take(&recording->pace);
	if (!recording->due_blocks) {
		soft_card_idle(server, pace_wait_ms(&recording->pace));
		return 0;
	}
	if (flowing)
		return run_input(recording, core, MIN(recording->due_blocks, MAX_STEP_BLOCKS), err);
	return run_silence(recording, core, err);
}

static enum card_result recording_step(struct analogue *analogue, struct server *server,
				       struct error *err)
{
	struct recording *recording = container_of(analogue, struct recording, analogue);
	bool busy = fxb_card_busy(server_core(server));

	/* Unlike a radio, a recording can wait until someone is listening, and has caught up. */
	recording->started |= busy || server_has_listeners(server);
	if (!recording->started || server_congested(server) || (stop_requested() && !busy)) {
		soft_card_idle(server, IDLE_MS);
		return CARD_IDLE;
	}

	if (!recording->run_out_blocks && !recording->endless && !busy)
		return CARD_ENDED;
	return advance(recording, server, err) ? CARD_FAILED : CARD_IDLE;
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
	struct audio_source source = { .path = path,
				       .raw_hz = options->rate_hz,
				       .channel = options->channel };
	struct recording *recording = xcalloc(1, sizeof(*recording));
	struct stat status;

	recording->analogue = (struct analogue){ recording_step, recording_close };
	recording->endless = options->endless;
	recording->run_out_blocks = RUN_OUT_BLOCKS;
	recording->pace.speed = options->speed > 0 ? options->speed : 1;
	recording->self_paced =
		options->speed <= 0 &&
		(!strcmp(path, "-") || (!stat(path, &status) && S_ISFIFO(status.st_mode)));

	recording->input = audio_input_open(&source, FXB_CLOCK_HZ, err);
	if (recording->input && options->tx_path)
		recording->output =
			audio_output_open(options->tx_path, FXB_CLOCK_HZ,
					  options->rate_hz ? options->rate_hz : FXB_CLOCK_HZ, err);

	if (!recording->input || (options->tx_path && !recording->output)) {
		recording_close(&recording->analogue);
		return NULL;
	}
	return &recording->analogue;
}
