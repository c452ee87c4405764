// SPDX-License-Identifier: GPL-2.0-or-later
/* The settings file, in any encoding. What it gives must be valid UTF-8. */
#include <stdint.h>
#include <stdlib.h>

#include "base/text.h"
#include "program/settings.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct error err;
	const char *value =
		settings_replace(data, size, &err) ? NULL : settings_get("macros", "f1");
	size_t changed = 0;
	uint32_t code;

	for (const char *next = value; next && *next; next += utf8_next(next, &code))
		if (!utf8_next(next, &code))
			abort();
	if (value)
		free(text_to_ascii(value, &changed));
	return 0;
}
