// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/tone.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/steady.h"

#define RAMP_SAMPLES (0.005 * FXB_AUDIO_HZ) /* against key clicks */

struct tone {
	struct modem modem;
	struct tone_params params;
	struct steady steady;
	uint64_t length; /* in samples */
	uint64_t done;
	double phase; /* in cycles */
};

static struct tone *tone_of(const struct modem *modem)
{
	return container_of(modem, struct tone, modem);
}

static struct modem *create(const struct mode *mode, const void *params, const struct sink *sink)
{
	struct tone *tone = malloc(sizeof(*tone));

	(void)sink;
	if (!tone)
		return NULL;
	*tone = (struct tone){ { mode }, *(const struct tone_params *)params };
	return &tone->modem;
}

static void destroy(struct modem *modem)
{
	free(modem);
}

static void configure(struct modem *modem, const void *params)
{
	tone_of(modem)->params = *(const struct tone_params *)params;
}

static void status(const struct modem *modem, struct modem_status *now)
{
	const struct tone *tone = tone_of(modem);

	now->sending = tone->steady.sending;
	now->seconds = (double)(tone->length - tone->done) / FXB_AUDIO_HZ;
}

static void command(struct modem *modem, enum modem_command what)
{
	struct tone *tone = tone_of(modem);

	if (!tone->steady.sending) {
		tone->length = (uint64_t)(tone->params.seconds * FXB_AUDIO_HZ);
		tone->done = 0;
	}
	tone->steady.sending = what == MODEM_START;
}

static size_t render(void *context, float *samples, size_t room, uint64_t at)
{
	struct tone *tone = context;
	size_t count = MIN(room, tone->length - tone->done);

	(void)at;
	for (size_t i = 0; i < count; i++, tone->done++) {
		double edge = fmin(MIN(tone->done, tone->length - tone->done) / RAMP_SAMPLES, 1);
		uint64_t bit = (uint64_t)(tone->done * tone->params.baud / FXB_AUDIO_HZ);

		samples[i] = (0.5 - 0.5 * cos(M_PI * edge)) * sin(2 * M_PI * tone->phase);
		tone->phase = fmod(tone->phase + tone->params.hz[bit % 2] / FXB_AUDIO_HZ, 1);
	}
	return count;
}

static bool transmit(struct modem *modem, struct burst *burst)
{
	return steady_transmit(&tone_of(modem)->steady, burst, render, tone_of(modem));
}

static const struct tone_params defaults;

const struct mode tone_mode = {
	.name = "tone",
	.rate_hz = FXB_AUDIO_HZ,
	MODE_DEFAULTS(defaults),
	.create = create,
	.destroy = destroy,
	.configure = configure,
	.status = status,
	.command = command,
	.transmit = transmit,
};
