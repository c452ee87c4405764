// SPDX-License-Identifier: GPL-2.0-or-later
/* It slides now and then, where a ring would hand every reader two pieces. */
#include "scan/history.h"

#include <stdlib.h>
#include <string.h>

#include "base/util.h"

/* Each time that it is full, all that is kept has to be moved. */
#define ROOM(kept) (2 * (kept))

struct history *history_create(size_t kept)
{
	struct history *history = malloc(sizeof(*history) + ROOM(kept) * sizeof(float));

	if (history)
		*history = (struct history){ kept };
	return history;
}

void history_add(struct history *history, const float *samples, size_t count)
{
	for (size_t done = 0, piece; done < count; done += piece) {
		piece = MIN(count - done, history->kept);
		if (history->now - history->first + piece > ROOM(history->kept)) {
			memmove(history->samples, history_at(history, history->now - history->kept),
				history->kept * sizeof(*samples));
			history->first = history->now - history->kept;
		}
		memcpy(history->samples + (history->now - history->first), samples + done,
		       piece * sizeof(*samples));
		history->now += piece;
	}
}
