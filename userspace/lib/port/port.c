// SPDX-License-Identifier: GPL-2.0-or-later
#include "port/port.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "io/resampler.h"
#include "modes/auto/vet.h"
#include "modes/front.h"

#define SILENCE 1e-4f /* of full scale: what a card's filters make of none */
#define RESAMPLED_BLOCK 1024 /* samples */
#define PASSED_SHARE 0.475 /* of a sample rate: the resampler takes away what lies higher */

double highest_tone_hz(const struct setup *setup)
{
	struct tuning_target tones = setup_aim(setup);

	return setup->mode->content == MODE_TEXT ? MAX(tones.mark_hz, tones.space_hz) : 0;
}

int check_output_rate(const struct setup *setup, unsigned int rate_hz, struct error *err)
{
	double hz = highest_tone_hz(setup);

	if (hz > PASSED_SHARE * rate_hz)
		return fail_usage(err, "a tone of %g Hz needs a --rate above %.0f", hz,
				  hz / PASSED_SHARE);
	return 0;
}

static void announce_oldest(struct port *port)
{
	size_t slot = port->oldest;

	port->oldest = (slot + 1) % PORT_IN_FLIGHT;
	port->in_flight_count--;
	sink_sent(&port->sink, port->in_flight[slot].c, port->in_flight[slot].at);
}

static void announce_sent(struct port *port)
{
	while (port->in_flight_count && port->in_flight[port->oldest].at <= port->clock)
		announce_oldest(port);
}

static void hold_until_sent(struct port *port, char c, uint64_t at)
{
	size_t slot;

	if (port->in_flight_count == PORT_IN_FLIGHT)
		announce_oldest(port);
	slot = (port->oldest + port->in_flight_count++) % PORT_IN_FLIGHT;
	port->in_flight[slot].c = c;
	port->in_flight[slot].at = at;
	announce_sent(port);
}

static void from_modem(void *context, const struct event *event)
{
	struct port *port = context;

	if (event->kind == EVENT_SENT)
		hold_until_sent(port, event->c, event->at);
	else if (event->kind == EVENT_FAILURE)
		port->failed = fail(&port->failure, "%s", event->words);
	else if (port->vet)
		vet_take(port->vet, event);
	else
		sink_put(&port->sink, *event);
}

static int to_modem(void *context)
{
	struct port *port = context;
	int c = port->over == OVER_OPEN ? sink_next_char(&port->sink) : -1;

	if (c == PORT_END_OF_OVER)
		port->over = OVER_DUE;
	return MAX(c, -1);
}

static bool modem_has_turn(const struct port *port)
{
	struct modem_status status = port_status(port);

	return status.sending && !status.awaits_turn;
}

bool port_has_turn(const struct port *port)
{
	return port->over == OVER_OPEN && modem_has_turn(port);
}

/* Not from to_modem(), where the modem is in mid-step. */
void port_close_over(struct port *port)
{
	if (port->over == OVER_DUE) {
		port_command(port, MODEM_FINISH);
		port->over = OVER_CLOSING;
	}
	if (port->over == OVER_CLOSING && !modem_has_turn(port))
		port->over = OVER_OPEN;
}

static void decide(struct port *port, bool ended)
{
	(ended ? front_finish : front_flush)(port->front);
	if (port->vet)
		vet_flush(port->vet, ended);
	sink_put(&port->sink, (struct event){ EVENT_PAUSE, port->clock });
}

static void from_vet(void *context, const struct event *event)
{
	struct port *port = context;

	if (event->kind == EVENT_FAILURE)
		from_modem(port, event);
	else
		sink_put(&port->sink, *event);
}

static void to_vet(void *context, const float *samples, size_t count)
{
	vet_hear(context, samples, count);
}

static bool is_vettable(const struct setup *setup)
{
	return setup->mode->content != MODE_ANYTHING && !(setup->mode->abilities & MODE_ARQ);
}

static struct vet *create_vet(struct port *port, const struct setup *setup,
			      const struct modem *modem)
{
	return vet_create(setup, modem, port->attended, &(struct sink){ port, from_vet });
}

int port_restart(struct port *port, const struct setup *setup, struct error *err)
{
	const struct mode *mode = setup->mode;
	bool vetted = port->attended && is_vettable(setup);
	struct modem *modem;
	struct front *front;
	struct vet *vet;

	if (port->modem && port_busy(port))
		return fail(err, "finish sending before you change the mode");
	modem = mode->create(mode, &setup->params, &(struct sink){ port, from_modem, to_modem });
	if (!modem)
		return fail_memory(err);
	front = front_create(setup, modem);
	vet = vetted ? create_vet(port, setup, modem) : NULL;
	if (!front || (vetted && !vet) ? fail_memory(err) :
					 port->kind->suit && port->kind->suit(port, mode, err)) {
		vet_destroy(vet);
		front_destroy(front);
		mode->destroy(modem);
		return -1;
	}

	if (port->modem) {
		if (!port->ended)
			decide(port, true);
		vet_destroy(port->vet);
		front_destroy(port->front);
		port->setup.mode->destroy(port->modem);
	}
	if (vet)
		front_share(front, (struct outlet){ vet, to_vet });
	port->vet = vet;
	port->setup = *setup;
	port->modem = modem;
	port->front = front;
	port->clock = 0;
	port->reading = 0;
	return 0;
}

int port_set(struct port *port, const struct setup *setup, struct error *err)
{
	const struct mode *mode = setup->mode;

	if (!port->modem || mode != port->setup.mode || !mode->configure)
		return port_restart(port, setup, err);
	port->setup = *setup;
	front_configure(port->front, setup);
	if (port->vet)
		vet_configure(port->vet, setup);
	return 0;
}

