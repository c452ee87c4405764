// SPDX-License-Identifier: GPL-2.0-or-later
/* Our reader of WAV and AU headers. */
#include <stdlib.h>
#include <string.h>

#include "base/util.h"
#include "io/header.h"
#include "program/alloc.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct bytes *bytes = xcalloc(1, sizeof(*bytes));
	struct pcm_layout layout = { 0 };
	enum header_kind kind;

	bytes->ended = true;
	bytes->end = MIN(size, BYTES_AHEAD);
	memcpy(bytes->buffer, data, bytes->end);

	kind = header_read(bytes, &layout);
	if (kind == HEADER_PCM && (!layout.sample_size || layout.declared_end < bytes->position))
		abort();
	if ((kind == HEADER_OTHER || kind == HEADER_NONE) && bytes->position)
		abort();
	header_trailer_follows(bytes);
	free(bytes);
	return 0;
}
