// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/terminal/station.h"

#include <string.h>

#include "base/util.h"
#include "modes/text_modes.h"
#include "ui/playout.h"

_Static_assert(TEXT_RATE_HZ == FXB_AUDIO_HZ, "the modems take the card's audio as it is");

#define LOSS_WORTH_REPORTING (FXB_AUDIO_HZ / 10) /* samples */
#define SAME_GAP_SAMPLES FXB_AUDIO_HZ

static void on_received(void *context, char c)
{
	struct station *station = context;

	station->events.received(station->events.context, c);
}

static int on_next_to_send(void *context)
{
	struct station *station = context;

	return station->events.next_to_send(station->events.context);
}

static void announce_oldest(struct station *station)
{
	char c = station->in_flight[station->oldest].c;

	station->oldest = (station->oldest + 1) % STATION_IN_FLIGHT;
	station->in_flight_count--;
	station->events.sent(station->events.context, c);
}

static void announce_sent(struct station *station)
{
	while (station->in_flight_count && station->in_flight[station->oldest].at <= station->clock)
		announce_oldest(station);
}

static void on_sent(void *context, char c, uint64_t at)
{
	struct station *station = context;
	size_t slot;

	if (station->in_flight_count == STATION_IN_FLIGHT)
		announce_oldest(station);
	slot = (station->oldest + station->in_flight_count++) % STATION_IN_FLIGHT;
	station->in_flight[slot].c = c;
	station->in_flight[slot].at = at;
	announce_sent(station);
}

static void on_report(void *context, const char *news)
{
	(void)context;
	notice("%s", news);
}

void station_set_mode(struct station *station, const struct text_mode *mode,
		      const struct text_params *params)
{
	const struct text_events events = {
		.context = station,
		.received = on_received,
		.next_to_send = on_next_to_send,
		.sent = on_sent,
		.report = on_report,
	};

	station_close(station);
	station->mode = mode;
	station->params = *params;
	station->modem = mode->create(params, &events);
	station->clock = 0;
}

int station_open(struct station *station, struct card *card, const struct station_events *events,
		 const struct text_mode *mode, const struct text_params *params, struct error *err)
{
	*station = (struct station){ .card = card, .events = *events };
	if (!(fxb_le32(card_identity(card)->features) & FXB_FEATURE_RX_AUDIO))
		return fail(err, "%s gives no audio: choose another card with --card",
			    card_spec(card));
	if (card_subscribe(card, FXB_MASK(FXB_MSG_RX_AUDIO), err))
		return -1;
	station_set_mode(station, mode, params);
	return 0;
}

void station_close(struct station *station)
{
	if (station->modem)
		station->mode->destroy(station->modem);
	station->modem = NULL;
}

void station_configure(struct station *station, const struct text_params *params)
{
	station->params = *params;
	station->mode->configure(station->modem, params);
}

static void take_audio(void *context, const float *samples, size_t count, unsigned int flags)
{
	static const float silence[FXB_MAX_AUDIO];
	struct station *station = context;

	if (flags & (STREAM_GAP | FXB_AUDIO_GAP) && station->mode->gap)
		station->mode->gap(station->modem);

	/* A radio's monitor would print our text twice. ARQ knows its own timing more finely. */
	if ((flags & FXB_AUDIO_KEYED) && !station_is_arq(station))
		samples = silence;
	station->clock += count;
	station->mode->receive(station->modem, samples, count);
	announce_sent(station);
	if (station->events.heard && !(flags & FXB_AUDIO_KEYED))
		station->events.heard(station->events.context, samples, count);
}

static void report_loss(struct station *station)
{
	uint64_t lost = station->stream.lost - station->lost_reported;

	if (lost < LOSS_WORTH_REPORTING)
		return;
	notice("%.1f s of audio were lost: this computer or the card fell behind",
	       (double)lost / FXB_AUDIO_HZ);
	station->lost_reported = station->stream.lost;
}

/* ARQ repeats what was lost. Elsewhere only the operator can. */
static void report_gap(struct station *station, const struct fxb_audio *audio)
{
	if (!(fxb_le16(audio->flags) & FXB_AUDIO_GAP) || station_is_arq(station))
		return;
	if (!station->gaps || station->stream.position - station->last_gap > SAME_GAP_SAMPLES) {
		station->gaps++;
		notice("part of the transmission was lost, and the text there is garbled: this computer fell behind, or the radio is slow to key (see --ptt-lead)");
	}
	station->last_gap = station->stream.position;
}

static void interrupt(struct station *station, const char *reason)
{
	station_abort(station);
	notice("transmission stopped: %s", reason);
	if (station->events.interrupted)
		station->events.interrupted(station->events.context);
}

static bool transmit(void *context, struct text_burst *burst)
{
	struct station *station = context;

	return station->mode->transmit(station->modem, burst);
}

int station_take(struct station *station, const union fxb_message *msg, struct error *err)
{
	const char *obstacle = playout_obstacle(msg);

	if (obstacle && station_busy(station)) {
		interrupt(station, obstacle);
		return card_abort(station->card, err);
	}
	if (msg->header.type != FXB_MSG_RX_AUDIO)
		return 0;

	report_gap(station, &msg->audio);
	stream_receive(&station->stream, &msg->audio, take_audio, station);
	report_loss(station);
	return playout_run(&station->stream, station->card,
			   station->stream.position - station->clock, transmit, station, err);
}

void station_check_card(struct station *station)
{
	if (!card_present(station->card) && station_busy(station))
		interrupt(station, "the card has gone");
}

void station_flush(struct station *station)
{
	const struct text_mode *mode = station->mode;

	(mode->finish ? mode->finish : mode->flush)(station->modem);
}

int station_start(struct station *station, struct error *err)
{
	if (!(fxb_le32(card_identity(station->card)->features) & FXB_FEATURE_TX_AUDIO))
		return fail(err, "%s cannot transmit", card_spec(station->card));
	if (!card_present(station->card))
		return fail(err, "cannot transmit until the card is back");
	if (station->mode == &amtor_listen_mode)
		return fail(err, "%s never transmits: choose another mode", station->mode->name);
	station_command(station, TEXT_START);
	return 0;
}

void station_command(struct station *station, enum text_command command)
{
	station->mode->command(station->modem, command);
}

void station_abort(struct station *station)
{
	float samples[FXB_MAX_AUDIO];
	struct text_burst burst = {
		.earliest = station->clock,
		.horizon = UINT64_MAX,
		.samples = samples,
		.max = ARRAY_SIZE(samples),
	};

	/* The modem's closing burst is dropped, or it would key the card again. */
	station_command(station, TEXT_ABORT);
	while (transmit(station, &burst))
		continue;
	station->in_flight_count = 0;
}

struct text_status station_status(const struct station *station)
{
	struct text_status status = { .state = "" };

	station->mode->status(station->modem, &status);
	return status;
}

bool station_busy(const struct station *station)
{
	return station_status(station).sending || station->in_flight_count;
}

bool station_awaits_turn(const struct station *station)
{
	return station_is_arq(station) && !strcmp(station_status(station).state, "IRS");
}

bool station_is_arq(const struct station *station)
{
	return station->mode == &amtor_arq_mode;
}
