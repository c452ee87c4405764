// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/receiver.h"

#include <string.h>

#include "base/util.h"

#define PIECE 256 /* samples */
#define LOOK_BACK_TICKS (8 * BIT_TICKS) /* longer than a piece, so that the scout carries on */
#define AFC_RANGE_HZ (SCOUT_RANGE_HZ + 35) /* it also finds stations just beyond its range */

void receiver_init(struct receiver *receiver, const struct receiver_kind *kind,
		   const struct fsk_params *params, const struct sink *sink)
{
	memset(receiver, 0, kind->size);
	receiver->kind = kind;
	receiver->params = *params;
	receiver->sink = *sink;
	receiver->baud = params->baud;
	tones_init(&receiver->tones, params);
	receiver->tones.afc.least_range_hz = AFC_RANGE_HZ;
	tones_set_afc(&receiver->tones, &params->tuning);
	scout_init(&receiver->scout, &receiver->tones);
	kind->init(receiver);
}

void receiver_receive(struct receiver *receiver, const float *samples, size_t count)
{
	for (size_t done = 0; done < count; done += PIECE) {
		size_t piece = MIN(count - done, PIECE);

		scout_record(&receiver->scout, samples + done, piece);
		tones_receive(&receiver->tones, samples + done, piece, receiver->kind->tick,
			      receiver);
		receiver->kind->follow(receiver);
	}
}

void receiver_retune_if_lost(struct receiver *receiver, int ticks)
{
	struct scout *scout = &receiver->scout;
	int64_t now = receiver->tones.now;

	if ((!receiver->heard || now > receiver->heard + ticks) && scout_can_serve(scout) &&
	    scout_look(scout, MAX(now - LOOK_BACK_TICKS, 0)))
		scout_retune(scout);
}

bool tuning_differs(const struct fsk_params *a, const struct fsk_params *b)
{
	return a->tuning.center_hz != b->tuning.center_hz || a->shift_hz != b->shift_hz ||
	       a->baud != b->baud || a->reverse != b->reverse || a->tuning.afc != b->tuning.afc ||
	       a->data_bits != b->data_bits || a->parity != b->parity ||
	       a->tuning.search != b->tuning.search;
}
