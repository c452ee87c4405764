// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/on_file.h"

#include "base/util.h"
#include "modes/auto/auto.h"

#define LONGEST_BLOCK 4800
#define BLOCKS_PER_S 10
#define OUTPUT_LEVEL 0.5f /* of full scale */

struct file_port {
	struct port port;
	struct audio_input *input;
	int64_t quiet_since_ms; /* 0 while the input flows */
	bool paused;
};

static struct file_port *file_of(struct port *port)
{
	return container_of(port, struct file_port, port);
}

int check_input_rate(const struct mode *mode, unsigned int rate_hz, struct error *err)
{
	if (rate_hz <= 2 * mode->top_hz)
		return fail(err,
			    "audio sampled at %u Hz cannot hold %s; record it at %u Hz or more",
			    rate_hz, mode->name, 4 * mode->top_hz);
	return 0;
}

double output_gap_s(const struct mode *mode)
{
	return mode->content == MODE_PICTURES ? 0 : 0.1;
}

static int suit_input(struct port *port, const struct mode *mode, struct error *err)
{
	return check_input_rate(mode, audio_input_source_hz(file_of(port)->input), err);
}

static int refuse_to_send(struct port *port, struct error *err)
{
	(void)port;
	return fail(err, "a recording cannot transmit");
}

/* Returns whether the input is still quiet. The modem is told once, when that has lasted. */
static bool await_input(struct file_port *file, int wait_ms)
{
	int pause_ms = file->port.setup.mode->pause_ms;
	int64_t began_ms = file->quiet_since_ms ? file->quiet_since_ms : monotonic_ms();

	if (!audio_input_paused(file->input, file->paused ? wait_ms : MIN(wait_ms, pause_ms))) {
		file->quiet_since_ms = 0;
		file->paused = false;
		return false;
	}
	file->quiet_since_ms = began_ms;
	if (!file->paused && monotonic_ms() - began_ms >= pause_ms) {
		file->paused = true;
		port_pause(&file->port);
	}
	return true;
}

static enum card_result read_block(struct port *port, int wait_ms, struct error *err)
{
	size_t max = MIN(port->setup.mode->rate_hz / BLOCKS_PER_S, LONGEST_BLOCK);
	bool gap = audio_input_resumes(file_of(port)->input);
	float samples[LONGEST_BLOCK];
	struct block heard;
	ssize_t count;

	if (await_input(file_of(port), wait_ms))
		return CARD_IDLE;
	count = audio_input_read(file_of(port)->input, samples, max, err);
	if (count <= 0)
		return count ? CARD_FAILED : CARD_ENDED;
	if (gap)
		port_mark_loss(port);
	port_feed(port, samples, (size_t)count, gap);
	heard = (struct block){ samples, (size_t)count, gap ? FXB_AUDIO_GAP : 0 };
	sink_put(&port->sink, (struct event){ EVENT_AUDIO, port->clock, .block = &heard });
	return CARD_MESSAGE;
}

struct port *port_on_input(struct audio_input *input, const struct setup *setup,
			   const struct sink *sink, struct error *err)
{
	static const struct port_kind kind = { suit_input, refuse_to_send, read_block };
	struct file_port model = { { &kind }, input };
	struct iq_band band = audio_input_band(input);
	struct setup suited = *setup;

	if (band.width_hz)
		auto_take_iq(&suited, band.width_hz, band.middle_hz, band.offset_hz);
	return port_create(&model.port, sizeof(model), &suited, sink, err);
}

bool port_render(struct port *port, float samples[OUTPUT_BURST], size_t *count)
{
	struct burst burst = { .horizon = INT64_MAX, .samples = samples, .max = OUTPUT_BURST };
	bool any = port_transmit(port, &burst);

	*count = any ? burst.count : 0;
	/* Pictures bring their own level. */
	for (size_t i = 0; i < *count && port->setup.mode->content != MODE_PICTURES; i++)
		samples[i] *= OUTPUT_LEVEL;
	return any && !burst.last;
}

int port_write(struct port *port, struct audio_output *output, struct error *err)
{
	float samples[OUTPUT_BURST];
	size_t count;

	for (bool more = true; more;) {
		more = port_render(port, samples, &count);
		if (count && audio_output_write(output, samples, count, err))
			return -1;
	}
	return port_check(port, err);
}
