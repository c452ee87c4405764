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
#define TONE_WIDTH_HZ 40
#define TUNING_RANGE_HZ 200
#define SAME_TONE_HZ 1

struct narrow {
	struct modem modem;
	struct narrow_params params;
	struct sink sink;

	struct channel *channel;
	struct narrow_search *search;
	struct narrow_keyer keyer;
	struct steady steady;
};

const struct option_spec narrow_listen_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone, to within 30 Hz", LOWEST_TONE_HZ,
	  NARROW_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

const struct option_spec narrow_tone_options[] = {
	{ "center", OPTION_NUMBER, "HZ", "the tone (default 800; in PSK31, 1000)", LOWEST_TONE_HZ,
	  NARROW_HIGHEST_HZ, .also = CENTER_ALSO },
	{ 0 },
};

const struct knob *const narrow_knobs[] = { &center_knob, &afc_knob, &squelch_knob, &find_knob,
					    NULL };

int narrow_read_options(void *own, const struct args *args, enum mode_use use, struct error *err)
{
	struct narrow_params *params = own;

	params->wpm = args_number(args, "wpm", params->wpm);
	return text_read_options(own, args, use, err);
}

struct tuning_target narrow_aim(const void *own)
{
	double hz = ((const struct text_tuning *)own)->center_hz;

	return (struct tuning_target){ hz, hz, TONE_WIDTH_HZ, TUNING_RANGE_HZ };
}

static struct narrow *narrow_of(const struct modem *modem)
{
	return container_of(modem, struct narrow, modem);
}

struct modem *narrow_create(const struct mode *mode, const void *own, const struct sink *sink)
{
	const struct narrow_design *design = mode->design;
	const struct narrow_params *params = own;
	struct narrow *narrow = calloc(1, sizeof(*narrow));

	if (!narrow)
		return NULL;
	narrow->modem.mode = mode;
	narrow->params = *params;
	narrow->sink = *sink;
	narrow->channel = channel_create(design, &narrow->params, &narrow->sink);
	narrow->search =
		narrow_search_create(narrow->channel, design->phase_keyed, &narrow->params.tuning);
	if (narrow->channel && narrow->search)
		return &narrow->modem;
	narrow_destroy(&narrow->modem);
	return NULL;
}

void narrow_destroy(struct modem *modem)
{
	struct narrow *narrow = narrow_of(modem);

	narrow_search_destroy(narrow->search);
	channel_destroy(narrow->channel);
	free(narrow);
}

/* An operator who tunes to the signal that is being read loses no text to a fresh start. */
static bool needs_fresh_start(const struct narrow *narrow, const struct text_tuning *wanted)
{
	const struct text_tuning *old = &narrow->params.tuning;

	if (wanted->afc != old->afc || wanted->squelch != old->squelch)
		return true;
	if (wanted->search || (!old->search && wanted->center_hz == old->center_hz))
		return false;
	return !channel_reading(narrow->channel).signal ||
	       fabs(wanted->center_hz - channel_hz(narrow->channel)) > SAME_TONE_HZ;
}

void narrow_configure(struct modem *modem, const void *own)
{
	const struct narrow_params *params = own;
	struct narrow *narrow = narrow_of(modem);
	bool afresh = needs_fresh_start(narrow, &params->tuning);

	if (afresh)
		narrow_flush(modem);
	narrow->params = *params;
	if (afresh)
		narrow_search_tune(narrow->search, params->tuning.center_hz);
}

void narrow_receive(struct modem *modem, const float *samples, size_t count)
{
	narrow_search_receive(narrow_of(modem)->search, samples, count);
}

void narrow_flush(struct modem *modem)
{
	narrow_search_flush(narrow_of(modem)->search, false);
}

void narrow_finish(struct modem *modem)
{
	narrow_search_flush(narrow_of(modem)->search, true);
}

void narrow_command(struct modem *modem, enum modem_command command)
{
	struct narrow *narrow = narrow_of(modem);

	if (command == MODEM_ABORT) {
		narrow->steady.sending = false;
	} else if (command != MODEM_START) {
		narrow->keyer.finishing = true;
	} else if (narrow->steady.sending) {
		narrow_keyer_resume(&narrow->keyer);
	} else {
		narrow->keyer = (struct narrow_keyer){ modem->mode->design, &narrow->params,
						       &narrow->sink };
		narrow->steady.sending = true;
	}
}

bool narrow_transmit(struct modem *modem, struct burst *burst)
{
	struct narrow *narrow = narrow_of(modem);

	return steady_transmit(&narrow->steady, burst, narrow_keyer_render, &narrow->keyer);
}

void narrow_status(const struct modem *modem, struct modem_status *status)
{
	const struct narrow *narrow = narrow_of(modem);
	struct narrow_reading reading = channel_reading(narrow->channel);
	const char *state = reading.signal ? "receiving" : "idle";
	double snr = reading.snr * NARROW_RATE_HZ / SNR_BANDWIDTH_HZ;

	*status = (struct modem_status){
		.state = narrow->steady.sending ? "sending" : state,
		.sending = narrow->steady.sending || narrow->steady.keyed,
		.signal = reading.signal,
		.snr_db = 10 * log10(CLAMP(snr, 1 / SNR_RANGE, SNR_RANGE)),
		.center_hz = channel_hz(narrow->channel),
		.speed = reading.speed,
	};
}
