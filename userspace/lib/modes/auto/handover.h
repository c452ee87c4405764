/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a signal that has just been found means to those who were reading there before. */
#ifndef FXB_MODES_AUTO_HANDOVER_H
#define FXB_MODES_AUTO_HANDOVER_H

#include "modes/auto/crew.h"

/* Is that hump only an image of a signal that is being read? The user is told, once. */
bool handover_is_image(struct crew *crew, const struct contest *contest);

/* Between two ticks, when the signal of @hump took the place of one that was read; or @from. */
int64_t handover_change(const struct crew *crew, const struct hump *hump, int64_t from, int64_t to);

/* The same once it has been recognised. Nor is what its own station sent before to be read again. */
int64_t handover_start(const struct crew *crew, const struct verdict *verdict, int64_t from,
		       int64_t to);

/* Has it read, from @from on if that takes a new reader. False if it is too soon to say by whom. */
bool handover_adopt(struct crew *crew, const struct finding *finding, int64_t from);

/* An over may be too short or weak to name. Whoever last read there tries it, from @from on. */
void handover_wake(struct crew *crew, const struct hump *hump, int64_t from);

#endif
