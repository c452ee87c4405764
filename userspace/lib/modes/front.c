// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Carriers go first, since a strong one hides clicks. A picture keeps its
 * clicks: on a fading path its thin lines look like them. Packet modems and
 * all that comes by FM are left alone.
 */
#include "modes/front.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "dsp/blanker.h"
#include "dsp/canceller.h"
#include "modes/text.h"

#define HEARD_WIDTHS 6 /* beyond a tone, where every receiver's filter has closed */
#define HIGHEST_HZ (CARRIER_RATE_HZ / 2.0)

struct front {
	struct setup setup;
	struct modem *modem;
	struct outlet listener;
	size_t held;
	struct canceller *canceller; /* either may be NULL */
	struct blanker *blanker;
};

static void to_modem(void *context, const float *samples, size_t count)
{
	struct front *front = context;

	front->held -= count;
	if (front->listener.take)
		outlet_put(&front->listener, samples, count);
	if (front->setup.mode->receive)
		front->setup.mode->receive(front->modem, samples, count);
}

static void to_blanker(void *context, const float *samples, size_t count)
{
	struct front *front = context;

	if (front->blanker)
		blanker_put(front->blanker, samples, count);
	else
		to_modem(front, samples, count);
}

/* Any grey may last. */
static struct own_signal own_picture(const struct tuning_target *aim)
{
	return (struct own_signal){
		.high_hz = HIGHEST_HZ,
		.spare_low_hz = MIN(aim->mark_hz, aim->space_hz) - aim->range_hz,
		.spare_high_hz = MAX(aim->mark_hz, aim->space_hz) + aim->range_hz,
		.fsk = true,
	};
}

static struct own_signal own_text(const struct front *front, const struct tuning_target *aim)
{
	const struct text_tuning *tuning = (const void *)&front->setup.params;
	double reach_hz = fabs(aim->mark_hz - aim->space_hz) / 2 + aim->range_hz +
			  HEARD_WIDTHS * aim->width_hz;
	bool anywhere = tuning->search & SEARCH_CENTER ||
			(tuning->search & SEARCH_SHIFT && aim->mark_hz != aim->space_hz);
	struct modem_status status = { 0 };

	front->setup.mode->status(front->modem, &status);
	return (struct own_signal){
		.low_hz = anywhere ? 0 : MIN(tuning->center_hz, status.center_hz) - reach_hz,
		.high_hz =
			anywhere ? HIGHEST_HZ : MAX(tuning->center_hz, status.center_hz) + reach_hz,
		.fsk = aim->mark_hz != aim->space_hz,
		.twin_hz = front->setup.mode->idle_beat_hz,
		.reading = status.signal,
		.tones_hz = { status.center_hz + status.to_mark_hz,
			      status.center_hz - status.to_mark_hz },
	};
}

static struct own_signal ask_mode(void *context)
{
	const struct front *front = context;
	struct tuning_target aim = setup_aim(&front->setup);

	return front->setup.mode->content == MODE_TEXT ? own_text(front, &aim) : own_picture(&aim);
}

static bool is_served(const struct mode *mode)
{
	return mode->content != MODE_FRAMES && mode->receive && mode->aim && mode->status &&
	       !mode->fm_width_hz && mode->rate_hz == CARRIER_RATE_HZ;
}

struct front *front_create(const struct setup *setup, struct modem *modem)
{
	struct front *front = calloc(1, sizeof(*front));
	bool prompt = setup->mode->abilities & MODE_ARQ, text = setup->mode->content == MODE_TEXT;

	if (!front)
		return NULL;
	*front = (struct front){ *setup, modem };
	if (!is_served(setup->mode))
		return front;
	front->canceller = canceller_create(prompt, ask_mode, (struct outlet){ front, to_blanker });
	if (text)
		front->blanker =
			blanker_create(CARRIER_RATE_HZ, prompt, (struct outlet){ front, to_modem });
	if (front->canceller && (front->blanker || !text))
		return front;
	front_destroy(front);
	return NULL;
}

void front_destroy(struct front *front)
{
	if (!front)
		return;
	canceller_destroy(front->canceller);
	blanker_destroy(front->blanker);
	free(front);
}

void front_share(struct front *front, struct outlet listener)
{
	front->listener = listener;
}

void front_be_patient(struct front *front)
{
	if (front->canceller)
		canceller_be_patient(front->canceller);
}

void front_receive(struct front *front, const float *samples, size_t count)
{
	front->held += count;
	if (front->canceller)
		canceller_put(front->canceller, samples, count);
	else
		to_modem(front, samples, count);
}

size_t front_held(const struct front *front)
{
	return front->held;
}

static void drain(struct front *front)
{
	if (front->canceller)
		canceller_flush(front->canceller);
	if (front->blanker)
		blanker_flush(front->blanker);
}

void front_configure(struct front *front, const struct setup *setup)
{
	drain(front);
	front->setup = *setup;
	setup->mode->configure(front->modem, &setup->params);
}

void front_command(struct front *front, enum modem_command command)
{
	drain(front);
	if (front->setup.mode->command)
		front->setup.mode->command(front->modem, command);
}

void front_flush(struct front *front)
{
	drain(front);
	if (front->setup.mode->flush)
		front->setup.mode->flush(front->modem);
}

void front_finish(struct front *front)
{
	const struct mode *mode = front->setup.mode;

	if (!mode->finish) {
		front_flush(front);
		return;
	}
	drain(front);
	mode->finish(front->modem);
}

void front_break(struct front *front, bool lost)
{
	if (front->canceller)
		canceller_break(front->canceller);
	drain(front);
	if (lost && front->setup.mode->gap)
		front->setup.mode->gap(front->modem);
}
