// SPDX-License-Identifier: GPL-2.0-or-later
/* Any text to send: the mode has every character of the result, and the warning is safe to show. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "modes/table.h"
#include "modes/text_spelling.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(const struct setup *setup, char *spelt, const struct respelling *changes)
{
	char safe[sizeof(changes->list)];

	for (const char *c = spelt; *c; c++)
		if (!setup_can_send(setup, *c))
			abort();
	memcpy(safe, changes->list, sizeof(safe));
	text_make_safe(safe);
	if (strcmp(safe, changes->list) != 0)
		abort();
	free(spelt);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const names[] = { "rtty", "navtex", "cw", "psk31" };
	struct setup setup = setup_of(mode_find(names[size % 4]));
	char *text = strndup((const char *)data, size);
	struct respelling changes = { 0 };

	check(&setup, text_spell(&setup, text, &changes), &changes);
	check(&setup, text_spell_more(&setup, "W", text, &changes), &changes);
	free(text);
	return 0;
}