static int begin_vetting(struct port *port, struct error *err)
{
	if (!is_vettable(&port->setup))
		return 0;
	port->vet = create_vet(port, &port->setup, port->modem);
	if (!port->vet)
		return fail_memory(err);
	front_share(port->front, (struct outlet){ port->vet, to_vet });
	return 0;
}

int port_vet(struct port *port, struct error *err)
{
	if (begin_vetting(port, err))
		return -1;
	if (port->vet)
		front_be_patient(port->front);
	return 0;
}

int port_attend(struct port *port, struct error *err)
{
	port->attended = true;
	return begin_vetting(port, err);
}

void port_decide_held(struct port *port)
{
	if (!port->vet || port->ended)
		return;
	front_flush(port->front);
	vet_flush(port->vet, false);
}

struct port *port_create(const struct port *model, size_t size, const struct setup *setup,
			 const struct sink *sink, struct error *err)
{
	struct port *port = malloc(size);

	if (port) {
		memcpy(port, model, size);
		port->sink = *sink;
	}
	if (port ? port_set(port, setup, err) : fail_memory(err)) {
		port_close(port);
		return NULL;
	}
	return port;
}

struct port *port_open(const struct setup *setup, const struct sink *sink, struct error *err)
{
	static const struct port_kind plain;

	return port_create(&(struct port){ &plain }, sizeof(struct port), setup, sink, err);
}

void port_close(struct port *port)
{
	if (!port)
		return;
	front_destroy(port->front);
	if (port->modem)
		port->setup.mode->destroy(port->modem);
	if (port->kind->release)
		port->kind->release(port);
	vet_destroy(port->vet);
	resampler_destroy(port->resampler);
	free(port);
}

static void feed_modem(struct port *port, const float *samples, size_t count, bool gap)
{
	if (gap || port->muted)
		front_break(port->front, gap);
	port->clock += count;
	front_receive(port->front, samples, count);
	if (port->vet)
		vet_step(port->vet);
	announce_sent(port);
}

/* A loss may be known only after the silence that stands in for it. */
static void note_reading(struct port *port, const float *samples, size_t count)
{
	const struct mode *mode = port->setup.mode;

	if (mode->content != MODE_TEXT || mode->gap || !count)
		return;
	if (port_status(port).signal)
		port->reading = mode->rate_hz / 2;
	else if (fabsf(samples[count - 1]) > SILENCE)
		port->reading -= MIN(port->reading, count);
}

void port_mark_loss(struct port *port)
{
	if (!port->reading || port->in_gap)
		return;
	front_flush(port->front);
	from_modem(port, &(struct event){ EVENT_TEXT, port->clock, .c = LOST_CHARACTER });
}

void port_feed(struct port *port, const float *samples, size_t count, bool gap)
{
	float block[RESAMPLED_BLOCK];

	port->in_gap = gap;
	note_reading(port, samples, count);
	if (!port->resampler) {
		feed_modem(port, samples, count, gap);
		return;
	}
	if (count)
		resampler_write(port->resampler, samples, count);
	while ((count = resampler_read(port->resampler, block, RESAMPLED_BLOCK)))
		feed_modem(port, block, count, gap);
}

void port_pause(struct port *port)
{
	decide(port, false);
}

void port_finish(struct port *port)
{
	if (!port->ended)
		decide(port, true);
	port->ended = true;
}

int port_check(struct port *port, struct error *err)
{
	if (port->resampler && resampler_starved(port->resampler))
		return fail_memory(err);
	return port->failed ? fail(err, "%s", port->failure.text) : 0;
}

enum card_result port_run(struct port *port, int wait_ms, struct error *err)
{
	enum card_result result = port->failed ? CARD_FAILED : port->kind->run(port, wait_ms, err);

	if (result == CARD_ENDED)
		port_finish(port);
	return port_check(port, err) ? CARD_FAILED : result;
}

static int may_send(struct port *port, struct error *err)
{
	if (!port->setup.mode->transmit)
		return fail(err, "%s never transmits: choose another mode", port->setup.mode->name);
	if (port->ended)
		return fail(err, "cannot transmit: the audio has ended");
	return port->kind->may_send ? port->kind->may_send(port, err) : 0;
}

int port_start(struct port *port, struct error *err)
{
	if (may_send(port, err))
		return -1;
	port_decide_held(port);
	port->over = OVER_OPEN;
	port_command(port, MODEM_START);
	return 0;
}

void port_command(struct port *port, enum modem_command command)
{
	front_command(port->front, command);
}

int port_send(struct port *port, const struct event *item, struct error *err)
{
	return may_send(port, err) ? -1 : port->setup.mode->send(port->modem, item, err);
}

bool port_transmit(struct port *port, struct burst *burst)
{
	return port->setup.mode->transmit && port->setup.mode->transmit(port->modem, burst);
}

void port_abort(struct port *port)
{
	float samples[FXB_MAX_AUDIO];
	struct burst burst = { port->clock, UINT64_MAX, samples, ARRAY_SIZE(samples) };

	/* The modem's closing burst is dropped, or it would key the card again. */
	port_command(port, MODEM_ABORT);
	while (port_transmit(port, &burst))
		continue;
	port->in_flight_count = 0;
	if (port->kind->abort)
		port->kind->abort(port);
}

struct modem_status port_status(const struct port *port)
{
	struct modem_status status = { .state = "" };

	if (port->setup.mode->status)
		port->setup.mode->status(port->modem, &status);
	return status;
}

double port_seconds(const struct port *port)
{
	return (double)port->clock / port->setup.mode->rate_hz;
}

bool port_draft(const struct port *port, struct drawing *drawing)
{
	return port->setup.mode->draft && port->setup.mode->draft(port->modem, drawing);
}

bool port_busy(const struct port *port)
{
	return port_status(port).sending || port->in_flight_count;
}
