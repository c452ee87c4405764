// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/receiver.h"

#include <string.h>

void receiver_init(struct receiver *receiver, const struct receiver_kind *kind,
		   const struct fsk_params *params, const struct sink *sink)
{
	memset(receiver, 0, kind->size);
	receiver->kind = kind;
	receiver->params = *params;
	receiver->sink = *sink;
	receiver->baud = params->baud;
	tones_init(&receiver->tones, params);
	kind->init(receiver);
}

void receiver_receive(struct receiver *receiver, const float *samples, size_t count)
{
	if (receiver->kind->receive)
		receiver->kind->receive(receiver, samples, count);
	else
		tones_receive(&receiver->tones, samples, count, receiver->kind->tick, receiver);
}

bool tuning_differs(const struct fsk_params *a, const struct fsk_params *b)
{
	return a->tuning.center_hz != b->tuning.center_hz || a->shift_hz != b->shift_hz ||
	       a->baud != b->baud || a->reverse != b->reverse || a->tuning.afc != b->tuning.afc ||
	       a->data_bits != b->data_bits || a->parity != b->parity ||
	       a->tuning.search != b->tuning.search;
}
