// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/narrow/modem.h"

#include <math.h>
#include <stdlib.h>

#include "base/util.h"
#include "modes/narrow/keyer.h"
#include "modes/narrow/search.h"
#include "modes/steady.h"

#define SNR_BANDWIDTH_HZ 3000.0
#define SNR_RANGE 1e3

struct narrow {
	struct text_modem modem;
	const struct narrow_design *design;
	struct text_params params;
	struct text_events events;

	uint64_t received;
	struct channel *channel;
	struct narrow_search *search; /* NULL when the frequency is given */
	struct narrow_keyer keyer;
	struct steady steady;
};

static struct narrow *narrow_of(const struct text_modem *modem)
{
	return container_of(modem, struct narrow, modem);
}

struct text_modem *narrow_create(const struct text_mode *mode, const struct narrow_design *design,
				 const struct text_params *params, const struct text_events *events)
{
	struct narrow *narrow = xcalloc(1, sizeof(*narrow));

	narrow->modem.mode = mode;
	narrow->design = design;
	narrow->params = *params;
	narrow->events = *events;
	narrow->channel = channel_create(design, &narrow->params, &narrow->events);
	if (params->search & TEXT_SEARCH_CENTER)
		narrow->search = narrow_search_create(narrow->channel, design->phase_keyed);
	return &narrow->modem;
}

void narrow_destroy(struct text_modem *modem)
{
	struct narrow *narrow = narrow_of(modem);

	narrow_search_destroy(narrow->search);
	channel_destroy(narrow->channel);
	free(narrow);
}

void narrow_configure(struct text_modem *modem, const struct text_params *params)
{
	struct narrow *narrow = narrow_of(modem);
	bool retune = params->center_hz != narrow->params.center_hz ||
		      params->afc != narrow->params.afc ||
		      params->squelch != narrow->params.squelch;

	if (retune)
		channel_flush(narrow->channel, false);
	narrow->params = *params;
	if (retune)
		channel_tune(narrow->channel, params->center_hz, narrow->received);
}

void narrow_receive(struct text_modem *modem, const float *samples, size_t count)
{
	struct narrow *narrow = narrow_of(modem);

	narrow->received += count;
	if (narrow->search)
		narrow_search_receive(narrow->search, samples, count);
	else
		channel_receive(narrow->channel, samples, count);
}

static void decide(struct narrow *narrow, bool ended)
{
	if (narrow->search)
		narrow_search_flush(narrow->search, ended);
	else
		channel_flush(narrow->channel, ended);
}

void narrow_flush(struct text_modem *modem)
{
	decide(narrow_of(modem), false);
}

void narrow_finish(struct text_modem *modem)
{
	decide(narrow_of(modem), true);
}

void narrow_command(struct text_modem *modem, enum text_command command)
{
	struct narrow *narrow = narrow_of(modem);

	if (command == TEXT_ABORT) {
		narrow->steady.sending = false;
	} else if (command != TEXT_START) {
		narrow->keyer.finishing = true;
	} else if (narrow->steady.sending) {
		narrow_keyer_resume(&narrow->keyer);
	} else {
		narrow->keyer =
			(struct narrow_keyer){ narrow->design, &narrow->params, &narrow->events };
		narrow->steady.sending = true;
	}
}

bool narrow_transmit(struct text_modem *modem, struct text_burst *burst)
{
	struct narrow *narrow = narrow_of(modem);

	return steady_transmit(&narrow->steady, burst, narrow_keyer_render, &narrow->keyer);
}

void narrow_status(const struct text_modem *modem, struct text_status *status)
{
	const struct narrow *narrow = narrow_of(modem);
	struct narrow_reading reading = channel_reading(narrow->channel);
	const char *state = reading.signal ? "receiving" : "idle";
	double snr = reading.snr * NARROW_RATE_HZ / SNR_BANDWIDTH_HZ;

	*status = (struct text_status){
		.state = narrow->steady.sending ? "sending" : state,
		.sending = narrow->steady.sending || narrow->steady.keyed,
		.signal = reading.signal,
		.snr_db = 10 * log10(CLAMP(snr, 1 / SNR_RANGE, SNR_RANGE)),
		.center_hz = channel_hz(narrow->channel),
		.speed = reading.speed,
	};
}
