/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A mode running on a radio, a file or a pipe. The port owns the modem's clock,
 * tells it of gaps, and says that text was sent only once it has left.
 * port/on_card.h and port/on_file.h make one; a process may hold any number.
 */
#ifndef FXB_PORT_PORT_H
#define FXB_PORT_PORT_H

#include "card/card.h"
#include "modes/setup.h"

#define PORT_IN_FLIGHT 1024 /* characters that a card holds but has not yet sent */

/* From next_char(): finish here, and ask for no more until that is done. */
#define PORT_END_OF_OVER (-2)

enum over {
	OVER_OPEN,
	OVER_DUE, /* the modem has reached PORT_END_OF_OVER */
	OVER_CLOSING, /* it has been told to finish, and gets no more text meanwhile */
};

struct front;
struct port;

/* What one kind of port does differently. Any may be NULL, but port_run() needs run(). */
struct port_kind {
	int (*suit)(struct port *port, const struct mode *mode, struct error *err);
	int (*may_send)(struct port *port, struct error *err);
	enum card_result (*run)(struct port *port, int wait_ms, struct error *err);
	void (*release)(struct port *port);
	void (*abort)(struct port *port);
};

/* The first member of each kind's own state. Its owner may read it. */
struct port {
	const struct port_kind *kind;
	struct sink sink;
	struct setup setup;
	struct modem *modem;
	struct front *front;
	struct vet *vet; /* or NULL */
	struct resampler *resampler; /* NULL if its audio is at the mode's rate */
	uint64_t clock; /* the modem's: samples given to it */
	unsigned int gaps; /* in what was sent */
	enum over over;
	bool attended;
	bool in_gap;
	bool muted; /* it is being fed silence in place of our own transmission */
	size_t reading; /* samples, not counting silence, for which text counts as being read */
	bool ended; /* the modem has been told that no more will come */
	bool failed;
	struct error failure;

	struct {
		char c;
		uint64_t at;
	} in_flight[PORT_IN_FLIGHT]; /* a ring */
	size_t oldest;
	size_t in_flight_count;
};

/* Of a text mode; 0 for any other. */
double highest_tone_hz(const struct setup *setup);

/* Can the tones of @setup be sent in audio at @rate_hz? */
int check_output_rate(const struct setup *setup, unsigned int rate_hz, struct error *err);

/* One with no source, which its caller feeds or draws on. */
struct port *port_open(const struct setup *setup, const struct sink *sink, struct error *err);

/* Leaves its card or file open. */
void port_close(struct port *port);

/* Another mode, or a search, starts afresh, and not while it is busy. Failure changes nothing. */
int port_set(struct port *port, const struct setup *setup, struct error *err);

/* The same, but always afresh. port_feed() may then give it audio from the past. */
int port_restart(struct port *port, const struct setup *setup, struct error *err);

/*
 * For a port that is left to itself, before it runs: see modes/auto/vet.h.
 * Its setup stays as it is from then on.
 */
int port_vet(struct port *port, struct error *err);

/* The same for an operator's, whose setup may change. ARQ proves itself, and is left alone. */
int port_attend(struct port *port, struct error *err);

/* Shows or drops, now, whatever text either of them or the modem holds back. */
void port_decide_held(struct port *port);

/* Handles one block or message, waiting up to @wait_ms for it. CARD_IDLE means that none came. */
enum card_result port_run(struct port *port, int wait_ms, struct error *err);

/* Fails if the modem has. port_run() does this too. */
int port_check(struct port *port, struct error *err);

/* The modem will get no more audio: decides what is pending. port_run() does it at the end. */
void port_finish(struct port *port);

/* MODEM_START for a transmission, or the reason why this port or mode cannot make one. */
int port_start(struct port *port, struct error *err);
void port_command(struct port *port, enum modem_command command);

/* An EVENT_FRAME or EVENT_PICTURE, which stays the caller's. */
int port_send(struct port *port, const struct event *item, struct error *err);

/* Forgets the transmission. On a card, the caller then calls card_abort(). */
void port_abort(struct port *port);

struct modem_status port_status(const struct port *port);
double port_seconds(const struct port *port);

/* The picture that is arriving, if there is one. */
bool port_draft(const struct port *port, struct drawing *drawing);

/* Sending an over that has not yet been ended. */
bool port_has_turn(const struct port *port);

/* Sending, or in an ARQ contact. */
bool port_busy(const struct port *port);

static inline bool port_is_arq(const struct port *port)
{
	return port->setup.mode->abilities & MODE_ARQ;
}

/* For the kinds. The first copies the @size bytes of @model, which has its kind set. */
struct port *port_create(const struct port *model, size_t size, const struct setup *setup,
			 const struct sink *sink, struct error *err);
void port_mark_loss(struct port *port); /* of input, in text whose mode does not mark it */
void port_feed(struct port *port, const float *samples, size_t count, bool gap);
void port_close_over(struct port *port); /* after each block that is sent or heard */
void port_pause(struct port *port);
bool port_transmit(struct port *port, struct burst *burst);

#endif
