/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the receivers of all teleprinter modes have in common, so that one search serves them. */
#ifndef FXB_MODES_TELEPRINTER_RECEIVER_H
#define FXB_MODES_TELEPRINTER_RECEIVER_H

#include "modes/teleprinter/scout.h"

/* How well a receiver's settings suit all that it has heard. */
struct fit {
	double odds; /* that it is this kind of signal, and not other keying */
	bool inverted; /* FEC: it is the other way up */
	double seconds; /* FEC: that were read */
};

/* The first member of each kind's own state. */
struct receiver {
	const struct receiver_kind *kind;
	struct fsk_params params;
	struct sink sink;
	struct tones tones;
	struct scout scout;

	bool signal; /* the squelch is open */
	bool occupied; /* start-stop: there is a signal of some kind */
	int64_t heard; /* the tick up to which the signal last made sense */
	double baud; /* as measured */
};

struct receiver_kind {
	size_t size;
	void (*init)(struct receiver *receiver);
	void (*tick)(void *receiver);
	void (*follow)(struct receiver *receiver); /* between pieces of audio, it may retune */
	void (*flush)(struct receiver *receiver);
	void (*fit)(const struct receiver *receiver, struct fit *fit); /* only AMTOR */
};

extern const struct receiver_kind baudot_receiver;
extern const struct receiver_kind ascii_receiver;
extern const struct receiver_kind fec_receiver;
extern const struct receiver_kind listen_receiver;

static inline bool is_amtor(const struct receiver_kind *kind)
{
	return kind == &fec_receiver || kind == &listen_receiver;
}

/* @receiver has room for the size of @kind. */
void receiver_init(struct receiver *receiver, const struct receiver_kind *kind,
		   const struct fsk_params *params, const struct sink *sink);
void receiver_receive(struct receiver *receiver, const float *samples, size_t count);

/* A follow() that does not go back: if nothing has made sense for @ticks, it tunes to any caller. */
void receiver_retune_if_lost(struct receiver *receiver, int ticks);

/* For a fec_receiver: audio was lost just here, so the text is to be marked. */
void fec_receiver_gap(struct receiver *receiver);

/* Would a receiver have to start afresh, to go from one to the other? */
bool tuning_differs(const struct fsk_params *a, const struct fsk_params *b);

#endif
