// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/table.h"

#include <strings.h>

#define LIST_MODE(name) &(name),

const struct mode *const all_modes[] = { EACH_MODE(LIST_MODE) NULL };

const struct mode *mode_find(const char *name)
{
	const struct mode *const *mode = all_modes;

	while (*mode && strcasecmp((*mode)->name, name) != 0)
		mode++;
	return *mode;
}
