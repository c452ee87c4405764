// SPDX-License-Identifier: GPL-2.0-or-later
/* A terminal's report of the mouse: whatever is taken from it lies within the stated limits. */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "ui/mouse.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = strndup((const char *)data, size);
	struct mouse mouse;

	if (text && mouse_parse(text, &mouse))
		assert(mouse.row >= 0 && mouse.row < MOUSE_FARTHEST && mouse.column >= 0 &&
		       mouse.column < MOUSE_FARTHEST);
	free(text);
	return 0;
}
