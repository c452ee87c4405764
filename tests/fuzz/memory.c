// SPDX-License-Identifier: GPL-2.0-or-later
/* What a screen remembered: whatever a knob takes from it, the knob can show and take again. */
#include <assert.h>
#include <string.h>

#include "base/util.h"
#include "modes/setup.h"
#include "modes/table.h"
#include "ui/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct memory memory = { "" };
	const struct mode *mode;
	struct setup setup;
	struct error err;

	memcpy(memory.text, data, MIN(size, sizeof(memory.text) - 1));
	mode = mode_find(memory_get(&memory, "mode").text);
	if (!mode || !mode->knobs)
		return 0;
	setup = setup_of(mode);
	for (const struct knob *const *knob = mode->knobs; *knob; knob++) {
		struct setup again;

		if (setup_set(&setup, (*knob)->name, memory_get(&memory, (*knob)->name).text, &err))
			continue;
		again = setup;
		assert(!knob_set(*knob, &again.params, knob_value(*knob, &setup.params).text,
				 &err));
	}
	return 0;
}
