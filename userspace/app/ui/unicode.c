// SPDX-License-Identifier: GPL-2.0-or-later
#include "ui/unicode.h"

#include "base/text.h"

uint32_t unicode_take(const char **text)
{
	uint32_t code;
	size_t size = utf8_next(*text, &code);

	*text += size ? size : 1;
	return size ? code : '?';
}

size_t unicode_put(uint32_t code, char out[UTF8_MAX_SIZE + 1])
{
	static const uint8_t first_marks[] = { 0x00, 0xc0, 0xe0, 0xf0 };
	size_t size = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	for (size_t i = size - 1; i > 0; i--) {
		out[i] = (char)(0x80 | (code & 0x3f));
		code >>= 6;
	}
	out[0] = (char)(first_marks[size - 1] | code);
	out[size] = '\0';
	return size;
}
