// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/on_samples.h"

#include <stdlib.h>

#include "base/sample.h"
#include "base/util.h"
#include "io/resampler.h"
#include "port/on_file.h"

#define BLOCK 1024

struct sample_port {
	struct port port;
	struct resampler *resampler;
	bool all_sent;
};

static struct sample_port *own(struct port *port)
{
	return container_of(port, struct sample_port, port);
}

static enum card_result report_failure(struct port *port, int wait_ms, struct error *err)
{
	(void)wait_ms;
	return resampler_starved(own(port)->resampler) ? fail_memory(err) : CARD_IDLE;
}

static int check(struct port *port, struct error *err)
{
	return port_run(port, 0, err) == CARD_FAILED ? -1 : 0;
}

static void release(struct port *port)
{
	resampler_destroy(own(port)->resampler);
}

static struct port *begin(unsigned int in_hz, unsigned int out_hz, const struct setup *setup,
			  const struct sink *sink, struct error *err)
{
	static const struct port_kind kind = { .run = report_failure, .release = release };
	struct sample_port *port = calloc(1, sizeof(*port));

	if (port)
		port->resampler = resampler_create(in_hz, out_hz);
	if (port && port->resampler)
		return port_begin(&port->port, &kind, setup, sink, err);
	free(port);
	fail_memory(err);
	return NULL;
}

struct port *port_on_samples(unsigned int rate_hz, const struct setup *setup,
			     const struct sink *sink, struct error *err)
{
	if (rate_hz < AUDIO_MIN_HZ || rate_hz > AUDIO_MAX_HZ) {
		fail(err, "a sample rate is from %d to %d Hz, not %u", AUDIO_MIN_HZ, AUDIO_MAX_HZ,
		     rate_hz);
		return NULL;
	}
	if (check_input_rate(setup->mode, rate_hz, err))
		return NULL;
	return begin(rate_hz, setup->mode->rate_hz, setup, sink, err);
}

static int feed(struct port *port, struct error *err)
{
	float block[BLOCK];
	size_t count;

	while ((count = resampler_read(own(port)->resampler, block, BLOCK)))
		port_feed(port, block, count, false);
	return check(port, err);
}

int port_push(struct port *port, const float *samples, size_t count, struct error *err)
{
	float block[BLOCK];

	for (size_t done = 0; done < count; done += BLOCK) {
		size_t step = MIN(count - done, BLOCK);

		for (size_t i = 0; i < step; i++)
			block[i] = sample_sane(samples[done + i]);
		resampler_write(own(port)->resampler, block, step);
		if (feed(port, err))
			return -1;
	}
	return 0;
}

int port_push_end(struct port *port, struct error *err)
{
	resampler_finish(own(port)->resampler);
	return feed(port, err);
}

static void put_gap(struct port *port)
{
	static const float silence[BLOCK];
	const struct mode *mode = port->setup.mode;
	size_t count = (size_t)(output_gap_s(mode) * mode->rate_hz);

	for (size_t done = 0; done < count; done += BLOCK)
		resampler_write(own(port)->resampler, silence, MIN(count - done, BLOCK));
}

struct port *port_to_samples(unsigned int rate_hz, const struct setup *setup,
			     const struct sink *sink, struct error *err)
{
	struct port *port = check_output_rate(setup, rate_hz, err) ?
				    NULL :
				    begin(setup->mode->rate_hz, rate_hz, setup, sink, err);

	if (port)
		put_gap(port);
	return port;
}

static void send_burst(struct port *port)
{
	float block[OUTPUT_BURST];
	struct burst burst = { .horizon = INT64_MAX, .samples = block, .max = OUTPUT_BURST };
	bool any = port_transmit(port, &burst);

	for (size_t i = 0; any && i < burst.count; i++)
		block[i] *= output_level(port->setup.mode);
	if (any)
		resampler_write(own(port)->resampler, block, burst.count);
	if (any && !burst.last)
		return;
	put_gap(port);
	resampler_finish(own(port)->resampler);
	own(port)->all_sent = true;
}

ssize_t port_pull(struct port *port, float *samples, size_t max, struct error *err)
{
	size_t count = resampler_read(own(port)->resampler, samples, max);

	while (count < max && !own(port)->all_sent) {
		send_burst(port);
		if (check(port, err))
			return -1;
		count += resampler_read(own(port)->resampler, samples + count, max - count);
	}
	return (ssize_t)count;
}
