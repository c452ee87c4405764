// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/on_samples.h"

#include "base/sample.h"
#include "base/util.h"
#include "io/resampler.h"
#include "port/on_file.h"

#define BLOCK 1024

static struct port *begin(unsigned int in_hz, unsigned int out_hz, const struct setup *setup,
			  const struct sink *sink, struct error *err)
{
	struct port *port = port_open(setup, sink, err);

	if (!port)
		return NULL;
	port->resampler = resampler_create(in_hz, out_hz);
	if (port->resampler)
		return port;
	port_close(port);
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

int port_push(struct port *port, const float *samples, size_t count, struct error *err)
{
	float block[BLOCK];

	for (size_t done = 0; done < count; done += BLOCK) {
		size_t step = MIN(count - done, BLOCK);

		for (size_t i = 0; i < step; i++)
			block[i] = sample_sane(samples[done + i]);
		port_feed(port, block, step, false);
		if (port_check(port, err))
			return -1;
	}
	return 0;
}

int port_push_end(struct port *port, struct error *err)
{
	resampler_finish(port->resampler);
	port_feed(port, NULL, 0, false);
	return port_check(port, err);
}

static void put_gap(struct port *port)
{
	static const float silence[BLOCK];
	const struct mode *mode = port->setup.mode;
	size_t count = (size_t)(output_gap_s(mode) * mode->rate_hz);

	for (size_t done = 0; done < count; done += BLOCK)
		resampler_write(port->resampler, silence, MIN(count - done, BLOCK));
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

ssize_t port_pull(struct port *port, float *samples, size_t max, struct error *err)
{
	size_t count = resampler_read(port->resampler, samples, max);

	while (count < max && !port->ended) {
		float block[OUTPUT_BURST];
		size_t made;

		port->ended = !port_render(port, block, &made);
		resampler_write(port->resampler, block, made);
		if (port->ended) {
			put_gap(port);
			resampler_finish(port->resampler);
		}
		if (port_check(port, err))
			return -1;
		count += resampler_read(port->resampler, samples + count, max - count);
	}
	return (ssize_t)count;
}
