/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * An operator's tuning of a text port. The port's setup is the transmitter's, and
 * changes only by dial_set() and dial_tune(). In "auto" a second receiver, the
 * rover, goes from signal to signal, and its text takes the place of the port's.
 */
#ifndef FXB_PORT_DIAL_H
#define FXB_PORT_DIAL_H

#include "port/lookout.h"
#include "port/port.h"
#include "port/join.h"

#define DIAL_HOLD_S 30 /* for which "auto" awaits an answer on the transmitter's frequency */
#define DIAL_VISITS 16

/* Its owner may read it. Places are the lookout's. */
struct dial {
	struct port *port;
	struct sink sink;
	struct lookout *lookout;

	bool automatic;
	bool at_home; /* the text is the port's */
	uint64_t held; /* when the operator last tuned or transmitted */
	struct port *rover;
	struct verdict roved; /* its signal */
	bool introduced; /* that has been named */
	uint64_t arrived;

	uint64_t hearing; /* how far the receiver has got */
	uint64_t last_text; /* 0 if it has given none */
	bool muted;
	struct join join; /* of its text */
	struct join shown; /* by the receiver before it */
	int repeats; /* the last characters of that, which it has yet to give */

	/* A ring of what has been read, so that none is read twice. */
	struct visit {
		struct setup setup;
		uint64_t last_text;
		uint64_t left;
	} visits[DIAL_VISITS];
	size_t visit_count;
};

/* What another receiver has had of a signal that goes on. */
struct handover {
	const char *text; /* that it has shown */
	struct block audio; /* the latest, at CLIP_RATE_HZ */
	bool broken; /* some is lost between that and the port's first */
};

/* NULL if there is no memory. It then takes a port that was made with dial_sink(), or fails on NULL. */
struct dial *dial_create(const struct sink *sink);
struct sink dial_sink(struct dial *dial);
int dial_take_port(struct dial *dial, struct port *port, struct error *err);

/* Before the port runs: its text will follow on from the other receiver's. Not for ARQ. */
void dial_resume(struct dial *dial, const struct handover *handover);

/* Gives the sink what text is still held back, and closes the port too. */
void dial_close(struct dial *dial);

/* The audio has ended. */
void dial_finish(struct dial *dial);

void dial_set_automatic(struct dial *dial, bool automatic);

/* As port_set(). New tones or a new mode call the rover home. */
int dial_set(struct dial *dial, const struct setup *setup, struct error *err);

/* The same, and then reads the signal there from as far back as the history holds. */
int dial_tune(struct dial *dial, const struct setup *setup, struct error *err);

/* The port whose text is shown. */
static inline const struct port *dial_reader(const struct dial *dial)
{
	return dial->rover ? dial->rover : dial->port;
}

/* What that port is really tuned to, with AFC and any search. */
struct setup dial_heard(const struct dial *dial);

/* For the tuning bar, against that port's tones. */
struct tuning_reading dial_reading(const struct dial *dial);

/* The signal on that port's tones, or NULL. One that it reads comes before one that it cannot. */
const struct verdict *dial_signal(const struct dial *dial);

/* Is the rover reading a signal that a transmission would not answer? */
bool dial_is_astray(const struct dial *dial);

#endif
