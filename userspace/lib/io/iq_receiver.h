/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an input does with IQ: demodulates a part of it, or passes it on whole for a scanner. */
#ifndef FXB_IO_IQ_RECEIVER_H
#define FXB_IO_IQ_RECEIVER_H

#include "dsp/outlet.h"
#include "io/feed.h"
#include "scan/survey.h"

#define IQ_RECEIVER_MOST_PAIRS 2048 /* at a time */

/* Its owner may read the first part. */
struct iq_receiver {
	unsigned int rate_hz; /* of what it gives */
	unsigned int wanted_hz; /* the rate asked for; a whole band keeps its own */
	struct iq_band band;
	bool may_seek; /* a signal, and holds its audio back meanwhile */

	const struct audio_source *source;
	const struct feed *feed;
	const struct iq_kind *kind;
	void *stage; /* the kind's */
	double listening_hz; /* as last told */
	struct survey survey; /* of the whole width, for advice */
};

/* As @source asks. That and @feed must outlast it. */
struct iq_receiver *iq_receiver_open(const struct audio_source *source, const struct feed *feed,
				     unsigned int wanted_hz, struct outlet outlet,
				     struct error *err);
void iq_receiver_close(struct iq_receiver *receiver);

/* Spoils @pairs. Both return false if there is no memory. */
bool iq_receiver_run(struct iq_receiver *receiver, float *pairs, size_t count);
bool iq_receiver_finish(struct iq_receiver *receiver);

/* The feed has paused: gives what seeking holds back. */
void iq_receiver_hurry(struct iq_receiver *receiver);

/* A notice says where the strongest signal was, if it was not where this listened. */
void iq_receiver_advise(struct iq_receiver *receiver);

#endif
