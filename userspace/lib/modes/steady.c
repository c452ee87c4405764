// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/steady.h"

#include "base/util.h"

bool steady_transmit(struct steady *steady, struct burst *burst, steady_fn *render, void *context)
{
	size_t room;

	/* If the host fell behind, a gap on the air is better than text that never left. */
	steady->position = MAX(steady->position, burst->earliest);
	if ((!steady->sending && !steady->keyed) || steady->position >= burst->horizon)
		return false;

	room = MIN(burst->max, burst->horizon - steady->position);
	burst->at = steady->position;
	burst->count = steady->sending ? render(context, burst->samples, room, burst->at) : 0;
	burst->last = burst->count < room;
	if (!burst->count)
		burst->samples[burst->count++] = 0;

	steady->position += burst->count;
	steady->sending = steady->keyed = !burst->last;
	return true;
}
