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
	struct settings *settings = settings_parse("fuzz", data, size, &err);
	const char *value = settings ? settings_get(settings, "macros", "f1") : NULL;
	size_t changed = 0;
	uint32_t code;

	for (const char *next = value; next && *next; next += utf8_next(next, &code))
		if (!utf8_next(next, &code))
			abort();
	if (value)
		free(text_to_ascii(value, &changed));
	settings_free(settings);
	return 0;
}
