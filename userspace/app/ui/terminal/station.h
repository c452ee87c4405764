/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A keyboard mode running live on a card, whether or not there is a screen. */
#ifndef FXB_UI_TERMINAL_STATION_H
#define FXB_UI_TERMINAL_STATION_H

#include "card/stream.h"
#include "modes/text_modem.h"

#define STATION_IN_FLIGHT 1024 /* characters that the card holds but has not yet sent */

struct station_events {
	void *context;
	void (*received)(void *context, char c);
	int (*next_to_send)(void *context); /* -1 if there is none just now */
	void (*sent)(void *context, char c); /* as it leaves; in ARQ, once acknowledged */

	/* These may be NULL. */
	void (*heard)(void *context, const float *samples, size_t count); /* while unkeyed */
	void (*interrupted)(void *context); /* the card cut a transmission short */
};

/* Its owner may read it. The modem's reports become notices. */
struct station {
	struct card *card;
	struct station_events events;
	struct stream stream;

	const struct text_mode *mode;
	struct text_params params;
	struct text_modem *modem;
	uint64_t clock; /* the modem's: samples given to it */
	uint64_t lost_reported;
	unsigned int gaps; /* in what was sent */
	uint64_t last_gap; /* on the stream's numbers */

	struct {
		char c;
		uint64_t at;
	} in_flight[STATION_IN_FLIGHT]; /* a ring */
	size_t oldest;
	size_t in_flight_count;
};

int station_open(struct station *station, struct card *card, const struct station_events *events,
		 const struct text_mode *mode, const struct text_params *params, struct error *err);
void station_close(struct station *station);

/* Only while it is not busy. */
void station_set_mode(struct station *station, const struct text_mode *mode,
		      const struct text_params *params);
void station_configure(struct station *station, const struct text_params *params);

/* Takes every message from the card. */
int station_take(struct station *station, const union fxb_message *msg, struct error *err);

/* Call now and then: a transmission must not resume when a card that vanished returns. */
void station_check_card(struct station *station);

/* The modem will get no more audio: decides what is pending. */
void station_flush(struct station *station);

/* TEXT_START, or the reason why this card, mode or setting cannot transmit. */
int station_start(struct station *station, struct error *err);
void station_command(struct station *station, enum text_command command);

/* Forgets the transmission. The caller then calls card_abort(). */
void station_abort(struct station *station);

struct text_status station_status(const struct station *station);

/* Sending, or in an ARQ contact. */
bool station_busy(const struct station *station);

/* In an ARQ contact, as the receiving station. */
bool station_awaits_turn(const struct station *station);

bool station_is_arq(const struct station *station);

#endif
