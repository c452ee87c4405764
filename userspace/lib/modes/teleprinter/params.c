// SPDX-License-Identifier: GPL-2.0-or-later
#include "modes/teleprinter/params.h"

#include <ctype.h>
#include <string.h>

#define LONGEST_CALL 8

const struct fsk_params amtor_defaults = { TELEPRINTER_DEFAULTS, .baud = 100 };

const double rtty_bauds[] = { 45.45, 50, 57, 74, 75, 100, 0 };
const double rtty_shifts_hz[] = { 85, 170, 200, 425, 450, 850, 0 };

/* The callsign itself in DL/G3PLX/P or G3PLX-7: the longest part ahead of any SSID. */
static const char *home_call(const char *text, size_t *size)
{
	const char *longest = text;

	*size = 0;
	do {
		size_t part = strcspn(text, "/-");

		if (part > *size) {
			longest = text;
			*size = part;
		}
		text += part;
	} while (*text++ == '/');
	return longest;
}

/* By custom, the first letter and the last three: W1XY is WWXY, and KA1XYZ is KXYZ. */
bool selcall_parse(const char *text, char selcall[SELCALL_LENGTH + 1])
{
	size_t size, count = 0;
	const char *call = home_call(text, &size);
	char letters[LONGEST_CALL];

	if (size > LONGEST_CALL)
		return false;
	for (size_t i = 0; i < size; i++) {
		if (!isascii(call[i]) || !isalnum(call[i]))
			return false;
		if (isalpha(call[i]))
			letters[count++] = (char)toupper(call[i]);
	}
	if (count < 2 || (count == size && count != SELCALL_LENGTH))
		return false;

	for (size_t i = 0; i < SELCALL_LENGTH; i++)
		selcall[i] =
			letters[i && count + i > SELCALL_LENGTH ? count + i - SELCALL_LENGTH : 0];
	selcall[SELCALL_LENGTH] = '\0';
	return true;
}
