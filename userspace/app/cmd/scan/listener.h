/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What "fxb scan" listens to: a card, whose keying line stays closed, or else IQ, all of it. */
#ifndef FXB_CMD_SCAN_LISTENER_H
#define FXB_CMD_SCAN_LISTENER_H

#include "cmd/common.h"
#include "port/port.h"

/* All zero may be closed. */
struct listener {
	const struct args *args;
	const char *spec;
	struct setup setup;
	struct audio_source source;
	struct sink sink;

	struct card *card; /* or else: */
	struct audio_input *input;
	struct port *port;

	double speed; /* at which IQ is played; 0 if its writer sets the pace */
	double due_s; /* on the port's clock */
	int64_t paced_ms;
};

/* Checks the options, which must outlive it, and opens nothing. */
int listener_prepare(struct listener *listener, const struct args *args, struct error *err);
int listener_open(struct listener *listener, const struct sink *sink, struct error *err);
void listener_close(struct listener *listener);

/* For IQ. The screen reads a card itself. */
enum card_result listener_run(struct listener *listener, int wait_ms, struct error *err);

/* Of EVENT_AUDIO, in floats a second. */
unsigned int listener_rate_hz(const struct listener *listener);

bool listener_is_iq(const struct listener *listener);
bool listener_can_send(const struct listener *listener);
bool listener_is_keyed(const struct listener *listener);

/*
 * Stops listening, and gives the card, fit to transmit on, or NULL. Either way,
 * call listener_take_back() next.
 */
struct card *listener_lend(struct listener *listener, struct error *err);
int listener_take_back(struct listener *listener, struct error *err);

/* Is audio lost meanwhile? */
bool listener_lends_with_gap(const struct listener *listener);

#endif
