// SPDX-License-Identifier: GPL-2.0-or-later
#include "base/escape.h"

#include "base/text.h"
#include "base/util.h"

static bool is_continuation(char c)
{
	return (c & 0xc0) == 0x80;
}

static void put_held_as_bytes(struct escaper *escaper, struct escaped *out)
{
	for (size_t i = 0; i < escaper->held_count; i++)
		append(out->text, sizeof(out->text), "<0x%02x>", (unsigned char)escaper->held[i]);
	escaper->held_count = 0;
}

struct escaped escape(struct escaper *escaper, char c)
{
	struct escaped out = { "" };
	uint32_t code;
	size_t size;

	if (!is_continuation(c))
		put_held_as_bytes(escaper, &out);
	escaper->held[escaper->held_count++] = c;
	escaper->held[escaper->held_count] = '\0';
	escaper->mid_line = c != '\n';

	size = utf8_next(escaper->held, &code);
	if (size == escaper->held_count && (!text_is_unsafe(code) || c == '\n' || c == '\t')) {
		append(out.text, sizeof(out.text), "%s", escaper->held);
		escaper->held_count = 0;
	} else if (size || escaper->held_count == sizeof(escaper->held) - 1) {
		put_held_as_bytes(escaper, &out);
	}
	return out;
}

struct escaped escape_line_end(struct escaper *escaper)
{
	return escaper->mid_line ? escape(escaper, '\n') : (struct escaped){ "" };
}
