/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Stands between a named mode and its user. It holds back the start of each over
 * until the signal is known to be of that mode, and says what else it seems to be.
 */
#ifndef FXB_MODES_AUTO_VET_H
#define FXB_MODES_AUTO_VET_H

#include "modes/setup.h"

struct vet;

/*
 * For a modem that has heard nothing yet. If it is @attended, by an operator, it holds text
 * less long, and speaks only of what it refuses. Its news has a status. NULL if there is no memory.
 */
struct vet *vet_create(const struct setup *setup, const struct modem *modem, bool attended,
		       const struct sink *sink);
void vet_destroy(struct vet *vet);

/* The modem has been given @setup, of the same mode. */
void vet_configure(struct vet *vet, const struct setup *setup);

/* The samples that the modem is about to be given, and then its events. */
void vet_hear(struct vet *vet, const float *samples, size_t count);
void vet_take(struct vet *vet, const struct event *event);

/* Once the modem has had those samples. */
void vet_step(struct vet *vet);

/* Once it has been flushed, or has @ended: nothing stays held. */
void vet_flush(struct vet *vet, bool ended);

#endif
